"""Q by spectral ratios (Solano, chapter 2): ln(A2 / A1) falls against f with the slope pi (t2 - t1) / Q."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from monitor.arrays import Floats, Integers
from monitor.attenuation.direct_wave import LEAST_LEVELS, DirectWave, thinned
from monitor.attenuation.intervals import interval_q, with_q
from monitor.attenuation.lines import Lines
from monitor.attenuation.pulses import Pulses
from monitor.errors import NotPossible
from monitor.physics.rays import LayerModel
from monitor.robust import robust_sd

Basis = Literal["picks", "average", "sonic", "phase"]
# Solano's four ways to the time between two levels, and the column that holds each.
CLOCKS: dict[Basis, str] = {"picks": "first_break", "average": "ray_time", "sonic": "sonic_time", "phase": "phase_time"}

_MOST_PAIRED_LEVELS = 100
_MOST_LOG_POINTS = 500
_LONGEST_SONIC_GAP = 5.0  # m


@dataclass(frozen=True)
class SpectralRatios:
    intervals: pd.DataFrame
    pairs: pd.DataFrame  # of the first shot
    log: pd.DataFrame


def spectral_ratio_q(
    waves: list[DirectWave],
    model: LayerModel,
    boundaries: Floats,
    logs: pd.DataFrame | None = None,
    basis: Basis = "phase",
    least_correlation: float = 0.8,
    log_window: float = 150.0,
) -> SpectralRatios:
    """Interval Q from all pairs of levels at once, each pair's own Q, and a Q log over `log_window` m.

    A pair's slope is the difference between its two levels' losses, so all pairs together come down to a line through
    the losses. Averaging only the pairs that pass the cut would favour steep slopes, and make Q too low. Instead the
    cut removes the levels that have a straight ratio with no other.
    """
    tables = [_straight_levels(wave, least_correlation) for wave in waves]
    traces = pd.concat(tables, ignore_index=True)
    traces["sonic_time"] = _sonic_times(traces, model, logs)[0]
    traces = traces.dropna(subset=CLOCKS[basis])
    if traces.depth.nunique() < LEAST_LEVELS:
        raise NotPossible("the sonic log covers too few levels; choose another `basis` in [spectral_ratio]")
    intervals, left = interval_q(traces, model, boundaries, CLOCKS[basis])
    scatter = float(robust_sd(left))
    pairs = _all_pairs(waves[0], model, logs, scatter)
    pairs["accepted"] = pairs.correlation.abs() >= least_correlation
    first = traces[traces.gather == traces.gather.iloc[0]]
    return SpectralRatios(intervals, pairs, _q_log(first, CLOCKS[basis], scatter, log_window))


def spectral_ratios(pulses: Pulses, upper: Integers, lower: Integers) -> tuple[Floats, Floats, Floats]:
    """For pairs of levels: minus the slope of ln(A_lower / A_upper) in s, its variance, and Pearson's r.

    Each pair has the band that both its levels can use. Where that is too narrow, all three are NaN.
    """
    first, second, oversampling = pulses.weights[upper], pulses.weights[lower], pulses.windows.oversampling
    weights = first * second / np.maximum(first + second, np.finfo(float).tiny)
    weights *= pulses.wide_enough(weights)[..., None]
    lines, spectra = Lines.through(pulses.windows.frequencies, weights), pulses.log_spectra
    ratio = spectra[upper] - spectra[lower]
    slope, misfit = lines.fit(ratio)[1], (weights * lines.residuals(ratio) ** 2).sum(axis=-1)
    spread = np.where(weights.any(axis=-1), lines.leverage, np.nan)
    freedom = np.maximum((weights > 0).sum(axis=-1) / oversampling - 2, 1)
    noise = lines.variances(pulses.variance[upper] + pulses.variance[lower])[1]
    correlation = slope * np.sqrt(spread) / np.sqrt(slope**2 * spread + misfit + np.finfo(float).tiny)
    return np.where(np.isnan(spread), np.nan, slope), np.maximum(misfit / freedom / spread, noise), correlation


def _paired_levels(pulses: Pulses) -> Integers:
    return thinned(np.flatnonzero(pulses.usable), _MOST_PAIRED_LEVELS)


def _straight_levels(wave: DirectWave, least_correlation: float) -> pd.DataFrame:
    table = wave.table()
    straight = np.zeros(len(table), bool)
    for partner in _paired_levels(wave.pulses):
        if (waiting := table.index.to_numpy()[~straight]).size:
            correlation = spectral_ratios(wave.pulses, np.full_like(waiting, partner), waiting)[2]
            straight[~straight] = np.abs(correlation) >= least_correlation
    # Where most ratios are flat or noisy the cut cannot tell good levels from bad, and the error bars must speak.
    return table[straight] if straight.sum() >= max(LEAST_LEVELS, len(table) / 2) else table


def _sonic_times(traces: pd.DataFrame, model: LayerModel, logs: pd.DataFrame | None) -> tuple[Floats, Floats]:
    """Ray times with the sonic's drift from the model added, NaN off the log; and how many gaps lie above each."""
    logged = pd.DataFrame(columns=["depth", "vp"]) if logs is None else logs.dropna(subset=["depth", "vp"])
    if len(logged) < 2:
        return np.full(len(traces), np.nan), np.zeros(len(traces))
    depth, vp = logged.sort_values("depth")[["depth", "vp"]].to_numpy(float).T
    gap = np.diff(depth) > _LONGEST_SONIC_GAP
    drift = (np.diff(depth) * (1 / vp[1:] + 1 / vp[:-1]) / 2 - np.diff(model.vertical_time(depth))) * ~gap
    time = traces.ray_time.to_numpy() + np.interp(traces.depth, depth, np.cumsum([0, *drift]), np.nan, np.nan)
    return time, np.interp(traces.depth, depth, np.cumsum([0, *gap]))


def _all_pairs(wave: DirectWave, model: LayerModel, logs: pd.DataFrame | None, scatter: float) -> pd.DataFrame:
    """A row for each pair and basis. `scatter` is a level's own error, s, which no straightness of a ratio shows."""
    levels = _paired_levels(wave.pulses)
    table = wave.table().loc[levels]
    table["sonic_time"], gaps = _sonic_times(table, model, logs)
    upper, lower = np.triu_indices(len(levels), 1)
    loss, variance, correlation = spectral_ratios(wave.pulses, levels[upper], levels[lower])
    sd, depth = np.sqrt(np.maximum(variance, 2 * scatter**2)), table.depth.to_numpy()
    shared = {"shot": table.shot.to_numpy()[upper], "top": depth[upper], "bottom": depth[lower]}
    frames = []
    for basis, clock in CLOCKS.items():
        time = table[clock].to_numpy()[lower] - table[clock].to_numpy()[upper]
        known = (time > 0) & np.isfinite(loss) & ((basis != "sonic") | (gaps[upper] == gaps[lower]))
        rows = pd.DataFrame({"basis": basis, **shared, "time": time, "correlation": correlation})[known]
        frames.append(rows.assign(kappa=loss[known] / time[known], kappa_sd=sd[known] / time[known]))
    return with_q(pd.concat(frames, ignore_index=True))


def _q_log(traces: pd.DataFrame, clock: str, scatter: float, window: float) -> pd.DataFrame:
    """Q at each level from the pairs within `window` m around it; at least its two neighbours always count."""
    depth, variance = traces.depth.to_numpy(), np.maximum(traces.loss_variance.to_numpy(), scatter**2) + 1e-18
    middle = thinned(np.arange(1, len(depth) - 1), _MOST_LOG_POINTS)
    near = (np.abs(depth[middle, None] - depth) <= window / 2) | (np.abs(middle[:, None] - np.arange(len(depth))) <= 1)
    lines = Lines.through(traces[clock].to_numpy(), near / variance)
    spans = np.where(near, depth, np.nan)
    log = pd.DataFrame({"depth": depth[middle], "top": np.nanmin(spans, axis=1), "bottom": np.nanmax(spans, axis=1)})
    return with_q(
        log.assign(kappa=lines.fit(traces.loss.to_numpy())[1], kappa_sd=np.sqrt(lines.variances(variance)[1]))
    )
