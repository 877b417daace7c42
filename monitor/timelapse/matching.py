"""The band of a shot's signal, and the one delay and one filter that make a monitor shot look like its baseline.

They are designed on windows that the reservoir cannot have changed: a filter that saw the reservoir would erase its
change. The two shots are [level, component, time] on one clock.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from monitor.arrays import Complexes, Floats, Traces
from monitor.gather import Gather
from monitor.processing.shifts import cut_whole_samples, delay_phases, tukey
from monitor.timelapse.shot_pair import Windows

SIGNAL_FLOOR = 0.01  # of the peak amplitude: the signal's band ends 40 dB down
_ABOVE_NOISE = 2.0  # or, if that is sooner, where it is no longer this many times the noise
_BAND_LEVELS = 24  # are enough for a median spectrum
_DAMPING = 1e-5  # of the mean power; keeps the filter finite where the monitor has no energy
_LEAD = 0.25  # share of the filter that comes before zero lag; sources and their ghosts are mostly causal
_REWEIGHTINGS = 2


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


def highest_signal_frequency(gather: Gather, before: float, after: float) -> float:
    """The last frequency, Hz, at which the median level's direct wave is strong, and clear of the noise ahead of it."""
    position = (gather.levels["first_break"] - before - gather.start) / gather.dt
    rows = np.flatnonzero(np.isfinite(position))
    rows = rows[:: max(len(rows) // _BAND_LEVELS, 1)]
    count = round((before + after) / gather.dt)
    pieces = cut_whole_samples(gather.samples[rows], position[rows, None].astype(int) - count, 2 * count)
    pieces = pieces.reshape(len(rows), -1, 2, count) * tukey(count, 2 * before / (before + after))
    length = scipy.fft.next_fast_len(2 * count, real=True)
    power = (np.abs(scipy.fft.rfft(pieces, length)).astype(float) ** 2).sum(axis=1)
    peak = power[:, 1].max(axis=1)
    if peak.any():
        noise, signal = np.median(power[peak > 0] / peak[peak > 0, None, None], axis=0)
        strong = np.flatnonzero(signal >= np.maximum(SIGNAL_FLOOR**2 * signal.max(), _ABOVE_NOISE**2 * noise))
        if strong.any():
            return float((strong[-1] + 1) / (length * gather.dt))
    return 1 / (2 * gather.dt)


def delay_and_sign(
    baseline: Traces, monitor: Traces, windows: Windows, dt: float, guess: float, known: Floats
) -> tuple[float, int]:
    """How much later the monitor is, s, and -1 if its polarity is reversed: the peak of the stacked correlations.

    The delay is sought around `guess`, and comes on top of each level's `known` one.
    """
    inside, whole = windows.inside(), round(guess / dt)
    length = scipy.fft.next_fast_len(2 * inside.shape[-1], real=True)
    pieces = windows.cut(baseline), windows.cut(monitor, -whole, whole)
    first, second = (scipy.fft.rfft(_unit(piece * inside), length) for piece in pieces)
    cross = (first.conj() * second).sum(axis=1) * delay_phases(-known[windows.used], 1 / (length * dt), first.shape[-1])
    correlation = scipy.fft.fftshift(scipy.fft.irfft(cross.sum(axis=0), length))
    sign = 1 if correlation.max() >= -correlation.min() else -1
    return float(whole + peak_position(sign * correlation) - length // 2) * dt, sign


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
