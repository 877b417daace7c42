"""The layered model that every ray is traced through."""

import itertools

import numpy as np
import pandas as pd
from pydantic import Field, field_validator

from ingest.first_breaks import located_picks
from ingest.job import Job
from ingest.work import Inputs, Work
from monitor.errors import NotPossible
from monitor.physics.rays import LayerModel
from monitor.processing.layer_properties import layer_table
from monitor.processing.travel_times import Arrivals, in_shares
from monitor.processing.velocity import closing_bottom, find_layers, fit_velocities, gather_statics, level_times
from monitor.processing.vertical_times import velocity_profile
from monitor.site.section import Section
from monitor.store.versions import Result

_POORLY_KNOWN = 0.2  # vp_sd / vp
_ODD_STATIC = 0.05  # s


class Parameters(Section):
    layer_bottoms: tuple[float, ...] | None = Field(
        None, min_length=1, max_length=100, description="Depths, m; without them, layers are found from the picks"
    )
    least_thickness: float = Field(60.0, ge=5, description="Of a layer that is found from the picks, m")
    interval: float = Field(30.0, ge=0, description="Depth range of each interval velocity, m")

    @field_validator("layer_bottoms")
    @classmethod
    def _descend(cls, bottoms: tuple[float, ...] | None) -> tuple[float, ...] | None:
        for above, below in itertools.pairwise((0.0, *(bottoms or ()))):
            if below <= above:
                raise ValueError(f"{below:g} follows {above:g}. Give depths below the wellhead, from the top down")
        return bottoms


def optional_model(inputs: Inputs) -> LayerModel | None:
    """This job's layers, for a job that can do without them."""
    layers = inputs.optional_table("velocity")
    return None if layers is None else LayerModel.from_table(layers)


def compute(work: Work, parameters: Parameters) -> Result:
    picks = located_picks(work)
    logs = work.optional_table("logs", ["depth", "vp", "vs", "density"])
    return work.map(_fit, [picks], logs, parameters)[0]


def _fit(picks: pd.DataFrame, logs: pd.DataFrame | None, parameters: Parameters) -> Result:
    deepest, shares = picks.depth.max(), in_shares(picks.dropna(subset="time"))
    arrivals = Arrivals.from_table(shares[0])
    if parameters.layer_bottoms is None:
        bottoms = find_layers(arrivals, parameters.least_thickness, closing_bottom(deepest))
    else:
        bottoms = np.array(parameters.layer_bottoms)
        if arrivals.depth.max() > bottoms[-1] + 1:
            bottoms = np.append(bottoms, closing_bottom(deepest))
    fit = fit_velocities(arrivals, bottoms, logs)
    if np.isnan(fit.vp_sd).all():
        raise NotPossible(
            "the picks fit no velocity that rock has. Check the depths' order and units, and the interval"
        )

    layers = layer_table(fit.bottom, fit.vp, fit.vp_sd, logs)
    times = level_times(arrivals, fit)
    profile = velocity_profile(times.depth.to_numpy(), times.time.to_numpy(), parameters.interval)
    statics = pd.concat(gather_statics(share, fit) for share in shares).sort_values("gather")
    tables = {"velocity": layers, "shot_statics": statics, "vertical_times": times.join(profile)}
    return Result(tables, notes=_notes(layers, statics))


def _notes(layers: pd.DataFrame, statics: pd.DataFrame) -> list[str]:
    assumed = {name: layers[f"{name}_assumed"].sum() for name in ("vp", "vs", "density")}
    counts = ", ".join(f"{name} in {count}" for name, count in assumed.items() if count)
    notes = [f"Assumed: {counts} of {len(layers)} layers."] if counts else []
    if (layers.vp_sd / layers.vp).median() > _POORLY_KNOWN:
        notes.append("The picks hardly fix the velocities (see vp_sd). Check the depths and the source's position.")
    if abs(static := statics.static.median()) > _ODD_STATIC:
        notes.append(f"The picks lie {1000 * static:+.0f} ms from the model's times. Is time zero the shot instant?")
    return notes


JOB = Job(
    name="velocity",
    summary="Fit layers and a static for each shot to the picks; vertical times and their velocities",
    scope="survey",
    algorithm=1,
    compute=compute,
    products=("velocity", "shot_statics", "vertical_times"),
    parameters=Parameters,
    needs=("picks", "logs"),
    optional=("logs",),
)
