"""The direct wave cut out of each trace, with a window and a noise spectrum that the data choose."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from monitor.arrays import Complexes, Flags, Floats, Integers, Traces
from monitor.processing.shifts import cut_whole_samples, tukey

_FIRST_LOOK = 0.12  # s; the window in which the dominant period is first sought
_LEAST_PERIOD = 4  # samples
_BROAD_SPREAD = 0.32  # of the frequencies about their mean; a narrower band, as Ricker's, needs a longer window
_MOST_STRETCH = 2.5
_SEARCH = 3  # periods after the pick
_MAIN_LOBE = 0.7  # of the largest amplitude there
_FAR, _MANY = 0.75, 0.3  # periods, by which an onset never precedes its main lobe; and share of the levels
_TAPERED = 0.4  # of the window
_SEGMENT = 2  # windows; the margins let a modelled pulse be windowed just as the recorded one is
_NOISE_TILES = 3
_LEAST_FILL = 0.2
_NOISE_CONTRAST = 5.0  # in power; chance seldom makes two estimates of one noise differ more
_NOISE_SMOOTHING = 5  # frequency samples


@dataclass(frozen=True)
class Windows:
    """A short segment [level, time] around each first arrival, and the taper that isolates the pulse in it."""

    segments: Traces
    taper: Floats  # [level, time]; zero also where the record has no samples
    complete: Flags  # false where the record ends within the taper
    noise: Floats  # [level, frequency], the power that noise alone has after the taper
    start: Floats  # s from the shot to each segment's first sample
    first_break: Floats
    dt: float
    period: float  # s, the dominant one
    length: float  # s, of the taper

    @cached_property
    def frequencies(self) -> Floats:
        return scipy.fft.rfftfreq(self.segments.shape[-1], self.dt)

    @cached_property
    def oversampling(self) -> float:
        """How many neighbouring frequencies share one independent value of the noise."""
        return float(self.segments.shape[-1] / np.median((self.taper**2).sum(axis=-1)))

    @cached_property
    def near_field(self) -> Floats:
        """By how much [level, frequency] a point source's near field raises the log amplitude: 1 / (2 (k r)^2)."""
        return 0.5 / np.maximum(2 * np.pi * np.outer(self.first_break, self.frequencies), 1) ** 2

    def transform(self, segments: Traces) -> Complexes:
        """Spectra of tapered segments."""
        return scipy.fft.rfft(segments * self.taper)

    def retaper(self, spectra: Complexes) -> Complexes:
        """What the taper makes of the spectra of whole segments."""
        return self.transform(scipy.fft.irfft(spectra, self.segments.shape[-1]))


def cut_direct_wave(traces: Traces, first_break: Floats, dt: float, start: float, cycles: float) -> Windows:
    """Window `cycles` dominant periods of each trace [level, time], whether picked at the onset or on a lobe."""
    picks = np.rint((first_break - start) / dt).astype(int)
    period, span, centre = _pulse_size(traces, picks, dt)
    if (late := _lateness(traces, picks, period)).any():
        picks, first_break = picks + late, first_break + late * dt
        period, span, centre = _pulse_size(traces, picks, dt)
    width = round(cycles * span)
    count = scipy.fft.next_fast_len(_SEGMENT * width, real=True)
    margin = (count - width) // 2
    first = picks + round(centre - width / 2) - margin

    shape = tukey(width + 2, _TAPERED)[1:-1]
    position = first[:, None] + np.arange(count)
    recorded = (position >= 0) & (position < traces.shape[-1])
    taper = np.pad(shape, (margin, count - width - margin)) * recorded
    segments = cut_whole_samples(traces, first, count) * tukey(count, margin / count)
    noise = _noise_power(traces, first + margin, shape, count)
    return Windows(
        segments,
        taper,
        recorded[:, margin : margin + width].all(axis=-1),
        noise,
        start + first * dt,
        first_break,
        dt,
        period * dt,
        width * dt,
    )


def _pulse_size(traces: Traces, picks: Integers, dt: float) -> tuple[float, float, float]:
    """The pulse's period; the same, stretched if a narrow band makes it ring; and how far it lies after the pick.

    All are in samples, and come from the latest third of the arrivals, whose pulses are the broadest.
    """
    late = np.argsort(picks)[-max(len(picks) // 3, 1) :]
    traces, picks = traces[late], picks[late]
    width, centre = max(round(_FIRST_LOOK / dt), 4 * _LEAST_PERIOD), 0.0
    for _ in range(3):
        first = round(centre - width / 2)
        pulses = cut_whole_samples(traces, picks + first, width).astype(float)
        pulses = (pulses - pulses.mean(axis=-1, keepdims=True)) * tukey(width, _TAPERED)
        pulses /= np.maximum(np.linalg.norm(pulses, axis=-1, keepdims=True), np.finfo(float).tiny)
        # The floor of noise is taken off, and squaring the power keeps what is left of it from pulling the means.
        frequencies = scipy.fft.rfftfreq(2 * width)
        power = np.median(np.abs(scipy.fft.rfft(pulses, 2 * width)), axis=0) ** 2
        weight = frequencies * np.maximum(power - np.median(power), 0) ** 2 + np.finfo(float).tiny
        mean = np.average(frequencies, weights=weight)
        spread = np.sqrt(np.average((frequencies / mean - 1) ** 2, weights=weight))
        period = float(np.clip(1 / mean, _LEAST_PERIOD, traces.shape[-1] / 4))
        span = period * _BROAD_SPREAD / float(np.clip(spread, _BROAD_SPREAD / _MOST_STRETCH, _BROAD_SPREAD))
        energy = np.median(pulses**2, axis=0) ** 2 + np.finfo(float).tiny
        centre = float(np.clip(first + np.average(np.arange(width), weights=energy), -span / 4, 3 * span / 4))
        width = round(3 * span)
    return period, span, centre


def _lateness(traces: Traces, picks: Integers, period: float) -> Integers:
    """By how many samples each pulse's main lobe follows its pick, if many picks lie on side lobes; else zeros."""
    ahead = np.abs(cut_whole_samples(traces, picks, round(_SEARCH * period)))
    lobe = (ahead >= _MAIN_LOBE * ahead.max(axis=-1, keepdims=True)).argmax(axis=-1)
    lobe = scipy.ndimage.median_filter(lobe, 3, mode="mirror")
    return lobe * (np.mean(lobe > _FAR * period) > _MANY)


def _noise_power(traces: Traces, window_start: Integers, shape: Floats, count: int) -> Floats:
    """From tiles before the arrival, or at the record's end where there is no room for those or they are far louder.

    They are louder when they hold the side lobes of a correlated sweep, which are no noise.
    """
    width, length = len(shape), traces.shape[-1]
    steps = np.arange(_NOISE_TILES) * (2 * width // 3)
    starts = np.stack(np.broadcast_arrays(window_start[:, None] - width - steps, length - width - steps), axis=1)
    tiles = cut_whole_samples(np.broadcast_to(traces[:, None, None], (*starts.shape, length)), starts, width)
    # A tile may reach back beyond the record's start, or into a mute: it counts for the share that holds samples.
    filled = (tiles != 0) @ shape**2 / (shape**2).sum()
    filled[:, 1] *= starts[:, 1] >= (window_start + width)[:, None]
    filled[filled < _LEAST_FILL] = 0
    power = np.einsum("lstf,lst->lsf", np.abs(scipy.fft.rfft(tiles * shape, count)).astype(float) ** 2, filled > 0)
    power = scipy.ndimage.convolve1d(power, np.ones(_NOISE_SMOOTHING) / _NOISE_SMOOTHING, axis=-1)
    amount = filled.sum(axis=-1, keepdims=True)
    before, after = np.moveaxis(power / np.where(amount > 0, amount, np.nan), 1, 0)
    pooled = power.sum(axis=1) / np.maximum(amount.sum(axis=1), _LEAST_FILL)
    alike = (before < _NOISE_CONTRAST * after) & (after < _NOISE_CONTRAST * before)
    noise = np.where(alike, pooled, np.fmin(before, after))
    measured = filled.any(axis=(1, 2))
    noise[~measured] = np.median(noise[measured], axis=0) if measured.any() else 0.0
    return noise
