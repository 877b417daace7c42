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
    traces -= np.median(traces, axis=1, keepdims=True)  # so that a dead trace stays dead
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


def is_uncorrelated(traces: Traces, pilot: Traces) -> bool:
    """Whether correlation makes traces [trace, time] more compact. Correlated records often keep their sweep too."""
    traces = np.nan_to_num(traces[:: max(len(traces) // 24, 1)], posinf=0, neginf=0)
    return is_sweep(pilot) and _compactness(correlate(traces, np.nan_to_num(pilot))) > _compactness(traces)


def _compactness(traces: Traces) -> float:
    """The varimax norm, sum x^4 / (sum x^2)^2, of the median live trace."""
    power = (traces - traces.mean(axis=1, keepdims=True)).astype(float) ** 2
    power = power[power.any(axis=1)]
    return float(np.median((power**2).sum(axis=1) / power.sum(axis=1) ** 2)) if len(power) else 0.0
