"""Turn uncorrelated Vibroseis records into zero-phase ones."""

import numpy as np
import scipy

from monitor.arrays import Traces
from monitor.processing.editing import bridge_gaps


def correlate(traces: Traces, pilot: Traces) -> Traces:
    """Traces [trace, time] correlated with the sweep, and scaled so that a copy of it becomes a peak of height 1."""
    traces = np.array(traces, np.float32)
    for row in np.flatnonzero(~np.isfinite(traces).all(axis=1)):
        bridge_gaps(traces[row])
    length = scipy.fft.next_fast_len(traces.shape[1] + len(pilot), real=True)
    matched = scipy.fft.rfft(pilot.astype(float), length).conj() / np.sum(pilot.astype(float) ** 2)
    correlated = scipy.fft.irfft(scipy.fft.rfft(traces, length) * matched.astype(np.complex64), length)
    return np.asarray(correlated[:, : traces.shape[1]])


def listening_samples(pilot: Traces) -> int:
    """How long the record goes on after the sweep ends, or a quarter of it if it ends with the sweep."""
    end = np.flatnonzero(np.abs(pilot) > 0.01 * np.abs(pilot).max())[-1]
    return int(max(len(pilot) - end, len(pilot) // 4 if end > 0.95 * len(pilot) else 0))


def is_sweep(pilot: Traces) -> bool:
    """Whether a pilot trace lasts as a sweep does. In a record that is correlated already it is a short pulse."""
    energy = np.cumsum(np.nan_to_num(pilot).astype(float) ** 2)
    if not energy[-1]:
        return False
    first, last = np.searchsorted(energy, [0.2 * energy[-1], 0.8 * energy[-1]])
    return bool(np.count_nonzero(np.diff(np.signbit(pilot[first:last]))) >= 12 and last - first > 0.05 * len(pilot))
