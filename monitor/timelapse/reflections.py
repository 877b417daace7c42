"""The reservoir's reflection coefficient against frequency, from each trace of a gather.

A reflected wave is source(f) coupling G0 exp(-X(f)) R(f). The source and the couplings are measured on the direct
waves, and the path comes from the overburden model, which leaves R.
"""

import dataclasses
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import scipy

from monitor.arrays import Complexes, Flags, Floats, Integers
from monitor.gather import Gather
from monitor.physics.rays import Mode
from monitor.processing.shifts import delay_phases, tukey
from monitor.timelapse.arrivals import Overburden, Wave, fit_waves
from monitor.timelapse.direct_waves import Receivers, Recording, source_spectrum, trust, usable_part

MODES: tuple[Mode, Mode] = ("PP", "PS")
BAND = (0.25, 2.1)  # of the spectra, in units of the data's dominant frequency
AHEAD = 0.42  # share of the window that lies before the reservoir's top
TAPERED = 0.5  # share of the window in its two cosine ends
SMOOTHING = 0.55  # P wavelengths along the well over which a downgoing wave is taken to keep its shape
LEAST_COUPLING = 0.2  # a level that is weaker than this, against the others, is not clamped to the rock
WATER_LEVEL = 0.01  # of the source's spectrum, against its typical strength
QUIETEST = 1e-4  # noise against the direct wave, for records that end in zeros


@dataclass(frozen=True)
class Reflections:
    """Reflection coefficients [row, frequency] with time zero at the reservoir's top: a row for a trace and a mode."""

    frequency: Floats
    shot: Integers  # the gather's number
    depth: Floats  # of the receiver
    converted: Flags  # PS, not PP
    x: Floats  # of the reflection point
    y: Floats
    slowness: Floats  # horizontal, s/m
    rise: Floats  # s that the wave takes from the reservoir up to the receiver
    spectra: Complexes
    variance: Floats  # of each complex value, from the ambient noise; infinite outside the recorded band

    def __len__(self) -> int:
        return len(self.shot)

    @property
    def arrays(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Any]) -> Self:
        return cls(**{field.name: np.asarray(arrays[field.name]) for field in dataclasses.fields(cls)})

    @classmethod
    def join(cls, parts: Iterable[Self]) -> Self:
        """All rows of one or more parts that share their frequencies."""
        arrays = [part.arrays for part in parts]
        rows = {name: np.concatenate([part[name] for part in arrays]) for name in arrays[0] if name != "frequency"}
        return cls(frequency=arrays[0]["frequency"], **rows)

    def take(self, rows: Integers | Flags) -> Self:
        return dataclasses.replace(self, **{name: v[rows] for name, v in self.arrays.items() if name != "frequency"})


def window_frequencies(dominant: float, window: float) -> Floats:
    """The independent frequencies of a window `window` s long, within the band of the data.

    >>> window_frequencies(20.0, 0.125)
    array([ 8., 16., 24., 32., 40.])
    """
    return np.arange(np.ceil(BAND[0] * dominant * window), np.floor(BAND[1] * dominant * window) + 1) / window


def extract_reflections(
    gather: Gather, overburden: Overburden, receivers: Receivers, window: float
) -> list[Reflections]:
    """PP, and PS if there is a radial component, from an oriented gather; nothing if no level can be used."""
    gather = usable_part(gather, overburden.top)
    coupling, delay = receivers.at(gather.levels["depth"])
    coupling = coupling[:, : len(gather.components)]
    clamped = (coupling > LEAST_COUPLING).all(axis=1)
    if not clamped.any():
        return []
    gather, coupling, delay = gather.take(clamped), coupling[clamped], delay[clamped]
    gather = dataclasses.replace(gather, samples=gather.samples / coupling[..., None].astype(np.float32))
    levels, layers, dominant = gather.levels, overburden.layers, overburden.losses.frequency
    layer = layers.layer_at(levels["depth"])

    # What delays a wave on its way down to a level lets one from below reach that level early.
    direct, (pp, ps) = overburden.direct(levels), (overburden.reflected(levels, mode) for mode in MODES)
    times = direct.time + delay, pp.time - delay, ps.time - delay * layers.vp[layer] / layers.vs[layer]
    wanted = len(gather.components)
    recording = Recording.of(gather, times[0].min(), times[wanted].max() + window, dominant)
    frequency = recording.frequency
    amplitudes, waves = [], []
    for rays, time in zip((direct, pp, ps), times, strict=True):
        amplitude, dispersion = overburden.transfer(rays, frequency)
        sensitivity = overburden.sensitivity(levels, gather.components, rays.polarisation, shear=rays is ps)
        amplitudes.append(amplitude)
        waves.append(Wave(recording.moveout(time) * dispersion, sensitivity))
    shear_time, shear_motion = overburden.downgoing_shear(levels, direct)
    shear = Wave(recording.moveout(shear_time), overburden.sensitivity(levels, gather.components, shear_motion, True))

    # The direct wave is by far the strongest, so its fall along the well is modelled too.
    strength = amplitudes[0][:, round(dominant / recording.step), None]
    strength = strength / strength.max()
    waves[0] = Wave(waves[0].phase, waves[0].sensitivity * strength)
    reach = SMOOTHING * layers.vp[layers.layer_at(overburden.top)] / dominant
    fitted, left = fit_waves(recording.spectra, [*waves, shear], levels["depth"], reach)
    shares = [(wave.sensitivity**2).sum(axis=1, keepdims=True) + np.float32(1e-12) for wave in waves]
    weights = trust(direct, levels["depth"]) * (shares[0] / strength**2)[:, 0]
    source = source_spectrum(fitted[0] * strength, amplitudes[0], weights, frequency)

    # Every shot of every survey gets the same wavelet, so that the window does the same to all of them.
    typical = np.average(amplitudes[0] / strength, axis=0, weights=weights)
    shaping = _shaping_filter(source, typical, frequency / dominant)
    coarse = window_frequencies(dominant, window)
    cut = _window_operator(frequency, coarse, window)
    noise = _ambient_power(gather, coarse, window) + (QUIETEST * np.abs(source * amplitudes[0]).max()) ** 2
    source_strength = np.interp(coarse, frequency, scipy.ndimage.uniform_filter1d(np.abs(source), 5), right=0)

    found = []
    for index, rays in enumerate((pp, ps)[:wanted], start=1):
        upgoing = fitted[index] + waves[index].project(left) / shares[index]
        wavelet = (amplitudes[index] * (source * shaping).real) @ cut
        recorded = amplitudes[index][:, np.rint(coarse / recording.step).astype(int).clip(max=len(frequency) - 1)]
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            variance = (noise / (shares[index] * (recorded * source_strength) ** 2)).astype(np.float32)
            spectra = (upgoing * shaping) @ cut / wavelet
        known = np.isfinite(spectra) & np.isfinite(variance)
        down = layers.thickness_between(levels["source_z"], overburden.top)
        descent = (down / layers.vp / np.sqrt(np.maximum(1 - (rays.slowness[:, None] * layers.vp) ** 2, 1e-12))).sum(1)
        rows = Reflections(
            coarse,
            np.full(len(levels), gather.number),
            levels["depth"].copy(),
            np.full(len(levels), rays is ps),
            *rays.reflection_points(levels),
            rays.slowness,
            rays.time - descent,
            np.where(known, spectra, 0),
            np.where(known, variance, np.inf),
        )
        found.append(rows.take(known.any(axis=1) & (times[index] + (1 - AHEAD) * window <= gather.times[-1])))
    return found


def _shaping_filter(source: Complexes, typical: Floats, relative_frequency: Floats) -> Complexes:
    """The filter that turns the direct wave at a typical level into a Ricker wavelet."""
    ricker = relative_frequency**2 * np.exp(-(relative_frequency**2))
    direct = source * typical
    floor = WATER_LEVEL * ricker * (np.abs(direct) @ ricker) / (ricker @ ricker)
    return (ricker * direct.conj() / (np.abs(direct) ** 2 + floor**2 + 1e-60)).astype(np.complex64)


def _window_operator(fine: Floats, coarse: Floats, window: float) -> Complexes:
    """The matrix [fine, coarse] that takes a long trace's spectrum to that of its window around time zero."""
    count = int(2 * (fine[-1] + coarse[-1]) * window / 2) + 2
    time = np.linspace(-AHEAD, 1 - AHEAD, count) * window
    back = (tukey(count, TAPERED)[:, None] * np.exp(-2j * np.pi * np.outer(time, coarse))).astype(np.complex64)
    return delay_phases(-time, fine[1], len(fine)).T @ back


def _ambient_power(gather: Gather, frequency: Floats, window: float) -> Floats:
    """Power at each frequency in the last window of a typical trace."""
    tail = gather.samples[..., -round(window / gather.dt) :]
    phases = np.exp(-2j * np.pi * gather.dt * np.outer(np.arange(tail.shape[-1]), frequency))
    spectra = tail.reshape(-1, tail.shape[-1]) @ (tukey(tail.shape[-1], TAPERED)[:, None] * phases).astype(np.complex64)
    return np.median(np.abs(spectra).astype(float) ** 2, axis=0) / np.log(2)  # the median of an exponential
