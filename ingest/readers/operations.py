"""The histories and outlines that [operations] in site.toml gives, in place or as files."""

from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from ingest.readers import units
from ingest.readers.headings import Column
from ingest.readers.table import read_table
from monitor.errors import InputError
from monitor.site.operations import Gauge, Injector

if TYPE_CHECKING:
    from geopandas import GeoDataFrame
    from shapely import Geometry

DATE = Column("date", ("day", "time", "timestamp", "datetime"), kind="date")
WELL = Column("well", ("name", "injector", "gauge", "well_name"), kind="text", required=False)
TONNES = Column("tonnes", ("cumulative", "total", "injected", "mass", "cumulative_tonnes", "co2"), units.MASS)
PRESSURE = Column("pressure", ("pore_pressure", "bhp", "bottomhole_pressure", "p"), units.PRESSURE)
HIGHEST_GAUGE_PRESSURE = 200.0  # MPa; more than this is in another unit
FARTHEST_OUTLINE = 100_000.0  # m from the well; an outline beyond it is in another coordinate system


def injection_history(injector: Injector, folder: Path) -> pd.Series:
    """The running total of tonnes by date; empty if site.toml gives none."""
    place, history = _history(injector, [entry.model_dump() for entry in injector.injected], TONNES, folder)
    falls = history[history.diff().fillna(history) < 0]
    if len(falls):
        raise InputError(
            f"{place}: the tonnes of {injector.name!r} fall to {falls.iloc[0]:g} on {falls.index[0]:%Y-%m-%d}. "
            "Give the running total at each date, not the amount of each period."
        )
    return history


def gauge_history(gauge: Gauge, folder: Path) -> pd.Series:
    """Pore pressure (MPa) by date."""
    place, history = _history(gauge, [entry.model_dump() for entry in gauge.readings], PRESSURE, folder)
    if history.median() > HIGHEST_GAUGE_PRESSURE:
        raise InputError(
            f"{place}: gauge {gauge.name!r} reads {history.median():g}, too much for MPa. "
            "Convert it, or name its unit in the table's header, as in `pressure (bar)`."
        )
    return history


def _history(
    well: Injector | Gauge, inline: list[dict[str, object]], value: Column, folder: Path
) -> tuple[str, pd.Series]:
    """Where it was read, and the last value of each day. A table with a `well` column may serve several wells."""
    place, rows = "site.toml", pd.DataFrame(inline, columns=["date", value.name])
    if well.table:
        place, rows = str(folder / well.table), read_table(folder / well.table, [DATE, value, WELL]).rows
        if "well" in rows and rows.well.notna().any():
            named = rows.well.ffill()
            rows = rows[named.str.casefold() == well.name.casefold()]
            if rows.empty:
                raise InputError(
                    f"{place}: no row is for {well.name!r}; the wells are {', '.join(named.dropna().unique())}. "
                    "Use the same name here and in site.toml."
                )
    values = pd.Series(rows[value.name].to_numpy(float), pd.DatetimeIndex(rows["date"])).sort_index(kind="stable")
    return place, values.groupby(values.index.normalize()).last()


def read_shapes(path: Path, crs: str | None) -> "GeoDataFrame":
    """The features of any file that GeoPandas reads, in the site's coordinates."""
    import geopandas

    try:
        shapes = geopandas.read_file(path)
        shapes = shapes[~(shapes.geometry.isna() | shapes.geometry.is_empty)]
    except Exception as error:  # each of GDAL's drivers fails in its own way
        raise InputError(f"{path}: it cannot be read as a map ({error}). Save it as GeoJSON or GeoPackage.") from None
    # GeoJSON that names no system is taken for longitude and latitude, even if it holds the site's own coordinates.
    mislabelled = shapes.crs and shapes.crs.is_geographic and abs(shapes.total_bounds).max() > 360
    return shapes.to_crs(crs) if crs and shapes.crs and not mislabelled else shapes


def read_outline(path: Path, crs: str | None, near: tuple[float, float]) -> "Geometry":
    """The area within a file's polygons or closed lines, in the site's coordinates. It must lie `near` the site."""
    import shapely

    shapes = read_shapes(path, crs).geometry
    parts = shapely.get_parts(shapely.make_valid(shapely.force_2d(shapes.to_numpy()), method="structure"))
    closed = [shapely.Polygon(part) if part.is_ring else part for part in parts]
    outline = shapely.union_all([part for part in closed if part.area > 0])
    if outline.is_empty:
        raise InputError(f"{path}: it holds no polygon or closed line. Draw the outline as a polygon.")
    if not outline.distance(shapely.Point(near)) < FARTHEST_OUTLINE:
        raise InputError(
            f"{path}: its outline lies around ({outline.centroid.x:.6g}, {outline.centroid.y:.6g}), far from the site "
            f"at ({near[0]:.0f}, {near[1]:.0f}). Check its coordinate system, and `crs` in site.toml."
        )
    return outline
