"""How well two traces in two-way time agree, and by what shift, phase and stretch they agree best."""

from dataclasses import dataclass

import numpy as np
import scipy

from monitor.arrays import Complexes, Floats, Traces
from monitor.errors import NotPossible
from monitor.processing.shifts import delay_phases
from monitor.processing.wavelets import smooth_spectrum

_LEAST_SAMPLES = 25
_SPECTRUM_DETAIL = 0.08  # s; the traces are given a common bandwidth, and not each other's notches
_FADE = 0.02  # s
_LAGS_PER_SAMPLE = 8
_STRETCH_STEPS = 4
_TAPS = 8  # on each side, for interpolation


@dataclass(frozen=True)
class Tie:
    """The second trace is like the first, rotated by `phase` degrees and `shift` s later."""

    correlation: float  # as they stand
    shift: float
    phase: float
    shifted_correlation: float  # with a common bandwidth, and the shift and the phase taken out
    stretched_correlation: float  # and the local shifts too
    samples: slice  # where both traces are known
    shifts: Floats  # s, at those samples; `shift` is included
    local_correlation: Floats


def tie(first: Floats, second: Floats, dt: float, largest_shift: float, window: float) -> Tie:
    """Compare two traces on the same samples, where neither is NaN. `window`, s, is the span of one local shift."""
    known = np.isfinite(first) & np.isfinite(second)
    if known.sum() < _LEAST_SAMPLES or not (first[known].any() and second[known].any()):
        raise NotPossible("the traces have too little time in common")
    samples = slice(known.argmax(), len(known) - known[::-1].argmax())
    one, other = (np.where(known, trace, 0)[samples] for trace in (first, second))
    as_they_stand = correlation(one, other)
    # Both are cut at the same times, and sharp cuts would look like a match.
    fade = np.clip(2 * _smooth(known[samples].astype(float), _FADE / dt) - 1, 0, 1)
    one, other = common_band(one * fade, other * fade, dt)
    shift, phase = shift_and_phase(one, other, dt, largest_shift)
    rotated = rotate_phase(one, phase)
    shifts = local_shifts(rotated, other, dt, window, shift)
    stretched = advance(other, shifts, dt)
    local = _smooth(rotated * stretched, window / dt) / np.sqrt(
        _smooth(rotated**2, window / dt) * _smooth(stretched**2, window / dt) + np.finfo(float).tiny
    )
    shifted = correlation(rotated, advance(other, np.full(len(one), shift), dt))
    return Tie(as_they_stand, shift, phase, shifted, correlation(rotated, stretched), samples, shifts, local)


def correlation(first: Traces, second: Traces) -> float:
    return float((first * second).sum() / np.sqrt((first**2).sum() * (second**2).sum()))


def common_band(first: Traces, second: Traces, dt: float) -> tuple[Traces, Traces]:
    """Both, filtered with zero phase down to the weaker of their two smoothed spectra at each frequency."""
    count, lags = first.shape[-1], max(round(_SPECTRUM_DETAIL / dt), 2)
    length = scipy.fft.next_fast_len(count + 4 * lags, real=True)
    spectra = np.array([smooth_spectrum(traces, lags, length) for traces in (first, second)])
    spectra = spectra / spectra.max(axis=1, keepdims=True) + np.finfo(np.float32).eps
    one, other = (
        scipy.fft.irfft(scipy.fft.rfft(traces, length) * spectra.min(axis=0) / spectrum, length)[..., :count]
        for traces, spectrum in zip((first, second), spectra, strict=True)
    )
    return one, other


def shift_and_phase(first: Traces, second: Traces, dt: float, largest_shift: float) -> tuple[float, float]:
    """The delay, s, and rotation, degrees, of the second behind the first: the peak of their correlation's envelope."""
    length = scipy.fft.next_fast_len(first.shape[-1] + int(largest_shift / dt) + 1, real=True)
    cross = np.atleast_2d(scipy.fft.rfft(second, length) * scipy.fft.rfft(first, length).conj()).sum(axis=0)
    reach = int(largest_shift / dt * _LAGS_PER_SAMPLE)
    lags = np.arange(-reach, reach + 1) * dt / _LAGS_PER_SAMPLE
    analytic = delay_phases(-lags, 1 / (length * dt), len(cross)) @ cross
    best = np.abs(analytic).argmax()
    return float(lags[best]), float(np.degrees(np.angle(analytic[best])))


def template_lags(traces: Traces, template: Floats, centre: float, dt: float, search: float) -> Floats:
    """By how much, s, each trace has a template later than at `centre` s after its first sample; NaN beyond `search`.

    The template has its time zero in the middle.
    """
    lags = np.linspace(-search, search, 2 * int(search / dt * _LAGS_PER_SAMPLE) + 1)
    positions = np.arange(traces.shape[-1]) - (centre + lags[:, None]) / dt + len(template) // 2
    best = (traces @ sample_at(template, positions.ravel()).reshape(positions.shape).T).argmax(axis=-1)
    return np.where((best > 0) & (best < len(lags) - 1), lags[best], np.nan)


def analytic_signal(traces: Traces) -> Complexes:
    """traces + i times their Hilbert transform."""
    length = scipy.fft.next_fast_len(2 * traces.shape[-1], real=True)
    quadrature = scipy.fft.irfft(-1j * scipy.fft.rfft(traces, length), length)[..., : traces.shape[-1]]
    return traces + 1j * quadrature


def rotate_phase(traces: Traces, degrees: float) -> Traces:
    return (analytic_signal(traces) * np.exp(1j * np.radians(degrees))).real


def local_shifts(first: Traces, second: Traces, dt: float, window: float, start: float) -> Floats:
    """The smooth delay, s, of the second behind the first at each of the first's times, shared by all their traces.

    From `start`, each step divides the local phase difference by the local frequency, so no cycle is skipped.
    """
    reference = np.atleast_2d(analytic_signal(first))
    turn = _smooth((reference[:, 1:] * reference[:, :-1].conj()).sum(axis=0), window / dt)
    angular = np.angle(np.r_[turn, turn[-1]] + 0.1 * turn.mean()) / dt
    shifts = np.full(first.shape[-1], start)
    for _ in range(_STRETCH_STEPS):
        cross = _smooth((reference * analytic_signal(advance(second, shifts, dt)).conj()).sum(axis=0), window / dt)
        trust = np.abs(cross) + 1e-3 * np.abs(cross).max()
        shifts = _smooth(trust * (shifts + np.angle(cross) / angular), window / dt / 2) / _smooth(
            trust, window / dt / 2
        )
    return shifts


def advance(traces: Traces, shifts: Floats, dt: float) -> Traces:
    """Traces whose sample at each time t is the old one at t + shifts(t)."""
    return sample_at(traces, np.arange(traces.shape[-1]) + shifts / dt)


def sample_at(traces: Traces, positions: Floats) -> Traces:
    """Band-limited interpolation of traces at fractional sample numbers; zero beyond their ends."""
    taps = np.floor(positions).astype(int)[:, None] + np.arange(1 - _TAPS, _TAPS + 1)
    distance, inside = positions[:, None] - taps, (taps >= 0) & (taps < traces.shape[-1])
    lanczos = (np.sinc(distance) * np.sinc(distance / _TAPS))[inside].astype(traces.dtype)
    matrix = scipy.sparse.csr_array((lanczos, (inside.nonzero()[0], taps[inside])), (len(taps), traces.shape[-1]))
    return np.asarray(matrix @ traces.T).T


def resample(known_times: Floats, values: Floats, times: Floats) -> Floats:
    """A regularly sampled trace, which may skip samples or hold NaN, at other times; NaN where it is not known."""
    dt = np.diff(known_times).min()
    trace = np.full(round((known_times[-1] - known_times[0]) / dt) + 1, np.nan)
    trace[np.rint((known_times - known_times[0]) / dt).astype(int)] = values
    positions = ((times - known_times[0]) / dt).round(6)
    known = np.isfinite(np.interp(positions, np.arange(len(trace)), trace, left=np.nan, right=np.nan))
    return np.where(known, sample_at(np.nan_to_num(trace), positions), np.nan)


def _smooth(values: np.ndarray, width: float) -> np.ndarray:
    """A running Gaussian mean that is `width` samples wide at half its height."""
    return scipy.ndimage.gaussian_filter1d(values, width / 2.355, mode="constant")
