"""Time shifts that are exact to a fraction of a sample, and windows cut along a moveout."""

import numpy as np
import scipy
from numpy.typing import ArrayLike

from monitor.arrays import Complexes, Floats, Traces

_GUARD = 16  # samples cut on each side of a window, tapered, so that its ends do not ring


def delay_phases(delays: ArrayLike, step: float, count: int) -> Complexes:
    """exp(-2 pi i f delay), [..., frequency] in single precision, at `count` frequencies `step` Hz apart from 0."""
    turns = np.asarray(delays, float)[..., None] * step
    # The outer product of a coarse and a fine series needs far fewer exponentials than one for each frequency.
    width = max(int(np.sqrt(count)), 1)
    coarse = np.exp(-2j * np.pi * turns * np.arange(0, count, width)).astype(np.complex64)
    fine = np.exp(-2j * np.pi * turns * np.arange(width)).astype(np.complex64)
    phases = coarse[..., :, None] * fine[..., None, :]
    return phases.reshape(*turns.shape[:-1], coarse.shape[-1] * width)[..., :count]


def delay(traces: Traces, delays: ArrayLike, dt: float) -> Traces:
    """Move each trace later by its delay, s, which broadcasts against all axes but the last. Nothing wraps around.

    >>> int(delay(np.eye(8)[2], 0.006, 0.002).argmax())
    5
    """
    count = traces.shape[-1]
    length = scipy.fft.next_fast_len(count + int(np.abs(delays).max() / dt) + _GUARD, real=True)
    spectra = scipy.fft.rfft(traces, length) * delay_phases(delays, 1 / (length * dt), length // 2 + 1)
    return scipy.fft.irfft(spectra, length)[..., :count]


def cut_whole_samples(traces: Traces, first: ArrayLike, count: int) -> Traces:
    """`count` samples of each trace from its own `first` index on, with zeros beyond the trace's ends."""
    first = np.broadcast_to(first, traces.shape[:-1]).clip(-count, traces.shape[-1])
    before, after = max(-int(first.min(initial=0)), 0), max(int(first.max(initial=0)) + count - traces.shape[-1], 0)
    if before or after:
        traces = np.pad(traces, [(0, 0)] * first.ndim + [(before, after)])
    windows = np.lib.stride_tricks.sliding_window_view(traces, count, axis=-1)
    return windows[(*np.indices(first.shape, sparse=True), first + before)]


def cut_windows(traces: Traces, starts: ArrayLike, count: int, dt: float) -> Traces:
    """`count` samples of each trace from exactly its start, s after its first sample. A NaN start gives zeros."""
    position = np.nan_to_num(np.asarray(starts, float) / dt, nan=-(count + 4 * _GUARD))
    whole = np.rint(position).astype(int)
    length = scipy.fft.next_fast_len(count + 2 * _GUARD, real=True)
    wide = cut_whole_samples(traces, whole - _GUARD, length) * tukey(length, 2 * (_GUARD - 1) / length)
    spectra = scipy.fft.rfft(wide) * delay_phases(whole - position, 1 / length, length // 2 + 1)
    return scipy.fft.irfft(spectra, length)[..., _GUARD : _GUARD + count]


def tukey(count: int, tapered: float) -> Floats:
    """A flat window with the fraction `tapered` in cosine ends: SciPy's, without the slow import of scipy.signal."""
    edge = np.minimum(np.arange(count), np.arange(count)[::-1])
    ramp = np.minimum(edge / (tapered * (count - 1) / 2), 1) if tapered > 0 and count > 1 else np.ones(count)
    return (np.sin(np.pi / 2 * ramp) ** 2).astype(np.float32)
