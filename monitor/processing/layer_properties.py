"""Shear velocity and density for layers whose P velocity is known."""

import numpy as np
import pandas as pd

from monitor.arrays import Floats


def assumed_vs(vp: Floats) -> Floats:
    """Vs = 0.594 Vp - 260.54 m/s, Ahmadi's line for Weyburn, and a fifth of Vp at least.

    >>> print(assumed_vs(np.array([500.0, 3000.0])).round())
    [ 100. 1521.]
    """
    return np.maximum(0.594 * vp - 260.54, 0.2 * vp)


def assumed_density(vp: Floats) -> Floats:
    """Gardner's density = 310 Vp^0.25, in kg/m3 and m/s."""
    return 310 * vp**0.25


def log_means(logs: pd.DataFrame | None, bottoms: Floats) -> pd.DataFrame:
    """`vp`, `vs`, `vp_vs` and `density` of each layer; NaN where the logs cover less than a quarter of it."""
    means = pd.DataFrame(np.nan, range(len(bottoms)), ["vp", "vs", "vp_vs", "density"])
    if logs is None or len(logs) < 2:
        return means
    logs = logs.dropna(subset="depth").sort_values("depth")
    step = np.gradient(logs.depth.to_numpy(float))
    step = np.minimum(step, 3 * np.median(step))  # a sample beside a gap does not stand for the gap
    layer, thickness = np.searchsorted(bottoms, logs.depth), np.diff(bottoms, prepend=0)
    vp, vs, density = (logs[name].to_numpy(float) for name in ("vp", "vs", "density"))
    both = np.where(np.isfinite(vp + vs), 1, np.nan)

    def mean(values: Floats) -> Floats:
        known = np.isfinite(values) & (layer < len(bottoms))
        covered, total = (np.bincount(layer[known], w[known], len(bottoms)) for w in (step, step * values))
        return np.asarray(total / np.where(covered > thickness / 4, covered, np.nan))

    return means.assign(
        vp=1 / mean(1 / vp),
        vs=1 / mean(1 / vs),
        vp_vs=mean(both / vs) / mean(both / vp),
        density=mean(density),
    )


def layer_table(bottom: Floats, vp: Floats, vp_sd: Floats, logs: pd.DataFrame | None) -> pd.DataFrame:
    """The layers with Vs and density, from the logs or else assumed. Vs keeps the logs' ratio to the fitted Vp."""
    logged = log_means(logs, bottom)
    vs = (vp / logged.vp_vs).fillna(logged.vs)
    vs = vs.where(vs < vp / np.sqrt(2))
    return pd.DataFrame(
        {
            "top": np.append(0.0, bottom[:-1]),
            "bottom": bottom,
            "vp": vp,
            "vp_sd": vp_sd,
            "vs": vs.fillna(pd.Series(assumed_vs(vp))),
            "density": logged.density.fillna(pd.Series(assumed_density(vp))),
            "vp_assumed": np.isnan(vp_sd),
            "vs_assumed": vs.isna(),
            "density_assumed": logged.density.isna(),
        }
    )
