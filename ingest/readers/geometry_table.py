"""The table given to --geometry, and how it overrides the headers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from ingest.readers.components import UNMARKED
from ingest.readers.headings import Column
from ingest.readers.layout import COORDINATE_FIELDS, LEVEL_FIELDS
from ingest.readers.records import POSITION
from ingest.readers.sps import is_sps, read_sps
from ingest.readers.table import Table, read_table
from ingest.readers.table_rows import is_workbook
from ingest.readers.titles import title_unit
from ingest.readers.units import FOOT, LENGTH, TIME, plain
from monitor.delivery import SEISMIC_COMPONENTS
from monitor.errors import InputError
from monitor.limits import MAX_DEPTH
from monitor.text import plural, read_text

COMPONENT_NAMES = {
    plain(spelling): component
    for component, spellings in {
        "Z": "Z V vertical vert VZ 12",
        "H1": "H1 X HX inline 14",
        "H2": "H2 Y HY crossline xline 13",
        "DAS": "DAS fibre fiber",
        "PILOT": "pilot sweep",
        "MONITOR": "monitor",
    }.items()
    for spelling in spellings.split()
}

SHOT_NAMES = (
    "ffid",
    "fldr",
    "record",
    "field record",
    "shot number",
    "shot no",
    "shot id",
    "record number",
    "shot point",
)
DEPTH_NAMES = ("tvd", "receiver depth", "rec depth", "true vertical depth", "geophone depth", "tvdkb", "tvdrt")
MD_NAMES = ("measured depth", "receiver md", "mdkb", "mdrt", "along hole depth", "ahd")


def _length(name: str, *synonyms: str) -> Column:
    return Column(name, synonyms, LENGTH, required=False)


def _coordinates(name: str, *prefixes: str) -> list[Column]:
    return [
        _length(f"{name}_{axis}", *(f"{prefix} {word}" for prefix in (name, *prefixes) for word in (axis, *words)))
        for axis, words in (("x", ("easting", "east")), ("y", ("northing", "north")))
    ]


COLUMNS = (
    Column("shot", SHOT_NAMES, required=False),
    Column("component", ("comp", "cmp"), kind="text", required=False),
    Column("delay", ("recording delay", "start time"), TIME, required=False),
    _length("depth", *DEPTH_NAMES),
    _length("md", *MD_NAMES),
    _length("offset", "source offset", "horizontal offset"),
    _length("source_depth", "shot depth", "src depth", "sdepth", "hole depth", "charge depth"),
    _length("source_elevation", "shot elevation", "source elev", "src elev", "shot elev", "selev"),
    *_coordinates("source", "shot", "src", "sou", "s"),
    *_coordinates("receiver", "rec", "rcv", "group", "g", "r"),
)


@dataclass(frozen=True)
class Geometry:
    """Rows in metres and seconds: one for each trace in file order, or one for each `shot` or SPS `point`."""

    files: list[Path]
    rows: pd.DataFrame
    feet: bool = False  # its coordinates were converted only because --units or the title said so
    notes: tuple[str, ...] = ()
    empty_lines: Sequence[int] = ()

    def gives(self, *names: str) -> bool:
        return any(name in self.rows for name in names)

    def override(self, traces: pd.DataFrame) -> pd.DataFrame:
        """The traces' header fields, with all that the table gives in their place."""
        by_trace = self.gives("depth", "md", "component") or (len(self.rows) == len(traces) and not self.gives("point"))
        rows = self._by_trace(traces) if by_trace or not self.gives("shot", "point") else self._by_record(traces)
        if self.gives("depth", "md"):
            traces[list(LEVEL_FIELDS)] = np.nan
        if self.gives("offset"):
            traces[list(COORDINATE_FIELDS)] = np.nan
        if self.gives("offset", "source_x"):
            traces = traces.assign(offset=np.nan, feet=self.feet)
        traces = traces.assign(**{name: rows[name].to_numpy() for name in rows})
        if self.gives("depth", "md"):  # a trace that has one is wanted whatever its code, and no other needs a source
            wanted = traces[["depth", "md"]].notna().any(axis=1)
            traces.loc[~wanted, POSITION] = np.nan
            if not self.gives("component"):
                traces.loc[wanted & ~traces["component"].isin(SEISMIC_COMPONENTS), "component"] = UNMARKED
            if wanted.any() and traces[POSITION].isna().all(axis=None):
                raise InputError(
                    f"{self.files[0]}: it does not say where the source is. Add source_x and source_y, or offset."
                )
        return traces

    def check_order(self, traces: pd.DataFrame, files: Sequence[Path]) -> list[str]:
        """Notes on signs that the rows are in another order than the traces. Two signs are an error."""
        if len(self.rows) != len(traces) or not self.gives("shot"):
            return []
        given, own = self.rows["shot"].to_numpy(), traces["shot"].to_numpy()
        reordered = not np.array_equal(given, own) and np.array_equal(np.sort(given), np.sort(own))
        numbers = [[int(number) for number in re.findall(r"\d+", path.name)] for path in files]
        names = [path.name for path in files]
        as_text = numbers != sorted(numbers) and names == sorted(names)  # as a shell lists them: 1, 10, 2
        order = f"Its rows go with the files in the order given: {', '.join(names[:3])}, ..."
        if reordered and as_text:
            raise InputError(
                f"{self.files[0]}: it has the headers' record numbers, but in another order. {order} Name the files "
                "in the table's order."
            )
        if reordered:
            return [f"{self.files[0].name} has the headers' record numbers in another order. Check that of its rows."]
        return [f"{self.files[0].name}: {order} Check that this is the table's order."] if as_text else []

    def _by_trace(self, traces: pd.DataFrame) -> pd.DataFrame:
        if len(self.rows) < len(traces):  # rows with no value at all may stand for traces that are not wanted
            lines = self.rows.index.union(list(self.empty_lines))[: len(traces)]
            if len(lines) == len(traces) and self.rows.index[-1] in lines:
                rows = self.rows.reindex(lines)
                return rows.fillna({"component": "Z"}) if self.gives("component") else rows
        if len(self.rows) != len(traces):
            raise InputError(
                f"{self.files[0]}: it has {plural(len(self.rows), 'row')} for {plural(len(traces), 'trace')}. Give a "
                "row for each trace, in file order; leave the depth empty for one that is not wanted."
            )
        return self.rows

    def _by_record(self, traces: pd.DataFrame) -> pd.DataFrame:
        key = "shot" if self.gives("shot") else "point"
        rows = self.rows.drop_duplicates()
        if (twice := rows.duplicated(key)).any():
            raise InputError(
                f"{self.files[0]}: {key} {rows[key][twice].iloc[0]:g} is listed with several positions. "
                + ("Keep one." if key == "shot" else "Put the relation (.xps) file beside it, under the same name.")
            )
        seismic = traces["component"].isin((*SEISMIC_COMPONENTS, UNMARKED))
        numbers = traces["shot"]
        if key == "point" and traces["source_point"][seismic].isin(rows[key]).all():
            numbers = traces["source_point"]
        if (unlisted := seismic & ~numbers.isin(rows[key])).any():
            raise InputError(
                f"{self.files[0]}: it has no position for record {numbers[unlisted].iloc[0]:g}. "
                + (
                    "Add it."
                    if key == "shot"
                    else "Its points match neither byte 17 nor byte 9: put the relation (.xps) file beside it."
                )
            )
        return rows.set_index(key).reindex(numbers)


def read_geometry(path: Path, units: str | None) -> Geometry:
    """Read a geometry table or an SPS file. `units` is that of lengths whose header names none."""
    if not is_workbook(path) and is_sps(read_text(path)):
        rows, files = read_sps(path, units)
        return Geometry(files, rows, units == "ft")
    table = read_table(path, COLUMNS, {column.name: units for column in COLUMNS if units and column.units is LENGTH})
    rows, notes = table.rows, _notes(table, units)
    if not units:
        notes += table.follow_title("depth", "depth", "md", "source_depth", "source_elevation")
        notes += table.follow_title("position", "offset", *COORDINATE_FIELDS)
    if "delay" in rows and "delay" not in table.units:
        table.refuse(rows["delay"].abs() >= 1, "delay {delay:g} has no unit. Name it 'delay (ms)' or 'delay (s)'.")
    levels = [name for name in ("depth", "md") if name in rows]
    if "component" in rows:
        names = rows["component"].fillna("Z")
        components = names.map({name: COMPONENT_NAMES.get(plain(name)) for name in names.unique()})
        wanted = rows[levels].notna().any(axis=1) if levels else True
        table.refuse(
            components.isna() & wanted, "component {component!r} is not known. Use Z, H1, H2, DAS, PILOT or MONITOR."
        )
        rows["component"] = components.fillna("Z")
    for name in ("source", "receiver"):
        if (f"{name}_x" in rows) != (f"{name}_y" in rows):
            raise InputError(f"{path}: it has only one of {name}_x and {name}_y. Give both.")
    for name in levels:
        table.refuse(
            rows[name] > MAX_DEPTH, f"{name} {{{name}:g}} m is past the limit of {MAX_DEPTH:g} m. Check its unit."
        )
    if levels and "shot" in rows:
        table.refuse(rows["shot"].isna() & rows[levels].notna().any(axis=1), "shot has no value. Fill it in.")
    feet = LENGTH[plain(units or title_unit(table.title, "position") or "m")] == FOOT and "source_x" not in table.units
    return Geometry([path], rows, feet, tuple(notes), table.empty_lines)


def _notes(table: Table, units: str | None) -> list[str]:
    notes = [f"These columns of {table.path.name} are not used: {', '.join(table.unused)}."] if table.unused else []
    lengths = [column.name for column in COLUMNS if column.units is LENGTH and column.name in table.rows]
    bare = [name for name in lengths if name not in table.units]
    said = units or title_unit(table.title, "position")
    if bare and not said and any(LENGTH[plain(table.units[name])] != 1 for name in lengths if name not in bare):
        notes.append(f"In {table.path.name}, {', '.join(bare)} name no unit, and are read in metres.")
    return notes
