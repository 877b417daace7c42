"""A site's results, from Python."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Self

import pandas as pd

from monitor.arrays import Traces
from monitor.errors import InputError
from monitor.geography import with_geometry
from monitor.site.loading import read_site_file
from monitor.store import queries
from monitor.store.database import Store
from monitor.store.opening import open_store
from monitor.store.results import find_product
from monitor.store.selection import choose_versions, read_versions
from monitor.store.surveys import list_surveys
from monitor.store.user_sql import read_only_query
from monitor.store.waveform_blocks import waveform_blocks

if TYPE_CHECKING:
    from geopandas import GeoDataFrame


class Site:
    """What `vspmon export`, `history` and `sql` give, as frames. It changes nothing, and always reads the latest state.

    `survey`, `version` and `well` choose as the options of `export` do.
    """

    def __init__(self, path: str | os.PathLike[str]) -> None:
        site = read_site_file(Path(path))
        self._folder, self._settings = site.folder, site.settings
        self._opened = open_store(self._folder)

    @property
    def _store(self) -> Store:
        if self._opened.is_stand_in:
            self._opened.close()
            self._opened = open_store(self._folder)
        return self._opened

    def surveys(self) -> pd.DataFrame:
        """`name`, `date` and `well` of each survey, by date."""
        rows = [(survey.name, survey.date, survey.well) for survey in list_surveys(self._store)]
        return pd.DataFrame(rows, columns=["name", "date", "well"])

    def table(
        self, product: str, survey: str | None = None, *, version: str | None = None, well: str | None = None
    ) -> pd.DataFrame:
        """A product's rows."""
        if product == "versions":
            return queries.version_table(self._store, survey)
        if find_product(product).kind == "waveforms":
            raise InputError(f"{product} holds waveforms, and no table. Read it with `waveforms`.")
        return read_versions(self._store, product, choose_versions(self._store, product, survey, version, well))

    def map(
        self, product: str, survey: str | None = None, *, version: str | None = None, well: str | None = None
    ) -> "GeoDataFrame":
        """A product's rows, with their points or outlines in the site's coordinate system."""
        table = self.table(product, survey, version=version, well=well)
        return with_geometry(find_product(product), table, self._settings.crs)

    def waveforms(
        self, product: str, survey: str | None = None, *, version: str | None = None, well: str | None = None
    ) -> Iterator[tuple[Traces, pd.DataFrame]]:
        """Samples [trace, time] and their headers, a block at a time. `delay` and `dt` there give the times, s."""
        if find_product(product).kind != "waveforms":
            raise InputError(f"{product} is a table, and holds no waveforms. Read it with `table`.")
        return waveform_blocks(self._store, product, choose_versions(self._store, product, survey, version, well)[0])

    def history(self, x: float, y: float) -> pd.DataFrame:
        """Attributes and estimates at a place, through all surveys. It is empty where no ray reaches."""
        return queries.history_at(self._store, x, y, self._settings.grid.cell)

    def sql(self, query: str) -> pd.DataFrame:
        """The rows of one SELECT."""
        return read_only_query(self._store, query)

    def close(self) -> None:
        self._opened.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
