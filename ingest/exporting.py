"""Write a product in the format that a file's extension names."""

import contextlib
import itertools
import json
import tempfile
import textwrap
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from ingest.writers import maps, npy, segy, tables
from monitor.errors import InputError
from monitor.geography import MAPPABLE
from monitor.site.loading import SiteFile
from monitor.store.database import Store
from monitor.store.queries import lineage
from monitor.store.selection import read_versions
from monitor.store.tables.declare import Product
from monitor.store.versions import Version
from monitor.store.waveform_blocks import waveform_blocks

TABLE_WRITERS = {".csv": tables.write_csv, ".parquet": tables.write_parquet}

_TEXT_WIDTH = 76  # of a line in SEG-Y's text header


def formats_of(product: Product) -> tuple[str, ...]:
    if product.kind == "waveforms":
        return ".sgy", ".segy", ".npy"
    features = (".gpkg", ".geojson") if product.kind in MAPPABLE else ()
    return *TABLE_WRITERS, *features, *((".tif", ".tiff") if product.kind == "map" else ())


def check_format(path: Path, what: str, formats: tuple[str, ...]) -> None:
    if path.suffix.lower() not in formats:
        raise InputError(f"{path}: {what} cannot be written in that format. End the name with {', '.join(formats)}.")


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A file to write in place of `path`, which it replaces only once it is whole."""
    if not path.parent.is_dir():
        raise InputError(f"{path}: the folder {path.parent} does not exist. Create it, or write somewhere else.")
    if path.is_dir():
        raise InputError(f"{path}: that is a folder. Give the name of a file.")
    with tempfile.TemporaryDirectory(dir=path.parent, prefix=".vspmon-") as scratch:
        yield Path(scratch, path.name)
        Path(scratch, path.name).replace(path)


def export_table(path: Path, table: pd.DataFrame) -> None:
    check_format(path, "a table", tuple(TABLE_WRITERS))
    with replacing(path) as draft:
        TABLE_WRITERS[path.suffix.lower()](draft, table)


def export_features(path: Path, product: Product, table: pd.DataFrame, crs: str | None, cell: float) -> None:
    """A product's rows as a table, a vector map or a raster."""
    suffix = path.suffix.lower()
    with replacing(path) as draft:
        if suffix in TABLE_WRITERS:
            TABLE_WRITERS[suffix](draft, table)
        elif suffix in (".tif", ".tiff"):
            maps.write_raster(draft, product, table, crs, cell)
        else:
            maps.write_features(draft, product, table, crs)


def export_product(path: Path, site: SiteFile, store: Store, product: Product, versions: list[Version]) -> None:
    if product.kind != "waveforms":
        table = read_versions(store, product.name, versions)
        export_features(path, product, table, site.settings.crs, _cell_of(site, store, versions[0]))
        return
    with replacing(path) as draft:
        if path.suffix.lower() == ".npy":
            npy.write_npy(draft, (samples for samples, _ in waveform_blocks(store, product.name, versions[0])))
        else:
            _write_segy(draft, site, store, product, versions[0])


def _cell_of(site: SiteFile, store: Store, version: Version) -> float:
    """The cell with which a map was made, which may not be today's."""
    used = (ancestor.recipe.settings.get("grid.cell") for ancestor in lineage(store, version.id))
    return float(next((json.loads(cell) for cell in used if cell), site.settings.grid.cell))


def _write_segy(path: Path, site: SiteFile, store: Store, product: Product, version: Version) -> None:
    elevation = site.settings.well(version.well).elevation

    def with_elevations(headers: pd.DataFrame) -> pd.DataFrame:
        return headers.assign(source_elevation=elevation - headers["source_z"]) if "source_z" in headers else headers

    blocks = ((samples, with_elevations(headers)) for samples, headers in waveform_blocks(store, product.name, version))
    first = next(blocks)
    text = [f"SITE {site.settings.name}, WELL {version.well}", f"{product.name} OF {version.survey or version.well}"]
    text += [*textwrap.wrap(product.summary, _TEXT_WIDTH), f"COMPONENTS {', '.join(first[1]['component'].unique())}"]
    text += [f"VERSION {version.id}", f"CRS {site.settings.crs or 'LOCAL GRID'}"]
    segy.write_segy(path, itertools.chain([first], blocks), dt=first[1]["dt"].iloc[0], elevation=elevation, text=text)
