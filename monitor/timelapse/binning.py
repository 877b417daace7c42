"""Gather reflection amplitudes by reflection point and angle."""

import numpy as np
import pandas as pd
import scipy

from monitor.arrays import Floats, Integers
from monitor.grid import Grid
from monitor.robust import MAD_TO_SD, huber_weights
from monitor.timelapse.ava import CellLines

ANGLE_STEP = 3.0  # degrees
_LEAST_CLOSENESS = 0.02  # a shot whose reflection points weigh less than this in a cell is left out of it
_LEAST_SHOTS = 4  # in a cell whose scatter is to say how far shots disagree
_ROUNDS = 3


def bin_amplitudes(amplitudes: pd.DataFrame, cell: float, radius: float) -> pd.DataFrame:
    """Mean amplitude and its error for each lit cell and angle bin: x, y, fold, angle, amplitude, amplitude_sd.

    `amplitudes` has a row per trace: x, y, angle, amplitude, variance, and a `group` within which errors are shared
    (as a rule the shot). A trace weighs in with a Gaussian of its distance, of deviation `radius` / 2, and a cell is
    lit if `fold`, the number of reflection points within `radius`, is not zero.

    The traces of a group first become one value per cell. The groups' disagreement then gives the error that each
    shares, which no number of levels averages away, and marks the wild ones.
    """
    radius = max(radius, cell)
    grid = Grid.covering(amplitudes.x, amplitudes.y, cell, margin=radius)
    x, y = grid.centres()
    points = scipy.spatial.KDTree(amplitudes[["x", "y"]].to_numpy())
    fold = points.query_ball_point(np.column_stack([x, y]), radius, return_length=True)
    columns = amplitudes[["x", "y", "angle", "amplitude", "variance"]].to_numpy(float).T
    groups = [_one_group(columns[:, rows], grid, radius / 2) for rows in amplitudes.groupby("group").indices.values()]
    merged = np.concatenate(groups, axis=1)
    place, angle, amplitude, variance, closeness = merged[:, fold[merged[0].astype(int)] > 0]
    place = place.astype(int)
    weight = _weights(np.unique(place, return_inverse=True)[1], angle, amplitude, variance, closeness)

    steps = int(90 / ANGLE_STEP) + 1
    bins, member = np.unique(place * steps + (angle / ANGLE_STEP).astype(int), return_inverse=True)
    total, place = np.bincount(member, weight), bins // steps
    return pd.DataFrame(
        {
            "x": x[place],
            "y": y[place],
            "fold": fold[place],
            "angle": np.bincount(member, weight * angle) / total,
            "amplitude": np.bincount(member, weight * amplitude) / total,
            "amplitude_sd": total**-0.5,
        }
    )


def _one_group(traces: Floats, grid: Grid, width: float) -> Floats:
    """Rows of the cells that a group reaches: their places, and its angle, amplitude, variance and closeness there."""
    x, y, angle, amplitude, variance = traces
    columns, rows = (
        np.flatnonzero((axis > points.min() - 3 * width) & (axis < points.max() + 3 * width))
        for axis, points in ((grid.x, x), (grid.y, y))
    )
    # A Gaussian is a product of one in x and one in y, so the sums over traces are matrix products.
    east, north = (np.exp(-0.5 * ((a[:, None] - b) / width) ** 2) for a, b in ((grid.x[columns], x), (grid.y[rows], y)))
    weights = north / variance
    total, closeness = weights @ east.T, (weights * north) @ (east**2).T
    row, column = np.nonzero(closeness > _LEAST_CLOSENESS * total)
    sums = [((weights * values) @ east.T)[row, column] for values in (angle, amplitude)]
    means = np.stack([*sums, np.ones(len(row)), closeness[row, column]]) / total[row, column]
    return np.vstack([rows[row] * grid.columns + columns[column], means])


def _weights(cell: Integers, angle: Floats, amplitude: Floats, variance: Floats, closeness: Floats) -> Floats:
    """1 / variance of each group in each cell, with the shared error that makes the scatter about the lines unity."""
    weight = 1 / variance
    for _ in range(_ROUNDS):
        lines = CellLines(cell, angle, weight)
        residual, freedom = lines.residuals(amplitude), 1 - lines.leverage()
        telling = (np.bincount(cell)[cell] >= _LEAST_SHOTS) & (freedom > 0.5) & (closeness > 0.5)
        scatter = residual[telling] / np.sqrt(freedom[telling])
        spread = np.sqrt(variance + _shared_variance(scatter, variance[telling]) / closeness)
        weight = huber_weights(residual / spread, 1.0, corner=2.0) / spread**2
    return weight


def _shared_variance(residuals: Floats, variance: Floats) -> float:
    """What must be added to each variance for the median squared residual to be a normal distribution's."""
    if not len(residuals):
        return 0.0
    return max(float(np.median((MAD_TO_SD * residuals) ** 2 - variance)), 0.0)
