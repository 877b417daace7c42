"""The AVA fit of Ahmadi's section 5.11: one intercept and gradient for each shot, over all its reflection points."""

import numpy as np
import pandas as pd
import scipy

from monitor.arrays import Floats
from monitor.robust import robust_sd
from monitor.timelapse.ava import sine_squared
from monitor.timelapse.binning import ANGLE_STEP

_LEAST_LEVELS = 8


def fit_shot(angle: Floats, amplitude: Floats, variance: Floats) -> tuple[float, float, float, float]:
    """I, G, n and r of a robust fit of a^2 = n^2 variance + (I + G sin^2)^2 (Ahmadi eq. 5.16).

    n is the noise in units of the stated one, and r the correlation of the fitted with the measured magnitudes.
    Magnitudes do not tell the sign of the line, which is the one that the signed amplitudes start it from.
    """
    lever, sd = sine_squared(angle), np.sqrt(variance)
    gradient, intercept = np.polyfit(lever, amplitude, 1, w=1 / sd)
    scatter = max(float(robust_sd((amplitude - intercept - gradient * lever) / sd)), np.finfo(float).eps)

    def magnitude(terms: Floats) -> Floats:
        return np.hypot(terms[2] * sd, terms[0] + terms[1] * lever)

    terms = scipy.optimize.least_squares(
        lambda terms: (magnitude(terms) - np.abs(amplitude)) / sd,
        [intercept, gradient, scatter],
        loss="soft_l1",
        f_scale=scatter,
        x_scale="jac",
    ).x
    return terms[0], terms[1], abs(terms[2]), np.corrcoef(magnitude(terms), np.abs(amplitude))[0, 1]


def fitted_by_shot(amplitudes: pd.DataFrame, least_correlation: float) -> pd.DataFrame:
    """The amplitudes as the per-shot fit sees them: on the shot's line, and all at its mean reflection point.

    Shots that fit with a correlation of no more than `least_correlation` are left out.
    """
    kept = [amplitudes.iloc[:0]]
    for _, shot in amplitudes.groupby("shot"):
        if len(shot) < _LEAST_LEVELS or np.ptp(shot.angle) < ANGLE_STEP:
            continue
        intercept, gradient, _, correlation = fit_shot(*shot[["angle", "amplitude", "variance"]].to_numpy(float).T)
        if correlation > least_correlation:
            line = intercept + gradient * sine_squared(shot.angle)
            kept.append(shot.assign(x=shot.x.mean(), y=shot.y.mean(), amplitude=line))
    fitted = pd.concat(kept, ignore_index=True)
    # Binning makes one value of each group, so a shot's angles must stay apart for its gradient to survive.
    return fitted.assign(group=fitted.groupby([fitted.shot, fitted.angle // ANGLE_STEP]).ngroup())
