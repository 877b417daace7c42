"""The plume against what was injected, measured by gauges, permitted and predicted.

A history is a Series of values whose index is a rising DatetimeIndex.
"""

import datetime
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from monitor.arrays import Floats
from monitor.timelapse.plume import Plume

if TYPE_CHECKING:
    from shapely import Geometry

AGREEMENT = 2.0  # standard deviations within which an estimate agrees with a measurement
GRACE_DAYS = 31  # a history speaks for this long before its first entry and after its last


def injected_between(history: pd.Series, baseline: datetime.date, monitor: datetime.date) -> tuple[float, str | None]:
    """Tonnes injected between two surveys, from running totals, and a note of anything that had to be assumed."""
    if history.empty:
        return np.nan, "no injected tonnes are given"
    first, last, notes = history.index[0].date(), history.index[-1].date(), []
    if first > baseline and history.iloc[0] > 0:
        history = pd.concat([pd.Series([0.0], pd.DatetimeIndex([baseline])), history])
        notes.append(f"taken to have risen steadily from nothing at the baseline to the first entry, on {first}")
    if (monitor - last).days > GRACE_DAYS:
        notes.append(f"the entries end on {last}; nothing is counted after that")
    return _value_on(history, monitor) - _value_on(history, baseline), "; ".join(notes) or None


def gauge_rise(
    history: pd.Series, baseline: datetime.date, monitor: datetime.date, pore_pressure: float
) -> tuple[float, str | None]:
    """MPa by which a gauge rose between two surveys, and a note of anything that had to be assumed."""
    grace = datetime.timedelta(GRACE_DAYS)
    first, last = history.index[0].date() - grace, history.index[-1].date() + grace
    if not first <= monitor <= last:
        return np.nan, f"no reading reaches the survey's date, {monitor}"
    if not first <= baseline <= last:
        return _value_on(history, monitor) - pore_pressure, "no reading at the baseline: pore_pressure stands for it"
    return _value_on(history, monitor) - _value_on(history, baseline), None


def _value_on(history: pd.Series, date: datetime.date) -> float:
    return float(np.interp(date.toordinal(), [entry.toordinal() for entry in history.index], history))


def agrees(estimate: float, sd: float, measured: float) -> bool | None:
    """None if one of the three is not known."""
    return None if np.isnan([estimate, sd, measured]).any() else bool(abs(estimate - measured) <= AGREEMENT * sd)


def injector_reach(plume: Plume, mass: Floats, injectors: pd.DataFrame) -> pd.DataFrame:
    """`injectors` (x, y, injected) with each one's share of the plume: the cells nearer to it than to any other.

    A well that is known to have injected nothing gets no share.
    """
    active = injectors[injectors.injected != 0]
    x, y = np.meshgrid(plume.grid.x, plume.grid.y)
    owner, distance = np.full(x.shape, -1), np.full(x.shape, np.inf)
    for label, well in active.iterrows():
        away = np.hypot(x - well.x, y - well.y)
        owner[away < distance], distance = label, np.minimum(away, distance)
    rows = []
    for label, well in injectors.iterrows():
        cells, place = plume.cells & (owner == label), plume.grid.index(well.x, well.y)
        row: dict[str, Any] = {
            "lit": bool(place >= 0 and plume.seen.flat[place]),
            "area": plume.area(cells),
            "mass": mass[owner == label].sum(),
            "beyond_lit_area": bool((cells & plume.at_edge_of_sight).any()),
        }
        if cells.any():
            far = np.argmax(np.where(cells, distance, -1))
            row["reach"] = distance.flat[far] + plume.grid.cell / 2
            row["bearing"] = np.degrees(np.arctan2(x.flat[far] - well.x, y.flat[far] - well.y)) % 360
        rows.append(row)
    columns = ["lit", "area", "mass", "beyond_lit_area", "reach", "bearing"]
    return injectors.join(pd.DataFrame(rows, injectors.index, columns))


def gauge_comparison(estimates: pd.DataFrame, plume: Plume, gauges: pd.DataFrame) -> pd.DataFrame:
    """`gauges` (x, y, dp_measured) with the estimate in each one's cell, where that resolves pressure."""
    resolved = estimates[estimates.dp_resolved.astype(bool)]
    by_cell = resolved[["dp", "dp_sd"]].set_axis(plume.grid.index(resolved.x, resolved.y))
    table = gauges.join(by_cell.reindex(plume.grid.index(gauges.x, gauges.y)).set_axis(gauges.index))
    return table.assign(agrees=[agrees(row.dp, row.dp_sd, row.dp_measured) for row in table.itertuples()])


def permit_figures(plume: Plume, permit: "Geometry") -> dict[str, float]:
    """The plume's area outside the permit, and its least distance from the boundary: 0 if it has crossed it."""
    outline = plume.outline()
    outside = outline.difference(permit).area
    return {"outside_permit": outside, "permit_clearance": 0.0 if outside else outline.distance(permit.boundary)}


def prediction_figures(plume: Plume, predicted: "Geometry") -> dict[str, float]:
    """How a predicted outline matches the plume. Only ground that the survey sees can count for or against it."""
    import shapely

    expected = plume.seen & shapely.contains_xy(predicted, *np.meshgrid(plume.grid.x, plume.grid.y))
    either = plume.area(expected | plume.cells)
    return {
        "predicted_area": predicted.area,
        "predicted_lit_area": plume.area(expected),
        "overlap": plume.area(expected & plume.cells) / either if either else np.nan,
        "unexpected_area": plume.area(plume.cells & ~expected),
        "missing_area": plume.area(expected & ~plume.cells),
    }
