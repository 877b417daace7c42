"""The four body waves of one gather, fitted to its spectra."""

from dataclasses import dataclass

import scipy

from monitor.arrays import Complexes, Traces
from monitor.gather import Gather
from monitor.processing.alignment import Alignment, align_direct_wave
from monitor.processing.moveouts import Moveouts
from monitor.processing.wave_fit import Wave, fit_waves, recorded

DOWN_P, UP_P, DOWN_SV, UP_SV = range(4)
PADDING = 0.15  # s after the record, so that no wave wraps around between neighbouring levels


@dataclass(frozen=True)
class BodyWaves:
    """Spectra run from 0 to the highest frequency that the direct wave has."""

    gather: Gather
    direct: Alignment
    waves: list[Wave]
    spectra: Complexes  # [level, component, frequency]
    fitted: Complexes  # [wave, level, frequency]
    length: int  # of the transform

    @classmethod
    def fit(cls, gather: Gather, moveouts: Moveouts, aperture: int, widen: bool = False) -> "BodyWaves":
        direct = align_direct_wave(gather, moveouts, aperture, widen)
        length = scipy.fft.next_fast_len(gather.samples.shape[-1] + round(PADDING / gather.dt), real=True)
        step, waves = 1 / (length * gather.dt), direct.waves(moveouts)
        spectra = scipy.fft.rfft(gather.samples, length)[..., : int(direct.highest_frequency / step) + 1]
        fitted = fit_waves(spectra, step, waves, direct.weights, direct.around)
        # A dead trace is given the fit, so that its level's other component can still be rotated.
        if (dead := ~gather.live).any():
            spectra[dead] = recorded(waves, fitted)[dead]
        return cls(gather, direct, waves, spectra, fitted, length)

    @property
    def step(self) -> float:
        """Hz between frequencies."""
        return 1 / (self.length * self.gather.dt)

    def without(self, *unwanted: int, count: int | None = None) -> Complexes:
        """The first `count` frequencies of the spectra, less some of the fitted waves."""
        waves = [self.waves[index] for index in unwanted]
        return self.spectra[..., :count] - recorded(waves, self.fitted[list(unwanted), :, :count])

    def in_time(self, spectra: Complexes) -> Traces:
        return scipy.fft.irfft(spectra, self.length)[..., : self.gather.samples.shape[-1]]
