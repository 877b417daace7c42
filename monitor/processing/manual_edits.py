"""Find the rows of a survey's geometry that manual edits refer to."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from monitor.arrays import Floats

_DEPTH_TOLERANCE = 1.0  # m; an edit belongs to the nearest level within it


def rejections(geometry: pd.DataFrame, edits: pd.DataFrame) -> NDArray[Any]:
    """For each row, why it is rejected, or None."""
    reasons = np.full(len(geometry), None)
    for edit in edits[edits.kind == "reject_level"].itertuples():
        rows = geometry if pd.isna(edit.shot) else geometry[geometry.shot == edit.shot]
        apart = (rows.depth - edit.depth).abs()
        if apart.min() <= _DEPTH_TOLERANCE:
            reasons[rows.index[rows.level == rows.level[apart.idxmin()]]] = "level rejected"
    reasons[geometry.shot.isin(edits.shot[edits.kind == "reject_shot"])] = "shot rejected"
    return reasons


def manual_times(geometry: pd.DataFrame, edits: pd.DataFrame) -> Floats:
    """For each row, the latest time that a person gave it, or NaN."""
    times = np.full(len(geometry), np.nan)
    picks = edits.loc[edits.kind == "pick", ["shot", "depth", "time"]].astype({"shot": "int64", "depth": float})
    places = geometry[["shot", "depth"]].astype({"shot": "int64"}).reset_index(names="row").sort_values("depth")
    picks = picks.reset_index(drop=True).reset_index(names="age").sort_values("depth")
    matched = pd.merge_asof(picks, places, on="depth", by="shot", direction="nearest", tolerance=_DEPTH_TOLERANCE)
    latest = matched.dropna(subset="row").sort_values("age").drop_duplicates("row", keep="last")
    times[latest.row.to_numpy(int)] = latest.time
    return times
