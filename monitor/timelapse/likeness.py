"""How alike two traces are: NRMS and predictability (Kragh and Christie, 2002)."""

from dataclasses import dataclass

import numpy as np

from monitor.arrays import Floats, Integers, Traces
from monitor.kernel import kernel
from monitor.timelapse.matching import Windows, peak_position


def nrms(energy_ratio: Floats, correlation: Floats) -> Floats:
    """2 rms(a - b) / (rms(a) + rms(b)), from sum(b^2) / sum(a^2) and the correlation coefficient at zero lag.

    It is 0 for equal traces, 1.41 for unrelated ones and 2 for opposite ones. In this form a gain found later needs no
    second pass over the traces.

    >>> nrms(np.ones(3), np.array([1.0, 0.0, -1.0])).round(2)
    array([0.  , 1.41, 2.  ])
    """
    size = np.sqrt(energy_ratio)
    return 2 * np.sqrt((1 - size) ** 2 + 2 * size * (1 - np.clip(correlation, -1, 1))) / (1 + size)


@dataclass(frozen=True)
class Likeness:
    """One value for each level, over all its components; NaN where either window is empty."""

    energy_ratio: Floats  # monitor over baseline
    correlation: Floats
    predictability: Floats  # sum over lags of phi_ab^2, over that of phi_aa phi_bb; blind to gain and polarity
    delay: Floats  # samples by which the monitor is later


def likeness(baseline: Traces, monitor: Traces, windows: Windows, lags: int) -> Likeness:
    """Compare two shots [level, component, time] inside their windows, with correlations out to `lags` samples."""
    own, other, cross = _correlations(
        np.ascontiguousarray(baseline, np.float32),
        np.ascontiguousarray(monitor, np.float32),
        windows.first,
        windows.stop,
        lags,
    )
    energy, other_energy = (np.where(own[:, lags] * other[:, lags] > 0, phi[:, lags], np.nan) for phi in (own, other))
    scale = np.sqrt(energy * other_energy)
    shared = (own * other).sum(axis=1)
    # Over a limited range of lags the ratio can pass 1 a little.
    predictability = np.minimum((cross**2).sum(axis=1) / np.where(shared > 0, shared, np.nan), 1)
    delay = peak_position(cross / scale[:, None]) - lags
    return Likeness(other_energy / energy, cross[:, lags] / scale, predictability, delay)


@kernel
def _correlations(baseline: Traces, monitor: Traces, first: Integers, stop: Integers, lags: int) -> Floats:
    """[(phi_aa, phi_bb, phi_ab), level, lag] of the windows, at lags from -`lags` to `lags`."""
    phi = np.zeros((3, baseline.shape[0], 2 * lags + 1))
    for level in range(baseline.shape[0]):
        count = stop[level] - first[level]
        for component in range(baseline.shape[1]):
            a = baseline[level, component, first[level] : stop[level]]
            b = monitor[level, component, first[level] : stop[level]]
            for lag in range(min(lags + 1, count)):
                late_a, late_b = a[lag:], b[lag:]
                aa = bb = ab = ba = np.float32(0)
                for k in range(count - lag):
                    aa += a[k] * late_a[k]
                    bb += b[k] * late_b[k]
                    ab += a[k] * late_b[k]
                    ba += b[k] * late_a[k]
                phi[0, level, lags + lag] += aa
                phi[1, level, lags + lag] += bb
                phi[2, level, lags + lag] += ab
                if lag:
                    phi[0, level, lags - lag] += aa
                    phi[1, level, lags - lag] += bb
                    phi[2, level, lags - lag] += ba
    return phi
