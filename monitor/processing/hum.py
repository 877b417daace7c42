"""Find power-line hum. Sinusoids are fitted where a trace is quiet, so subtracting them leaves no notch."""

import functools

import numpy as np
import scipy

from monitor.arrays import Complexes, Floats, Traces

MAINS = (50.0, 60.0)  # Hz
_WANDER = 0.01  # share by which a grid's, or a generator's, frequency may be off
_MOST_HARMONICS = 40
_CONTROLS = np.array([[-0.3, -0.2, -0.1], [0.1, 0.2, 0.3]])  # where noise is measured beside a line, in mains
_CERTAIN, _COMMON = 60.0, 3.0  # line over noise power that proves hum: on any one trace, or on half of many
_LIKELY, _WORTH_SUBTRACTING = 20.0, 3.0  # once it is proved: that shows it on a trace, and then in a harmonic
_FAINTEST = 1e-5  # share of a trace's peak
_BLOCK = 0.02  # s over which a trace's energy is taken as steady
_LEAST_CYCLES = 8


def find_hum(traces: Traces, dt: float, mains: tuple[float, ...] = MAINS) -> float | None:
    """The frequency of the hum on traces [trace, time], from its first and third harmonics; None if there is none."""
    scaled = traces / _peaks(traces)
    weighted = scaled * _quiet_weights(scaled, dt)
    best, found = 1.0, None
    step = 0.4 / (traces.shape[1] * dt)
    for nominal in mains:
        if not _LEAST_CYCLES / traces.shape[1] < nominal * dt < 0.35:
            continue
        orders = np.array([1, 3] if 3.5 * nominal * dt < 0.5 else [1])
        reach = int(_WANDER * nominal / step)
        trials = nominal + step * np.arange(-reach, reach + 1)
        power = np.abs(_amplitudes(weighted, np.outer(trials, orders), dt)) ** 2
        ratio = power / _background(weighted, nominal * orders, nominal, dt)[:, None]
        trial = np.log1p(ratio[..., 0]).sum(axis=0).argmax()
        common = np.median(ratio[:, trial, 0]) / (_COMMON * (1 + 8 / len(ratio)))
        evidence = max(ratio.max() / _CERTAIN, common)
        if evidence > best:
            best, found = evidence, float(trials[trial if common > 1 else ratio.max(axis=(0, 2)).argmax()])
    return found


def fit_hum(traces: Traces, dt: float, frequency: float) -> Traces:
    """The hum on each trace: those harmonics that stand out of its noise, which may be none.

    Amplitudes, weights and the frequency, which all traces share, are improved in turn.
    """
    peaks, count = _peaks(traces), traces.shape[1]
    traces = traces / peaks
    orders = np.arange(1, min(int(0.5 / dt / frequency - 0.45), _MOST_HARMONICS) + 1)
    times = (np.arange(count) * dt).astype(np.float32)
    waves = _waves(tuple(frequency * orders), count, dt).T
    amplitudes = np.zeros((len(traces), len(orders)), np.complex64)
    residual, weights = traces, _quiet_weights(traces, dt)
    for turn in range(8):
        amplitudes += _amplitudes(residual * weights, frequency * orders, dt)
        residual = traces - amplitudes.view(np.float32) @ waves
        weights = _quiet_weights(residual * (traces != 0), dt)
        # A Gauss-Newton step in frequency, with each trace's phase held at the middle of its quiet time.
        middle = weights @ times
        slope = (amplitudes * (-2j * np.pi * orders).astype(np.complex64)).view(np.float32) @ waves
        slope *= times - middle[:, None]
        noise, pull, stiffness = (
            np.einsum("tn,tn,tn->t", weights, a, b).astype(float)
            for a, b in ((residual, residual), (slope, residual), (slope, slope))
        )
        change = np.sum(pull / (noise + 1e-12)) / (np.sum(stiffness / (noise + 1e-12)) + 1e-20)
        if turn >= 2 and np.all(change**2 * stiffness < 0.01 * noise + 1e-12):
            break
        frequency += change
        amplitudes *= np.exp(2j * np.pi * change * np.outer(middle, orders))
        waves = _waves(tuple(frequency * orders), count, dt).T
        residual = traces - amplitudes.view(np.float32) @ waves
    weighted = residual * weights
    amplitudes += _amplitudes(weighted, frequency * orders, dt)
    ratio = np.abs(amplitudes) ** 2 / _background(weighted, frequency * orders, frequency, dt)
    amplitudes *= (ratio > _WORTH_SUBTRACTING) & ((ratio.max(axis=1) > _LIKELY) | (ratio[:, 0] > _LIKELY / 3))[:, None]
    return np.asarray((amplitudes.view(np.float32) @ waves) * (weights > 0) * peaks)


def _peaks(traces: Traces) -> Floats:
    peaks = np.abs(traces).max(axis=1, keepdims=True)
    return np.where(peaks > 0, peaks, 1)


def _quiet_weights(traces: Traces, dt: float) -> Floats:
    """The reciprocal of the local energy, summing to 1 on each trace. A muted stretch says nothing, and gets none."""
    width = max(round(_BLOCK / dt), 1)
    energy = np.add.reduceat(traces * traces, np.arange(0, traces.shape[1], width), axis=1)
    energy[:, -1] *= width / ((traces.shape[1] - 1) % width + 1)
    local = scipy.ndimage.maximum_filter1d(energy, 3, axis=1)
    weights = (energy > 0) / (local + 1e-6 * local.max(axis=1, keepdims=True) + 1e-20)
    weights = scipy.ndimage.uniform_filter1d(weights, 3, axis=1) * (energy > 0)
    weights /= width * weights.sum(axis=1, keepdims=True) + 1e-20
    return np.repeat(weights, width, axis=1)[:, : traces.shape[1]]


@functools.lru_cache(maxsize=8)  # every gather is searched at the same frequencies
def _waves(frequencies: tuple[float, ...], count: int, dt: float) -> Floats:
    """Cosines and sines side by side [time, 2 * frequency], so that a product with them can be viewed as complex."""
    phase = (2 * np.pi * (np.outer(np.arange(count) * dt, frequencies) % 1)).astype(np.float32)
    return np.stack([np.cos(phase), np.sin(phase)], axis=-1).reshape(count, -1)


def _amplitudes(weighted: Traces, frequencies: Floats, dt: float) -> Complexes:
    """a + ib of a cos + b sin, [trace, *frequencies.shape]."""
    product = 2 * (weighted @ _waves(tuple(frequencies.flat), weighted.shape[1], dt))
    return product.astype(np.float32, copy=False).view(np.complex64).reshape(len(weighted), *frequencies.shape)


def _background(weighted: Traces, lines: Floats, mains: float, dt: float) -> Floats:
    """The power of the noise at each line. The louder side counts, or the edge of the band would pass for a line."""
    power = np.abs(_amplitudes(weighted, np.add.outer(lines, mains * _CONTROLS), dt)) ** 2
    return np.asarray(power.mean(axis=-1).max(axis=-1) + _FAINTEST**2)
