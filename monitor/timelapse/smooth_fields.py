"""Smooth random maps with a sparse precision matrix, and the linear algebra of their posterior.

A Matern field solves (k^2 - Laplacian) u = white noise, so on a grid each node depends on its near neighbours alone
(Lindgren, Rue and Lindstrom 2011). Several maps are interleaved node by node, which keeps the matrix banded.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from monitor.arrays import Floats, Sparse
from monitor.grid import Grid

DP, EFFECT, THICKNESS = range(3)  # the maps; the last is the share by which the porous beds are thicker than declared


@dataclass(frozen=True)
class MapPrior:
    """Independent maps on the same nodes, with zero mean."""

    nodes: Grid
    sd: Floats  # [map]
    reach: Floats  # [map], m

    @cached_property
    def precision(self) -> Sparse:
        """[(node, map), (node, map)]."""
        return sum(
            scipy.sparse.kron(matern_precision(self.nodes, reach), scipy.sparse.diags_array(scale), format="csr")
            for reach, scale in zip(self.reach, np.diag(self.sd**-2), strict=True)
        )

    def variance(self, which: int) -> Floats:
        """Of one map at each node. It exceeds `sd` squared near the grid's edges, which mirror the map."""
        return self.sd[which] ** 2 * Banded(matern_precision(self.nodes, self.reach[which])).covariance()[:, 0, 0]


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
    """The block Cholesky factor of a sparse precision matrix of `maps` interleaved maps, whose band is narrow."""

    def __init__(self, precision: Sparse, maps: int = 1) -> None:
        lower = scipy.sparse.tril(precision, format="csr")
        width = (np.arange(lower.shape[0]) - np.minimum.reduceat(lower.indices, lower.indptr[:-1])).max()
        self._maps, self._size = maps, maps * (width // maps + 1)
        # Each block row of the factor, as the block left of the diagonal and the inverse of the one on it.
        self._rows: list[tuple[Floats, Floats]] = []
        inverse = np.zeros((0, 0))
        for start in range(0, lower.shape[0], self._size):
            row = lower[start : start + self._size, start - len(inverse) : start + self._size].toarray()
            left = row[:, : len(inverse)] @ inverse.T
            factor = scipy.linalg.cholesky(row[:, len(inverse) :] - left @ left.T, lower=True, check_finite=False)
            inverse = scipy.linalg.lapack.dtrtri(factor, lower=True, overwrite_c=True)[0]
            self._rows.append((left, inverse))

    def solve(self, right: Floats) -> Floats:
        parts, earlier = np.split(right, range(self._size, len(right), self._size)), right[:0]
        for index, (left, inverse) in enumerate(self._rows):
            earlier = parts[index] = inverse @ (parts[index] - left @ earlier)
        later: Floats | float = 0.0
        for index, (left, inverse) in reversed(list(enumerate(self._rows))):
            parts[index] = inverse.T @ (parts[index] - later)
            later = left.T @ parts[index]
        return np.concatenate(parts)

    def covariance(self) -> Floats:
        """Each node's own block [node, map, map] of the inverse, by Takahashi's recursion from the last row back."""
        below: Floats = np.zeros((0, len(self._rows[-1][1])))
        found, block = [], np.zeros((0, 0))
        for left, inverse in reversed(self._rows):
            gain = below @ inverse
            block, below, nodes = inverse.T @ inverse + gain.T @ block @ gain, left, len(inverse) // self._maps
            found.append(np.einsum("ninj->nij", block.reshape(nodes, self._maps, nodes, self._maps)).copy())
        return np.concatenate(found[::-1])
