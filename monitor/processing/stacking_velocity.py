"""The stacking velocity down to the reservoir, from its reflection in each shot (Ahmadi 2016, equation 2.1)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy

from monitor.arrays import Floats
from monitor.gather import Gather, offsets
from monitor.grid import Grid
from monitor.physics.rays import LayerModel, direct_rays, reflected_rays
from monitor.processing.shifts import cut_whole_samples, delay_phases, tukey
from monitor.robust import huber_weights, robust_sd

_LEAST_LEVELS = 5
_LEAST_CORRELATION = 0.6  # of a level's reflection with the stack of all levels'
_LAGS = 81
_MARGIN = 0.035  # s of each window beyond the search


@dataclass(frozen=True)
class Reflector:
    depth: float
    search: float  # s from the modelled time within which its reflection is sought
    waveform: Floats | None = None  # what the logs say that it looks like, centred on its time


def reflection_times(deconvolved: Gather, model: LayerModel, reflector: Reflector) -> tuple[Floats, Floats]:
    """The picked and the modelled time of a reflection at each level, free of the shot's static; NaN if unpicked.

    The levels' stack is timed by the reflector's waveform, or else by its envelope's peak, and each level by its
    correlation with that stack.
    """
    levels, dt, search = deconvolved.levels, deconvolved.dt, reflector.search
    geometry = model, levels["source_z"], levels["depth"], offsets(levels)
    modelled, late = (
        reflected_rays(*geometry, reflector.depth).time,
        levels["first_break"] - direct_rays(*geometry).time,
    )
    picked = np.full(len(levels), np.nan)
    rows = np.flatnonzero(np.isfinite(modelled + late) & deconvolved.live[:, 0])
    if len(rows) < _LEAST_LEVELS:
        return picked, modelled
    half = max(round((search + _MARGIN) / dt), 8)
    position = (modelled[rows] + np.median(late[rows]) - deconvolved.start) / dt
    first = np.rint(position).astype(int) - half
    windows = cut_whole_samples(deconvolved.samples[rows, 0], first, 2 * half) * tukey(2 * half, 0.6)
    step, count = 1 / (4 * half * dt), 2 * half + 1
    spectra = scipy.fft.rfft(windows, 4 * half) * delay_phases((first - position) * dt, step, count)
    spectra /= np.maximum(np.linalg.norm(spectra, axis=1, keepdims=True), np.finfo(np.float32).tiny)

    stack, lags = spectra.sum(axis=0), np.linspace(-search, search, _LAGS)
    if not stack.any():
        return picked, modelled
    steering = delay_phases(-lags, step, count)
    event = lags[np.abs(steering @ stack).argmax()]
    if reflector.waveform is not None:
        middle = len(reflector.waveform) // 2 * dt
        expected = scipy.fft.rfft(reflector.waveform, 4 * half) * delay_phases(-middle, step, count)
        event = lags[(steering @ (stack * expected.conj())).real.argmax()]
    likeness = ((spectra * stack.conj()) @ delay_phases(-lags / 2, step, count).T).real / np.linalg.norm(stack)
    times = modelled[rows] + event + lags[likeness.argmax(axis=1)] / 2
    picked[rows] = np.where(likeness.max(axis=1) >= _LEAST_CORRELATION, times, np.nan)
    return picked, modelled


def shot_velocity(deconvolved: Gather, model: LayerModel, reflector: Reflector) -> dict[str, float] | None:
    """Fit t = sqrt(x^2 + (2 z_reflector - z - z_source)^2) / V robustly; None if too few levels show the reflection."""
    picked, modelled = reflection_times(deconvolved, model, reflector)
    known = np.isfinite(picked)
    if known.sum() < _LEAST_LEVELS:
        return None
    levels, picked, modelled = deconvolved.levels[known], picked[known], modelled[known]
    distance = np.hypot(offsets(levels), 2 * reflector.depth - levels["depth"] - levels["source_z"])
    # Ray bending makes the hyperbola miss systematically, so outliers are judged against the rays.
    scatter = picked - modelled - np.median(picked - modelled)
    weighted = distance * huber_weights(scatter, robust_sd(scatter))
    velocity = (weighted @ distance) / (weighted @ picked)
    return {
        "shot": deconvolved.number,
        "x": float((levels["source_x"] + levels["receiver_x"]).mean() / 2),
        "y": float((levels["source_y"] + levels["receiver_y"]).mean() / 2),
        "velocity": velocity,
        "model_velocity": (weighted @ distance) / (weighted @ modelled),
        "misfit": float(np.sqrt(np.mean((picked - distance / velocity) ** 2))),
        "levels": len(levels),
    }


def velocity_map(shots: pd.DataFrame, cell: float) -> pd.DataFrame:
    """The shots' velocities on the site's grid, as Gaussian means over about the distance between their midpoints."""
    midpoints = shots[["x", "y"]].to_numpy()
    tree = scipy.spatial.KDTree(midpoints)
    spacing = max(float(np.median(tree.query(midpoints, 2)[0][:, 1])) if len(shots) > 2 else 0, cell)
    x, y = Grid.covering(shots["x"], shots["y"], cell, margin=spacing).centres()
    distance, nearest = tree.query(np.column_stack([x, y]), list(range(1, min(len(shots), 12) + 1)))
    near = distance[:, 0] <= spacing
    weights = np.exp(-((distance[near] / spacing) ** 2))
    weights /= weights.sum(axis=1, keepdims=True)
    velocity, modelled = (
        (shots[name].to_numpy()[nearest[near]] * weights).sum(axis=1) for name in ("velocity", "model_velocity")
    )
    return pd.DataFrame({"x": x[near], "y": y[near], "velocity": velocity, "anomaly": velocity - modelled})
