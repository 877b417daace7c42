"""A layered P velocity model from first breaks, and the statics and vertical times that go with it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy

from monitor.arrays import Floats
from monitor.physics.rays import LayerModel, Rays
from monitor.processing.layer_properties import log_means
from monitor.processing.segments import straight_segments
from monitor.processing.travel_times import Arrivals, TimeFit, fit_times, steepness

SLOWEST, FASTEST = 200.0, 9000.0  # m/s
_CONTRAST_SD = 0.4  # of ln velocity between neighbouring layers: decides only what the picks leave open
_STEP_SD = 3.0  # keeps each Gauss-Newton step finite, and has no pull once the steps are zero
_BED, _BED_SD = 45.0, 0.03  # ln velocity, averaged over so many metres, varies by about so much within a layer
_MOST_BEDS = 40
_MOST_LAYERS = 12  # of those found from the picks
_TRIAL_LAYERS = 16
_NOTABLE_STATIC = 0.005  # s


@dataclass(frozen=True)
class Velocities:
    """Layers from the top down, in m and m/s."""

    bottom: Floats
    vp: Floats
    vp_sd: Floats  # NaN in a layer that no ray crosses, or that ran into a limit

    def fit_statics(self, arrivals: Arrivals) -> tuple[Rays, TimeFit]:
        """The rays through these layers, and the statics and residuals that they leave."""
        rays, nothing = arrivals.rays(_model(self.bottom, self.vp)), np.empty((len(arrivals.time), 0))
        return rays, fit_times(arrivals, arrivals.time - rays.time, nothing, steepness(rays), nothing[:0])


def fit_velocities(arrivals: Arrivals, bottoms: Floats, logs: pd.DataFrame | None = None) -> Velocities:
    """The time-averaged velocity of each layer, by a robust fit of ray-traced times with a static for each gather.

    Layers, and parts of layers, that the picks do not tell apart keep the sonic log's ratios, or else are equal.
    """
    uniform = _fit_uniform(arrivals, bottoms, np.nan_to_num(np.diff(_ln_sonic(logs, bottoms))))
    change, sd = _allow_for_beds(arrivals, uniform, logs)
    vp = uniform.vp * np.exp(change * np.isfinite(uniform.vp_sd))
    return Velocities(bottoms, vp, np.maximum(uniform.vp_sd, vp * sd))


def _fit_uniform(arrivals: Arrivals, bottoms: Floats, contrasts: Floats) -> Velocities:
    """Gauss-Newton steps in ln vp, for which the derivative of a ray's time is minus its time in the layer."""
    distance = np.hypot(arrivals.offset, arrivals.depth - arrivals.source_z)
    ln_vp = np.full(len(bottoms), np.log(np.clip(np.median(distance / np.maximum(arrivals.time, 1e-4)), 1000, 6000)))
    prior = _layer_prior(len(bottoms))
    for step in range(20):
        rays = arrivals.rays(_model(bottoms, np.exp(ln_vp)))
        wanted = np.pad((contrasts - np.diff(ln_vp)) / _CONTRAST_SD, (0, len(bottoms)))
        times = fit_times(arrivals, arrivals.time - rays.time, -rays.leg_time[:, 0], steepness(rays), prior, wanted)
        change = times.values / max(2 * np.abs(times.values).max(), 1 if step < 8 else 2)
        ln_vp, before = np.clip(ln_vp + change, np.log(SLOWEST), np.log(FASTEST)), ln_vp
        if np.all(np.abs(ln_vp - before) < np.maximum(0.2 * times.sd, 1e-3)):
            break
    vp = np.exp(ln_vp)
    measured = rays.leg_time[:, 0].any(axis=0) & (vp > 1.001 * SLOWEST) & (vp < 0.999 * FASTEST)
    return Velocities(bottoms, vp, np.where(measured, vp * times.sd, np.nan))


def _allow_for_beds(arrivals: Arrivals, layers: Velocities, logs: pd.DataFrame | None) -> tuple[Floats, Floats]:
    """The change in each layer's mean ln vp, and its standard deviation, if the layer is free to vary within.

    A straight line through a layer's times weighs its middle most. With beds of zero mean to take up the wiggles,
    the time from its top to its bottom decides instead, as far as the picks' noise allows.
    """
    sampled = arrivals.depth.min(), arrivals.depth.max()
    size = max(_BED, (sampled[1] - sampled[0]) / _MOST_BEDS)
    edges = np.unique([0.0, *layers.bottom, *(depth for depth in sampled if 0 < depth < layers.bottom[-1])])
    parts = np.where((edges[:-1] >= sampled[0]) & (edges[:-1] < sampled[1]), np.ceil(np.diff(edges) / size), 1)
    bottoms = np.interp(np.arange(1, parts.sum() + 1), np.append(0, np.cumsum(parts)), edges)
    thickness, count = np.diff(bottoms, prepend=0), len(layers.bottom)
    parent = np.searchsorted(layers.bottom, bottoms - thickness / 2)
    rays = arrivals.rays(_model(bottoms, layers.vp[parent]))
    in_layers = rays.leg_time[:, 0] @ np.eye(count)[parent]
    in_beds = rays.leg_time[:, 0] - in_layers[:, parent] * thickness / np.bincount(parent, thickness)[parent]
    beds = np.diag(np.sqrt(thickness / _BED) / _BED_SD)
    prior = scipy.linalg.block_diag(_layer_prior(count), beds)
    logged = np.nan_to_num(_ln_sonic(logs, bottoms) - _ln_sonic(logs, layers.bottom)[parent])
    design, wanted = -np.hstack([in_layers, in_beds]), prior @ np.append(np.zeros(count), logged)
    times = fit_times(arrivals, arrivals.time - rays.time, design, steepness(rays), prior, wanted)
    return np.clip(times.values[:count], -2 * _BED_SD, 2 * _BED_SD), times.sd[:count]


def _ln_sonic(logs: pd.DataFrame | None, bottoms: Floats) -> Floats:
    return np.log(log_means(logs, bottoms).vp.to_numpy())


def _layer_prior(count: int) -> Floats:
    return np.vstack([np.diff(np.eye(count), axis=0) / _CONTRAST_SD, np.eye(count) / _STEP_SD])


def _model(bottoms: Floats, vp: Floats) -> LayerModel:
    """Direct P times need no more than Vp."""
    return LayerModel(bottoms, vp, vp, vp)


def closing_bottom(deepest: float) -> float:
    """A round depth, 10 to 20 m below the deepest level, for the last layer to end at."""
    return float(10 * np.ceil(deepest / 10 + 1))


def find_layers(arrivals: Arrivals, least_thickness: float, end: float) -> Floats:
    """Layer bottoms where the vertical times bend, as many as the picks' scatter justifies; the last is `end`."""

    def fitted(bottoms: Floats) -> Velocities:
        return _fit_uniform(arrivals, bottoms, np.zeros(len(bottoms) - 1))

    def static(layers: Velocities) -> float:
        return abs(float(np.median(layers.fit_statics(arrivals)[1].statics)))

    depths = np.unique(arrivals.depth)
    count = max(min(len(depths) // 4, int(np.ptp(depths) / least_thickness), _TRIAL_LAYERS), 1)
    profile = level_times(arrivals, fitted(np.append(np.quantile(depths, np.arange(1, count) / count), end)))
    bends = straight_segments(profile.depth.to_numpy(), profile.time.to_numpy(), least_thickness, _MOST_LAYERS)
    bottoms = np.append(bends[bends > 1].round(1), end)

    # Time that the layers leave over was most likely spent in other rock above the first level.
    if depths[0] > max(arrivals.source_z.max(), 0) + 10 and (left_over := static(fitted(bottoms))) > _NOTABLE_STATIC:
        covered = fitted(np.insert(bottoms, 0, np.floor(depths[0] - 0.05)))
        if static(covered) < left_over / 2 and 0.2 < covered.vp[0] / covered.vp[1] < 1.5:
            return covered.bottom
    return bottoms


def level_times(arrivals: Arrivals, layers: Velocities) -> pd.DataFrame:
    """The vertical `time` from depth 0 to each level's `depth`: the model's, plus what the steepest rays add to it."""
    rays, times = layers.fit_statics(arrivals)
    weights, cosine = times.weights * steepness(rays) ** 2, np.sqrt(1 - rays.incidence_sine**2)
    depth = np.bincount(arrivals.level, arrivals.depth) / np.bincount(arrivals.level)
    extra = np.bincount(arrivals.level, weights * times.residuals * cosine) / np.bincount(arrivals.level, weights)
    time = _model(layers.bottom, layers.vp).vertical_time(depth) + extra
    return pd.DataFrame({"depth": depth, "time": time}).groupby("depth", as_index=False).mean()


def gather_statics(picks: pd.DataFrame, layers: Velocities) -> pd.DataFrame:
    """Each gather's `static` against the layers, its RMS `residual`, its number of `picks` and its place."""
    arrivals = Arrivals.from_table(picks)
    times = layers.fit_statics(arrivals)[1]
    gathers = picks.groupby("gather").agg(x=("source_x", "mean"), y=("source_y", "mean"), picks=("time", "size"))
    residual = np.sqrt(np.bincount(arrivals.gather, times.residuals**2) / gathers.picks)
    return gathers.assign(static=times.statics, residual=residual).reset_index()
