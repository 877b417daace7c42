"""Place each record's source and receivers, and gather the records that were fired from one place."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import scipy

from monitor.arrays import Floats, Integers
from monitor.delivery import RECEIVER_COLUMNS, SOURCE_COLUMNS
from monitor.errors import InputError, NotPossible
from monitor.physics.well_path import WellPath

_SAME_LEVEL = 0.5  # m by which a tool that returns to a level may miss it
_AT_WELLHEAD = 0.5  # m


class Wellhead(NamedTuple):
    x: float
    y: float
    elevation: float


def sensor_components(recorded: set[str]) -> tuple[tuple[str, ...], list[str]]:
    """The components to process, of those recorded, and a note on any that are left out."""
    choices = (("Z", "H1", "H2"), {"H1", "H2"}), (("Z",), {"Z"}), (("DAS",), {"DAS"})
    for components, needed in choices:
        if needed <= recorded:
            unused = sorted(recorded.intersection(("H1", "H2", "DAS")).difference(components))
            cure = "Fibre and geophones go in as two surveys." if "DAS" in unused else "Rotation needs H1 and H2."
            return components, [f"The {' and '.join(unused)} traces are not used. {cure}"] if unused else []
    raise NotPossible("the survey has neither Z nor DAS traces, nor both horizontal components")


def locate_traces(traces: pd.DataFrame, well: Wellhead, path: WellPath, source_tolerance: float) -> pd.DataFrame:
    """The seismic rows of `Delivery.traces`, with the columns of `Gather.levels`, `gather`, `level` and `located`.

    A source that has only an offset is put that far east of the wellhead, and is not `located`.
    """
    sources = _sources(traces.groupby("shot")[list(SOURCE_COLUMNS)].first(), well)
    sources["gather"] = _gathers(sources, source_tolerance)
    given = traces[list(RECEIVER_COLUMNS)].astype(float)
    place = given.groupby(list(RECEIVER_COLUMNS), dropna=False, sort=False).ngroup().to_numpy()
    receivers = _receivers(given.iloc[np.unique(place, return_index=True)[1]], well, path)
    located = receivers.iloc[place].set_axis(traces.index).join(traces[["shot", "component"]]).join(sources, on="shot")
    return located.assign(level=_levels(located.md.to_numpy(), located.shot.to_numpy()))


def _sources(given: pd.DataFrame, well: Wellhead) -> pd.DataFrame:
    given = given.astype(float)
    located = given.source_x.notna() & given.source_y.notna()
    return pd.DataFrame(
        {
            "source_x": given.source_x.where(located, well.x + given.offset),
            "source_y": given.source_y.where(located, well.y),
            "source_z": well.elevation - given.source_elevation.fillna(well.elevation) + given.source_depth.fillna(0),
            "located": located,
        }
    )


def _gathers(sources: pd.DataFrame, tolerance: float) -> Integers:
    """For each record, in order of number, the number of the first that was fired within `tolerance` of it."""
    points = sources[["source_x", "source_y", "source_z"]].to_numpy()
    tree, gather, free = scipy.spatial.KDTree(points), sources.index.to_numpy().copy(), np.ones(len(points), bool)
    for first in range(len(points)):
        if free[first]:
            near = np.array(tree.query_ball_point(points[first], tolerance))
            gather[near[free[near]]], free[near] = sources.index[first], False
    return gather


def _receivers(given: pd.DataFrame, well: Wellhead, path: WellPath) -> pd.DataFrame:
    depth = given.depth.fillna(well.elevation - given.receiver_elevation).to_numpy()
    md = np.where(given.md.notna(), given.md, path.md_at(np.nan_to_num(depth)))
    if np.isnan(md).any():
        raise InputError(
            f"A receiver lies at a depth of {depth[np.isnan(md)][0]:.1f} m, which the well's deviation survey "
            "never reaches. If the depths are measured along the well, give them in a column named md."
        )
    on_path = path.at(md)
    x, y = given.receiver_x.to_numpy(), given.receiver_y.to_numpy()
    # Headers often hold the wellhead for every receiver, which says nothing of where a deviated well has gone.
    all_alike = not np.hypot(x - x[0], y - y[0]).max() > _AT_WELLHEAD
    known = np.isfinite(x + y) & ~(all_alike & (np.hypot(on_path.east, on_path.north).max() > _AT_WELLHEAD))
    return pd.DataFrame(
        {
            "depth": np.where(np.isnan(depth), on_path.depth, depth),
            "md": md,
            "receiver_x": np.where(known, x, well.x + on_path.east),
            "receiver_y": np.where(known, y, well.y + on_path.north),
            "inclination": on_path.inclination,
            "azimuth": on_path.azimuth,
        }
    )


def _levels(md: Floats, shot: Integers) -> Integers:
    """Number the receivers' places down the well from 1. Places that differ little, between records, are one."""
    order = np.lexsort((md, shot))
    spacing = np.diff(md[order])[np.diff(shot[order]) == 0]
    tolerance = min(_SAME_LEVEL, spacing[spacing > 0].min(initial=np.inf) / 2)
    places, index = np.unique(md, return_inverse=True)
    numbers, first = np.ones(len(places), int), places[0]
    for row in range(1, len(places)):
        new = places[row] - first > tolerance
        numbers[row], first = numbers[row - 1] + new, places[row] if new else first
    return np.asarray(numbers[index])
