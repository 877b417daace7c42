"""Munadi's contour-slice filter, which keeps of the f-k plane only the ridge that the downgoing wave makes."""

from dataclasses import replace

import numpy as np
import scipy

from monitor.attenuation.pulses import Pulses, measure_pulses


def isolate_downgoing(pulses: Pulses, contour: float) -> Pulses:
    """Measure the pulses again, with all removed that lies outside the contour `contour` dB below the ridge's crest.

    The gather is flattened on the direct wave first, so that the ridge lies along k = 0 however the levels are spaced.
    A narrow slice would also smooth away the very decay that is sought, so the fitted pulses go round the filter.
    """
    windows = pulses.windows
    spectra, modelled = scipy.fft.rfft(windows.segments), pulses.wavelet * pulses.filters
    turn = np.exp(1j * np.angle(pulses.filters[pulses.usable]))
    scale = turn * np.abs(modelled[pulses.usable]).max(axis=-1, keepdims=True)
    # A cosine transform along the well mirrors the array's ends, where a Fourier transform would see a jump.
    size = np.abs(scipy.fft.dct(spectra[pulses.usable] / scale, axis=0))
    ridge = np.logical_and.accumulate(size >= size.max(axis=0) * 10 ** (-contour / 20), axis=0)
    rest = scipy.fft.dct((spectra - modelled)[pulses.usable] / scale, axis=0)
    spectra[pulses.usable] = modelled[pulses.usable] + scale * scipy.fft.idct(rest * ridge, axis=0)
    segments = scipy.fft.irfft(spectra, windows.segments.shape[-1])
    return measure_pulses(replace(windows, segments=segments), pulses.response)
