"""Errors that a whole survey shares, which are fitted along with the maps.

The corrections for the overburden leave the modelled change a little too strong, early or broad, more so for long
ways up and wide angles. And the two surveys are never scaled and timed quite alike, which leaves a trace of the
baseline's reflection in their difference. Each error is a pattern over the rows times a shape over frequency.
"""

from dataclasses import dataclass

import numpy as np

from monitor.arrays import Complexes, Floats
from monitor.attenuation.model import causal_decay
from monitor.timelapse.spectral_rows import SpectralRows

FIT = 0
SHAPES = 3  # gain, delay and loss of high frequencies
# Standard deviations of a gain (its logarithm), a delay (s) and a loss (kappa times time, s), for PP and for PS.
AT_RESERVOIR = ((0.05, 0.003, 0.003), (0.15, 0.005, 0.005))
PER_SECOND_OF_RISE = ((0.4, 0.005, 0.02), (0.4, 0.005, 0.02))
AT_WIDEST_ANGLE = ((0.08, 0.001, 0.003), (0.15, 0.002, 0.005))
BETWEEN_SURVEYS = ((0.02, 0.0005, 0.001), (0.03, 0.001, 0.001))


@dataclass(frozen=True)
class PathErrors:
    """Maps unknowns of unit variance to each row's errors."""

    shapes: Complexes  # [shape, frequency]
    design: Floats  # [row, shape of the change then of the baseline, unknown]
    gains: Floats

    @classmethod
    def of(cls, rows: SpectralRows, dominant: float) -> "PathErrors":
        frequency, ones = rows.frequency, np.ones(len(rows))
        shapes = np.stack([frequency**0, -2j * np.pi * frequency, dominant - causal_decay(frequency, dominant)])
        patterns = np.stack([ones, rows.rise, (rows.slowness / (rows.slowness.max() + 1e-12)) ** 2, ones], axis=1)
        sizes = np.array([AT_RESERVOIR, PER_SECOND_OF_RISE, AT_WIDEST_ANGLE, BETWEEN_SURVEYS])
        design = np.zeros((len(rows), 2 * SHAPES, *sizes.shape), np.float32)
        for pattern, mode, shape in np.ndindex(sizes.shape):
            on_baseline = pattern == len(sizes) - 1
            weights = sizes[pattern, mode, shape] * patterns[:, pattern] * (rows.converted == mode)
            design[:, on_baseline * SHAPES + shape, pattern, mode, shape] = weights
        gains = design[:, 0, :-1, :, 0].reshape(len(rows), -1).copy()
        design[:, 0] *= FIT
        return cls(shapes.astype(np.complex64), design.reshape(len(rows), 2 * SHAPES, -1), gains)

    @property
    def count(self) -> int:
        return self.design.shape[-1]

    def factors(self, unknowns: Floats) -> tuple[Complexes, Complexes]:
        """What multiplies the modelled change, and what multiplies the baseline's reflection; [row, frequency]."""
        errors = self.design @ unknowns.astype(np.float32)
        return np.exp(errors[:, :SHAPES] @ self.shapes), errors[:, SHAPES:] @ self.shapes

    def delayed(self, pp: float, ps: float) -> Floats:
        """The unknowns for no error but these delays, s."""
        unknowns = np.zeros(self.count)
        unknowns[[1, SHAPES + 1]] = np.array([pp, ps]) / np.array(AT_RESERVOIR)[:, 1]
        return unknowns

    @staticmethod
    def pp_delay(unknowns: Floats) -> float:
        """How much later than modelled the PP change leaves the reservoir, s."""
        return float(unknowns[1] * AT_RESERVOIR[0][1])
