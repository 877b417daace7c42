"""How much each row of changes can be trusted, judged from what the fit leaves of it."""

from dataclasses import dataclass

import numpy as np

from monitor.arrays import Complexes, Floats, Sparse
from monitor.timelapse.spectral_rows import SpectralRows, excess_variance, grouping

BANDS = 4  # of levels, for each mode; they are narrower near the reservoir, where the direct wave interferes
PATCH = 2.5  # wavelengths over which shared errors are summed
LAGS = (-1.0, -0.75, 0.75, 1.0, 1.25, 1.5)  # dominant periods from the reservoir's reflection
TAPER_SHARING = 1.4  # neighbouring frequencies of a tapered window are correlated: this many count as one
FEW = 10.0  # rows that a band needs before its own residuals count as much as what was known before the fit


@dataclass(frozen=True)
class Noise:
    variance: Floats  # [row, frequency], as known before the fit
    bands: Sparse  # [band, row]
    patches: Sparse  # [patch, row]; each lies within one band
    lags: Complexes  # [frequency, lag]

    @classmethod
    def of(cls, rows: SpectralRows, dominant: float, wavelength: float) -> "Noise":
        band, patch = np.sqrt(rows.rise / (1.001 * rows.rise.max() + 1e-12)) * BANDS, PATCH * wavelength
        lags = np.exp(2j * np.pi * np.outer(rows.frequency, LAGS) / dominant).astype(np.complex64)
        patches = grouping(rows.converted, band, *rows.squares(patch))
        return cls(rows.variance, grouping(rows.converted, band), patches, lags)

    def weights(self, residual: Complexes, slopes: list[Complexes]) -> Floats:
        """Of the real and of the imaginary part of each value [row, frequency].

        What did not repeat has a strength for each row and a spectrum for each band. `slopes` are the waveforms that
        a little more pressure and a little more CO2 would add.
        """
        power, known = np.abs(residual) ** 2, np.isfinite(self.variance).astype(np.float32)
        colour = np.ones_like(power)
        for _ in range(2):
            variance = self.variance + colour * excess_variance(residual / np.sqrt(colour), self.variance / colour)
            level = self.bands.T @ ((self.bands @ (power / variance) + FEW) / (self.bands @ known + FEW))
            colour *= level
        weights = 2 / (variance * level)
        return (weights / (self.bands.T @ self.sharing(residual, slopes, weights))[:, None]).astype(np.float32)

    def sharing(self, residual: Complexes, slopes: list[Complexes], weights: Floats) -> Floats:
        """How much greater the variance of a stack of each band's rows is than if their errors were independent.

        Errors are shared by a shot and by a level, so they do not average out as they should. To see how far, the
        `slopes` are sought in the residuals a little before and after their own time, where the maps have taken up
        nothing, and what is found is summed over patches of ground.
        """
        members, ratios = ((self.bands @ self.patches.T) > 0).astype(float), []
        for slope in slopes:
            found = self.patches @ ((weights * residual * slope.conj()) @ self.lags)
            expected = 2 * (self.bands @ (weights * np.abs(slope) ** 2).sum(axis=1))
            ratios.append(members @ np.mean(np.abs(found) ** 2, axis=1) / (expected + 1e-30))
        return np.maximum(np.mean(ratios, axis=0), TAPER_SHARING)
