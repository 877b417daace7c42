"""Wavelets. Each has an odd number of samples, with time zero in the middle."""

import numpy as np
import scipy

from monitor.arrays import Floats, Traces
from monitor.processing.shifts import tukey

Corners = tuple[float, float, float, float]  # Hz: a band rises between the first two and falls between the last two

_EXTRACTION_DAMPING = 0.05  # of the reflectivity's power; keeps frequencies that the logs lack out of the wavelet


def wavelet_times(duration: float, dt: float) -> Floats:
    half = max(round(duration / 2 / dt), 1)
    return dt * np.arange(-half, half + 1)


def ricker(times: Floats, peak_frequency: float) -> Floats:
    """(1 - 2 (pi f t)^2) exp(-(pi f t)^2).

    >>> ricker(np.array([0.0, 1 / (np.pi * 25 * np.sqrt(2))]), 25.0).round(6) + 0
    array([1., 0.])
    """
    square = (np.pi * peak_frequency * times) ** 2
    return (1 - 2 * square) * np.exp(-square)


def ricker_spectrum(frequencies: Floats, peak_frequency: float) -> Floats:
    """(f / peak)^2 exp(-(f / peak)^2): the amplitude spectrum of `ricker`, but for a constant factor."""
    square = (frequencies / peak_frequency) ** 2
    return square * np.exp(-square)


def trapezoid(frequencies: Floats, corners: Corners) -> Floats:
    """The amplitude spectrum of an Ormsby wavelet."""
    return np.interp(frequencies, corners, [0.0, 1.0, 1.0, 0.0])


def ormsby(times: Floats, corners: Corners) -> Floats:
    """The zero-phase wavelet of a trapezoid's spectrum, with a peak of 1."""
    first, second, third, fourth = (corner**2 * np.sinc(corner * times) ** 2 for corner in corners)
    wavelet = (fourth - third) / (corners[3] - corners[2]) - (second - first) / (corners[1] - corners[0])
    return wavelet / (corners[3] + corners[2] - corners[1] - corners[0])


def smooth_spectrum(traces: Traces, lags: int, length: int) -> Floats:
    """The traces' mean amplitude spectrum, for a transform of `length`, with no detail longer than `lags` samples."""
    size = max(2 * traces.shape[-1], 2 * lags + 2)
    tapered = np.atleast_2d(traces) * tukey(traces.shape[-1], 0.3)  # cut ends would look like high frequencies
    power = (np.abs(scipy.fft.rfft(tapered, size)) ** 2).mean(axis=0)
    lag = np.linspace(0, 1, lags + 1)
    bohman = (1 - lag) * np.cos(np.pi * lag) + np.sin(np.pi * lag) / np.pi  # leaks little, and never negative power
    correlation = scipy.fft.irfft(power, size)[: lags + 1] * bohman
    return np.sqrt(np.maximum(2 * scipy.fft.rfft(correlation, length).real - correlation[0], 0))


def statistical_wavelet(trace: Floats, count: int) -> Floats:
    """The zero-phase wavelet of `count` samples that has a trace's amplitude spectrum, with a peak of 1."""
    half = count // 2
    wavelet = np.roll(scipy.fft.irfft(smooth_spectrum(trace, half, 8 * half), 8 * half), half)[: 2 * half + 1]
    return wavelet / wavelet[half]


def extracted_wavelet(reflectivity: Floats, trace: Floats, count: int) -> Floats:
    """The wavelet of `count` samples, phase and delay included, that best turns the reflectivity into the trace.

    Samples at which the trace is NaN do not count.
    """
    known = np.isfinite(trace)
    design = scipy.linalg.convolution_matrix(reflectivity, count, "full")[count // 2 :][: len(trace)][known]
    taper = np.hanning(count + 2)[1:-1]
    normal = design.T @ design
    normal += np.diag(_EXTRACTION_DAMPING * normal.diagonal().mean() / taper**2)
    return np.linalg.solve(normal, design.T @ trace[known])


def convolve(reflectivity: Floats, wavelet: Floats) -> Floats:
    """The trace, on the reflectivity's own samples."""
    return np.convolve(reflectivity, wavelet)[len(wavelet) // 2 :][: len(reflectivity)]
