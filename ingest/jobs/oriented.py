"""The gathers that all later jobs start from."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from pydantic import Field

from ingest.first_breaks import located_picks
from ingest.job import Job
from ingest.jobs.velocity import optional_model
from ingest.work import Work
from monitor.arrays import Floats, Integers
from monitor.physics.rays import LayerModel
from monitor.processing.records import compare_repeats, remove_delays, stack_repeats
from monitor.processing.tool_frame import rotate
from monitor.processing.travel_times import fill_first_breaks
from monitor.site.section import Section
from monitor.store.array_files import ArrayWriter, StoredGather
from monitor.store.versions import Result


class Parameters(Section):
    keep_clipped: bool = Field(False, description="Keep clipped traces, whose direct wave has the wrong amplitude")


@dataclass(frozen=True)
class _Corrections:
    """For each row of an edited gather."""

    stored: StoredGather
    level: Integers
    time: Floats  # as recorded
    delay: Floats
    gains: Floats  # [row, component]: mends polarity, evens strength, and is 0 for a trace to leave out
    h1_azimuth: Floats


def compute(work: Work, parameters: Parameters) -> Result:
    picks, edited = located_picks(work), work.gathers("edited")
    components = edited[0].components
    gains, azimuth = np.ones((len(picks), len(components)), np.float32), np.full(len(picks), np.nan)
    if work.has("reversed_geophones"):
        gains, azimuth = work.array("tools", "signs").copy(), work.array("tools", "azimuth")
    gains *= (~picks.rejected / picks.strength).to_numpy(np.float32)[:, None]
    if not parameters.keep_clipped:
        clipped = work.table("trace_flags").query("flag == 'clipped'").merge(picks[["shot", "depth"]].reset_index())
        gains[clipped["index"], pd.Index(components).get_indexer(clipped.component)] = 0

    level, time, delay = (picks[name].to_numpy() for name in ("level", "time", "delay"))
    places = picks.groupby("gather").indices
    items = [
        _Corrections(stored, level[rows], time[rows] + delay[rows], delay[rows], gains[rows], azimuth[rows])
        for stored in edited
        if np.isfinite(time[rows := places[stored.number]]).any()
    ]
    model = optional_model(work)
    gathers, checks = zip(*work.map(_orient, items, model, work.table("source").period[0], work.output), strict=True)
    compared = [table for table in checks if table is not None]
    left_out = len(edited) - len(items)
    notes = [f"{left_out} of {len(edited)} source positions have no picks, and are left out."] if left_out else []
    return Result({"check_levels": pd.concat(compared)} if compared else {}, gathers, notes=notes)


def _orient(
    item: _Corrections, model: LayerModel | None, period: float, output: ArrayWriter
) -> tuple[StoredGather, pd.DataFrame | None]:
    gather = item.stored.load()
    gather.levels["first_break"] = item.time
    if len(gather.components) == 3:
        samples = rotate(gather.samples, gather.levels, item.h1_azimuth, item.gains)
        gather = replace(gather, samples=samples, components=("Z", "R", "T"))
    else:
        gather = replace(gather, samples=gather.samples * item.gains[..., None])
    gather, checks = remove_delays(gather, item.delay), None
    if len(np.unique(item.level)) < len(item.level):
        checks, gather = compare_repeats(gather, item.level, period), stack_repeats(gather, item.level)
    gather.levels["first_break"] = fill_first_breaks(gather.levels, model)
    return output.save("oriented", gather), checks


JOB = Job(
    name="oriented",
    summary="Rotate to down, radial and transverse; even out the records, and stack repeats",
    scope="survey",
    algorithm=1,
    compute=compute,
    products=("oriented", "check_levels"),
    parameters=Parameters,
    needs=("editing", "picks", "velocity", "tools"),
    optional=("velocity", "tools"),
)
