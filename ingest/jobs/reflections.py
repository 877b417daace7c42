"""The reservoir's true-amplitude reflections, which AVA and the joint estimate both start from."""

import numpy as np
import pandas as pd
from pydantic import Field

from ingest.job import Job
from ingest.work import Inputs, Work
from monitor.arrays import Floats
from monitor.attenuation.model import AttenuationModel
from monitor.errors import NotPossible
from monitor.gather import offsets
from monitor.physics.rays import LayerModel
from monitor.site.section import Section
from monitor.store.array_files import StoredGather
from monitor.store.versions import Result
from monitor.timelapse.corrections import PathModel, Receivers, dominant_frequency, measure_receivers
from monitor.timelapse.reflections import LEAST_COUPLING, PERIODS, Reflections, extract_reflections

FREQUENCY_SHOTS = 8
RECEIVER_SHOTS = 30  # at each level
SHORTEST_WINDOW = 3.0  # dominant periods


class Parameters(Section):
    window: float | None = Field(
        None,
        ge=0.02,
        le=2,
        description="Length of the window around the reservoir, s. By default six periods of the baseline's dominant "
        "frequency. It should be three times the reservoir's two-way time, or more",
    )


def stored_reflections(inputs: Inputs) -> Reflections:
    """This job's result, for the jobs that need it."""
    return Reflections.from_arrays({name: array.load() for name, array in inputs.arrays("reflections").items()})


def compute(work: Work, parameters: Parameters) -> Result:
    overburden, gathers = _overburden(work), work.gathers("oriented")
    window = max(parameters.window or PERIODS / overburden.dominant, SHORTEST_WINDOW / overburden.dominant)
    receivers = Receivers.from_sums(work.map(_measure, _near_gathers(gathers, RECEIVER_SHOTS), overburden))
    parts = [part for found in work.stream(_extract, gathers, overburden, receivers, window) for part in found]
    if not any(len(part) for part in parts):
        raise NotPossible(f"no live trace above the reservoir's top, {overburden.top:g} m, lasts until its reflection")
    reflections = Reflections.join(parts)

    radial = receivers.coupling[:, 1] if reflections.converted.any() else np.nan
    levels = {"depth": receivers.depth, "coupling": receivers.coupling[:, 0], "radial_coupling": radial}
    notes = []
    if not work.baseline.has("attenuation"):
        notes.append("the baseline has no gamma/kappa model, so only spreading was corrected")
    if loose := int((receivers.coupling <= LEAST_COUPLING).any(axis=1).sum()):
        notes.append(f"{loose} of {len(receivers.depth)} levels were left out, as they barely record the direct wave")
    arrays = reflections.arrays | {
        "dominant": np.array([overburden.dominant]),
        "wavelength": np.array([overburden.wavelength]),
    }
    return Result(
        {"reflection_levels": pd.DataFrame(levels | {"delay": receivers.delay})},
        arrays=[work.output.save_array(name, values) for name, values in arrays.items()],
        notes=notes,
    )


def _overburden(work: Work) -> PathModel:
    layers, top = LayerModel.from_table(work.baseline.table("velocity")), work.settings["reservoir.top"]
    found = np.array(work.map(_dominant, _near_gathers(work.baseline.gathers("oriented"), FREQUENCY_SHOTS), top))
    if not (found > 0).any():
        raise NotPossible(f"the baseline has no live level above the reservoir's top, {top:g} m")
    dominant, table = float(np.median(found[found > 0])), work.baseline.optional_table("attenuation")
    none = np.zeros(len(layers.vp))
    losses = AttenuationModel(none, none, none, none, dominant) if table is None else AttenuationModel.from_table(table)
    return PathModel(layers, losses, top, dominant)


def _near_gathers(gathers: list[StoredGather], count: int) -> list[StoredGather]:
    """About `count` gathers for each level, spread over the nearer half of those that were recorded at that level."""
    levels = [stored.levels.load() for stored in gathers]
    rows = pd.DataFrame(
        {
            "gather": np.repeat(np.arange(len(levels)), [len(part) for part in levels]),
            "depth": np.concatenate([part["depth"].round(2) for part in levels]),
            "offset": np.concatenate([np.full(len(part), offsets(part).mean()) for part in levels]),
        }
    )
    by_level = rows.groupby("depth")["offset"]
    rank, half = by_level.rank(method="first") - 1, np.maximum(by_level.transform("size") // 2, count)
    chosen = (rank < half) & (rank % (half // count) == 0)
    return [gathers[index] for index in np.unique(rows["gather"][chosen])]


def _dominant(stored: StoredGather, top: float) -> float:
    return dominant_frequency(stored.load(), top)


def _measure(stored: StoredGather, overburden: PathModel) -> Floats:
    return measure_receivers(stored.load(), overburden)


def _extract(stored: StoredGather, overburden: PathModel, receivers: Receivers, window: float) -> list[Reflections]:
    return extract_reflections(stored.load(), overburden, receivers, window)


JOB = Job(
    name="reflections",
    summary="The reservoir's PP and PS reflection coefficients against frequency, from every trace",
    scope="survey",
    algorithm=1,
    compute=compute,
    products=("reflection_levels",),
    parameters=Parameters,
    needs=("oriented",),
    baseline_needs=("oriented", "velocity", "attenuation"),
    settings=("reservoir.top",),
    optional=("attenuation",),
)
