"""Velocities from a curve of one-way vertical time against depth."""

import numpy as np
import pandas as pd

from monitor.arrays import Floats, Integers
from monitor.processing.velocity import FASTEST


def velocity_profile(depth: Floats, time: Floats, interval: float) -> pd.DataFrame:
    """Interval, average and RMS velocity at each depth, from one-way vertical times.

    The interval velocity is dz / dt over `interval` m, or between neighbouring levels if they lie farther apart; it is
    NaN where time does not rise with depth. The RMS velocity is sqrt(integral of v dz / t).

    >>> print(velocity_profile(np.array([100.0, 400.0]), np.array([0.1, 0.2]), 30).round().to_numpy().tolist())
    [[3000.0, 1000.0, 1000.0], [3000.0, 2000.0, 2236.0]]
    """
    rows = np.arange(len(depth))
    upper = np.searchsorted(depth, depth - interval / 2)
    lower = np.searchsorted(depth, depth + interval / 2, "right") - 1

    def between(first: Integers, last: Integers) -> Floats:
        return _speed(depth[last] - depth[first], time[last] - time[first])

    average = _speed(depth, time)
    local = between(np.minimum(upper, np.maximum(rows - 1, 0)), np.maximum(lower, np.minimum(rows + 1, rows[-1])))
    steps = pd.Series(np.append(average[0], between(upper[:-1], lower[1:]))).ffill().bfill().to_numpy()
    rms = np.sqrt(np.abs(np.cumsum(steps * np.diff(depth, prepend=0))) * average / np.where(depth > 0, depth, np.nan))
    return pd.DataFrame({"interval_velocity": local, "average_velocity": average, "rms_velocity": rms})


def _speed(distance: Floats, time: Floats) -> Floats:
    """NaN where it would be negative, or far above that of any rock."""
    return np.where((distance > 0) & (time * 2 * FASTEST > distance), distance, np.nan) / np.where(time == 0, 1, time)
