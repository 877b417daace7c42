"""The plume's figures from the joint estimates, and their comparison with [operations]."""

import numpy as np
import pandas as pd
from pydantic import Field

from ingest.job import Job
from ingest.jobs.rocks import reservoir_model
from ingest.readers.operations import gauge_history, injection_history, read_outline
from ingest.work import Work
from monitor.errors import NotPossible
from monitor.site.operations import Operations
from monitor.site.section import Section
from monitor.store.versions import Result
from monitor.timelapse import conformance
from monitor.timelapse.plume import MassDoubt, Plume, find_plume, plume_figures, plume_mass


class Parameters(Section):
    least_area: float = Field(1200.0, ge=0, description="A smaller patch of CO2 is taken for noise, m2")
    shared_error: float = Field(
        0.7, ge=0, le=1, description="Part of each cell's variance in saturation that is common to all cells"
    )
    correlation_length: float = Field(60.0, gt=0, description="Over which the rest of the error is correlated, m")
    pore_volume_sd: float = Field(
        0.1, ge=0, le=1, description="Relative standard deviation of porosity times thickness under the plume"
    )
    prediction_days: int = Field(366, ge=0, description="How far a prediction's date may lie from the survey's, days")


def compute(work: Work, parameters: Parameters) -> Result:
    estimates, reservoir, operations = work.table("estimates"), reservoir_model(work), work.settings["operations"]
    if not estimates.ds_resolved.any():
        raise NotPossible("the joint estimate resolves saturation nowhere")
    plume = find_plume(estimates, work.settings["grid.cell"], parameters.least_area)
    doubt = MassDoubt(parameters.shared_error, parameters.correlation_length, parameters.pore_volume_sd)
    mass, mass_sd = plume_mass(plume, reservoir, doubt)
    figures = plume_figures(plume, mass, mass_sd)

    injectors = conformance.injector_reach(plume, mass, _injectors(work, operations))
    injected = injectors.injected.sum(skipna=False, min_count=1)
    compared = {"injected": injected, "mass_agrees": conformance.agrees(figures["mass"], figures["mass_sd"], injected)}
    if operations.permit_boundary:
        permit = read_outline(work.path(operations.permit_boundary), work.settings["crs"], _middle(plume))
        compared |= conformance.permit_figures(plume, permit)
    gauges = conformance.gauge_comparison(estimates, plume, _gauges(work, operations, reservoir.pore_pressure))
    predictions, notes = _predictions(work, operations, plume, parameters.prediction_days)
    if figures["beyond_lit_area"]:
        notes.append("The plume reaches the edge of the lit area: its area, reach and mass are lower limits.")
    tables = {
        "plume": pd.DataFrame([figures | compared]),
        "plume_outline": pd.DataFrame([{"area": part.area, "wkt": part.wkt} for part in plume.outline().geoms]),
        "plume_injectors": injectors,
        "plume_gauges": gauges,
        "plume_predictions": predictions,
    }
    return Result(tables, notes=notes)


def _middle(plume: Plume) -> tuple[float, float]:
    return float(np.mean(plume.grid.x)), float(np.mean(plume.grid.y))


def _injectors(work: Work, operations: Operations) -> pd.DataFrame:
    dates = work.baseline.survey.date, work.survey.date
    rows = [
        (well.name, well.x, well.y, *conformance.injected_between(injection_history(well, work.store.folder), *dates))
        for well in operations.injectors
    ]
    return pd.DataFrame(rows, columns=["name", "x", "y", "injected", "note"]).astype({"injected": float})


def _gauges(work: Work, operations: Operations, pore_pressure: float) -> pd.DataFrame:
    dates = work.baseline.survey.date, work.survey.date
    rows = [
        (
            gauge.name,
            gauge.x,
            gauge.y,
            *conformance.gauge_rise(gauge_history(gauge, work.store.folder), *dates, pore_pressure),
        )
        for gauge in operations.gauges
    ]
    return pd.DataFrame(rows, columns=["name", "x", "y", "dp_measured", "note"]).astype({"x": float, "y": float})


def _predictions(work: Work, operations: Operations, plume: Plume, days: int) -> tuple[pd.DataFrame, list[str]]:
    rows, notes, date = [], [], work.survey.date
    for name in dict.fromkeys(each.name for each in operations.predictions):
        of_model = (each for each in operations.predictions if each.name == name)
        nearest = min(of_model, key=lambda each: abs(each.date - date))
        if abs(nearest.date - date).days > days:
            notes.append(
                f"No prediction of {name!r} is within {days} days of the survey; the nearest is {nearest.date}."
            )
            continue
        outline = read_outline(work.path(nearest.outline), work.settings["crs"], _middle(plume))
        known = {"name": name, "predicted_for": nearest.date.isoformat(), "wkt": outline.wkt}
        rows.append(known | conformance.prediction_figures(plume, outline))
    return pd.DataFrame(rows), notes


JOB = Job(
    name="plume",
    summary="The plume's outline, area and mass, against injected tonnes, gauges, the permit and predictions",
    scope="pair",
    algorithm=1,
    compute=compute,
    products=("plume", "plume_outline", "plume_injectors", "plume_gauges", "plume_predictions"),
    parameters=Parameters,
    needs=("joint", "fluids", "rocks"),
    settings=("operations", "grid.cell", "crs"),
    optional=("crs",),
)
