"""Smooth random maps with a sparse precision matrix, and the linear algebra of their posterior.

A Matern field solves (k^2 - Laplacian) u = white noise, so on a grid each node depends on its near neighbours alone
(Lindgren, Rue and Lindstrom 2011). Several maps are interleaved node by node, which keeps the matrix banded.
"""

import numpy as np
import scipy

from monitor.arrays import Floats, Sparse
from monitor.grid import Grid


def matern_precision(nodes: Grid, reach: float) -> Sparse:
    """Of a map with unit variance, whose correlation falls to about 0.14 over `reach` m."""
    stiffness = 8 * (nodes.cell / reach) ** 2
    across, along = (_second_difference(count) for count in nodes.shape)
    operator = stiffness * scipy.sparse.eye_array(nodes.size) + scipy.sparse.kronsum(along, across)
    return (operator @ operator).tocsr() / (4 * np.pi * stiffness)


def _second_difference(count: int) -> Sparse:
    step = scipy.sparse.eye_array(count - 1, count, k=1) - scipy.sparse.eye_array(count - 1, count)
    return step.T @ step


def interpolation(nodes: Grid, x: Floats, y: Floats) -> Sparse:
    """The matrix [point, node] of bilinear interpolation, for points inside the grid."""
    (column, east), (row, north) = (
        np.divmod((x - nodes.x[0]) / nodes.cell, 1),
        np.divmod((y - nodes.y[0]) / nodes.cell, 1),
    )
    corners = (row * nodes.columns + column).astype(int)[:, None] + [0, 1, nodes.columns, nodes.columns + 1]
    weights = np.column_stack([(1 - east) * (1 - north), east * (1 - north), (1 - east) * north, east * north])
    return scipy.sparse.csr_array((weights.ravel(), corners.ravel(), 4 * np.arange(len(x) + 1)), (len(x), nodes.size))


class Banded:
    """The Cholesky factor of a sparse precision matrix whose entries lie near the diagonal."""

    def __init__(self, precision: Sparse) -> None:
        lower = scipy.sparse.tril(precision, format="coo")
        band = np.zeros(((lower.row - lower.col).max() + 1, precision.shape[0]), order="F")
        band[lower.row - lower.col, lower.col] = lower.data
        self._factor = scipy.linalg.cholesky_banded(band, overwrite_ab=True, lower=True, check_finite=False)

    def solve(self, right: Floats) -> Floats:
        return scipy.linalg.cho_solve_banded((self._factor, True), right, check_finite=False)

    def covariance(self, maps: int) -> Floats:
        """Each node's own block [node, map, map] of the inverse, by Takahashi's recursion from the last row back."""
        width, size = self._factor.shape
        block = maps * -(-width // maps)
        found, later = [], np.zeros((0, 0))
        for start in reversed(range(0, size, block)):
            count = min(block, size - start)
            columns = np.zeros((count + width, count))
            columns[np.arange(width)[:, None] + np.arange(count), np.arange(count)] = self._factor[
                :, start : start + count
            ]
            inverse = scipy.linalg.lapack.dtrtri(columns[:count], lower=True)[0]
            coupled = min(len(later), width)
            gain = columns[count : count + coupled] @ inverse
            later = inverse.T @ inverse + gain.T @ later[:coupled, :coupled] @ gain
            found.append(np.einsum("ninj->nij", later.reshape(count // maps, maps, count // maps, maps)).copy())
        return np.concatenate(found[::-1])
