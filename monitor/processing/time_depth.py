"""The well's time-depth curve, which synthetics, corridor stacks and images share."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from monitor.arrays import Floats
from monitor.processing.velocity import FASTEST

_END_SPAN = 100.0  # m at each end of the curve whose mean velocity carries it on


@dataclass(frozen=True)
class TimeDepth:
    """Two-way vertical times, s, at depths, m. Both increase."""

    depth: Floats
    time: Floats

    @classmethod
    def through(cls, depth: ArrayLike, one_way: ArrayLike, logs: pd.DataFrame | None = None) -> "TimeDepth":
        """The curve through measured one-way times. A sonic log shapes it between them and carries it on beyond.

        >>> curve = TimeDepth.through([100.0, 500.0], [0.05, 0.25])
        >>> print(curve.time_at([300.0, 1000.0]), curve.depth_at(0.4).round())
        [0.3 1. ] 400.0
        """
        measured = pd.Series(np.asarray(one_way, float)).groupby(np.asarray(depth, float)).mean().dropna()
        depths, times = measured.index.to_numpy(), measured.to_numpy()
        if depths[0] > 0 and times[0] > 0:
            depths, times = np.r_[0.0, depths], np.r_[0.0, times]
        sonic = None if logs is None else logs.dropna(subset=["depth", "vp"]).sort_values("depth")
        if sonic is not None and len(sonic) > 1:
            log_depth, log_time = sonic["depth"].to_numpy(float), integrate_sonic(sonic)
            within = (depths >= log_depth[0]) & (depths <= log_depth[-1])
            anchors = depths[within] if within.any() else log_depth[:1]
            drift = _extended(anchors, depths, times) - np.interp(anchors, log_depth, log_time)
            log_time = log_time + np.interp(log_depth, anchors, drift)
            above, below = depths < log_depth[0], depths > log_depth[-1]
            depths = np.r_[depths[above], log_depth, depths[below]]
            times = np.r_[times[above], log_time, times[below]]
        least = depths / FASTEST  # no rock is faster, so a smaller step in time is an error in a pick
        return cls(depths, 2 * (scipy.optimize.isotonic_regression(times - least).x + least))

    def time_at(self, depth: ArrayLike) -> Floats:
        return _extended(depth, self.depth, self.time)

    def depth_at(self, time: ArrayLike) -> Floats:
        ends = np.array([-1e5, 1e5])
        return np.interp(np.asarray(time), np.insert(self.time_at(ends), 1, self.time), np.insert(ends, 1, self.depth))


def integrate_sonic(logs: pd.DataFrame) -> Floats:
    """One-way time, s, from the first row of a log with `depth` and `vp` to each."""
    slowness = 1 / logs["vp"].to_numpy(float)
    return np.r_[0.0, np.cumsum(np.diff(logs["depth"].to_numpy(float)) * (slowness[1:] + slowness[:-1]) / 2)]


def _extended(wanted: ArrayLike, depth: Floats, time: Floats) -> Floats:
    """Interpolate, and go on in a straight line past either end."""
    wanted, span = np.asarray(wanted, float), min(_END_SPAN, depth[-1] - depth[0])
    upper = (np.interp(depth[0] + span, depth, time) - time[0]) / span
    lower = (time[-1] - np.interp(depth[-1] - span, depth, time)) / span
    beyond = upper * np.minimum(wanted - depth[0], 0) + lower * np.maximum(wanted - depth[-1], 0)
    return np.asarray(np.interp(wanted, depth, time) + beyond)
