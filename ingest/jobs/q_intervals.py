"""The intervals that all Q methods and surveys share, and what the jobs of those methods have in common."""

from typing import Annotated

import numpy as np
import pandas as pd
from pydantic import Field

from ingest.job import Job
from ingest.jobs.attenuation import shot_offsets, too_few_levels
from ingest.work import Work
from monitor.arrays import Floats
from monitor.attenuation.direct_wave import DirectWave, Selection, measure_direct_wave
from monitor.attenuation.intervals import choose_boundaries
from monitor.errors import NotPossible
from monitor.physics.rays import LayerModel
from monitor.site.section import Section
from monitor.store.array_files import StoredGather
from monitor.store.versions import Result

Q_NEEDS = ("oriented", "velocity", "q_intervals")
_EXTRAS = {"constant": np.nan, "q_fixed_constant": np.nan}  # columns of `q` that one method alone fills


class NearShots(Section):
    shots: int = Field(3, ge=1, le=50, description="How many of the shots nearest to the well are used")
    max_angle: float = Field(45.0, ge=5, le=85, description="Widest angle of a ray from the vertical, degrees")


class NearPulses(NearShots):
    cycles: float = Field(2.0, ge=1, le=10, description="Length of the direct wave's window, in dominant periods")


class Parameters(NearPulses):
    boundaries: tuple[Annotated[float, Field(gt=0)], ...] | None = Field(
        None,
        max_length=100,
        description="Depths between the intervals, m; by default the velocity layers', and wherever Q clearly changes",
    )


def compute(work: Work, parameters: Parameters) -> Result:
    model = LayerModel.from_table(work.table("velocity"))
    if parameters.boundaries is not None:
        return Result({"q_boundaries": pd.DataFrame({"depth": np.unique(parameters.boundaries)})})
    try:
        traces = pd.concat([wave.table() for wave in near_waves(work, parameters, JOB.name)], ignore_index=True)
    except NotPossible:  # other surveys, or other settings, may still give Q
        return Result({"q_boundaries": pd.DataFrame({"depth": model.bottom[:-1]})})
    [depths] = work.map(choose_boundaries, [traces], model, work.settings["velocity.layer_bottoms"] is not None)
    return Result({"q_boundaries": pd.DataFrame({"depth": depths})})


def nearest_oriented(work: Work, count: int) -> list[StoredGather]:
    gathers = work.gathers("oriented")
    return [gathers[index] for index in np.argsort(shot_offsets(gathers), kind="stable")[:count]]


def near_waves(work: Work, parameters: NearPulses, section: str) -> list[DirectWave]:
    """The direct waves of the nearest shots, the nearest first."""
    model = LayerModel.from_table(work.table("velocity"))
    selection = Selection(parameters.max_angle, parameters.cycles, work.settings["fibre.gauge_length"])
    waves = [wave for wave in work.map(_measure, nearest_oriented(work, parameters.shots), model, selection) if wave]
    if not waves:
        raise too_few_levels(section, parameters.max_angle)
    return waves


def q_boundaries(work: Work) -> Floats:
    return work.table("q_boundaries").depth.to_numpy(float)


def q_result(method: str, intervals: pd.DataFrame, **tables: pd.DataFrame) -> Result:
    """A method's rows of `q` and its own tables, with a note on the intervals that cannot be used."""
    counts = intervals.flag[intervals.flag.isin(["negative", "unresolved"])].value_counts()
    notes = [f"Q is {flag} in {count} of {len(intervals)} intervals" for flag, count in counts.items()]
    rows = intervals.assign(method=method, **{name: none for name, none in _EXTRAS.items() if name not in intervals})
    return Result({"q": rows, **tables}, notes=notes)


def _measure(stored: StoredGather, model: LayerModel, selection: Selection) -> DirectWave | None:
    return measure_direct_wave(stored.load(), model, selection)


JOB = Job(
    name="q_intervals",
    summary="The depth intervals in which every method gives a Q",
    scope="baseline",
    algorithm=1,
    compute=compute,
    products=("q_boundaries",),
    parameters=Parameters,
    needs=("oriented", "velocity"),
    settings=("fibre.gauge_length", "velocity.layer_bottoms"),
    optional=("velocity.layer_bottoms",),
)
