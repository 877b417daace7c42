"""Intercept and gradient of the reservoir's PP reflection."""

from typing import Literal

import pandas as pd
from pydantic import Field

from ingest.job import Job
from ingest.jobs.reflections import stored_reflections
from ingest.work import Inputs, Work
from monitor.attenuation.model import AttenuationModel
from monitor.attenuation.spreading_law import SpreadingLaw
from monitor.errors import NotPossible
from monitor.physics.rays import LayerModel
from monitor.site.section import Section
from monitor.store.versions import Result
from monitor.timelapse.amplitudes import Horizon, with_spreading_law
from monitor.timelapse.ava import avo_class, fit_cells, shear_reflectivity, site_gradient
from monitor.timelapse.binning import bin_amplitudes
from monitor.timelapse.crossplot import trend
from monitor.timelapse.shot_fit import fitted_by_shot


class CellFit(Section):
    radius: float = Field(
        60.0, gt=0, le=1000, description="Reflection points this near a cell's centre light it, m; at least a cell"
    )
    gradient_spread: float = Field(
        0.1, gt=0, le=100, description="Prior deviation of a cell's gradient from the baseline's mean, or of its change"
    )


class Parameters(CellFit):
    gather: Literal["reflection_point", "shot"] = Field(
        "reflection_point", description="Fit all shots that light a cell, or each shot alone as Ahmadi does"
    )
    least_correlation: float = Field(0.8, ge=-1, lt=1, description="That a fit by `shot` must exceed to be kept")
    spreading: Literal["gamma_kappa", "empirical"] = Field(
        "gamma_kappa", description="Correct the paths with the baseline's layered model, or with its `spreading_law`"
    )


def trace_amplitudes(inputs: Inputs) -> pd.DataFrame:
    """The amplitude of each trace behind this job's map."""
    return pd.DataFrame(inputs.array("ava", "amplitudes"))


def compute(work: Work, parameters: Parameters) -> Result:
    amplitudes, binned, notes = _gathered(work, work, parameters)
    # A plume would tilt a monitor's own mean gradient, and with it every cell in which nothing has changed.
    before = binned if work.survey.id == work.baseline.survey.id else _gathered(work, work.baseline, parameters)[1]
    cells = fit_cells(binned, parameters.gradient_spread, site_gradient(before))
    intercept, gradient = cells.intercept.to_numpy(), cells.gradient.to_numpy()
    attributes = {"shear": shear_reflectivity(intercept, gradient), "avo_class": avo_class(intercept, gradient)}
    tables = {"ava": cells.assign(sum=intercept + gradient, **attributes), "ava_amplitudes": binned}
    if line := trend(intercept, gradient, cells.intercept_sd.to_numpy() ** -2):
        tables["ava_trend"] = pd.DataFrame([line])
    return Result(
        tables, arrays=[work.output.save_array("amplitudes", amplitudes.to_records(index=False))], notes=notes
    )


def _gathered(work: Work, survey: Inputs, parameters: Parameters) -> tuple[pd.DataFrame, pd.DataFrame, list[str]]:
    """One survey's amplitudes, by trace and by cell and angle, and notes on them."""
    horizon = Horizon.from_table(work.table("horizon"))
    amplitudes = horizon.amplitudes(stored_reflections(survey))
    if amplitudes.empty:
        raise NotPossible(f"no PP ray meets the reservoir within [horizon] largest_angle, {horizon.largest_angle:g}")
    if parameters.spreading == "empirical":
        amplitudes = _by_spreading_law(work, survey, amplitudes, horizon.mean_frequency)
    notes = []
    if parameters.gather == "shot":
        shots, amplitudes = amplitudes["shot"].nunique(), fitted_by_shot(amplitudes, parameters.least_correlation)
        if amplitudes.empty:
            raise NotPossible(f"no shot's fit reaches [ava] least_correlation, {parameters.least_correlation:g}")
        notes.append(f"{amplitudes['shot'].nunique()} of {shots} shots fit well enough to be kept.")
    return amplitudes, bin_amplitudes(amplitudes, work.settings["grid.cell"], parameters.radius), notes


def _by_spreading_law(work: Work, survey: Inputs, amplitudes: pd.DataFrame, frequency: float) -> pd.DataFrame:
    if not work.baseline.has("spreading_law"):
        raise NotPossible('the baseline has no spreading law; leave out [ava] spreading = "empirical"')
    law = SpreadingLaw(*work.baseline.table("spreading_law", ["nu", "beta"]).astype(float).iloc[0])
    layers = LayerModel.from_table(work.baseline.table("velocity"))
    losses = AttenuationModel.from_table(work.baseline.table("attenuation"))
    amplitudes = amplitudes.sort_values("depth", ignore_index=True)
    geometry = survey.table("geometry").drop(columns="shot").rename(columns={"gather": "shot"}).sort_values("depth")
    levels = pd.merge_asof(amplitudes[["shot", "depth"]], geometry, on="depth", by="shot", direction="nearest")
    return with_spreading_law(amplitudes, levels, law, layers, losses, work.settings["reservoir.top"], frequency)


JOB = Job(
    name="ava",
    summary="Gather the reservoir's PP amplitudes by reflection point, and fit intercept and gradient",
    scope="survey",
    algorithm=1,
    compute=compute,
    products=("ava", "ava_amplitudes", "ava_trend"),
    parameters=Parameters,
    needs=("reflections", "horizon", "geometry"),
    baseline_needs=("reflections", "geometry", "velocity", "attenuation"),
    settings=("grid.cell", "reservoir.top"),
    optional=("attenuation",),
)
