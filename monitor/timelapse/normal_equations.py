"""One linear step of a fit of smooth maps together with a few unknowns that all rows share."""

import numpy as np
import scipy

from monitor.arrays import Complexes, Floats, Sparse
from monitor.timelapse.smooth_fields import Banded

PROBES = 24  # random vectors that estimate a trace


class NormalEquations:
    """Banded for the maps, with a border for the shared unknowns, whose prior has unit variance."""

    def __init__(self, columns: Complexes, weights: Floats, to_rows: Sparse, design: Floats, prior: Sparse) -> None:
        """`columns` [row, column, frequency] are derivatives: by each map, then by each kind of shared error.

        `to_rows` [row, node] reads the maps, and `design` [row, kind, unknown] gives each row's errors.
        """
        maps = self._maps = columns.shape[1] - design.shape[1]
        self._root, self._design, count = np.sqrt(weights), design, design.shape[-1]
        self._spread = scipy.sparse.kron(to_rows, scipy.sparse.eye_array(maps), format="csr")
        self._columns = (columns * self._root[:, None]).astype(np.complex64, copy=False).view(np.float32)
        gram, rows = (self._columns @ self._columns.swapaxes(1, 2)).astype(float), np.arange(len(columns) + 1)
        own = scipy.sparse.bsr_array((gram[:, :maps, :maps], rows[:-1], rows)).tocsr()
        self._information = self._spread.T @ own @ self._spread
        self._banded = Banded(self._information + prior, maps)

        mixed = gram[:, :, maps:] @ design
        self._border = self._spread.T @ mixed[:, :maps].reshape(-1, count)
        self._follow = self._banded.solve(self._border)
        corner = design.reshape(-1, count).T @ mixed[:, maps:].reshape(-1, count) + np.eye(count)
        self._schur = corner - self._border.T @ self._follow

    def solve(
        self, residual: Complexes, map_pull: Floats | float = 0.0, pull: Floats | float = 0.0
    ) -> tuple[Floats, Floats]:
        """Steps of the maps [node, map] and of the shared unknowns, against the pulls of their priors."""
        weighted = (residual * self._root).astype(np.complex64, copy=False).view(np.float32)
        scores = np.einsum("rcf,rf->rc", self._columns, weighted).astype(float)
        alone = self._banded.solve(self._spread.T @ scores[:, : self._maps].ravel() - map_pull)
        right = np.einsum("rk,rku->u", scores[:, self._maps :], self._design) - pull - self._border.T @ alone
        step = np.linalg.solve(self._schur, right)
        return (alone - self._follow @ step).reshape(-1, self._maps), step

    def covariance(self) -> Floats:
        """Of the maps at each node, [node, map, map], were the shared unknowns known."""
        return self._banded.covariance()

    def shared_errors(self) -> list[tuple[Floats, Floats]]:
        """Independent steps of one standard deviation, like those of `solve`, that span the shared unknowns' doubt."""
        values, vectors = np.linalg.eigh(self._schur)
        steps = (vectors / np.sqrt(np.maximum(values, 1))).T
        return [(-(self._follow @ step).reshape(-1, self._maps), step) for step in steps]

    def determined(self, which: int) -> float:
        """How many values of one map the data determine: the trace of its resolution matrix, by Hutchinson's method."""
        probes = np.zeros((self._information.shape[0], PROBES))
        probes[which :: self._maps] = np.random.default_rng(0).choice([-1.0, 1.0], probes[which :: self._maps].shape)
        return float(np.sum(probes * self._banded.solve(self._information @ probes)) / PROBES)
