"""The direct pulses of one shot, each measured against the wavelet that they share.

Every trace is fitted as `wavelet(f) * exp(amplitude - loss * (f - centre))`, with the causal phase of that loss, and
with a delay and a phase of its own. A short window smears a spectrum, which would flatten the ratios and make Q too
high. So the modelled pulse goes through the same window as the recorded one, and only their difference is measured.
"""

from dataclasses import dataclass, replace

import numpy as np
import scipy

from monitor.arrays import Complexes, Flags, Floats
from monitor.attenuation.lines import Lines
from monitor.attenuation.model import causal_decay
from monitor.attenuation.windows import Windows

_LEAST_SIGNAL_TO_NOISE = 2.5  # in amplitude; below it the logarithm of a spectrum is biased
_INTERFERENCE = 0.03  # share of the amplitude at any frequency that other arrivals hold, at the least
_LEAKAGE = 0.004  # share of the spectrum's peak that leaks to other frequencies
_COHERENCE = 5.0  # the near field does not average out over frequency, so it counts this many times
_LEAST_BAND = 2.0  # independent frequencies: a slope needs two
_CUT_OFF_SAY = 1e-3  # in the wavelet, of a pulse that the record's start or end may have cut
_NEIGHBOURS = 5  # levels that choose each one's band together
_SWAMPED = 3.0  # times less signal-to-noise power than its neighbours, for a level to get a narrower band
_MOST_PASSES = 12
_SETTLED = 0.002  # change of the log spectrum across one centre frequency
_RUNAWAY = 100.0  # natural logarithm of a gain that no recording has
_TINY = 1e-100


@dataclass(frozen=True)
class Pulses:
    """Spectra are [level, frequency]. Only differences between levels of `amplitude` and of `loss` mean anything."""

    windows: Windows
    response: Floats  # of each sensor, as far as it is known beforehand
    centre: float  # Hz
    amplitude: Floats  # natural logarithm, at `centre`
    loss: Floats  # s: the sum of kappa t along the ray, or pi t*
    delay: Floats  # s from the start of the segment
    phase: Floats  # radians
    wavelet: Complexes
    residual: Floats  # of the log spectra
    weights: Floats  # zero outside the level's usable band
    variance: Floats  # of the log spectra, from noise alone and scaled as if frequencies were independent

    @property
    def usable(self) -> Flags:
        return self.wide_enough(self.weights)

    def wide_enough(self, weights: Floats) -> Flags:
        """Which rows of `weights` [..., frequency] cover a band in which a slope can be measured."""
        return np.asarray((weights > 0).sum(axis=-1) >= _LEAST_BAND * self.windows.oversampling)

    @property
    def log_spectra(self) -> Floats:
        """ln A(f), free of the source's spectrum and of the window's smearing."""
        return self.amplitude[:, None] - self.loss[:, None] * (self.windows.frequencies - self.centre) + self.residual

    @property
    def filters(self) -> Complexes:
        """What turns the wavelet into each level's pulse."""
        frequencies = self.windows.frequencies
        decay = causal_decay(frequencies, self.centre) - self.centre
        turn = self.phase[:, None] - 2 * np.pi * self.delay[:, None] * frequencies
        return np.asarray(self.response * np.exp(self.amplitude[:, None] - self.loss[:, None] * decay + 1j * turn))

    @property
    def interference(self) -> Floats:
        """How much of each windowed trace is neither the pulse nor noise, as a share of the pulse's amplitude."""
        predicted = self.windows.retaper(self.wavelet * self.filters)
        left = np.abs(self.windows.transform(self.windows.segments) - predicted) ** 2 - self.windows.noise
        band = self.weights > 0
        energy = (np.abs(predicted) ** 2 * band).sum(axis=-1)
        return np.sqrt(np.maximum((left * band).sum(axis=-1), 0) / np.where(energy > 0, energy, np.inf))

    @property
    def phase_time(self) -> Floats:
        """When the middle of the band arrives, s, but for a constant. A reversed geophone does not move it."""
        middle = np.average(self.windows.frequencies, weights=self.weights.sum(axis=0) + _TINY)
        doubled = np.exp(2j * self.phase)
        turn = np.angle(doubled * doubled[self.usable].sum().conj()) / 2
        turn = turn - self.loss * causal_decay(middle, self.centre).imag
        return self.windows.start + self.delay - turn / (2 * np.pi * middle)


def measure_pulses(windows: Windows, response: Floats) -> Pulses:
    """Fit the shared wavelet and each level's departure from it, by turns, until they settle."""
    frequencies, centre = windows.frequencies, 1 / windows.period
    whole, observed = scipy.fft.rfft(windows.segments), windows.transform(windows.segments)
    weights, variance = _weigh(windows, observed, _INTERFERENCE)
    zeros, delay = np.zeros(len(observed)), windows.first_break - windows.start
    pulses = Pulses(windows, response, centre, zeros, zeros, delay, zeros, whole[0], 0 * weights, weights, variance)
    pulses = _refit_spectra(pulses, _log(observed) - _log(response), frequencies)

    # Loud levels and quiet ones have an equal say in the wavelet, unless they are noisy.
    say = 1 / (windows.noise + (_INTERFERENCE * np.abs(observed).max(axis=-1, keepdims=True)) ** 2 + _TINY)
    say[~windows.complete] *= _CUT_OFF_SAY

    def stack(filters: Complexes) -> Complexes:
        weighted = say * pulses.usable[:, None] * filters.conj()
        return (weighted * whole).sum(axis=0) / ((weighted * filters).real.sum(axis=0) + _TINY)

    for turn in range(_MOST_PASSES):
        filters, before = pulses.filters, pulses
        modelled = stack(filters) * filters
        predicted = windows.retaper(modelled)
        if turn < 2:
            weights, variance = _weigh(windows, predicted, max(_roughness(pulses), _INTERFERENCE))
        ratio = observed / np.where(weights > 0, predicted, np.inf)
        # Through the window, each frequency answers to a loss as this mean of its neighbours would.
        effective = (windows.retaper(modelled * frequencies) / np.where(weights > 0, predicted, np.inf)).real
        pulses = _refit_spectra(replace(pulses, weights=weights, variance=variance), _log(ratio), effective)
        change = pulses.loss - before.loss
        pulses = _refit_phases(pulses, ratio, np.outer(change, causal_decay(frequencies, centre).imag), predicted)
        moved = np.abs(change - np.median(change)) + 2 * np.abs(pulses.delay - before.delay)
        if not pulses.usable.any() or np.median(moved[pulses.usable]) * centre < _SETTLED:
            break
    return replace(pulses, wavelet=stack(pulses.filters))


def _log(spectra: Complexes | Floats) -> Floats:
    return np.log(np.abs(spectra).astype(float) + np.finfo(float).tiny)


def _roughness(pulses: Pulses) -> float:
    """How far the log spectra stray from their lines, beyond what noise explains."""
    excess = (pulses.weights * (pulses.residual**2 - pulses.variance / pulses.windows.oversampling)).sum(axis=-1)
    return float(np.sqrt(max(np.median(excess / (pulses.weights.sum(axis=-1) + _TINY)), 0)))


def _weigh(windows: Windows, spectra: Complexes, interference: float) -> tuple[Floats, Floats]:
    """Weights of the log spectra in the band where signal stands above noise and leakage, and their noise variance."""
    power = np.abs(spectra).astype(float) ** 2 + _TINY
    leakage, own = _LEAKAGE**2 * power.max(axis=-1, keepdims=True) / power, (windows.noise + _TINY) / power
    # A level that chose its band alone would take in the noise that happened to raise it, and lose too little.
    noise = scipy.ndimage.median_filter(own, (_NEIGHBOURS, 1), mode="nearest")
    noise *= np.maximum(own.min(axis=-1, keepdims=True) / noise.min(axis=-1, keepdims=True) / _SWAMPED, 1)
    inside = (noise + leakage) * _LEAST_SIGNAL_TO_NOISE**2 < 1
    inside[:, [0, -1]] = False
    variance, leakage = np.where(inside, noise / 2, 0), np.minimum(leakage, 1)
    # A frequency of which the window holds less than a cycle is known only through its neighbours.
    cycles = np.maximum(windows.frequencies * windows.length, 0.1)
    doubt = variance + leakage + interference**2 * (1 + cycles**-6) + (_COHERENCE * windows.near_field) ** 2
    return inside / doubt, variance * windows.oversampling


def _refit_spectra(pulses: Pulses, misfit: Floats, frequencies: Floats) -> Pulses:
    """Take a line through each level's misfit of log spectra into its amplitude and loss."""
    lines = Lines.through(frequencies - pulses.centre, pulses.weights * pulses.usable[:, None])
    misfit = misfit - lines.common_curve(misfit)
    intercept, slope = lines.fit(misfit)
    loss = pulses.loss - slope
    # Counted from the level that has lost least, no filter raises the high frequencies.
    least = np.quantile(loss[pulses.usable], 0.02) if pulses.usable.any() else 0.0
    amplitude, loss = pulses.amplitude + intercept, np.where(pulses.usable, loss - least, 0.0)
    # The fit of a pulse that the record's end cuts off can run away, and would take the shared wavelet with it.
    gain = np.maximum(loss * pulses.centre, -loss * pulses.windows.frequencies[-1])
    sound = np.abs(amplitude) + gain < _RUNAWAY
    return replace(
        pulses,
        amplitude=np.where(sound, amplitude, 0.0),
        loss=np.where(sound, loss, 0.0),
        weights=pulses.weights * sound[:, None],
        residual=lines.residuals(misfit) * (pulses.weights > 0),
    )


def _refit_phases(pulses: Pulses, ratio: Complexes, expected: Floats, predicted: Complexes) -> Pulses:
    """Take a line through the phase of each level's recorded over modelled spectrum into its delay and phase.

    `expected` is what the change of loss that has just been made will take from the modelled phase.
    """
    omega = 2 * np.pi * pulses.windows.frequencies
    # The strongest frequencies give a first line with no unwrapping, and about that one the phase is small.
    cross = ratio * np.abs(predicted) ** 2
    lag = -np.angle((cross[:, 1:] * cross[:, :-1].conj()).sum(axis=-1)) / omega[1]
    shift = np.exp(1j * np.outer(lag, omega))
    turn = np.angle((cross * shift).sum(axis=-1))
    misfit = np.angle(ratio * shift * np.exp(-1j * turn)[:, None]) + expected
    lines = Lines.through(omega, pulses.weights * pulses.usable[:, None])
    intercept, slope = lines.fit(misfit - lines.common_curve(misfit))
    lag, turn = lag - slope, turn + intercept
    return replace(pulses, delay=pulses.delay + lag - np.median(lag), phase=pulses.phase + turn)
