"""Corridor stacks (Hinds et al.): the near-offset upgoing wavefield in two-way time, summed into one trace."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from monitor.arrays import Flags, Floats
from monitor.processing.two_way import TwoWayGather

_TAPER = 0.2  # of the corridor's width


def outside_corridor(gather: TwoWayGather, width: float) -> Floats:
    """How far each sample [level, time] lies in the corridor that follows the first breaks, from 0 to 1.

    A multiple never reaches the first breaks, so the corridor holds mostly primaries. Levels within half its width of
    the deepest stay in it to the end of the record: nothing sees below the array more directly.
    """
    share = np.clip((width - gather.delay) / (_TAPER * width) + 0.5, 0, 1)
    height = gather.delay[:, 0]
    share[height < height[gather.weight.any(axis=1)].min(initial=np.inf) + width / 2] = 1
    return np.asarray(share * (gather.weight > 0))


def corridor_stacks(gathers: Iterable[TwoWayGather], width: float, largest_angle: float) -> pd.DataFrame:
    """The `outside` and `inside` stacks, as reflection coefficients, with their folds. NaN where the fold is 0."""
    totals: np.ndarray | int = 0
    for gather in gathers:
        outside = outside_corridor(gather, width)
        weights = np.array([outside, 1 - outside]) * gather.weight * within_angle(gather, largest_angle)
        sums = [(weights * gather.reflectivity).sum(axis=1), weights.sum(axis=1), (weights > 0).sum(axis=1)]
        totals = totals + np.array(sums)
    stacked, weight, fold = np.asarray(totals)
    outside, inside = stacked / np.where(weight > 0, weight, np.nan)
    fold = fold.astype(int)
    return pd.DataFrame({"outside": outside, "inside": inside, "outside_fold": fold[0], "inside_fold": fold[1]})


def within_angle(gather: TwoWayGather, largest_angle: float) -> Flags:
    """Wide-angle reflections are stretched, and change phase past the critical angle."""
    return np.asarray(gather.incidence_sine <= np.sin(np.radians(largest_angle)))
