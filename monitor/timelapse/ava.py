"""Shuey's two terms, R = I + G sin^2(angle), for each map cell, and the attributes made of them."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from monitor.arrays import Floats, Integers

NEAR_ZERO_INTERCEPT = 0.02  # the customary bound of class 2
_RIM_ERROR = 5.0  # times the median cell's: such cells, at the rim of the lit area, would swamp a map with noise
_LEAST_SPREAD = 1e-4  # of sin^2: angles closer together than this say nothing of the gradient


def sine_squared(angle: ArrayLike) -> Floats:
    return np.sin(np.radians(angle)) ** 2


class CellLines:
    """Weighted straight lines in sin^2(angle), one for each cell, through values that have a cell, angle and weight.

    A line is held as its `mean`, which is its value at the cell's `centre` of sin^2, and its slope: unlike the
    intercept and the gradient, these two have independent errors.
    """

    def __init__(self, cell: Integers, angle: Floats, weight: Floats) -> None:
        self._cell, self._weight = cell, weight
        self.total = np.bincount(cell, weight)  # 1 / variance of the mean
        self.centre = self.mean(sine_squared(angle))
        self._lever = sine_squared(angle) - self.centre[cell]
        self.moment = np.bincount(cell, weight * self._lever**2) + self.total * _LEAST_SPREAD**2  # and of the slope

    def mean(self, values: Floats) -> Floats:
        return np.bincount(self._cell, self._weight * values) / self.total

    def slope(self, values: Floats) -> Floats:
        return np.bincount(self._cell, self._weight * self._lever * values) / self.moment

    def residuals(self, values: Floats) -> Floats:
        return values - self.mean(values)[self._cell] - self.slope(values)[self._cell] * self._lever

    def leverage(self) -> Floats:
        """How much of each value goes into the line at that value, from 0 to 1."""
        return self._weight * (1 / self.total[self._cell] + self._lever**2 / self.moment[self._cell])


def lines_of(binned: pd.DataFrame) -> tuple[pd.DataFrame, CellLines]:
    """The cells (x, y, fold) of a table from `bin_amplitudes`, and their lines."""
    by_cell = binned.groupby(["y", "x"])
    lines = CellLines(by_cell.ngroup().to_numpy(), binned.angle.to_numpy(), binned.amplitude_sd.to_numpy() ** -2)
    return by_cell.fold.first().reset_index()[["x", "y", "fold"]], lines


def site_gradient(binned: pd.DataFrame) -> float:
    """That of one line through all cells."""
    site = CellLines(np.zeros(len(binned), int), binned.angle.to_numpy(), binned.amplitude_sd.to_numpy() ** -2)
    return float(site.slope(binned.amplitude.to_numpy())[0])


def fit_cells(binned: pd.DataFrame, gradient_spread: float, gradient: float) -> pd.DataFrame:
    """Intercept and gradient of each cell, with their errors.

    A VSP sees most cells over a few degrees only. So each gradient is drawn toward `gradient`, from which it is taken
    to differ by `gradient_spread`. Where the angles say nothing, `gradient_sd` comes back as that spread, and the
    intercept's error grows to match. Cells that hold only noise are left out.
    """
    cells, lines = lines_of(binned)
    amplitude = binned.amplitude.to_numpy()
    precision = lines.moment + gradient_spread**-2
    slope = (lines.moment * lines.slope(amplitude) + gradient / gradient_spread**2) / precision
    error = lines.total**-0.5
    fitted = cells.assign(
        intercept=lines.mean(amplitude) - slope * lines.centre,
        gradient=slope,
        intercept_sd=np.sqrt(1 / lines.total + lines.centre**2 / precision),
        gradient_sd=precision**-0.5,
        mean_angle=np.degrees(np.arcsin(np.sqrt(lines.centre))),
        amplitude=lines.mean(amplitude),
        amplitude_sd=error,
    )
    return fitted[error <= max(_RIM_ERROR * np.median(error), NEAR_ZERO_INTERCEPT)].reset_index(drop=True)


def shear_reflectivity(intercept: Floats, gradient: Floats) -> Floats:
    """Rs = (I - G) / 2, the S wave's reflectivity at normal incidence if Vp / Vs = 2 (Ahmadi eq. 5.5)."""
    return (intercept - gradient) / 2


def avo_class(intercept: Floats, gradient: Floats) -> np.ndarray:
    """Rutherford and Williams's class, with Castagna's fourth; None for a positive reflection that grows with angle.

    >>> avo_class(np.array([0.1, 0.01, -0.01, -0.1, -0.1, 0.1]), np.array([-0.2, -0.2, -0.2, -0.2, 0.2, 0.2])).tolist()
    ['1', '2p', '2', '3', '4', None]
    """
    falling = np.array(["3", "2", "2p", "1"])[np.digitize(intercept, [-NEAR_ZERO_INTERCEPT, 0, NEAR_ZERO_INTERCEPT])]
    return np.where(gradient < 0, falling, np.where(intercept < 0, "4", np.array(None)))
