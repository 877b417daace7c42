"""Weighted least squares for travel times that share a static within each gather."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy

from monitor.arrays import Floats, Integers
from monitor.gather import Levels, offsets
from monitor.physics.rays import LayerModel, Rays, direct_rays
from monitor.robust import huber_weights, robust_sd

LEAST_PICK_SD = 5e-5  # s
_LEAST_STATIC_SD = 0.003  # s, by which gathers' statics are expected to differ
_COMMON_STATIC_SD = 0.02  # s, of the static that all gathers share, unless the picks demand more
_MOST_RAYS = 25_000  # traced at a time, which bounds the memory


@dataclass(frozen=True)
class Arrivals:
    """First-break times with their geometry, in m and s. Gathers, and levels down the well, count from 0."""

    gather: Integers
    level: Integers
    source_z: Floats
    depth: Floats
    offset: Floats
    time: Floats

    @classmethod
    def from_table(cls, picks: pd.DataFrame) -> "Arrivals":
        """From rows with a time, which have the columns of `Gather.levels` and `gather`, `level` and `time`."""
        gather, level = (np.unique(picks[name], return_inverse=True)[1] for name in ("gather", "level"))
        source_z, depth, time = (picks[name].to_numpy(float) for name in ("source_z", "depth", "time"))
        return cls(gather, level, source_z, depth, offsets(picks), time)

    def rays(self, model: LayerModel) -> Rays:
        return direct_rays(model, self.source_z, self.depth, self.offset)


def steepness(rays: Rays) -> Floats:
    """How far to trust each ray's time: 1 if it is vertical, a quarter at 45 degrees, near 0 if it grazes a layer.

    Anisotropy, thin fast beds and head waves all move the times of flat rays.
    """
    return np.asarray(np.maximum(1 - rays.leg_sine[:, 0].max(axis=1) ** 2, 1e-3) ** 2)


def in_shares(picks: pd.DataFrame) -> list[pd.DataFrame]:
    """Whole gathers dealt out in turn, so that each share is small and still spans the survey."""
    gather = np.unique(picks.gather, return_inverse=True)[1]
    return [share for _, share in picks.groupby(gather % (1 + len(picks) // _MOST_RAYS))]


def traced(levels: Levels | pd.DataFrame, model: LayerModel | None) -> tuple[Floats, Floats]:
    """The direct wave's time and its motion [level, (radial, down)]. With no model, rays are straight at 3 km/s."""
    model = model or LayerModel(*np.full((4, 1), 3000.0))
    ends = np.column_stack([levels["source_z"], levels["depth"], offsets(levels)])
    parts = (direct_rays(model, *part.T) for part in np.array_split(ends, 1 + len(ends) // _MOST_RAYS))
    times, motions = zip(*((rays.time, rays.polarisation) for rays in parts), strict=True)
    return np.concatenate(times), np.concatenate(motions)


def fill_first_breaks(levels: Levels, model: LayerModel | None) -> Floats:
    """A gather's first breaks, with the model's time plus the neighbours' misfit wherever there is no pick."""
    picked = np.isfinite(times := levels["first_break"])
    if picked.all():
        return np.asarray(times)
    modelled = traced(levels, model)[0]
    return np.where(picked, times, modelled + np.interp(levels["md"], levels["md"][picked], (times - modelled)[picked]))


@dataclass(frozen=True)
class TimeFit:
    """The solution of `fit_times`."""

    values: Floats
    sd: Floats
    statics: Floats  # by gather
    residuals: Floats
    weights: Floats  # 1 / s^2


def fit_times(
    arrivals: Arrivals, misfit: Floats, design: Floats, trust: Floats, prior: Floats, wanted: Floats | None = None
) -> TimeFit:
    """Solve misfit = design @ values + static[gather], robustly.

    `trust` weighs the picks against each other. Further equations, each of unit variance, say that
    prior @ values = wanted, or 0. The statics scatter about a common value, so they may be large, but what
    the model can explain is left to the model. `sd` allows for errors that neighbouring levels and all shots share.
    """
    gather, count = arrivals.gather, design.shape[1]
    pull = np.zeros(count + 1) if wanted is None else np.append(prior.T @ wanted, 0)
    design = np.column_stack([design, np.ones(len(misfit))])
    statics = pd.Series(misfit).groupby(gather).median().to_numpy()
    common = float(np.median(statics))
    residuals, statics = misfit - statics[gather], statics - common
    for _ in range(4):
        scaled = residuals * np.sqrt(trust)
        pick_sd = max(float(robust_sd(scaled)), LEAST_PICK_SD)
        weights = trust * huber_weights(scaled, pick_sd) / np.maximum(np.abs(scaled) / (6 * pick_sd), 1) / pick_sd**2
        static_sd = np.maximum(np.abs(statics), max(float(robust_sd(statics)), _LEAST_STATIC_SD))
        # Eliminating the statics leaves each gather's mean row, shrunk by its prior, to be taken from its rows.
        total = np.bincount(gather, weights) + static_sd**-2
        weighted = design * weights[:, None]
        sums, misfits = _sum_by(gather, weighted), np.bincount(gather, weights * misfit)
        from_data = design.T @ weighted - sums.T @ (sums / total[:, None])
        from_prior = np.zeros_like(from_data)
        from_prior[:count, :count] = prior.T @ prior
        from_prior[count, count] = max(_COMMON_STATIC_SD, abs(common)) ** -2
        inverse = np.linalg.inv(from_data + from_prior)
        values = inverse @ (weighted.T @ misfit - sums.T @ (misfits / total) + pull)
        statics, common = (misfits - sums @ values) / total, values[count]
        residuals = misfit - design @ values - statics[gather]

    by_level = _sum_by(arrivals.level, weighted - weights[:, None] * (sums / total[:, None])[gather])
    shared = _shared_variance(arrivals.level, residuals, weights) * np.sum((by_level @ inverse) ** 2, axis=0)
    own = np.diag(inverse @ from_data @ inverse)
    variance = np.maximum(shared, own) + np.diag(inverse @ from_prior @ inverse)
    return TimeFit(values[:count], np.sqrt(variance[:count]), statics + common, residuals, weights)


def _sum_by(group: Integers, rows: Floats) -> Floats:
    members = scipy.sparse.csc_array((np.ones(len(group)), group, np.arange(len(group) + 1)))
    return np.asarray(members @ rows)


def _shared_variance(level: Integers, residuals: Floats, weights: Floats) -> float:
    """The variance of the levels' mean residuals, times (1 + r) / (1 - r) for the correlation r between neighbours."""
    mean = np.bincount(level, weights * residuals) / np.bincount(level, weights)
    power = mean @ mean
    correlation = np.clip(mean[1:] @ mean[:-1] / power, 0, 0.95) if power else 0.0
    return float(power / len(mean) * (1 + correlation) / (1 - correlation))
