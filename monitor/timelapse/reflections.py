"""The reservoir's reflection coefficient against frequency, from each trace of a gather.

A reflected wave is source(f) coupling G0 exp(-X(f)) R(f). The source and the couplings are measured on the direct
waves, and the path comes from the overburden model, which leaves R.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from monitor.arrays import Complexes, Floats, Integers
from monitor.gather import Gather
from monitor.processing.moveouts import sensor_response
from monitor.processing.shifts import delay_phases, tukey
from monitor.processing.wave_fit import Neighbourhood, Wave, fit_waves, recorded
from monitor.processing.wavelets import ricker_spectrum
from monitor.timelapse.corrections import (
    PathModel,
    Receivers,
    Recording,
    along,
    shaping_filter,
    source_spectrum,
    trust,
    usable_part,
)
from monitor.timelapse.spectral_rows import SpectralRows

BAND = (0.25, 2.1)  # of the spectra, in units of the dominant frequency
PERIODS = 6.0  # dominant periods in the default window
AHEAD = 0.42  # share of the window that lies before the reservoir's top
TAPERED = 0.5  # share of the window in its two cosine ends
APERTURE_LEVELS, APERTURE_WAVELENGTHS = 9, 1.3  # the least that waves are told apart over
# Of downgoing P, upgoing P, upgoing S and downgoing S. It is light, as damping would weaken the reflections.
DAMPING = (1e-4, 0.005, 0.005, 0.02)
LEAST_COUPLING = 0.2  # a level that is weaker than this, against the others, is not clamped to the rock
QUIETEST = 1e-5  # noise against the direct wave, for records that end in zeros
USELESS = 1e4  # a variance that no stack of traces could bring down to the size of a reflection coefficient


@dataclass(frozen=True)
class Reflections(SpectralRows):
    """A row for each trace and mode. `variance` is that of the ambient noise."""

    shot: Integers  # the gather's number
    depth: Floats  # of the receiver


def window_frequencies(dominant: float, window: float) -> Floats:
    """The independent frequencies of a window `window` s long, within the band of the data.

    >>> window_frequencies(20.0, 0.125)
    array([ 8., 16., 24., 32., 40.])
    """
    return np.arange(np.ceil(BAND[0] * dominant * window), np.floor(BAND[1] * dominant * window) + 1) / window


def extract_reflections(
    gather: Gather, overburden: PathModel, receivers: Receivers, window: float
) -> list[Reflections]:
    """PP, and PS if there is a radial component, from an oriented gather; nothing if no level can be used."""
    gather = usable_part(gather, overburden.top)
    modes, measured = len(gather.components), receivers.nearest(gather.levels["depth"])
    clamped = np.r_[(receivers.coupling[:, :modes] > LEAST_COUPLING).all(axis=1), False][measured]
    if not clamped.any():
        return []
    gather, measured = gather if clamped.all() else gather.take(clamped), measured[clamped]
    levels, layers, delay = gather.levels, overburden.layers, receivers.delay[measured]
    direct, pp, ps = overburden.direct(levels), overburden.reflected(levels, "PP"), overburden.reflected(levels, "PS")
    vp, vs = (velocity[layers.layer_at(levels["depth"])] for velocity in (layers.vp, layers.vs))

    # What delays a wave on its way down to a level lets one from below reach that level early.
    times = [direct.time + delay, pp.time - delay, ps.time - delay * vp / vs]
    # Downgoing S is made a little above each level, and so shares the direct wave's slowness.
    shear_sine = direct.slowness * vs
    shear_motion = np.column_stack([np.sqrt(1 - shear_sine**2), -shear_sine])
    lag = shear_motion[:, 0] / vs - np.abs(direct.polarisation[:, 1]) / vp
    times.append(times[0] + np.r_[0, np.cumsum(np.diff(levels["depth"]) * (lag[1:] + lag[:-1]) / 2)])
    motions = [
        sensor_response(gather.components, levels, polarisation, shear=index >= 2)
        for index, polarisation in enumerate((direct.polarisation, pp.polarisation, ps.polarisation, shear_motion))
    ]

    recording = Recording.of(gather, times[0].min(), times[modes].max(), overburden.dominant)
    recording.spectra[...] /= receivers.coupling[measured, :modes, None].astype(np.float32)
    frequency, weights = recording.frequency, trust(direct, motions[0], levels["depth"])
    amplitude, dispersion = overburden.transfer(direct, frequency)
    # The direct wave is by far the strongest, so its fall along the well is part of its model.
    strength = amplitude[:, round(overburden.dominant / recording.step), None]
    strength = strength / strength.min()
    motions[0] = motions[0] * strength
    waves = list(map(Wave, np.subtract(times, recording.start), motions, DAMPING))
    around = Neighbourhood.of_levels(levels["md"], APERTURE_LEVELS, APERTURE_WAVELENGTHS * overburden.wavelength)
    fitted = fit_waves(recording.spectra, recording.step, waves, np.ones((len(levels), modes)), around)
    unexplained = recording.spectra - recorded(waves, fitted)

    downgoing = fitted[0] * strength * recording.advance(times[0]) * dispersion.conj()
    source = source_spectrum(downgoing, amplitude, weights, frequency)
    typical = np.average(amplitude, axis=0, weights=weights / strength[:, 0])
    reading = _Reading.of(gather, frequency, source, typical, overburden.dominant, window)

    found = []
    for index, rays in enumerate((pp, ps)[:modes], start=1):
        # The fit only takes the other waves away: this one keeps all that varies from level to level.
        upgoing = fitted[index] + along(unexplained, motions[index])
        amplitude, dispersion = overburden.transfer(rays, frequency)
        upgoing *= recording.advance(times[index]) * dispersion.conj()
        spectra, variance = reading.coefficient(upgoing, amplitude, (motions[index] ** 2).sum(axis=1))
        rows = Reflections(
            reading.frequency,
            np.full(len(levels), rays is ps),
            *rays.reflection_points(levels),
            slowness=rays.slowness,
            rise=layers.vertical_time(overburden.top) - layers.vertical_time(levels["depth"]),
            shear_loss=rays.leg_time[:, 1] @ overburden.losses.kappa1,
            spectra=spectra,
            variance=variance,
            shot=np.full(len(levels), gather.number),
            depth=levels["depth"],
        )
        in_record = times[index] + (1 - AHEAD) * window <= gather.times[-1]
        found.append(rows.take(in_record & np.isfinite(variance).any(axis=1)))
    return found


@dataclass(frozen=True)
class _Reading:
    """How one shot's flattened reflections become coefficients at the window's few frequencies."""

    frequency: Floats
    cut: Complexes  # [fine frequency, frequency]: deconvolves a long trace, and transforms its window
    source: Complexes  # at the fine frequencies
    nearest: Integers  # the fine frequency of each of the few
    noise: Floats  # power against that of the source

    @classmethod
    def of(
        cls, gather: Gather, fine: Floats, source: Complexes, typical: Floats, dominant: float, window: float
    ) -> "_Reading":
        """`typical` is what the path does to the direct wave at a typical level."""
        # Every shot of every survey gets the same Ricker wavelet, so that the window does the same to all of them.
        direct = source * typical
        shaping = shaping_filter(direct, ricker_spectrum(fine, dominant))

        frequency = window_frequencies(dominant, window)
        time = np.linspace(-AHEAD, 1 - AHEAD, int(1.5 * (fine[-1] + frequency[-1]) * window)) * window
        cut = shaping[:, None] * (delay_phases(-time, fine[1], len(fine)).T @ _transform(time, frequency))

        tail = gather.samples[..., -round(window / gather.dt) :]
        ambient = np.abs(tail.reshape(-1, tail.shape[-1]) @ _transform(gather.times[-tail.shape[-1] :], frequency))
        noise = np.median(ambient, axis=0).astype(float) ** 2 / np.log(2)  # the mean of an exponential distribution
        strength = np.interp(frequency, fine, scipy.ndimage.uniform_filter1d(np.abs(source), 5), right=0)
        with np.errstate(divide="ignore", invalid="ignore"):
            noise = (noise + (QUIETEST * np.abs(direct).max()) ** 2) / strength**2
        nearest = np.minimum(np.rint(frequency / fine[1]).astype(int), len(fine) - 1)
        return cls(frequency, cut.astype(np.complex64), source, nearest, noise)

    def coefficient(self, upgoing: Complexes, path: Floats, sensitivity: Floats) -> tuple[Complexes, Floats]:
        """R and its variance [level, frequency]: the window's spectrum over that of a perfect reflector."""
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            spectra = (upgoing @ self.cut) / ((path * self.source) @ self.cut)
            variance = (self.noise / path[:, self.nearest] ** 2 / sensitivity[:, None]).astype(np.float32)
        known = np.isfinite(spectra) & (variance < USELESS)
        return np.where(known, spectra, 0), np.where(known, variance, np.inf)


def _transform(time: Floats, frequency: Floats) -> Complexes:
    """The matrix [time, frequency] that tapers a window and takes its spectrum."""
    phases = np.exp(-2j * np.pi * np.outer(time, frequency))
    return (tukey(len(time), TAPERED)[:, None] * phases).astype(np.complex64)
