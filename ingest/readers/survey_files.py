"""The seismic files of one survey as a single run of traces, and the settings under which they are read."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ingest.readers.layout import LENGTH_FIELDS, Layout
from ingest.readers.scan import LengthUnit, Scan, check_size
from ingest.readers.trace_headers import STANDARD_BYTES
from ingest.readers.units import FOOT
from monitor.arrays import Integers, Traces
from monitor.errors import InputError
from monitor.limits import MAX_SAMPLE_INTERVAL, MIN_SAMPLE_INTERVAL
from monitor.site.settings import Well

_SAME_INTERVAL = 1e-6  # relative


@dataclass(frozen=True)
class SurveyFiles:
    """Files whose traces are numbered through from 0, with the settings under which they are read."""

    scans: Sequence[Scan]
    dt: float
    layout: Layout
    well: Well
    crs: str | None
    table_columns: frozenset[str]  # the fields that a geometry table gives
    notes: list[str]

    @property
    def name(self) -> str:
        """How a message names the files."""
        return str(self.scans[0].path) + (f" and {len(self.scans) - 1} more" if len(self.scans) > 1 else "")

    @property
    def sample_count(self) -> int:
        return max(scan.sample_count for scan in self.scans)

    def tabled(self, *names: str) -> bool:
        """Whether a geometry table gives any of these fields."""
        return not self.table_columns.isdisjoint(names)

    def dispensable(self, name: str) -> bool:
        """Whether a field comes from headers that a table has taken over from, and may be dropped if it is wrong."""
        return self.tabled("depth", "md") and not self.tabled(name)

    def error(self, problem: str) -> InputError:
        return InputError(f"{self.name}: {problem}")

    def locate(self, row: int) -> str:
        """How a message names a trace."""
        file = int(self._file_of(np.array(row)))
        return f"trace {row - self._first_rows[file] + 1}" + (
            f" of {self.scans[file].path.name}" if len(self.scans) > 1 else ""
        )

    def read(self, rows: Integers) -> Traces:
        """The samples of some traces, padded with zeros to the longest of the survey."""
        rows = np.asarray(rows, np.int64)
        if len(self.scans) == 1:
            return self.scans[0].read(rows)
        samples = np.zeros((len(rows), self.sample_count), self._type)
        files = self._file_of(rows)
        for file in np.unique(files):
            scan, wanted = self.scans[file], files == file
            samples[wanted, : scan.sample_count] = scan.read(rows[wanted] - self._first_rows[file])
        return samples

    def _file_of(self, rows: Integers) -> Integers:
        return np.searchsorted(self._first_rows, rows, side="right") - 1

    @cached_property
    def _first_rows(self) -> Integers:
        return np.cumsum([0, *(len(scan.fields) for scan in self.scans[:-1])])

    @cached_property
    def _type(self) -> np.dtype[np.floating]:
        return np.result_type(*{scan.read(np.arange(0)).dtype for scan in self.scans})


def header_fields(scans: Sequence[Scan], units: LengthUnit | None) -> pd.DataFrame:
    """A row per trace with every field, in metres or NaN; its `file`; and whether it was in `feet`."""
    check_size(scans[0].path, sum(len(scan.fields) for scan in scans), 0)
    counts = [len(scan.fields) for scan in scans]
    fields = pd.concat([scan.fields for scan in scans], ignore_index=True)
    fields = fields.reindex(columns=[*STANDARD_BYTES, "depth", "md"])
    fields["file"] = np.repeat(np.arange(len(scans), dtype=np.int32), counts)
    fields["feet"] = np.repeat([(units or scan.units) == "ft" for scan in scans], counts)
    if fields["feet"].any():
        fields.loc[fields["feet"], list(LENGTH_FIELDS)] *= FOOT
    return fields


def sample_interval(scans: Sequence[Scan], dt: float | None, notes: list[str]) -> float:
    """The survey's sample interval: that of --dt, or else the one that all headers agree on."""
    stated = [(scan, place, value) for scan in scans for place, value in scan.intervals.items()]
    if dt is not None:
        check_interval(dt, f"--dt {dt:g}", "It is in seconds: 2 ms is --dt 0.002.")
        if other := next((value for *_, value in stated if abs(value / dt - 1) > _SAME_INTERVAL), None):
            notes.append(f"The sample interval is {dt * 1e3:g} ms, from --dt; the headers say {other * 1e3:g} ms.")
        return dt
    if silent := next((scan for scan in scans if not scan.intervals), None):
        raise InputError(f"{silent.path}: it does not state its sample interval. Give it in seconds, as in --dt 0.002.")
    first, first_place, interval = stated[0]
    for scan, place, value in stated:
        if abs(value / interval - 1) <= _SAME_INTERVAL:
            continue
        if scan is first or len(scan.intervals) > 1:
            (place, value), (other_place, other) = list(scan.intervals.items())[:2]
            raise InputError(
                f"{scan.path}: {place} gives a sample interval of {value * 1e3:g} ms, but {other_place} gives "
                f"{other * 1e3:g} ms. Say which is right, in seconds, as in --dt {value:g}."
            )
        raise InputError(
            f"{scan.path}: its sample interval is {value * 1e3:g} ms, but that of {first.path.name} is "
            f"{interval * 1e3:g} ms. Add them as separate surveys, or give the true interval with --dt."
        )
    check_interval(interval, f"{first.path}: {first_place}", "Give the true one in seconds, as in --dt 0.002.")
    return interval


def check_interval(dt: float, place: str, cure: str) -> None:
    """Refuse a sample interval that no seismic recording has."""
    if not MIN_SAMPLE_INTERVAL <= dt <= MAX_SAMPLE_INTERVAL:
        raise InputError(
            f"{place} gives a sample interval outside the limits of {MIN_SAMPLE_INTERVAL:g} to "
            f"{MAX_SAMPLE_INTERVAL:g} s. {cure}"
        )
