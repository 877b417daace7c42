"""The stored gathers of the shots that a monitor survey and its baseline have in common."""

from typing import NamedTuple

from ingest.work import Work
from monitor.gather import Gather
from monitor.store.array_files import StoredGather
from monitor.timelapse.pairing import LEVEL_TOLERANCE, pair_levels


class StoredPair(NamedTuple):
    baseline: StoredGather
    monitor: StoredGather

    def load(self) -> tuple[Gather, Gather]:
        """Both gathers, cut down to the levels that they share."""
        return pair_levels(self.baseline.load(), self.monitor.load(), LEVEL_TOLERANCE)


def paired_gathers(work: Work, product: str) -> list[StoredPair]:
    """For a job that needs `pairs`. A shot that either survey has lost since then, by a rejection say, is left out."""
    before, after = ({stored.number: stored for stored in survey.gathers(product)} for survey in (work.baseline, work))
    numbers = work.table("shot_pairs", ["baseline_shot", "shot"]).to_numpy()
    return [StoredPair(before[old], after[new]) for old, new in numbers if old in before and new in after]
