"""Stack the near-offset reflections inside and outside a corridor along the first breaks."""

import numpy as np
from pydantic import Field

from ingest.job import Job
from ingest.jobs.deconvolution import band_of, nearest_separated
from ingest.work import Work
from monitor.arrays import Floats
from monitor.errors import NotPossible
from monitor.physics.rays import LayerModel
from monitor.processing.corridor import corridor_stacks
from monitor.processing.sections import well_traces
from monitor.processing.synthetic import expected_reflection
from monitor.processing.time_depth import TimeDepth
from monitor.processing.two_way import Overburden, to_two_way
from monitor.site.section import Section
from monitor.store.versions import Result

_SAMPLES_PER_PERIOD = 5  # at least, at the top of the band
_NEAR = 0.15  # offset over depth up to which a shot counts as one at the well


class Parameters(Section):
    """Corridor stacks."""

    width: float = Field(0.1, ge=0.01, le=2, description="Two-way time behind the first breaks that is outside, s")
    shots: int = Field(5, ge=1, le=100, description="Most shots stacked; only those beside the well join the nearest")
    largest_angle: float = Field(35.0, ge=1, le=89, description="Widest incidence on a reflector that is used, degrees")


def overburden_of(work: Work) -> Overburden:
    """The baseline's layers, vertical times and decay, for the sensor of the survey at hand."""
    times = work.baseline.table("vertical_times", ["depth", "time"])
    return Overburden(
        LayerModel.from_table(work.baseline.table("velocity")),
        TimeDepth.through(times["depth"], times["time"], work.optional_table("logs", ["depth", "vp"])),
        *work.table("deconvolution", ["decay_rate", "sensor"]).iloc[0],
    )


def reservoir_reflection(work: Work, earth: Overburden, dt: float) -> Floats | None:
    """What the top of the reservoir should look like in the deconvolved waves, if there are logs across it."""
    logs = work.optional_table("logs", ["depth", "vp", "density"])
    if logs is None:
        return None
    return expected_reflection(logs, earth.curve, work.settings["reservoir.top"], band_of(work), dt)


def stack_interval(work: Work) -> float:
    """The sample interval of stacks, s: the baseline's, or a multiple if that is far finer than the band needs."""
    dt = work.baseline.survey.dt
    return dt * max(int(1 / (_SAMPLES_PER_PERIOD * band_of(work)[-1] * dt)), 1)


def compute(work: Work, parameters: Parameters) -> Result:
    earth, dt = overburden_of(work), stack_interval(work)
    gathers = nearest_separated(work, "deconvolved", parameters.shots)
    offset = work.table("separation").set_index("shot")["offset"][[gather.number for gather in gathers]]
    deepest = max((gather.levels[-1] for gather in gathers), key=lambda level: level["depth"])
    gathers = [g for g in gathers if offset[g.number] <= max(_NEAR * deepest["depth"], 1.1 * offset.min())]

    remaining = gathers[0].times[-1] - np.nanmax(gathers[0].levels["first_break"])
    times = np.arange(0, earth.curve.time_at(deepest["depth"]) + remaining, dt)
    moved = (to_two_way(gather, earth, times) for gather in gathers)
    table = corridor_stacks(moved, parameters.width, parameters.largest_angle)
    table = table.assign(time=times, depth=earth.curve.depth_at(times)).dropna(subset=["outside", "inside"], how="all")
    if table["outside"].count() < 2:
        raise NotPossible(
            f"the nearest shot is {offset.min():.0f} m from the receivers, and none of its reflections is within "
            f"[corridor] largest_angle = {parameters.largest_angle:g} degrees"
        )
    stacks = table[["outside", "inside"]].reindex(range(len(times)))
    traces = well_traces(deepest["receiver_x"], deepest["receiver_y"], times, **stacks)
    return Result({"corridor_samples": table}, [work.output.save("corridor", traces)])


JOB = Job(
    name="corridor",
    summary="Make the outside and inside corridor stacks",
    scope="survey",
    algorithm=1,
    compute=compute,
    products=("corridor", "corridor_samples"),
    parameters=Parameters,
    needs=("deconvolution", "separation", "logs"),
    baseline_needs=("velocity",),
    optional=("logs",),
)
