"""A well log made ready for waves: despiked, and cut into unbroken pieces, with every gap reported."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy

from monitor.arrays import Flags, Floats
from monitor.errors import NotPossible
from monitor.physics.rays import LayerModel
from monitor.physics.reflection import Medium

_CURVES = list(Medium._fields)
_LONGEST_BRIDGE = 2.0  # m; a longer gap ends a piece
_SPIKE_LENGTH = 0.6  # m; logging tools cannot resolve a thinner bed, so one that stands out is a fault
_MISSING_SAMPLE = 1.75  # times the usual step
_LEAST_SAMPLES = 8
_LARGEST_VS_OVER_VP = 0.7  # a Poisson's ratio of 0; a log that says more is wrong


@dataclass(frozen=True)
class Piece:
    """An unbroken stretch of log, a bed for each sample."""

    depth: Floats
    thickness: Floats
    rock: Medium

    @property
    def time(self) -> float:
        """One-way vertical P time, s."""
        return float((self.thickness / self.rock.vp).sum())

    def between(self, top: float, bottom: float) -> "Piece | None":
        first, last = np.searchsorted(self.depth, [top, bottom])
        part = slice(first, last)
        return (
            Piece(self.depth[part], self.thickness[part], self.rock.layer(part))
            if last - first >= _LEAST_SAMPLES
            else None
        )


@dataclass(frozen=True)
class LogBeds:
    pieces: list[Piece]
    gaps: pd.DataFrame  # curve, top, bottom, treatment
    spikes: Floats  # their depths

    def between(self, top: float, bottom: float) -> list[Piece]:
        return [part for piece in self.pieces if (part := piece.between(top, bottom))]


def prepare_log(logs: pd.DataFrame, model: LayerModel, spike: float) -> LogBeds:
    """Replace by its neighbours' median each sample that lies more than the share `spike` off it.

    A stretch without sonic is left out. One without shear or density takes them in proportion from the velocity model,
    as a piece of its own, so that the join does not reflect.
    """
    log = logs.reindex(columns=["depth", *_CURVES]).astype(float).dropna(subset="depth")
    log = log.drop_duplicates("depth").sort_values("depth").set_index("depth").where(lambda values: values > 0)
    log.loc[log.vs > _LARGEST_VS_OVER_VP * log.vp, "vs"] = np.nan
    log = log.dropna(subset="vp")
    if len(log) < _LEAST_SAMPLES:
        raise NotPossible("the well's logs have no sonic")
    depth = log.index.to_numpy()
    steps = np.diff(depth)
    usual = scipy.ndimage.median_filter(steps, 2 * _LEAST_SAMPLES + 1, mode="mirror")
    jumps = steps > _MISSING_SAMPLE * usual
    breaks = jumps & (steps > _LONGEST_BRIDGE)
    gaps = [("vp", depth[k], depth[k + 1], "left out" if breaks[k] else "bridged") for k in np.flatnonzero(jumps)]

    spikes = np.zeros(len(depth), bool)
    size = 2 * max(round(_SPIKE_LENGTH / np.median(steps)), 1) + 1
    for curve in _CURVES:
        values, logged = log[curve].to_numpy(copy=True), log[curve].notna().to_numpy()
        median = scipy.ndimage.median_filter(values[logged], size, mode="mirror")
        wild = np.abs(values[logged] / median - 1) > spike
        spikes[logged] |= wild
        values[logged] = np.where(wild, median, values[logged])
        for first, last in _runs(~logged):
            inner = first > 0 and last < len(depth) and depth[last] - depth[first - 1] <= _LONGEST_BRIDGE
            gaps.append((curve, depth[first], depth[last - 1], "bridged" if inner else "assumed"))
            if inner:
                values[first:last] = np.interp(depth[first:last], depth[[first - 1, last]], values[[first - 1, last]])
        log[curve] = values
        breaks |= np.diff(np.isnan(values))

    # An assumed curve keeps one level throughout a piece, and follows the sonic: vs in step, density as Gardner found.
    pieces = []
    for rows in np.split(np.arange(len(depth)), np.flatnonzero(breaks) + 1):
        if len(rows) >= _LEAST_SAMPLES:
            vp, vs, density = log[_CURVES].to_numpy()[rows].T
            layer = model.layer_at(depth[rows].mean())
            faster = vp / model.vp[layer]
            vs = np.minimum(np.where(np.isnan(vs), model.vs[layer] * faster, vs), _LARGEST_VS_OVER_VP * vp)
            density = np.where(np.isnan(density), model.density[layer] * faster**0.25, density)
            pieces.append(Piece(depth[rows], np.gradient(depth[rows]), Medium(vp, vs, density)))
        else:
            gaps.append(("vp", depth[rows[0]], depth[rows[-1]], "left out"))
    table = pd.DataFrame(gaps, columns=["curve", "top", "bottom", "treatment"]).sort_values("top", ignore_index=True)
    return LogBeds(pieces, table, depth[spikes])


def _runs(flags: Flags) -> list[tuple[int, int]]:
    """Start and stop of each run of true values.

    >>> _runs(np.array([True, False, True, True]))
    [(0, 1), (2, 4)]
    """
    return [(run.start, run.stop) for (run,) in scipy.ndimage.find_objects(scipy.ndimage.label(flags)[0])]
