"""Scales and weights that a few wild values do not move."""

import numpy as np

from monitor.arrays import Floats

MAD_TO_SD = 1.4826  # for a normal distribution


def robust_sd(residuals: Floats, axis: int | None = None) -> Floats:
    """Standard deviation about zero, from the median absolute residual. NaN is passed over.

    >>> print(robust_sd(np.array([-1.0, 1.0, 1.0, 900.0, np.nan])))
    1.4826
    """
    median = np.nanmedian if np.isnan(residuals).any() else np.median
    return MAD_TO_SD * median(np.abs(residuals), axis=axis)


def huber_weights(residuals: Floats, sd: Floats | float, corner: float = 1.345) -> Floats:
    """1 within `corner` standard deviations, and falling as 1 / |residual| beyond."""
    return 1 / np.maximum(_in_units_of(np.abs(residuals), corner * sd), 1)


def biweights(residuals: Floats, sd: Floats | float, cutoff: float = 4.685) -> Floats:
    """Tukey's (1 - (r / (cutoff sd))^2)^2, which is 0 beyond `cutoff` standard deviations."""
    return (1 - np.minimum(_in_units_of(np.abs(residuals), cutoff * sd), 1) ** 2) ** 2


def _in_units_of(size: Floats, unit: Floats | float) -> Floats:
    """A perfect fit has no scale: there a residual of zero stays zero, and any other is infinitely large."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(size == 0, 0, size / unit)
