"""What a reflection is corrected for: its modelled path, and the source and couplings that direct waves show."""

import dataclasses
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy

from monitor.arrays import Complexes, Floats, Integers
from monitor.attenuation.model import AttenuationModel, causal_decay
from monitor.gather import Gather, Levels, offsets
from monitor.physics.rays import LayerModel, Mode, Rays, direct_rays, reflected_rays
from monitor.processing.moveouts import sensor_response
from monitor.processing.shifts import cut_whole_samples, delay_phases, tukey
from monitor.processing.wavelets import ricker_spectrum

HIGHEST = 2.5  # frequency that is kept, in units of the dominant one
MARGIN = 4.0  # dominant periods kept before the first arrival and after the last
SAME_LEVEL = 0.25  # m
DEEPEST_SHARE = 0.1  # of the levels stand for the reservoir's top
DEPTH_POWER = 2  # deep levels count more in a source's spectrum, as they have seen what the reservoir sees
FAINT_COMPONENT = 0.02  # one with this share of the direct waves' energy has its coupling half measured, half assumed
PULSE_LEAD, PULSE_LENGTH = 0.06, 0.2  # s before the pick, and in all, for the dominant frequency
BAND_EDGE = 0.03  # of the spectrum's peak amplitude
RICKER_EDGE = 2.1  # where a Ricker wavelet's band ends, in units of its dominant frequency
MOST_OVER_MEAN = 1.7
WATER_LEVEL = 0.01  # of a pulse's spectrum, against its typical strength
_TINY = 1e-30


@dataclass(frozen=True)
class PathModel:
    """What lies between the surface and the reservoir. Every survey is corrected with the baseline's."""

    layers: LayerModel
    losses: AttenuationModel
    top: float  # m, the depth of the reservoir
    dominant: float  # Hz, the frequency that reaches it

    @property
    def wavelength(self) -> float:
        """Of P waves at the reservoir's top, m."""
        return float(self.layers.vp[self.layers.layer_at(self.top)]) / self.dominant

    def direct(self, levels: Levels) -> Rays:
        return direct_rays(self.layers, levels["source_z"], levels["depth"], offsets(levels))

    def reflected(self, levels: Levels, mode: Mode) -> Rays:
        return reflected_rays(self.layers, levels["source_z"], levels["depth"], offsets(levels), self.top, mode)

    def transfer(self, rays: Rays, frequency: Floats) -> tuple[Floats, Complexes]:
        """`AttenuationModel.response` as an amplitude and a unit phase factor, in single precision for speed."""
        gamma, kappa = self.losses.path_sums(rays)
        decay = causal_decay(frequency, self.losses.frequency)
        loss, turn = (np.outer(-kappa, part).astype(np.float32) for part in (decay.real, decay.imag))
        amplitude = (rays.spreading * np.exp(-gamma)).astype(np.float32)[:, None] * np.exp(loss)
        return amplitude, np.cos(turn) + 1j * np.sin(turn)


def usable_part(gather: Gather, top: float) -> Gather:
    """Z and R, or the one component that there is, at the levels above `top` where none of them is dead."""
    live = gather.live
    count = 2 if gather.components[:2] == ("Z", "R") and live[:, 1].any() else 1
    rows = live[:, :count].all(axis=1) & (np.maximum(gather.levels["depth"], gather.levels["source_z"]) < top)
    return dataclasses.replace(gather, samples=gather.samples[:, :count], components=gather.components[:count]).take(
        rows
    )


def dominant_frequency(gather: Gather, top: float) -> float:
    """That of the Ricker wavelet whose band ends where the direct wave's does, at the deeper levels above `top`.

    NaN if there are none.
    """
    gather = usable_part(gather, top)
    gather = gather.take(np.isfinite(gather.levels["first_break"]))
    if not len(gather.levels):
        return np.nan
    gather = gather.take(gather.levels["depth"] >= np.median(gather.levels["depth"]))
    first = ((gather.levels["first_break"] - PULSE_LEAD - gather.start) / gather.dt).astype(int)
    count = round(PULSE_LENGTH / gather.dt)
    pulses = cut_whole_samples(gather.samples, first[:, None], count).astype(float) * tukey(count, 0.4)
    power = (np.abs(scipy.fft.rfft(pulses)) ** 2).sum(axis=1)
    power = np.median(power / (power.max(axis=1, keepdims=True) + _TINY), axis=0)
    frequency = scipy.fft.rfftfreq(count, gather.dt)
    highest = frequency[power >= BAND_EDGE**2 * power.max()].max()
    # Noise that reaches the band's edge must not pass for signal, so the mean frequency sets a limit.
    return float(min(highest / RICKER_EDGE, MOST_OVER_MEAN * (power @ frequency) / (power.sum() + _TINY)))


@dataclass(frozen=True)
class Recording:
    """A stretch of a gather as spectra [level, component, frequency]."""

    spectra: Complexes
    step: float  # Hz between frequencies, which start at 0
    start: float  # s after the shot at which the transform begins

    @classmethod
    def of(cls, gather: Gather, first: float, last: float, dominant: float) -> "Recording":
        """Transform what arrives between two times, s."""
        margin = MARGIN / dominant
        begin, count = int((first - margin - gather.start) / gather.dt), int((last - first + 2 * margin) / gather.dt)
        traces = cut_whole_samples(gather.samples, begin, count)
        traces *= tukey(count, 2 / (dominant * count * gather.dt))
        # Without padding, what a filter along the well moves of the first arrival would wrap around onto the last.
        length = scipy.fft.next_fast_len(count + int(margin / gather.dt), real=True)
        step = 1 / (length * gather.dt)
        spectra = scipy.fft.rfft(traces, length)[..., : int(HIGHEST * dominant / step) + 1]
        return cls(spectra.astype(np.complex64), step, gather.start + begin * gather.dt)

    @property
    def frequency(self) -> Floats:
        return self.step * np.arange(self.spectra.shape[-1])

    def advance(self, time: Floats) -> Complexes:
        """The factors [level, frequency] that bring each level's `time` after the shot to zero."""
        return delay_phases(self.start - time, self.step, self.spectra.shape[-1])


def along(spectra: Complexes, motion: Floats) -> Complexes:
    """The best amplitude [level, frequency] of a wave that moves the sensors by `motion` [level, component]."""
    weights = (motion / ((motion**2).sum(axis=1, keepdims=True) + _TINY)).astype(np.float32)
    return np.matmul(weights[:, None], spectra.view(np.float32))[:, 0].view(np.complex64)


def trust(direct: Rays, motion: Floats, depth: Floats) -> Floats:
    """How far each level's direct wave can stand for the source: not where it grazes a layer or misses the sensor."""
    steepness = 1 - direct.leg_sine.max(axis=(1, 2)) ** 2
    weights = steepness * (motion**2).sum(axis=1) * (depth / depth.max()) ** DEPTH_POWER
    return weights + _TINY


def delays_against(spectra: Complexes, pilot: Complexes, frequency: Floats) -> Floats:
    """How much later (s) each spectrum [..., frequency] is than the pilot, from the phase of their correlation."""
    cross = spectra * (pilot / (np.abs(pilot).max() + _TINY)).conj()
    power = np.abs(cross)
    centre = power @ frequency / (power.sum(axis=-1) + _TINY)
    return -np.angle(cross.sum(axis=-1)) / (2 * np.pi * np.maximum(centre, frequency[1]))


def source_spectrum(downgoing: Complexes, amplitude: Floats, weights: Floats, frequency: Floats) -> Complexes:
    """S in downgoing = S amplitude, both [level, frequency], by least squares.

    The levels are aligned first, or an imperfect velocity model would cost the stack its high frequencies.
    """
    weights = weights / (amplitude**2 @ np.abs(downgoing).sum(axis=0).astype(float) ** 2 + _TINY)
    weights = (weights / weights.max()).astype(np.float32)
    late = delays_against(downgoing, weights @ (downgoing * amplitude), frequency)
    aligned = downgoing * delay_phases(np.average(late, weights=weights) - late, frequency[1], len(frequency))
    return weights @ (aligned * amplitude) / (weights @ amplitude**2 + _TINY)


def shaping_filter(pulse: Complexes, wavelet: Floats) -> Complexes:
    """The spectrum [..., frequency] that turns each pulse into a zero-phase wavelet, where it is strong enough."""
    floor = WATER_LEVEL * wavelet * (np.abs(pulse) @ wavelet)[..., None] / (wavelet @ wavelet)
    return wavelet * pulse.conj() / (np.abs(pulse) ** 2 + floor**2 + np.finfo(float).tiny)


@dataclass(frozen=True)
class Receivers:
    """How each level's direct waves differ from the model's, over many shots."""

    depth: Floats
    coupling: Floats  # [level, (Z, R)]
    delay: Floats  # s; zero at the deepest levels. An error in a level's depth, or in the velocities above it

    @classmethod
    def from_sums(cls, sums: Iterable[Floats]) -> "Receivers":
        """Combine what `measure_receivers` found in one or more gathers."""
        rows = np.concatenate(list(sums))
        total = pd.DataFrame(rows[:, 1:]).groupby(rows[:, 0].round(2)).sum()
        delay, seen, expected = np.split(total.to_numpy(), [1, 3], axis=1)
        energy = expected.sum(axis=1, keepdims=True)
        coupling = (seen + FAINT_COMPONENT * seen.sum(axis=1, keepdims=True)) / (expected + FAINT_COMPONENT * energy)
        delay = (delay / energy)[:, 0]
        deepest = delay[-max(round(DEEPEST_SHARE * len(delay)), 1) :]
        return cls(total.index.to_numpy(), coupling, delay - np.median(deepest) if len(delay) else delay)

    def nearest(self, depth: Floats) -> Integers:
        """The index of the level at each depth, or -1 where none was measured."""
        after = np.searchsorted(self.depth, depth - SAME_LEVEL)
        return np.where(np.r_[self.depth, np.inf][after] <= depth + SAME_LEVEL, after, -1)


def measure_receivers(gather: Gather, overburden: PathModel) -> Floats:
    """One gather's share of the least-squares sums for each level's delay and couplings, a row for each level."""
    gather = usable_part(gather, overburden.top)
    depth, sums = gather.levels["depth"], np.zeros((len(gather.levels), 3, 2))
    if not len(depth):
        return sums.reshape(0, 6)
    direct = overburden.direct(gather.levels)
    time, motion = direct.time, sensor_response(gather.components, gather.levels, direct.polarisation)
    recording = Recording.of(gather, time.min(), time.max() + MARGIN / overburden.dominant, overburden.dominant)
    frequency, weights = recording.frequency, trust(direct, motion, depth)
    amplitude, dispersion = overburden.transfer(direct, frequency)
    flat = recording.spectra * (recording.advance(time) * dispersion.conj())[:, None]
    downgoing = along(flat, motion)
    model = amplitude * source_spectrum(downgoing, amplitude, weights, frequency).astype(complex)

    # A long pulse would overlap the reflections from just below a level. The couplings would then rise toward the
    # reservoir, which passes for an error in gamma. So the pulse is shortened, once it has given a rough delay.
    shaping = shaping_filter(model, ricker_spectrum(frequency, overburden.dominant))
    rough = delays_against(downgoing, model, frequency)
    nearly_on_time = downgoing * delay_phases(-rough, recording.step, len(frequency))
    delay = rough + delays_against(nearly_on_time, shaping.conj(), frequency)
    shortened = flat * (shaping * delay_phases(-delay, recording.step, len(frequency)))[:, None]
    gain = shortened.real.sum(axis=-1) / (model * shaping).real.sum(axis=-1, keepdims=True)
    weighted = weights[:, None] * motion
    sums[:, 0] = np.column_stack([depth, delay * (weighted * motion).sum(axis=1)])
    sums[:, 1:, : motion.shape[1]] = np.stack([weighted * gain, weighted * motion], axis=1)
    return sums.reshape(-1, 6)[np.isfinite(gain).all(axis=1)]
