"""Maps as GeoPackage, GeoJSON and GeoTIFF."""

import warnings
from pathlib import Path

import numpy as np
import pandas as pd

from monitor.errors import InputError
from monitor.geography import with_geometry
from monitor.grid import Grid
from monitor.store.tables.declare import Product


def write_features(path: Path, product: Product, table: pd.DataFrame, crs: str | None) -> None:
    """With a CRS, GeoJSON is in longitude and latitude, as its standard asks; `x` and `y` stay the site's."""
    features = with_geometry(product, table, crs)
    if path.suffix.lower() == ".geojson" and crs is not None:
        features = features.to_crs("EPSG:4326")
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "'crs' was not provided")  # a local grid has none
        features.to_file(path, layer=product.name, index=False)


def write_raster(path: Path, product: Product, table: pd.DataFrame, crs: str | None, cell: float) -> None:
    """A named band for each numeric column, and for each method if there are several. A cell with no row is NaN."""
    import rasterio

    if product.kind != "map":
        raise InputError(f"{product.name} is not a map on the site's grid. Export it to .csv or .gpkg.")
    if table.empty:
        raise InputError(f"{product.name} has no cells, so there is no raster to write. Export it to .csv.")
    grid = Grid.covering(table["x"], table["y"], cell)
    numeric = table.drop(columns=["x", "y"]).select_dtypes(["number", "bool"]).columns
    parts = {f"{name}_": rows for name, rows in table.groupby("method")} if "method" in table else {"": table}
    bands = {
        prefix + name: grid.rasterise(rows["x"], rows["y"], rows[name].to_numpy(float, na_value=np.nan))[::-1]
        for prefix, rows in parts.items()
        for name in numeric
    }
    corner = rasterio.Affine(cell, 0, grid.x[0] - cell / 2, 0, -cell, grid.y[-1] + cell / 2)
    size = {"width": grid.columns, "height": grid.rows, "count": len(bands)}
    with rasterio.open(path, "w", "GTiff", **size, crs=crs, transform=corner, dtype="float32", nodata=np.nan) as raster:
        raster.write(np.array(list(bands.values()), np.float32))
        raster.descriptions = tuple(bands)
