"""Thomsen's weak anisotropy from first breaks (Ahmadi, section 3.2.2)."""

import numpy as np
import pandas as pd

from monitor.errors import NotPossible
from monitor.gather import bearings
from monitor.physics.rays import LayerModel
from monitor.processing.travel_times import Arrivals, fit_times, steepness

QUADRANTS = ("NE", "SE", "SW", "NW")
_WIDEST_SINE = 0.9  # beyond it the times are no longer linear in delta and epsilon
_LEAST_PICKS = 20
_PRIOR_SD = 0.3  # of delta, epsilon and each layer's ln velocity
_RESOLVED_SD = 0.05


def thomsen_by_quadrant(picks: pd.DataFrame, model: LayerModel) -> pd.DataFrame:
    """delta and epsilon of the whole overburden, for the sources in each quadrant and for all together.

    With V(angle) = V0 (1 + delta sin^2 cos^2 + epsilon sin^4), a ray's time changes by the sum over its layers of
    -t (dV0 / V0 + delta sin^2 cos^2 + epsilon sin^4). The layers' V0 and the statics are fitted anew with them, since
    the isotropic fit has absorbed part of the effect. A value that the angles do not resolve is NaN.
    """
    wide = Arrivals.from_table(picks).rays(model).leg_sine[:, 0].max(axis=1) > _WIDEST_SINE
    picks = picks[~wide]
    quadrant = np.array(QUADRANTS)[(np.degrees(bearings(picks)) + 180).astype(int) // 90 % 4]
    groups = {name: picks[quadrant == name] for name in QUADRANTS} | {"all": picks}
    rows = [{"quadrant": name} | _thomsen(rays, model) for name, rays in groups.items() if len(rays) >= _LEAST_PICKS]
    if not any(np.isfinite(row["delta"]) for row in rows):
        raise NotPossible("the shots span too few angles to tell anisotropy from layering; it needs near and far shots")
    return pd.DataFrame(rows)


def _thomsen(picks: pd.DataFrame, model: LayerModel) -> dict[str, float]:
    arrivals = Arrivals.from_table(picks)
    rays = arrivals.rays(model)
    time, square = rays.leg_time[:, 0], rays.leg_sine[:, 0] ** 2
    design = -np.column_stack([(time * square * (1 - square)).sum(axis=1), (time * square**2).sum(axis=1), time])
    prior = np.eye(design.shape[1]) / _PRIOR_SD
    fit = fit_times(arrivals, arrivals.time - rays.time, design, np.sqrt(steepness(rays)), prior)
    delta, epsilon = np.where(fit.sd < _RESOLVED_SD, fit.values, np.nan)[:2]
    vertical = np.sum(time.sum(axis=0) * model.vp * np.exp(fit.values[2:]))
    return {
        "delta": delta,
        "delta_sd": fit.sd[0],
        "epsilon": epsilon,
        "epsilon_sd": fit.sd[1],
        "vertical_velocity": vertical / time.sum(),
        "shots": arrivals.gather.max() + 1,
    }
