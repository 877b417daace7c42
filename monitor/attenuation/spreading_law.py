"""The empirical spreading law F = 1 / (D^nu (1 + beta sin^2)) of Ahmadi's eq. 5.10, along straight rays."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from monitor.arrays import Floats
from monitor.attenuation.gamma_kappa import LEAST_ANGLE_SPREAD
from monitor.robust import huber_weights, robust_sd

MAX_ANGLE = 45.0  # degrees; the range that the thesis fits
_LEAST_FACTOR = 0.05  # 1 + beta sin^2 is kept above it, where a negative beta would make the law infinite
_PASSES = 12


@dataclass(frozen=True)
class SpreadingLaw:
    nu: float
    beta: float  # NaN if the shots do not differ enough in angle; the law then leaves the angle out

    def __call__(self, drop: Floats, offset: Floats) -> Floats:
        """F for a straight ray that goes `drop` m down and `offset` m sideways. For a reflection, add both legs' drops.

        >>> print(round(1 / SpreadingLaw(nu=1.0, beta=-0.5)(np.array(300.0), np.array(400.0))))
        340
        """
        distance = np.hypot(drop, offset)
        factor = np.maximum(1 + np.nan_to_num(self.beta) * (offset / distance) ** 2, _LEAST_FACTOR)
        return 1 / (distance**self.nu * factor)


def fit_spreading_law(amplitudes: pd.DataFrame) -> tuple[SpreadingLaw, pd.Series]:
    """The law that best fits `observed`, each gather with a strength of its own, and what it predicts for each row.

    Rows beyond `MAX_ANGLE` are neither fitted nor predicted. Too few rows give a law of NaN.
    """
    drop = amplitudes.depth - amplitudes.source_z
    rows = amplitudes.assign(drop=drop)[np.degrees(np.arctan2(amplitudes.offset, drop)) <= MAX_ANGLE]
    if not rows.groupby("gather").size().gt(2).any():
        return SpreadingLaw(np.nan, np.nan), amplitudes.observed * np.nan
    drop, offset = rows["drop"].to_numpy(), rows.offset.to_numpy()
    square = offset**2 / (offset**2 + drop**2)
    at_level = pd.Series(square).groupby(rows.depth.round(1).to_numpy())
    oblique = (at_level.max() - at_level.min()).max() >= LEAST_ANGLE_SPREAD

    law, weights = SpreadingLaw(1.0, 0.0), np.ones(len(rows))
    gather = np.unique(rows.gather, return_inverse=True)[1]

    def centred(values: Floats) -> Floats:
        return values - (np.bincount(gather, weights * values) / np.bincount(gather, weights))[gather]

    for _ in range(_PASSES):  # Gauss-Newton steps, reweighted against wild traces
        residual = centred(np.log(rows.observed.to_numpy() / law(drop, offset)))
        by_angle = oblique * square / np.maximum(1 + law.beta * square, _LEAST_FACTOR)
        slopes = np.column_stack([centred(-np.log(np.hypot(drop, offset))), centred(-by_angle)])
        root = np.sqrt(weights)
        step = np.linalg.lstsq(slopes * root[:, None], residual * root)[0]
        least_beta = (_LEAST_FACTOR - 1) / max(square.max(), LEAST_ANGLE_SPREAD)
        law = SpreadingLaw(law.nu + step[0], max(law.beta + step[1], (law.beta + least_beta) / 2))
        weights = np.maximum(huber_weights(residual, float(robust_sd(residual))), 1e-6)
    predicted = rows.observed / np.exp(centred(np.log(rows.observed.to_numpy() / law(drop, offset))))
    return SpreadingLaw(float(law.nu), float(law.beta) if oblique else np.nan), predicted.reindex(amplitudes.index)
