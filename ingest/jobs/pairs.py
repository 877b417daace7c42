"""Which baseline shot each monitor shot repeats."""

import numpy as np
import pandas as pd
from pydantic import Field

from ingest.job import Job
from ingest.work import Work
from monitor.errors import NotPossible
from monitor.site.section import Section
from monitor.store.versions import Result
from monitor.timelapse.pairing import pair_nearest

_PLACE = ["source_x", "source_y"]


class Parameters(Section):
    tolerance: float = Field(25.0, gt=0, le=1000, description="Shots farther apart than this are never paired, m")


def compute(work: Work, parameters: Parameters) -> Result:
    baseline, monitor = (
        survey.table("geometry", ["gather", *_PLACE]).groupby("gather").mean() for survey in (work.baseline, work)
    )
    rows, twins = pair_nearest(baseline, monitor, parameters.tolerance)
    if not len(rows):
        rows, twins = pair_nearest(baseline, monitor, np.inf)
        nearest = np.linalg.norm(baseline.to_numpy()[rows] - monitor.to_numpy()[twins], axis=1).min()
        raise NotPossible(
            f"no shot repeats one of the baseline: the nearest two are {nearest:.0f} m apart, and "
            f"[pairs] tolerance is {parameters.tolerance:g} m"
        )
    before, after = baseline.to_numpy()[rows], monitor.to_numpy()[twins]
    pairs = pd.DataFrame(
        {
            "shot": monitor.index[twins],
            "baseline_shot": baseline.index[rows],
            "x": after[:, 0],
            "y": after[:, 1],
            "distance": np.linalg.norm(after - before, axis=1),
        }
    )
    unpaired = len(monitor) - len(pairs)
    notes = [f"{unpaired} of {len(monitor)} shots repeat none of the baseline."] if unpaired else []
    return Result({"shot_pairs": pairs.sort_values("shot")}, notes=notes)


JOB = Job(
    name="pairs",
    summary="Pair the monitor's shots with the baseline's, by position",
    scope="pair",
    algorithm=1,
    compute=compute,
    products=("shot_pairs",),
    parameters=Parameters,
    needs=("geometry",),
    baseline_needs=("geometry",),
)
