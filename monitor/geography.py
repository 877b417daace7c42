"""Give the rows of a product their geometry."""

from typing import TYPE_CHECKING

import pandas as pd

from monitor.errors import InputError
from monitor.store.tables.declare import Product

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

MAPPABLE = ("map", "points", "shapes")


def with_geometry(product: Product, table: pd.DataFrame, crs: str | None) -> "GeoDataFrame":
    """Points at `x` and `y`, or the shapes that `wkt` describes."""
    import geopandas

    if product.kind not in MAPPABLE:
        raise InputError(f"{product.name} has no positions, so it makes no map. Ask for it as a table.")
    if product.kind == "shapes":
        return geopandas.GeoDataFrame(
            table.drop(columns="wkt"), geometry=geopandas.GeoSeries.from_wkt(table["wkt"]), crs=crs
        )
    return geopandas.GeoDataFrame(table, geometry=geopandas.points_from_xy(table["x"], table["y"]), crs=crs)
