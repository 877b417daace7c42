"""Up-over-down deconvolution (Hinds et al.): the downgoing wave is the wavelet of the reflections at its level."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from monitor.arrays import Complexes, Floats, Traces
from monitor.errors import NotPossible
from monitor.gather import Gather, offsets
from monitor.physics.rays import LayerModel, direct_rays
from monitor.processing.shifts import cut_whole_samples, delay_phases, tukey
from monitor.processing.wavelets import Corners, smooth_spectrum, trapezoid

_LEAD = 0.1  # s of the downgoing wave before its pick: room for the side lobes of a Vibroseis wavelet
_PULSE = 0.25  # s that hold the direct wave, with its lead
_WEAKEST = 0.05  # of the spectrum's peak: where the usable band ends if noise does not end it first
_ABOVE_NOISE = 10.0  # reflections are about this much weaker than the direct wave
_STRONGEST = 0.3  # of the spectrum's peak: however noisy the record, the band holds all that is above this
_SMOOTHING = 0.08  # s; the band is judged on a spectrum without the notches of longer reverberations
_COARSEST_INTERVAL = 0.02  # s
_WHITENING = (1e-4, 0.05)  # least and most


@dataclass(frozen=True)
class Design:
    """The operator is band(f) conj(D) / (|D|^2 + whitening max |D|^2), for the downgoing wave D at each level."""

    band: Corners
    whitening: float
    duration: float = 0.4  # s after the pick at which D ends


def design_from_noise(downgoing: Sequence[Gather], upgoing: Sequence[Gather]) -> tuple[Corners, float]:
    """The band in which the deepest third of the levels see the direct wave well above the noise, and a whitening.

    The noise is what the upgoing field still holds at the end of the record.
    """
    pulses, noise, dt = [], [], downgoing[0].dt
    if dt > _COARSEST_INTERVAL:
        raise NotPossible(f"samples {dt * 1e3:g} ms apart are too coarse to hold a seismic wavelet")
    for down, up in zip(downgoing, upgoing, strict=True):
        pulse = _window(down, _PULSE)[0]
        rows = np.flatnonzero(np.linalg.norm(pulse, axis=1))
        rows = rows[2 * len(rows) // 3 :]
        pulse = pulse[rows]
        size = np.linalg.norm(pulse, axis=1, keepdims=True)
        pulses.append(pulse / size)
        end = up.samples.shape[-1] - pulse.shape[1]
        noise.append(cut_whole_samples(up.samples[rows, 0], end, pulse.shape[1]) / size)
    if not sum(map(len, pulses)):
        raise NotPossible("the shots nearest the well have no downgoing wave from which to find the usable band")
    length = 2 * round(1 / dt)
    signal, floor = (smooth_spectrum(np.concatenate(part), round(_SMOOTHING / dt), length) for part in (pulses, noise))
    threshold = np.clip(_ABOVE_NOISE * floor, _WEAKEST * signal.max(), _STRONGEST * signal.max())
    frequencies, peak = scipy.fft.rfftfreq(length, dt), signal.argmax()
    weak = frequencies[signal < threshold]
    high = min(weak[weak > frequencies[peak]].min(initial=np.inf), 0.8 * frequencies[-1])
    low = min(max(weak[weak < frequencies[peak]].max(initial=0), high / 12), high / 2)
    first, second, third, fourth = (
        round(float(corner), 1) for corner in (low / 2, 1.25 * low, 0.7 * high, 1.15 * high)
    )
    noise_power = (floor[(frequencies >= low) & (frequencies <= high)] ** 2).mean() / signal.max() ** 2
    return (first, second, third, fourth), float(np.clip(_ABOVE_NOISE * noise_power, *_WHITENING))


def decay_rate(downgoing: Sequence[Gather], model: LayerModel, corners: Corners) -> float:
    """How fast, 1/s, the direct wave fades within a band, beyond what spreading explains."""
    moment = spread = 0.0
    for gather in downgoing:
        pulse = _window(gather, _PULSE)[0]
        rows = np.flatnonzero(pulse.any(axis=1))
        if len(rows) < 2:
            continue
        gather, pulse = gather.take(rows), pulse[rows]
        band = trapezoid(scipy.fft.rfftfreq(pulse.shape[1], gather.dt), corners)
        rays = direct_rays(model, gather.levels["source_z"], gather.levels["depth"], offsets(gather.levels))
        spectra = np.abs(scipy.fft.rfft(pulse)) + np.finfo(np.float32).tiny
        level = np.log(spectra) @ band / band.sum() - np.log(rays.spreading)
        time = rays.time - rays.time.mean()
        moment, spread = moment + time @ level, spread + time @ time
    # Over less than a period, coupling and interference outweigh the decay.
    resolved = spread / sum(len(gather.levels) for gather in downgoing) > corners[2] ** -2
    return max(-moment / spread, 0.0) if resolved else 0.0


def deconvolve(downgoing: Gather, fields: dict[str, Traces], design: Design) -> Gather:
    """Divide wavefields [level, time] by the downgoing wave. An event keeps its delay after the level's first break.

    Its amplitude becomes its ratio to the direct wave, free of the source and of the receiver's coupling.
    """
    count = downgoing.samples.shape[-1]
    length = scipy.fft.next_fast_len(count + round((_LEAD + design.duration) / downgoing.dt), real=True)
    inverse = _operators(downgoing, design, length)
    spectra = {name: scipy.fft.rfft(traces, length)[:, : inverse.shape[1]] for name, traces in fields.items()}
    return downgoing.with_components(
        **{name: scipy.fft.irfft(spectrum * inverse, length)[:, :count] for name, spectrum in spectra.items()}
    )


def _operators(downgoing: Gather, design: Design, length: int) -> Complexes:
    """Spectra [level, frequency], up to the band's top, that turn each level's wave into a peak of 1 at its pick."""
    wavelet, lead = _window(downgoing, _LEAD + design.duration)
    step = 1 / (length * downgoing.dt)
    frequencies = step * np.arange(min(int(design.band[-1] / step), length // 2) + 1)
    band = trapezoid(frequencies, design.band).astype(np.float32)
    spectra = scipy.fft.rfft(wavelet, length)[:, : len(band)]
    size = np.abs(spectra).max(axis=1, keepdims=True)
    size[size == 0] = np.inf
    spectra /= size
    gain = band * np.float32(length / 2 / band.sum()) / ((spectra.real**2 + spectra.imag**2 + design.whitening) * size)
    return np.asarray(spectra.conj() * gain * delay_phases(lead, step, len(band)))


def _window(downgoing: Gather, duration: float) -> tuple[Traces, Floats]:
    """The tapered downgoing wave from shortly before its pick (zeros without one), and the pick's time in it."""
    position = (downgoing.levels["first_break"] - downgoing.start) / downgoing.dt
    count, lead = round(duration / downgoing.dt), round(_LEAD / downgoing.dt)
    first = np.nan_to_num(np.rint(position) - lead, nan=-count).astype(int)
    rise, fall = tukey(count, lead / count), tukey(count, (count - lead) / count)
    taper = np.where(np.arange(count) < lead, rise, np.where(np.arange(count) > count / 2, fall, 1))
    windows = cut_whole_samples(downgoing.samples[:, 0], first, count) * taper
    return windows, np.nan_to_num(position - first) * downgoing.dt
