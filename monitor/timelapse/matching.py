"""One gain, one delay and one filter that make a monitor shot look like its baseline.

They are designed on windows that the reservoir cannot have changed: a filter that saw the reservoir would erase its
change. Every function takes the two shots as [level, component, time] on one clock.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from monitor.arrays import Complexes, Floats, Integers, Traces
from monitor.processing.shifts import cut_whole_samples, delay_phases, tukey

SIGNAL_FLOOR = 0.01  # of the peak amplitude: the signal's band ends 40 dB down
_DAMPING = 1e-5  # of the mean power; keeps the filter finite where the monitor has no energy
_LEAD = 0.25  # share of the filter that comes before zero lag; sources and their ghosts are mostly causal
_REWEIGHTINGS = 2


@dataclass(frozen=True)
class Windows:
    """Samples `first` to `stop` (exclusive) of each level. An empty window leaves its level out."""

    first: Integers
    stop: Integers

    @property
    def used(self) -> Integers:
        return np.flatnonzero(self.stop > self.first)

    def cut(self, traces: Traces, before: int = 0, after: int = 0) -> Traces:
        """The used levels' windows, all as long as the longest, with further samples `before` and `after`."""
        count = int((self.stop - self.first).max())
        return cut_whole_samples(traces[self.used], self.first[self.used, None] - before, before + count + after)

    def inside(self) -> Floats:
        """1 for the samples of `cut` [level, 1, time] that belong to their level's window, and 0 for the rest."""
        lengths = (self.stop - self.first)[self.used]
        return (np.arange(lengths.max()) < lengths[:, None, None]).astype(np.float32)


@dataclass(frozen=True)
class MatchingFilter:
    """Weights `taps`, `spacing` s apart from the lag `start` s on."""

    taps: Floats
    start: float
    spacing: float

    def response(self, step: float, count: int) -> Complexes:
        """The spectrum at `count` frequencies `step` Hz apart from 0."""
        lags = self.start + self.spacing * np.arange(len(self.taps))
        return self.taps.astype(np.complex64) @ delay_phases(lags, step, count)


def highest_signal_frequency(traces: Traces, windows: Windows, dt: float) -> float:
    """The last frequency, Hz, at which the median level's spectrum is within 40 dB of its peak."""
    pieces = windows.cut(traces)
    length = scipy.fft.next_fast_len(2 * pieces.shape[-1], real=True)
    power = (np.abs(scipy.fft.rfft(pieces * tukey(pieces.shape[-1], 0.3), length)) ** 2).sum(axis=1)
    typical = np.median(power / power.max(axis=1, keepdims=True).clip(np.finfo(power.dtype).tiny), axis=0)
    return float(np.flatnonzero(typical >= SIGNAL_FLOOR**2 * typical.max())[-1] / (length * dt))


def gain(baseline: Traces, monitor: Traces, windows: Windows) -> float:
    """The factor that gives the median level of the monitor the baseline's rms amplitude."""
    inside = windows.inside()
    return float(np.median(_norms(windows.cut(baseline) * inside) / _norms(windows.cut(monitor) * inside)))


def delay_and_sign(baseline: Traces, monitor: Traces, windows: Windows, dt: float) -> tuple[float, int]:
    """How much later the monitor is, s, and -1 if its polarity is reversed: the peak of the stacked correlations."""
    inside = windows.inside()
    length = scipy.fft.next_fast_len(2 * inside.shape[-1], real=True)
    first, second = (scipy.fft.rfft(_unit(windows.cut(shot) * inside), length) for shot in (baseline, monitor))
    correlation = scipy.fft.fftshift(scipy.fft.irfft((first.conj() * second).sum(axis=(0, 1)), length))
    sign = 1 if correlation.max() >= -correlation.min() else -1
    return float(peak_position(sign * correlation) - length // 2) * dt, sign


def peak_position(values: Floats) -> Floats:
    """Fractional index of the largest value along the last axis, from the parabola through it and its neighbours.

    >>> print(peak_position(-((np.arange(5) - 2.25) ** 2)))
    2.25
    """
    peak = values.argmax(axis=-1).clip(1, values.shape[-1] - 2)
    left, middle, right = (np.take_along_axis(values, peak[..., None] + k, axis=-1)[..., 0] for k in (-1, 0, 1))
    bend = np.minimum(left - 2 * middle + right, -np.finfo(np.float32).tiny)
    return peak + np.clip(left - right, 2 * bend, -2 * bend) / (2 * bend)


def design_filter(
    baseline: Traces, monitor: Traces, windows: Windows, dt: float, length: float, highest: float
) -> MatchingFilter:
    """The filter of `length` s that turns all levels of the monitor into the baseline's, by robust least squares.

    The traces hold nothing above `highest` Hz, so the taps need be no closer than its half period. Each level is
    scaled to unit energy: the filter then takes up neither the couplings nor the shallow levels' greater amplitude.
    """
    stride = max(int(1 / (2 * highest * dt)), 1)
    count = max(round(length / (stride * dt)), 1)
    lead = int(_LEAD * count)
    inside = windows.inside()[..., ::stride]
    target = _unit(windows.cut(baseline)[..., ::stride] * inside).reshape(len(inside), -1)
    wide = windows.cut(monitor, (count - 1 - lead) * stride, lead * stride)[..., ::stride]
    lagged = np.lib.stride_tricks.sliding_window_view(wide, count, axis=-1)[..., ::-1] * inside[..., None]
    design = lagged.reshape(len(inside), -1, count)
    design = design / _norms(design[..., lead])[:, None, None]

    normal = (design.transpose(0, 2, 1) @ design).astype(float)
    right = (target[:, None] @ design)[:, 0].astype(float)
    weights = np.ones(len(design))
    for _ in range(1 + _REWEIGHTINGS):
        matrix = np.tensordot(weights, normal, 1)
        taps = np.linalg.solve(matrix + _DAMPING * matrix[lead, lead] * np.eye(count), weights @ right)
        misfit = np.maximum(1 - (right @ taps) ** 2 / (normal @ taps @ taps), _DAMPING)
        weights = 1 / (misfit + np.median(misfit))
    return MatchingFilter(taps, -lead * stride * dt, stride * dt)


def _norms(levels: Traces) -> Floats:
    flat = levels.reshape(len(levels), -1)
    return np.sqrt(np.einsum("lt,lt->l", flat, flat)).clip(np.finfo(np.float32).tiny ** 0.5)


def _unit(levels: Traces) -> Traces:
    return levels / _norms(levels)[:, None, None]
