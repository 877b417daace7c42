"""The drift between seismic times and the integrated sonic log, and the log corrected for it."""

import numpy as np
import pandas as pd
import scipy

from monitor.errors import NotPossible
from monitor.processing.segments import straight_segments

_LONGEST_GAP = 2.0  # m of missing sonic that is bridged by its own neighbours
_MOST_KNEES = 20


def calibrate_sonic(logs: pd.DataFrame, times: pd.DataFrame, knee_spacing: float) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The drift at each level, and the calibrated log, from a table of `depth` and one-way vertical `time`.

    Drift is seismic time less sonic time, and is 0 at the first level within the log. Straight lines between knees
    are fitted to it, and each line's slope is added to the log's slowness (a block shift). Across a gap in the log
    the seismic time is taken, so that a gap adds no drift; the calibrated log keeps the gap.
    """
    depth, time = times.groupby("depth", as_index=False).time.mean().to_numpy(float).T
    log = logs.dropna(subset=["depth", "vp"]).drop_duplicates("depth").sort_values("depth")
    log_depth, slowness = log.depth.to_numpy(float), 1 / log.vp.to_numpy(float)
    inside = (depth >= log_depth.min(initial=np.inf)) & (depth <= log_depth.max(initial=-np.inf))
    if inside.sum() < 2:
        raise NotPossible("fewer than two levels lie within the sonic log")

    step = np.diff(log_depth)
    gap = step > max(_LONGEST_GAP, 3 * np.median(step))
    crossing = np.where(gap, np.diff(np.interp(log_depth, depth, time)), step * (slowness[1:] + slowness[:-1]) / 2)
    # Integrated along the log's own samples, with a level inside a gap placed by the seismic times.
    drift_at_samples = -np.concatenate([[0], np.cumsum(crossing)])
    logged = np.concatenate([[0], np.cumsum(step * ~gap)])  # depth with the gaps taken out
    sample = np.clip(np.searchsorted(log_depth, depth, "right") - 1, 0, len(step) - 1)
    sonic = np.where(
        gap[sample],
        time - np.interp(log_depth, depth, time)[sample] - drift_at_samples[sample],
        -np.interp(depth, log_depth, drift_at_samples),
    )[inside]
    depth, time, in_gap = depth[inside], time[inside], gap[sample][inside]
    start = time[0] - sonic[0]
    drift = time - sonic - start

    along = np.interp(depth, log_depth, logged)
    places, first = np.unique(along, return_index=True)
    if len(places) < 2:
        raise NotPossible("the sonic log has no values between the levels")
    knees = np.concatenate(
        [places[:1], straight_segments(places, drift[first], knee_spacing, _MOST_KNEES), places[-1:]]
    )
    basis = np.column_stack([np.interp(along, knees, unit) for unit in np.eye(len(knees))])
    at_knees = scipy.linalg.lstsq(basis, drift)[0]
    shift = np.pad(np.diff(at_knees) / np.diff(knees), 1)[np.searchsorted(knees, logged, "right")]
    shift = np.maximum(shift, -slowness / 2)

    levels = {"depth": depth, "time": time, "sonic_time": sonic + start, "drift": drift}
    calibrated = {
        "vp_calibrated": 1 / (slowness + shift),
        "time": start - drift_at_samples + np.interp(logged, knees, at_knees),
    }
    return (
        pd.DataFrame(levels | {"fitted_drift": basis @ at_knees, "in_gap": in_gap}),
        log[["md", "depth", "vp"]].assign(**calibrated).reset_index(drop=True),
    )
