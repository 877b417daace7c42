"""The direct wave's exact time, strength and direction at each level.

It is ten times as strong as the reflections, so an error of a millisecond in a pick, or of a tenth in a geophone's
coupling, would leave as much of it behind as there is upgoing wave.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from monitor.arrays import Complexes, Flags, Floats
from monitor.gather import Gather
from monitor.processing.moveouts import DIRECT_DAMPING, Moveouts
from monitor.processing.shifts import cut_whole_samples, delay_phases, tukey
from monitor.processing.wave_fit import Neighbourhood, Wave, fit_waves, recorded

_LEAD, _WINDOW = 0.06, 0.19  # s before the pick, and in all
_SIGNAL_FLOOR = 0.004  # of the peak of the amplitude spectrum; there is nothing to separate above the last such value
_STRONG = 0.05  # likewise, for the part of the spectrum that times and strengths are measured on
_PILOT_LEVELS = 15
_REVERSAL_ODDS = 0.8  # a trough must beat the best peak by this ratio before a trace counts as reversed
_COUPLING_RANGE = (0.2, 5.0)
_STEPS = 2
_OVERSTEP = 1.3  # a level is part of its own fit, which hides about a quarter of its error
_NOISY = 4.0  # misfit power, over that of the typical level, beyond which a level counts for less


@dataclass(frozen=True)
class Alignment:
    """All arrays run over levels. Strengths are relative to the levels around."""

    arrival: Floats  # s; the picks, moved so that the waveforms line up
    motion: Floats  # [level, component]
    coupling: Floats
    weights: Floats  # [level, component]; 0 for a dead trace and small for a noisy one
    around: Neighbourhood  # the levels that are fitted together
    aperture: int  # how many they are
    highest_frequency: float

    def waves(self, moveouts: Moveouts) -> list[Wave]:
        """Downgoing P, upgoing P, downgoing SV and upgoing SV."""
        return [Wave(self.arrival, self.motion, DIRECT_DAMPING), *moveouts.companions(self.arrival, self.coupling)]


def align_direct_wave(gather: Gather, moveouts: Moveouts, aperture: int, widen: bool) -> Alignment:
    """Line each level up with its neighbours, then refine by Gauss-Newton steps that allow for the other waves.

    `aperture` is a number of levels. With `widen` it grows to span a wavelength, as a fibre's close channels need.
    """
    arrival, live, md = moveouts.complete(gather.levels["first_break"]), gather.live, gather.levels["md"]
    count = scipy.fft.next_fast_len(max(round(_WINDOW / gather.dt), 16), real=True)
    first = np.rint((arrival - _LEAD - gather.start) / gather.dt).astype(int)
    origin, step = gather.start + first * gather.dt, 1 / (count * gather.dt)
    spectra = scipy.fft.rfft(cut_whole_samples(gather.samples, first[:, None], count) * tukey(count, 0.4))
    spectra = _unit(spectra, axis=None)

    amplitude = np.median(_unit(np.abs(spectra).sum(axis=1)), axis=0)
    highest, strong = (
        np.flatnonzero(amplitude >= floor * amplitude.max())[-1] + 2 for floor in (_SIGNAL_FLOOR, _STRONG)
    )
    period = (amplitude @ amplitude + 1e-30) / max(amplitude**2 @ np.arange(len(amplitude)), 1e-30) / step
    if widen:
        lag_per_level = np.abs(np.diff(moveouts.reflected.delay)).mean()
        aperture = max(aperture, min(round(period / max(lag_per_level, 1e-9)), len(md))) | 1
    around, wide = (Neighbourhood.of_levels(md, levels) for levels in (aperture, max(2 * aperture, _PILOT_LEVELS)))

    spectra = np.ascontiguousarray(spectra[..., :strong])
    shift, strength = _match_neighbours(spectra, arrival - origin, step, period, moveouts.direct.motion, wide)
    arrival, weights = arrival + shift, live.astype(float)
    angular = 2 * np.pi * step * np.arange(spectra.shape[-1])
    for remaining in reversed(range(_STEPS + 1)):
        scale, motion, coupling = _relative(strength, live, wide)
        direct = Alignment(arrival, motion, coupling, weights, around, aperture, highest * step)
        if not remaining:
            break
        waves = [Wave(wave.delay - origin, wave.motion, wave.damping) for wave in direct.waves(moveouts)]
        fitted = fit_waves(spectra, step, waves, weights, around)
        misfit = (spectra - recorded(waves, fitted)) * live[..., None]
        power, cross = np.abs(fitted[0]) ** 2, misfit * fitted[0].conj()[:, None]
        stronger = _ratio(cross.real.sum(axis=-1), power.sum(axis=-1)[:, None])
        later = -_ratio((cross.imag @ angular * motion).sum(axis=1), power @ angular**2 * (motion**2).sum(axis=1))
        strength = strength + _OVERSTEP * stronger * scale[:, None]
        arrival = arrival + np.clip(_OVERSTEP * later, -period / 4, period / 4)
        noise = _ratio((np.abs(misfit) ** 2).sum(axis=(1, 2)), scale**2)
        weights = live / np.maximum(_ratio(noise, _NOISY * float(np.median(noise))), 1)[:, None]
    return direct


def _match_neighbours(
    spectra: Complexes, arrival: Floats, step: float, period: float, expected: Floats, around: Neighbourhood
) -> tuple[Floats, Floats]:
    """Each level's lag behind the stack of its neighbours, within a period, and its strength [level, component]."""
    count = spectra.shape[-1]
    flat = spectra * delay_phases(-arrival, step, count)[:, None]
    direction = np.linalg.eigh(np.matmul(flat, flat.conj().transpose(0, 2, 1)).real)[1][..., -1]
    direction *= np.where((direction * expected).sum(axis=1, keepdims=True) < 0, -1, 1)
    along = _unit((flat * direction[..., None]).sum(axis=1))

    lags = np.linspace(-period, period, 65)
    correlation = ((along * around.sum(along).conj()) @ delay_phases(-lags, step, count).T).real
    best = np.maximum(correlation, -_REVERSAL_ODDS * correlation).argmax(axis=1)
    shift = np.where(along.any(axis=1), lags[best], 0)
    undo = delay_phases(-shift, step, count)
    pilot = _unit(around.sum(along * undo * np.sign(correlation[np.arange(len(best)), best, None])))
    return shift, (flat * (undo * pilot.conj())[:, None]).real.sum(axis=-1)


def _relative(strength: Floats, live: Flags, around: Neighbourhood) -> tuple[Floats, Floats, Floats]:
    """Split strengths into a smooth scale, the motion in units of it, and the coupling that every wave shares."""
    count = around.sum(live)
    typical = _ratio(around.sum(strength * live), count)
    size = _ratio(around.sum(np.abs(strength) * live), count)
    scale = np.linalg.norm(size, axis=1)
    doubt = 0.01 * scale**2  # draws the coupling to 1 where the only live trace lies across the wave's motion
    coupling = _ratio((strength * typical * live).sum(axis=1) + doubt, (typical**2 * live).sum(axis=1) + doubt)
    coupling = np.copysign(np.clip(np.abs(coupling), *_COUPLING_RANGE), coupling)
    return scale, _ratio(np.where(live, strength, coupling[:, None] * typical), scale[:, None]), coupling


def _unit(values: np.ndarray, axis: int | None = -1) -> np.ndarray:
    size = np.abs(values).max() if axis is None else np.linalg.norm(values, axis=axis, keepdims=True)
    return values / np.where(size > 0, size, 1)


def _ratio(above: Floats, below: Floats | float) -> Floats:
    """0 where there is nothing to divide by."""
    return above / np.where(below > 0, below, np.inf)
