"""Errors that a whole survey shares, which are fitted along with the maps.

The corrections for the overburden leave the modelled change a little too strong, early or broad, more so at levels far
above the reservoir. Above all, direct waves cannot tell gamma from a trend in the couplings. Reflections can: levels
at different heights see the same ground, and must agree on how much it changed.
"""

from dataclasses import dataclass

import numpy as np

from monitor.arrays import Complexes, Floats
from monitor.attenuation.model import causal_decay
from monitor.timelapse.changes import Changes
from monitor.timelapse.level_tie import USUAL_INTERFERENCE, LevelTie

# The logarithm of the factor on the modelled change is a sum of the first three over frequency.
GAIN, DELAY, LOSS, MISTIMING = range(4)  # the last delays the monitor survey as a whole, reflections and all

# Standard deviations of a gain, of a delay (s) and of a loss (kappa times time, s), for PP and for PS.
AT_RESERVOIR = ((0.0, 0.003, 0.003), (0.1, 0.005, 0.005))
AT_WIDEST_ANGLE = ((0.015, 0.001, 0.003), (0.05, 0.002, 0.005))
PER_SECOND_OF_RISE = ((0.0, 0.005, 0.02), (0.5, 0.02, 0.03))
# The overall strength, which nothing can measure: its least doubt, and more for each unit of `LevelTie.interference`.
LEAST_GAIN_SD, GAIN_SD_BY_INTERFERENCE = 0.03, 0.5
MISTIMING_SD = (0.0005, 0.001)  # s; a cable that stretches by a metre more than it did
STRETCH, MOST_STRETCHES = 0.07, 10  # s of one-way time, within which an error in gamma is taken to be steady
# Reflections that overlap the direct wave bias the couplings of a few levels together. That must not pass for a trend
# in gamma at the deepest levels, from where the trend is carried on down to the reservoir.
LEVEL_GROUP, LEVEL_GROUPS, GROUP_SD_BY_INTERFERENCE = 0.0175, 6, 1 / 6
PS_OVER_PP_TIME = 1.45  # down and up through a layer of usual Vp / Vs
SHEAR_LOSS_SD = 0.5  # of the ratio of S to P attenuation


@dataclass(frozen=True)
class PathErrors:
    """Maps unknowns of unit variance to each row's errors."""

    shapes: Complexes  # [kind, frequency], of a gain, a delay and a loss
    design: Floats  # [row, kind, unknown]
    gain: Floats  # [row, 1], as far as the baseline's reflection tells it

    @classmethod
    def of(cls, rows: Changes, dominant: float, gamma_sd: float) -> "PathErrors":
        frequency, mode = rows.frequency, rows.converted.astype(int)
        shapes = np.stack([frequency**0, -2j * np.pi * frequency, dominant - causal_decay(frequency, dominant)])
        wide, kinds = (rows.slowness / (rows.slowness.max() + 1e-12)) ** 2, np.eye(MISTIMING + 1)

        # The two delays at the reservoir come first, where `delayed` and `pp_delay` look for them.
        unknowns = [
            np.outer(sizes[which][kind] * pattern * (mode == which), kinds[kind])
            for sizes, pattern in ((AT_RESERVOIR, 1), (AT_WIDEST_ANGLE, wide), (PER_SECOND_OF_RISE, rows.rise))
            for kind in (DELAY, GAIN, LOSS)
            for which in (0, 1)
        ]
        unknowns += [np.outer(size * (mode == which), kinds[MISTIMING]) for which, size in enumerate(MISTIMING_SD)]
        unknowns.append(SHEAR_LOSS_SD * np.outer(rows.shear_loss, kinds[LOSS] - dominant * kinds[GAIN]))
        gain, patterns = _gains(rows, dominant, gamma_sd)
        unknowns += [np.outer(pattern, kinds[GAIN]) for pattern in patterns.T]
        design = np.stack(unknowns, axis=-1, dtype=np.float32)
        return cls(shapes.astype(np.complex64), design, gain.astype(np.float32)[:, None])

    def factors(self, unknowns: Floats) -> tuple[Complexes, Complexes]:
        """What multiplies the modelled change, and what multiplies the baseline's reflection; [row, frequency]."""
        errors = self.design @ unknowns.astype(np.float32)
        factor: Complexes = np.exp(errors[:, :MISTIMING] @ self.shapes) * self.gain.astype(np.complex64)
        return factor, errors[:, MISTIMING:] * self.shapes[DELAY]

    def derivatives(self, modelled: Complexes, baseline: Complexes) -> list[Complexes]:
        """Of the predicted change by each kind of error."""
        return [*(shape * modelled for shape in self.shapes), self.shapes[DELAY] * baseline]

    def delayed(self, delay: float) -> Floats:
        """The unknowns for a reservoir that lies deeper than declared by this much PP time, s."""
        unknowns = np.zeros(self.design.shape[-1])
        unknowns[:2] = delay * np.array([1, PS_OVER_PP_TIME]) / np.array(AT_RESERVOIR)[:, DELAY]
        return unknowns

    @staticmethod
    def pp_delay(unknowns: Floats) -> float:
        """How much later than modelled the PP change leaves the reservoir, s."""
        return float(unknowns[0] * AT_RESERVOIR[0][DELAY])


def _gains(rows: Changes, dominant: float, gamma_sd: float) -> tuple[Floats, Floats]:
    """Each row's gain as the baseline tells it, and what it leaves open of the log gain [row, unknown]."""
    tie = LevelTie.of(rows, dominant)
    interference = tie.interference if tie else USUAL_INTERFERENCE
    stretch = max(STRETCH, rows.rise.max() / MOST_STRETCHES)
    starts, both_ways = np.arange(0, rows.rise.max(), stretch), 2 * np.where(rows.converted, PS_OVER_PP_TIME, 1)
    crossed = np.clip(rows.rise[:, None] - starts, 0, stretch)
    heights = rows.rise[:, None] // LEVEL_GROUP == np.arange(LEVEL_GROUPS)
    patterns = np.column_stack(
        [gamma_sd * both_ways[:, None] * crossed, GROUP_SD_BY_INTERFERENCE * interference * heights]
    )
    mean, covariance = tie.fit(patterns) if tie else (np.zeros(patterns.shape[1]), np.eye(patterns.shape[1]))
    overall = np.full(len(rows), np.hypot(LEAST_GAIN_SD, GAIN_SD_BY_INTERFERENCE * interference))
    return np.exp(patterns @ mean), np.column_stack([overall, patterns @ np.linalg.cholesky(covariance)])
