"""A layered P velocity model from first breaks, and the vertical times that it gives them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from monitor.arrays import Floats
from monitor.physics.rays import LayerModel, Rays
from monitor.processing.segments import straight_segments
from monitor.processing.travel_times import Arrivals, TimeFit, fit_times

SLOWEST, FASTEST = 200.0, 9000.0  # m/s
_CONTRAST_SD = 0.4  # of ln velocity between neighbouring layers: decides only what the picks leave open
_MOST_LAYERS = 12  # of those found from the picks
_TRIAL_LAYERS = 16
_NOTABLE_STATIC = 0.005  # s


@dataclass(frozen=True)
class VelocityFit:
    """Layers, and how they fit the picks."""

    bottom: Floats
    vp: Floats
    vp_sd: Floats  # NaN in a layer that no ray crosses, or that ran into a limit
    rays: Rays
    times: TimeFit


def fit_velocities(arrivals: Arrivals, bottoms: Floats, log_vp: Floats | None = None) -> VelocityFit:
    """Fit ray-traced times and a static for each gather, by Gauss-Newton steps in ln vp.

    Flat rays count for less: anisotropy, thin fast beds and head waves all move their times. Layers that the picks do
    not tell apart keep the ratios of `log_vp`, or else equal velocities.
    """
    distance = np.hypot(arrivals.offset, arrivals.depth - arrivals.source_z)
    known = np.full(len(bottoms), np.nan) if log_vp is None else np.log(log_vp)
    contrasts = np.nan_to_num(np.diff(known))
    ln_vp = np.full(len(bottoms), np.log(np.clip(np.median(distance / np.maximum(arrivals.time, 1e-4)), 1000, 6000)))
    differences = np.diff(np.eye(len(bottoms)), axis=0)
    for step in range(20):
        vp = np.exp(ln_vp)
        rays = arrivals.rays(LayerModel(bottoms, vp, vp, vp))
        damping = np.eye(len(bottoms))  # keeps each step finite, and has no pull once the steps are zero
        prior = np.vstack([differences / _CONTRAST_SD, damping / 3])
        wanted = np.concatenate([(contrasts - np.diff(ln_vp)) / _CONTRAST_SD, np.zeros(len(bottoms))])
        times = fit_times(arrivals, arrivals.time - rays.time, -rays.leg_time[:, 0], steepness(rays), (prior, wanted))
        change = times.values * min(1, 0.5 / max(np.abs(times.values).max(), 1e-12)) * (1 if step < 8 else 0.5)
        ln_vp, before = np.clip(ln_vp + change, np.log(SLOWEST), np.log(FASTEST)), ln_vp
        if np.all(np.abs(ln_vp - before) < np.maximum(0.1 * times.sd, 1e-5)):
            break
    vp = np.exp(ln_vp)
    measured = rays.leg_time[:, 0].any(axis=0) & (vp > 1.001 * SLOWEST) & (vp < 0.999 * FASTEST)
    return VelocityFit(bottoms, vp, np.where(measured, vp * times.sd, np.nan), rays, times)


def steepness(rays: Rays) -> Floats:
    """A weight that is 1 for a vertical ray, a quarter at 45 degrees, and near 0 for one that grazes any layer."""
    return np.asarray(np.maximum(1 - rays.leg_sine[:, 0].max(axis=1) ** 2, 1e-3) ** 2)


def closing_bottom(deepest: float) -> float:
    """A round depth, 10 to 20 m below the deepest level, for the last layer to end at."""
    return float(10 * np.ceil(deepest / 10 + 1))


def find_layers(arrivals: Arrivals, least_thickness: float, end: float) -> VelocityFit:
    """Put interfaces where the vertical times bend, as many as the picks' scatter justifies, and fit those layers."""
    depths = np.unique(arrivals.depth)
    count = int(np.clip(min(len(depths) // 4, np.ptp(depths) / least_thickness), 1, _TRIAL_LAYERS))
    trial = fit_velocities(arrivals, np.append(np.quantile(depths, np.arange(1, count) / count), end))
    profile = level_times(arrivals, trial)
    bends = straight_segments(profile.depth.to_numpy(), profile.time.to_numpy(), least_thickness, _MOST_LAYERS)
    fit = fit_velocities(arrivals, np.append(bends.round(1), end))

    # Time that the layers leave over was most likely spent in slower rock above the first level.
    static = np.median(fit.times.statics)
    if abs(static) > _NOTABLE_STATIC and depths[0] - max(arrivals.source_z.max(), 0) > 10:
        covered = fit_velocities(arrivals, np.insert(fit.bottom, 0, np.floor(depths[0] - 0.05)))
        if abs(np.median(covered.times.statics)) < abs(static) / 2 and 0.2 < covered.vp[0] / covered.vp[1] < 1.5:
            return covered
    return fit


def level_times(arrivals: Arrivals, fit: VelocityFit) -> pd.DataFrame:
    """The vertical `time` from depth 0 to each level's `depth`: the model's, plus what the steepest rays add to it."""
    cosine = np.sqrt(1 - fit.rays.incidence_sine**2)
    weights = fit.times.weights * steepness(fit.rays) ** 2
    total = np.bincount(arrivals.level, weights)
    depth = np.bincount(arrivals.level, arrivals.depth) / np.bincount(arrivals.level)
    extra = np.bincount(arrivals.level, weights * fit.times.residuals * cosine) / total
    time = LayerModel(fit.bottom, fit.vp, fit.vp, fit.vp).vertical_time(depth) + extra
    return pd.DataFrame({"depth": depth, "time": time}).groupby("depth", as_index=False).mean()


def gather_statics(picks: pd.DataFrame, fit: VelocityFit) -> pd.DataFrame:
    """Each gather's `static` against the fitted layers, its RMS `residual`, its number of `picks` and its place."""
    arrivals = Arrivals.from_table(picks)
    rays = arrivals.rays(LayerModel(fit.bottom, fit.vp, fit.vp, fit.vp))
    nothing = np.empty((len(picks), 0))
    times = fit_times(arrivals, arrivals.time - rays.time, nothing, steepness(rays), (nothing[:0], np.empty(0)))
    gathers = picks.groupby("gather").agg(x=("source_x", "mean"), y=("source_y", "mean"), picks=("time", "size"))
    residual = np.sqrt(np.bincount(arrivals.gather, times.residuals**2) / gathers.picks)
    return gathers.assign(static=times.statics, residual=residual).reset_index()
