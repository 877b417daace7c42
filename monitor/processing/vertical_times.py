"""Velocities from a curve of one-way vertical time against depth."""

import numpy as np
import pandas as pd

from monitor.arrays import Floats
from monitor.processing.velocity import FASTEST


def velocity_profile(depth: Floats, time: Floats, interval: float) -> pd.DataFrame:
    """Interval, average and RMS velocity at each depth, from one-way vertical times.

    The interval velocity is dz / dt over `interval` m, or between neighbouring levels if they lie farther apart; it is
    NaN where time does not rise with depth. The RMS velocity is sqrt(integral of v dz / t).

    >>> print(velocity_profile(np.array([100.0, 400.0]), np.array([0.1, 0.2]), 30).round().to_numpy().tolist())
    [[3000.0, 1000.0, 1000.0], [3000.0, 2000.0, 2236.0]]
    """
    rows = np.arange(len(depth))
    upper = np.maximum(np.minimum(np.searchsorted(depth, depth - interval / 2), rows - 1), 0)
    lower = np.minimum(np.maximum(np.searchsorted(depth, depth + interval / 2, "right") - 1, rows + 1), rows[-1])
    average = _speed(depth, time)
    local = _speed(depth[lower] - depth[upper], time[lower] - time[upper])
    wide = np.maximum(np.searchsorted(depth, depth[:-1] - interval / 2), 0), lower[:-1]
    between = _speed(np.diff(depth), np.diff(time))
    between = np.where(
        np.diff(depth) >= interval / 4, between, _speed(depth[wide[1]] - depth[wide[0]], time[wide[1]] - time[wide[0]])
    )
    speeds = pd.Series(np.append(average[0], between)).ffill().bfill().to_numpy()
    integral = np.cumsum(speeds * np.diff(depth, prepend=0))
    rms = np.sqrt(np.where((time > 0) & (integral > 0), integral, np.nan) / time)
    return pd.DataFrame({"interval_velocity": local, "average_velocity": average, "rms_velocity": rms})


def _speed(distance: Floats, time: Floats) -> Floats:
    return np.where((distance > 0) & (time * 2 * FASTEST > distance), distance, np.nan) / np.where(time == 0, 1, time)
