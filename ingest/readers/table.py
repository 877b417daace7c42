"""Tables as people save them: CSV, aligned text or xlsx, read against a declared list of columns."""

import re
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd

from ingest.readers import cells
from ingest.readers.headings import Column, Header, find_header, uncommented
from ingest.readers.table_rows import Rows
from ingest.readers.titles import title_unit
from ingest.readers.units import LENGTH, plain
from monitor.errors import InputError
from monitor.text import plural

_CONTENT = re.compile(r"[^\s=_|+-]")  # which a blank row or a rule lacks

WELL = Column("well", ("well name", "wellbore"), kind="text", required=False)


@dataclass(frozen=True)
class Table:
    """The declared columns that a file has, in our units, indexed by line number. Empty cells are missing values."""

    path: Path
    rows: pd.DataFrame
    units: Mapping[str, str]  # of each column that states one
    title: str  # the lines above the header
    unused: Sequence[str]  # the names of the other columns
    empty_lines: Sequence[int]  # below the header, of rows whose cells are all empty

    def refuse(self, bad: Any, problem: str) -> None:
        """Raise an error that names the first row at which `bad` holds. `problem` may cite its {column}s."""
        if np.any(bad):
            row = int(np.argmax(bad))
            raise InputError(f"{self.path}, line {self.rows.index[row]}: {problem.format(**self.rows.iloc[row])}")

    def follow_title(self, subject: Literal["depth", "position"], *names: str) -> list[str]:
        """Convert those of these lengths that state no unit from the one that the title gives, and say so."""
        bare = [name for name in names if name in self.rows and name not in self.units]
        if not bare or not (unit := title_unit(self.title, subject)):
            return []
        self.rows[bare] *= LENGTH[plain(unit)]
        return [f"The title of {self.path.name} says {unit}, which is taken for the unit of {', '.join(bare)}."]

    def refuse_other_wells(self) -> None:
        """Refuse a table whose column `WELL` names more than one."""
        if "well" in self.rows:
            wells = self.rows["well"].ffill().bfill().fillna("")
            self.refuse(wells != wells.iloc[0], "a second well, {well!r}, starts here. Give each well its own table.")


def read_table(path: Path, columns: Sequence[Column], default_units: Mapping[str, str] | None = None) -> Table:
    """Read a table. `default_units` gives, by column name, the unit of a column that states none."""
    header = _checked_header(path, columns)
    declared = {name: headings[0].column for name, headings in header.headings.items()}
    units = {name: headings[0].unit for name, headings in header.headings.items() if headings[0].unit}
    empty_lines: list[int] = []
    lines, texts = _columns(path, header, _without_footer(header, _value_rows(header, units, empty_lines)))

    distinct = {name: pd.factorize(np.array(column, object)) for name, column in texts.items()}  # each is read once
    values = {}
    try:
        numeric = (distinct[name][1] for name, column in declared.items() if column.kind == "number")
        mark = cells.decimal_mark(chain.from_iterable(numeric), header.splitting.separator)
        for name, (codes, unique) in distinct.items():
            unit = units.get(name) or (default_units or {}).get(name)
            values[name] = _convert(path, declared[name], list(unique), mark, unit)[codes]
            if name not in units and declared[name].units and (own := cells.common_unit(unique)):
                units[name] = own
    except cells.BadCell as bad:
        name = next(name for name in texts if name not in values and bad.cell in texts[name])
        raise InputError(f"{path}, line {lines[texts[name].index(bad.cell)]}: {name} {bad.cell!r} {bad}.") from None

    title = "\n".join(" ".join(row) for _, row in islice(header.splitting.rows(), header.index))
    used = {heading.place for headings in header.headings.values() for heading in headings}
    unused = [cell for place, cell in enumerate(header.cells) if cell and place not in used]
    table = Table(path, pd.DataFrame(values, index=pd.Index(lines, name="line")), units, title, unused, empty_lines)
    for name in (name for name, column in declared.items() if column.required):
        table.refuse(table.rows[name].isna(), f"{name} has no value. Fill it in, or remove the row.")
    return table


def _checked_header(path: Path, columns: Sequence[Column]) -> Header:
    required = [column for column in columns if column.required]
    if (header := find_header(path, columns)) is None:
        raise InputError(
            f"{path}: no line names the columns. Put a line above the values with their names, from: "
            f"{', '.join(column.name for column in required or columns)}."
        )
    if missing := next((column for column in required if column.name not in header.headings), None):
        raise InputError(
            f"{path}, line {header.line}: there is no column {missing.name!r} among "
            f"{', '.join(filter(None, header.cells))}. Name it one of: {', '.join((missing.name, *missing.synonyms))}."
        )
    return header


def _value_rows(header: Header, units: dict[str, str], empty_lines: list[int]) -> Rows:
    """The rows that hold values. A row of units below the header goes into `units` instead."""
    commented: list[tuple[int, list[str]]] = []  # the values, if every line is behind a '#'; else comments
    begun = False
    for line, whole in islice(header.splitting.rows(), header.index + 1, None):
        row = uncommented(whole)
        if len(row) > 1 and not any(row):
            empty_lines.append(line)
        if not _CONTENT.search("".join(row)) or header.cells in (row, whole):
            continue
        if not begun and not commented and not any(map(cells.is_number, row)):
            below = {
                name: row[h.place].strip("()[]") for name, (h, *_) in header.headings.items() if h.place < len(row)
            }
            if any(plain(unit) in (header.headings[name][0].column.units or ()) for name, unit in below.items()):
                units.update({name: unit for name, unit in below.items() if plain(unit)})
                continue
        if row is whole:
            begun = True
            yield line, row
        elif not begun and cells.is_number(row[0]):
            commented.append((line, row))
    if not begun:
        yield from commented


def _without_footer(header: Header, rows: Rows) -> Rows:
    """The rows, less the remarks that follow the last one with a value."""
    worded = [first.place for first, *_ in header.headings.values() if first.column.kind != "number"]
    remarks: list[tuple[int, list[str]]] = []
    for line, row in rows:
        named = header.splitting.separator != " " and any(row[place] for place in worded if place < len(row))
        if named or any(map(cells.is_number, row)) or all(map(cells.is_blank, row)):
            yield from remarks
            remarks.clear()
            yield line, row
        else:
            remarks.append((line, row))


def _columns(path: Path, header: Header, rows: Rows) -> tuple[list[int], dict[str, list[str]]]:
    """The line number of each record, and the cells of each declared column."""
    count = max(place for place, cell in enumerate(header.cells) if cell) + 1
    width, spaced = _record_width(path, header, count), header.splitting.separator == " "
    places = {name: headings[0].place for name, headings in header.headings.items()}
    lines: list[int] = []
    texts: dict[str, list[str]] = {name: [] for name in places}
    for line, row in rows:
        if any(row[count:]) or (spaced and len(row) % width):
            raise InputError(
                f"{path}, line {line}: it has {plural(len(row), 'value')} under {count} column names. "
                + ("Write NaN for a missing value." if spaced else "A value that holds the separator needs quotes.")
            )
        for start in range(0, count, width):
            if any(record := row[start : start + width]):
                lines.append(line)
                for name, place in places.items():
                    texts[name].append(sys.intern(record[place]) if place < len(record) else "")
    if not lines:
        raise InputError(f"{path}: there are no rows below the column names. Check that it was saved whole.")
    return lines, texts


def _record_width(path: Path, header: Header, count: int) -> int:
    """The number of cells in a record: a printed table may set several records side by side."""
    names = [plain(cell) for cell in header.cells[:count]]
    width = next(size for size in range(1, count + 1) if names == names[:size] * (count // size))
    for name, (first, *others) in header.headings.items():
        if len(others) >= count // width:
            raise InputError(
                f"{path}, line {header.line}: the columns {header.cells[first.place]!r} and "
                f"{header.cells[others[0].place]!r} could both be {name}. Remove or rename one."
            )
    return width


def _convert(path: Path, column: Column, unique: list[str], mark: cells.DecimalMark, unit: str | None) -> Any:
    if column.kind == "text":
        return np.array([None if cells.is_blank(cell) else cell for cell in unique], object)
    if column.kind == "date":
        return pd.to_datetime(cells.dates(unique)).to_numpy()
    if unit and column.units and plain(unit) not in column.units:
        known = {factor: name for name, factor in reversed(list(column.units.items()))}
        raise InputError(
            f"{path}: {column.name} is in {unit!r}, which is not known as a unit of it. "
            f"Use one of: {', '.join(reversed(known.values()))}."
        )
    return cells.numbers(unique, mark, column.units, column.units[plain(unit)] if unit and column.units else 1.0)
