"""What a running job may read and do."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd
from numpy.typing import NDArray

from ingest.workers import Workers
from monitor.store import results, surveys
from monitor.store.array_files import ArrayWriter, StoredArray, StoredGather
from monitor.store.database import Store
from monitor.store.surveys import Survey

Item = TypeVar("Item")
Returned = TypeVar("Returned")


@dataclass(frozen=True)
class Inputs:
    """The stored results that a job needs from one survey, or from its well."""

    store: Store
    version_ids: Mapping[str, str]  # by job; an optional job that was not possible is left out
    subject: Survey | None

    @property
    def survey(self) -> Survey:
        """Its name, date, dt and sample_count."""
        assert self.subject is not None, "a job for a well has no survey"
        return self.subject

    def has(self, product: str) -> bool:
        """Whether a needed job gave this product: an optional one may not have."""
        return bool(self._holding(product))

    def table(self, product: str, columns: Sequence[str] | None = None) -> pd.DataFrame:
        """A product's rows, from every needed job that gave some."""
        tables = [results.read_table(self.store, product, version, columns) for version in self._required(product)]
        return tables[0] if len(tables) == 1 else pd.concat(tables, ignore_index=True)

    def optional_table(self, product: str, columns: Sequence[str] | None = None) -> pd.DataFrame | None:
        return self.table(product, columns) if self.has(product) else None

    def gathers(self, product: str) -> list[StoredGather]:
        """A waveform product's gathers, by rising number. They are not read until `.load()`."""
        return results.stored_gathers(self.store, product, self._required(product)[0])

    def array(self, job: str, name: str) -> NDArray[Any]:
        return self.arrays(job)[name].load()

    def arrays(self, job: str) -> dict[str, StoredArray]:
        """What a needed job saved with `save_array`, by name."""
        return results.stored_arrays(self.store, self.version_ids[job])

    def trace_headers(self) -> pd.DataFrame:
        """The survey as it was added: a Delivery's columns, and `row`, each trace's place in its record."""
        return surveys.trace_headers(self.store, self.survey.id)

    def records(self) -> dict[int, StoredArray]:
        """The survey as it was added: samples [row, time] by record number."""
        return surveys.stored_records(self.store, self.survey.version_id)

    def _holding(self, product: str) -> list[str]:
        return [version for version in self.version_ids.values() if product in results.products_of(self.store, version)]

    def _required(self, product: str) -> list[str]:
        if holding := self._holding(product):
            return holding
        raise LookupError(f"none of the needed jobs {list(self.version_ids)} gave {product!r}")


@dataclass(frozen=True)
class Work(Inputs):
    """A job's own inputs, its baseline's, its settings, a place for its arrays, and the workers."""

    baseline: Inputs
    settings: Mapping[str, Any]  # by the dotted names that the job declares; None if optional and not given
    edits: pd.DataFrame  # `kind`, `shot`, `depth` and `time`, oldest first
    output: ArrayWriter  # can be sent to the workers
    workers: Workers
    advance: Callable[[int, int], None]  # takes how many items are done, and of how many

    def path(self, file_name: str) -> Path:
        """Where a file that a setting or a parameter names lies."""
        return self.store.folder / file_name

    def map(self, function: Callable[..., Returned], items: Iterable[Item], *shared: Any) -> list[Returned]:
        """`function(item, *shared)` for each item, on the workers. All three are pickled, and so are the results."""
        return list(self.stream(function, items, *shared))

    def stream(self, function: Callable[..., Returned], items: Iterable[Item], *shared: Any) -> Iterator[Returned]:
        """Like `map`, and in the same order, but with only a few results in memory at a time."""
        items = list(items)
        for done, result in enumerate(self.workers.stream(function, items, shared), start=1):
            self.advance(done, len(items))
            yield result
