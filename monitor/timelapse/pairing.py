"""Which shot and which level of a monitor survey repeats which of the baseline: by place, never by number."""

import numpy as np
import scipy
from numpy.typing import ArrayLike

from monitor.arrays import Integers
from monitor.gather import Gather

LEVEL_TOLERANCE = 8.0  # m; about half the usual spacing of levels
_TIE_BREAK = 1e-6  # m; levels that lie exactly midway between the baseline's all pair in the same direction


def pair_nearest(baseline: ArrayLike, monitor: ArrayLike, tolerance: float) -> tuple[Integers, Integers]:
    """Indices of the places that are each other's nearest, and at most `tolerance` m apart, in the baseline's order.

    A place is a depth, or a row of coordinates. None is used twice, so a missing shot leaves its twin unpaired.

    >>> pair_nearest([200.0, 215.0, 230.0], [231.3, 201.3], tolerance=5.0)
    (array([0, 2]), array([1, 0]))
    """
    first, second = (np.column_stack([np.asarray(places, float)]) for places in (baseline, monitor))
    if not len(first) or not len(second):
        return np.zeros(0, int), np.zeros(0, int)
    nudged = first + _TIE_BREAK
    forward = scipy.spatial.KDTree(second).query(nudged)[1]
    backward = scipy.spatial.KDTree(nudged).query(second)[1]
    mutual = backward[forward] == np.arange(len(first))
    rows = np.flatnonzero(mutual & (np.linalg.norm(first - second[forward], axis=1) <= tolerance))
    return rows, forward[rows]


def pair_levels(baseline: Gather, monitor: Gather, tolerance: float) -> tuple[Gather, Gather]:
    """The two gathers cut down to the levels that they share, row for row."""
    rows, twins = pair_nearest(baseline.levels["depth"], monitor.levels["depth"], tolerance)
    return baseline.take(rows), monitor.take(twins)
