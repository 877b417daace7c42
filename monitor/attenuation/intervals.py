"""Interval Q from a loss that grows along the well, and the choice of the intervals.

Each Q method measures, in its own way, the sum of kappa t = pi t / Q along the ray to every level. Its slope against
travel time is the interval's kappa. Intervals are given by their inner boundaries: the outer ones are the levels' own.
"""

import numpy as np
import pandas as pd
import scipy

from monitor.arrays import Floats
from monitor.attenuation.direct_wave import LEAST_LEVELS, retrace, thinned
from monitor.attenuation.layer_fit import LayerFit
from monitor.attenuation.quality import quality_factor, vagueness
from monitor.physics.rays import LayerModel

_CLOCK_SMOOTHING = 3  # levels in a running median, against a time that skips a cycle
_MOST_CANDIDATES = 100
_MOST_BENDS = 8
_SPARE_BENDS = 2
_BEND_SIGNIFICANCE = 4.5  # standard deviations; high, because the best of many candidates is tested
_LEAST_CONTRAST = 0.2  # share of the larger kappa
_WORTH_KEEPING = 3.0  # standard deviations of kappa from zero, for an interval to stand alone


def interval_q(
    traces: pd.DataFrame, model: LayerModel, boundaries: Floats, clock: str = "phase_time"
) -> tuple[pd.DataFrame, Floats]:
    """Q of each interval, and what the fit leaves of each trace's loss, s.

    `traces` is a `ray_table` with the columns loss, loss_variance, interference, and those of `band_columns`. Its
    column `clock` holds the travel times that Q refers to.
    """
    boundaries = with_enough_levels(boundaries, traces.depth.to_numpy())
    design = -np.diff(_time_below(traces, model, boundaries, clock), append=0)
    solution = _errors(traces, design).solve(design)
    edges = np.concatenate([[traces.depth.min()], boundaries, [traces.depth.max()]])
    rows = [
        describe_interval(traces[traces.depth.between(top, bottom)], kappa, sd) | {"top": top, "bottom": bottom}
        for top, bottom, kappa, sd in zip(edges, edges[1:], solution.value, solution.sd, strict=False)
    ]
    left = traces.loss - design @ solution.value
    return with_q(pd.DataFrame(rows)), (left - left.groupby(traces.gather).transform("median")).to_numpy()


def describe_interval(traces: pd.DataFrame, kappa: float, kappa_sd: float) -> dict[str, float]:
    return {
        "kappa": kappa,
        "kappa_sd": np.hypot(kappa_sd, vagueness(kappa)),
        "levels": traces.depth.round(1).nunique(),
        "frequency_low": traces.frequency_low.median(),
        "frequency_high": traces.frequency_high.median(),
    }


def with_q(rows: pd.DataFrame) -> pd.DataFrame:
    """Add q, q_sd and flag to a table with kappa and kappa_sd."""
    q, q_sd, flag = quality_factor(rows.kappa.to_numpy(float), rows.kappa_sd.to_numpy(float))
    return rows.assign(q=q, q_sd=q_sd, flag=flag)


def with_enough_levels(boundaries: Floats, depths: Floats) -> Floats:
    """Join each interval that holds too few levels for a line and its error to the next.

    >>> with_enough_levels(np.array([50.0, 410.0, 450.0, 990.0]), np.arange(100.0, 1001.0, 50.0))
    array([410.])
    """
    depths, kept, top = np.unique(depths.round(1)), [], -np.inf
    for boundary in np.sort(boundaries):
        if min(((depths >= top) & (depths <= boundary)).sum(), (depths >= boundary).sum()) >= LEAST_LEVELS:
            kept.append(top := boundary)
    return np.array(kept, float)


def choose_boundaries(traces: pd.DataFrame, model: LayerModel, keep_layers: bool) -> Floats:
    """The depths at which the loss clearly bends, and the velocity layers' boundaries.

    Unless `keep_layers`, those stay only where they part two intervals that each have a Q, and not the same one.
    """
    depths = np.unique(traces.depth.round(1))
    layers = with_enough_levels(model.bottom[:-1], depths)
    candidates = np.union1d(layers, thinned(depths, _MOST_CANDIDATES))
    bends = _Bends(traces, _time_below(traces, model, candidates), candidates, depths)
    at_layers = np.searchsorted(candidates, layers).tolist()
    if keep_layers:
        return candidates[sorted(at_layers + bends.search(at_layers))]

    chosen = bends.search([])
    doubtful: list[int] = []
    for layer in at_layers:
        if beside := [bend for bend in chosen if abs(bend - layer) <= 1]:
            chosen[chosen.index(beside[0])] = layer
        elif bends.fit_in([*chosen, *doubtful, layer]):
            doubtful.append(layer)
    chosen = sorted(chosen + doubtful)
    while doubtful:
        kappa, sd = bends.kappas(chosen)
        resolved, contrast = kappa / sd / _WORTH_KEEPING, np.abs(np.diff(kappa) / np.maximum(kappa[1:], kappa[:-1]))
        merit = np.minimum(np.minimum(resolved[1:], resolved[:-1]), contrast / _LEAST_CONTRAST)
        worst = min(doubtful, key=lambda layer: merit[chosen.index(layer)])
        if merit[chosen.index(worst)] >= 1:
            break
        chosen.remove(worst)
        doubtful.remove(worst)
    return candidates[chosen]


class _Bends:
    """Trial fits of the loss, with bends at some of the candidate depths, which are named by their indices."""

    def __init__(self, traces: pd.DataFrame, time_below: Floats, candidates: Floats, depths: Floats) -> None:
        self._traces, self._time_below, self._candidates, self._depths = traces, time_below, candidates, depths

    def search(self, fixed: list[int]) -> list[int]:
        """The clear bends besides `fixed`. A lossy bed needs two before either is clear, so spare ones are tried."""
        found: list[int] = []
        misses = 0
        while misses < _SPARE_BENDS and len(found) < _MOST_BENDS and (new := self._best(fixed + found)) is not None:
            found.append(new)
            misses = 0 if self._clearness(fixed + found)[-1] > 1 else misses + 1
        for old in list(found):  # one that was placed before its neighbours may lie better now
            found.remove(old)
            found.append(old if (new := self._best(fixed + found)) is None else new)
        while found and (clearness := self._clearness(fixed + found)[len(fixed) :]).min() <= 1:
            del found[clearness.argmin()]
        return found

    def fit_in(self, bends: list[int]) -> bool:
        return len(with_enough_levels(self._candidates[bends], self._depths)) == len(bends)

    def kappas(self, bends: list[int]) -> tuple[Floats, Floats]:
        """Of the intervals between rising bends, with their standard deviations."""
        design = -np.diff(self._columns(bends), append=0)
        solution = _errors(self._traces, design).solve(design)
        return solution.value, solution.sd

    def _best(self, bends: list[int]) -> int | None:
        """The further bend that would explain most; None if there is no room for one."""
        design = self._columns(bends)
        promise = _errors(self._traces, design).promise(design, self._time_below[:, 1:])
        return next((new for new in np.argsort(-promise).tolist() if self.fit_in([*bends, new])), None)

    def _clearness(self, bends: list[int]) -> Floats:
        """Above 1 for each bend at which kappa changes significantly, and by a good share."""
        design = self._columns(bends)
        solution = _errors(self._traces, design).solve(design)
        change = solution.value[1:]
        above = solution.value[0] + np.greater.outer(bends, bends) @ change
        larger = np.maximum(np.abs(above), np.abs(above + change))
        return np.abs(change) / np.maximum(_BEND_SIGNIFICANCE * solution.sd[1:], _LEAST_CONTRAST * larger)

    def _columns(self, bends: list[int]) -> Floats:
        return self._time_below[:, [0, *(bend + 1 for bend in bends)]]


def _errors(traces: pd.DataFrame, design: Floats) -> LayerFit:
    return LayerFit(traces, traces.loss.to_numpy(), traces.loss_variance.to_numpy(), design)


def _time_below(traces: pd.DataFrame, model: LayerModel, depths: Floats, clock: str = "phase_time") -> Floats:
    """[trace, 1 + depth]: each ray's whole time, and then the part of it that is spent below each depth.

    The velocity model gives the rays' shape, and the column `clock` mends their times from level to level.
    """
    source, receiver = traces.source_z.to_numpy(), traces.depth.to_numpy()
    rays, depths = retrace(model, traces), np.concatenate([[-np.inf], depths])
    whole = model.thickness_between(source, receiver)
    per_metre = rays.leg_time[:, 0] / np.where(whole > 0, whole, np.inf)
    below = model.thickness_between(np.maximum(depths, source[:, None]), receiver[:, None])
    times = np.einsum("tdl,tl->td", below, per_metre)
    for rows in traces.groupby("gather").indices.values():
        drift = traces[clock].to_numpy()[rows] - rays.time[rows]
        drift = scipy.ndimage.median_filter(drift, _CLOCK_SMOOTHING, mode="nearest")
        since = drift[:, None] - np.interp(depths, receiver[rows], drift)
        times[rows] += since * (receiver[rows, None] > depths)
    return times
