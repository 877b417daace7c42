"""Least squares for terms that add up layer by layer along rays, with errors that allow for correlated data.

What such a model leaves is not independent from trace to trace. A geophone's coupling is the same in every shot;
reflections that overlap the direct wave are much the same in shots of like offset, and at neighbouring levels; and
fine layering adds up along the ray like a random walk. So shots are averaged in classes of offset, and the averages
are fitted by generalised least squares, with the size of each kind of error found by restricted maximum likelihood.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy

from monitor.arrays import Floats, Integers
from monitor.robust import huber_weights, robust_sd

_MOST_DEPTHS = 100  # the channels of a fibre are averaged in groups, to keep the covariance small
_MOST_CLASSES = 7
_LEAST_SPREAD = 100.0  # m of offset, added so that shots from nearly one place share a class
_ANGLE_SCALE = 0.25  # sine of the ray angle over which interference changes
_NEIGHBOUR_SCALE = 0.015  # s of travel time over which it changes: about half a period
_GRAZING_SCALE = 0.05  # s, over which ray theory's error at wide angles changes
_UNSEEN_INTERFERENCE = 0.2  # of the usual amount; an arrival with no delay at all leaves the pulse's shape alone
_WILD = 3.0  # standard deviations
_PASSES = 12
_RESOLUTION = 1e-4  # of the data's range; keeps the covariance regular when they are exact


@dataclass(frozen=True)
class Solution:
    """Coefficients [term] of a design's columns."""

    value: Floats
    covariance: Floats
    _operator: Floats
    _cells: "_Cells"

    @property
    def sd(self) -> Floats:
        return np.sqrt(np.abs(np.diag(self.covariance)))

    def response(self, columns: Floats) -> Floats:
        """The coefficients [term, column] that each of `columns` [trace, column] would give if it were the data."""
        return self._operator @ self._cells.average(columns)


class LayerFit:
    """One value for each trace, known but for a constant in each gather, and the errors that `design` leaves in them.

    `traces` has the columns gather, depth, offset, first_break, sine (of the ray's angle at the receiver) and
    interference (in proportion to what other arrivals add). `variance` is that of the noise alone.
    """

    def __init__(self, traces: pd.DataFrame, value: Floats, variance: Floats, design: Floats) -> None:
        floor = float(_RESOLUTION * (np.ptp(value) or 1.0)) ** 2
        self._cells = cells = _robust_cells(traces, value, variance + floor, design)
        self._value = cells.average(value[:, None])[:, 0]
        constants = np.eye(cells.kind.max() + 1)[cells.kind]
        fixed = np.column_stack([constants, cells.average(design)])
        covariance = _covariance(cells, _kernels(cells, traces), self._value, fixed, floor)
        self._precision = _project_out(_inverse(covariance), constants)

    def solve(self, design: Floats) -> Solution:
        """Fit the columns of `design` [trace, term], which may be fewer than those that the errors were found with."""
        columns = self._cells.average(design)
        covariance = _regular_inverse(columns.T @ self._precision @ columns)
        operator = covariance @ columns.T @ self._precision
        freedom = max(self._cells.depth.max() - design.shape[1], 1)
        widening = 1 + 3 / freedom  # as in Student's t: the errors were themselves estimated, from so many depths
        return Solution(operator @ self._value, widening**2 * covariance, operator, self._cells)

    def promise(self, design: Floats, candidates: Floats) -> Floats:
        """By how many standard deviations each column of `candidates` would stand out, if it alone joined `design`."""
        precision, columns = _project_out(self._precision, self._cells.average(design)), self._cells.average(candidates)
        information = np.maximum((columns * (precision @ columns)).sum(axis=0), np.finfo(float).tiny)
        return np.abs(self._value @ precision @ columns) / np.sqrt(information)


class _Cells:
    """Weighted means over the traces that share a class of offset and a depth, less each gather's constant."""

    def __init__(self, traces: pd.DataFrame, variance: Floats) -> None:
        gather = np.unique(traces.gather, return_inverse=True)[1]
        offset = traces.offset.groupby(gather).median().to_numpy()
        step = ((offset - offset.min()) / (np.ptp(offset) + _LEAST_SPREAD) * _MOST_CLASSES).astype(int)
        kind = np.unique(step, return_inverse=True)[1][gather]
        depths, depth = np.unique(traces.depth.round(1), return_inverse=True)
        depth = depth * min(_MOST_DEPTHS, len(depths)) // len(depths)
        names, self._cell = np.unique(kind * _MOST_DEPTHS + depth, return_inverse=True)
        self.kind, self.depth = np.divmod(names, _MOST_DEPTHS)
        self.variance = 1 / np.bincount(self._cell, 1 / variance)
        self.mean = _mean_operator(self._cell, 1 / variance)
        self._gather, self._gather_mean = gather, _mean_operator(gather, 1 / variance)

    def average(self, columns: Floats) -> Floats:
        return self.mean @ self._levelled(columns)

    def departures(self, columns: Floats) -> Floats:
        levelled = self._levelled(columns)
        return levelled - (self.mean @ levelled)[self._cell]

    def _levelled(self, columns: Floats) -> Floats:
        """Gathers differ in their levels, so their constants are found by turns with the cells' means."""
        columns = columns - (self._gather_mean @ columns)[self._gather]
        for _ in range(3):
            columns = columns - (self._gather_mean @ (columns - (self.mean @ columns)[self._cell]))[self._gather]
        return columns


def _mean_operator(group: Integers, weights: Floats) -> "scipy.sparse.csr_array":
    return scipy.sparse.csr_array((weights / np.bincount(group, weights)[group], (group, np.arange(len(group)))))


def _robust_cells(traces: pd.DataFrame, value: Floats, variance: Floats, design: Floats) -> _Cells:
    """What is left within the cells shows each trace's own scatter, and which traces are wild."""
    inside = _Cells(traces, variance + np.median(variance)).departures(np.column_stack([value, design]))
    scatter = inside[:, 0]
    if traces.gather.nunique() > 1:
        scatter = scatter - inside[:, 1:] @ np.linalg.lstsq(inside[:, 1:], scatter)[0]
    variance = np.maximum(variance, robust_sd(scatter) ** 2)
    return _Cells(traces, variance / huber_weights(scatter, np.sqrt(variance), _WILD) ** 2)


def _kernels(cells: _Cells, traces: pd.DataFrame) -> Floats:
    """The covariance [kind, cell, cell] of each kind of error, but for its size. The first is the couplings'."""
    # A cell's place on the path is its depth's earliest arrival, so that all classes agree on it.
    arrival = pd.Series(cells.mean @ traces.first_break.to_numpy()).groupby(cells.depth).min().cummax().to_numpy()
    time, sine = arrival[cells.depth], cells.mean @ traces.sine.to_numpy()
    same_depth = (cells.depth[:, None] == cells.depth).astype(float)
    several = bool(cells.kind.any())
    same_angle = np.exp(-0.5 * ((sine[:, None] - sine) / _ANGLE_SCALE) ** 2) if several else 1.0
    apart = np.abs(time[:, None] - time)
    neighbours = np.exp(-apart / _NEIGHBOUR_SCALE) * same_angle
    walk = (np.minimum(time[:, None], time) - time.min()) / (np.ptp(time) or 1.0) * same_angle

    power = cells.mean @ traces.interference.to_numpy() ** 2
    beside = (cells.kind[:, None] == cells.kind) & (np.abs(cells.depth[:, None] - cells.depth) <= 1)
    share = np.sqrt(power + beside @ power / beside.sum(axis=1))
    share = share / (np.median(share) or 1.0) + _UNSEEN_INTERFERENCE
    disturbed = np.outer(share, share)
    kernels = [same_depth, walk, disturbed * neighbours, disturbed * same_depth * same_angle]
    if several:
        # Rays graze thin fast beds and tunnel through them long before they reach a layer's critical angle.
        grazing = sine**2 / (1 - sine**2)
        grazing = np.outer(grazing, grazing) / np.mean(grazing**2) * np.exp(-apart / _GRAZING_SCALE) * same_angle
        # Horizontal sensors have couplings of their own, and the classes' means are not exactly alike.
        kernels += [grazing, same_depth * np.outer(sine**2, sine**2), np.diag(share**2)]
    return np.stack(kernels)


def _covariance(cells: _Cells, kernels: Floats, value: Floats, fixed: Floats, floor: float) -> Floats:
    """Noise, plus each kind of error at its likeliest size, plus an error of its own for each wild depth."""
    flat = kernels.reshape(len(kernels), -1)
    depths = np.eye(cells.depth.max() + 1)[cells.depth]
    scale = robust_sd(value - fixed @ np.linalg.lstsq(fixed, value)[0]) ** 2 + floor
    sizes, wild = np.full(len(kernels), scale / len(kernels)), np.zeros(depths.shape[1])

    def assemble() -> Floats:
        return np.tensordot(sizes, kernels, 1) + np.diag(cells.variance + floor) + kernels[0] * wild[cells.depth]

    for _ in range(_PASSES):
        precision = _project_out(_inverse(assemble()), fixed)
        pull = precision @ value
        # At the likeliest sizes each kernel explains just as much of the residual as it expects to.
        found, expected = np.maximum(kernels @ pull @ pull, 0), flat @ precision.ravel()
        informed = expected * sizes > 1e-9
        sizes = sizes * np.where(informed, found / np.where(informed, expected, 1), 1)
        # Each depth's residual and variance, as all the other depths predict it.
        information = np.maximum((depths * (precision @ depths)).sum(axis=0), 1e-9 / (scale + cells.variance.max()))
        excess = (pull @ depths / information) ** 2 - _WILD**2 * (1 / information - wild)
        wild = np.maximum((wild + excess) / 2, 0)
    return assemble()


def _inverse(covariance: Floats) -> Floats:
    factor, _ = scipy.linalg.cho_factor(covariance, lower=True, check_finite=False)
    lower = np.tril(scipy.linalg.lapack.dpotri(factor, lower=True)[0])
    return lower + np.tril(lower, -1).T


def _regular_inverse(normal: Floats) -> Floats:
    """A term that the data cannot tell from the others gets a vast variance, and raises no error."""
    size = np.abs(np.diag(normal))
    return np.linalg.inv(normal + np.diag(1e-12 * size + 1e-18 * size.max() + 1e-100))


def _project_out(precision: Floats, columns: Floats) -> Floats:
    weighted = precision @ columns
    return precision - weighted @ _regular_inverse(columns.T @ weighted) @ weighted.T
