"""How alike two traces are: NRMS and predictability (Kragh and Christie, 2002)."""

import numpy as np

from monitor.arrays import Floats, Integers, Traces
from monitor.kernel import kernel
from monitor.timelapse.matching import peak_position
from monitor.timelapse.shot_pair import Windows


def nrms(energy_ratio: Floats, correlation: Floats) -> Floats:
    """2 rms(a - b) / (rms(a) + rms(b)), from sum(b^2) / sum(a^2) and the correlation coefficient at zero lag.

    It is 0 for equal traces, 1.41 for unrelated ones and 2 for opposite ones. In this form a gain found later needs no
    second pass over the traces.

    >>> nrms(np.ones(3), np.array([1.0, 0.0, -1.0])).round(2)
    array([0.  , 1.41, 2.  ])
    """
    size = np.sqrt(energy_ratio)
    return 2 * np.sqrt((1 - size) ** 2 + 2 * size * (1 - np.clip(correlation, -1, 1))) / (1 + size)


class Likeness:
    """Two shots [level, component, time] compared inside their windows, with correlations out to `lags` samples.

    Each measure has a value for each level, over all its components, which is NaN where a window holds nothing.
    """

    def __init__(self, baseline: Traces, monitor: Traces, windows: Windows, lags: int = 0) -> None:
        baseline, monitor = (np.ascontiguousarray(shot, np.float32) for shot in (baseline, monitor))
        self._lags, phi = lags, _correlations(baseline, monitor, windows.first, windows.stop, lags)
        phi[:, ~(phi[:2, :, lags] > 0).all(axis=0)] = np.nan
        self._own, self._other, self._cross = phi

    @property
    def energy_ratio(self) -> Floats:
        """The monitor's over the baseline's."""
        return self._other[:, self._lags] / self._own[:, self._lags]

    @property
    def correlation(self) -> Floats:
        return self._cross[:, self._lags] / np.sqrt(self._own[:, self._lags] * self._other[:, self._lags])

    @property
    def predictability(self) -> Floats:
        """sum(phi_ab^2) / sum(phi_aa phi_bb) over the lags. Their limited range lets it pass 1 a little: it is cut."""
        return np.clip((self._cross**2).sum(axis=1) / (self._own * self._other).sum(axis=1), 0, 1)

    @property
    def delay(self) -> Floats:
        """Samples by which the monitor is later."""
        return peak_position(self._cross / np.abs(self._cross).max(axis=1, keepdims=True)) - self._lags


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
