"""Divide a curve of time against depth into straight pieces."""

import itertools

import numpy as np

from monitor.arrays import Floats
from monitor.robust import robust_sd

_MOST_POINTS = 400  # a denser curve is averaged down to so many
_LEAST_POINTS = 4  # in a piece, where the levels are close
_LEAST_SD, _CHECK_SHOT_SD = 1e-4, 5e-4  # s; between distant levels, the scatter cannot be told from geology


def straight_segments(depth: Floats, time: Floats, least_length: float, most: int) -> Floats:
    """The depths at which the curve bends, by exact dynamic programming with Schwarz's penalty on each piece.

    >>> depth = np.arange(0.0, 1000, 20)
    >>> straight_segments(depth, np.interp(depth, [0, 430, 1000], [0, 0.215, 0.405]), 50, 10).round()
    array([430.])
    """
    if len(depth) > _MOST_POINTS:
        parts = np.array_split(np.arange(len(depth)), _MOST_POINTS)
        depth, time = (np.array([np.mean(values[part]) for part in parts]) for values in (depth, time))
    if len(depth) < 3:
        return np.empty(0)
    share = (depth[1:-1] - depth[:-2]) / (depth[2:] - depth[:-2])
    off_chord = time[1:-1] - time[:-2] - share * (time[2:] - time[:-2])
    sparse = np.median(np.diff(depth)) >= least_length
    sd = _CHECK_SHOT_SD if sparse else max(float(robust_sd(off_chord)) / np.sqrt(1.5), _LEAST_SD)
    if not sparse:
        time = _without_spikes(time, off_chord, sd)

    # Close levels each belong to one piece, since a bend mostly lies between two; check shots belong to both.
    own_first = np.minimum(np.arange(len(depth)) + (not sparse), len(depth) - 1) * (np.arange(len(depth)) > 0)
    cost, slope, intercept = (table[own_first] for table in _line_fits(depth, time))
    first, last = np.indices(cost.shape)
    short = (last - first < (1 if sparse else _LEAST_POINTS)) | (depth[last] - depth[first] < least_length)
    cost = np.where(short, np.inf, cost / sd**2)
    cost[0, -1] = min(cost[0, -1], 1e30)
    penalty = 6 * np.log(len(depth))
    while len(knots := _cheapest_knots(cost + penalty)) > most + 1:
        penalty *= 1.5

    bends = []
    for above, knot, below in zip(knots, knots[1:], knots[2:], strict=False):
        turn = slope[above, knot] - slope[knot, below]
        crossing = (intercept[knot, below] - intercept[above, knot]) / turn if turn else depth[knot]
        reach = least_length / 4
        bends.append(np.clip(crossing, depth[knot] - reach, depth[knot] + reach))
    return np.array(bends)


def _without_spikes(time: Floats, off_chord: Floats, sd: float) -> Floats:
    """A bad level lies far off the chord of its neighbours, and puts them off theirs the other way."""
    around = np.pad(off_chord, 1)
    spike = (np.abs(off_chord) > 5 * sd) & (around[:-2] * off_chord < 0) & (around[2:] * off_chord < 0)
    spike &= np.abs(off_chord) > np.maximum(np.abs(around[:-2]), np.abs(around[2:]))
    return time - np.pad(off_chord * spike, 1)


def _line_fits(depth: Floats, time: Floats) -> tuple[Floats, Floats, Floats]:
    """Summed squared misfit, slope and intercept [first, last] of the line through each run of points."""

    def over_runs(values: Floats) -> Floats:
        total = np.concatenate([[0], np.cumsum(values)])
        return np.asarray(total[None, 1:] - total[:-1, None])

    z, t = depth - depth.mean(), time - time.mean()
    count = np.maximum(over_runs(np.ones(len(z))), 1)
    zz, zt, tt = (
        over_runs(a * b) - over_runs(a) * over_runs(b) / count
        for a, b in itertools.combinations_with_replacement((z, t), 2)
    )
    slope = zt / np.where(zz > 1e-9, zz, np.inf)
    return tt - slope * zt, slope, (over_runs(time) - slope * over_runs(depth)) / count


def _cheapest_knots(cost: Floats) -> list[int]:
    """The points, ends included, at which pieces meet in the division of least total `cost` [first, last]."""
    best, previous = np.zeros(len(cost)), np.zeros(len(cost), int)
    for last in range(1, len(cost)):
        totals = best[:last] + cost[:last, last]
        previous[last], best[last] = totals.argmin(), totals.min()
    knots = [len(cost) - 1]
    while knots[0]:
        knots.insert(0, int(previous[knots[0]]))
    return knots
