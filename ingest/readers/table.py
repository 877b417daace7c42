"""Tables as people save them: CSV, aligned text or xlsx, read against a declared list of columns."""

import csv
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, islice
from pathlib import Path
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd

from ingest.readers import cells
from ingest.readers.units import Units, plain
from monitor.errors import InputError
from monitor.limits import MAX_TABLE_ROWS, MAX_TEXT_BYTES
from monitor.text import open_input, read_text

Rows: TypeAlias = Iterable[tuple[int, list[str]]]  # each with its line number

_LONG_WORD = 6
_TITLE_LINES = 200  # that may come before the header
_BRACKETS = re.compile(r"(.*?)\s*[(\[]([^)\]]*)[)\]]\s*")
_WORKBOOK, _OLD_WORKBOOK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SPACES, _GAPS = " ", "  "  # any white space; or two spaces at least, so that a name may hold one


@dataclass(frozen=True)
class Column:
    """A column that a table may have. Its names match whatever their case, spaces and punctuation."""

    name: str
    synonyms: tuple[str, ...] = ()
    units: Units | None = None
    kind: Literal["number", "text", "date"] = "number"
    required: bool = True  # the table must have the column, and each row a value in it

    @cached_property
    def spellings(self) -> tuple[str, ...]:
        return tuple(plain(name) for name in (self.name, *self.synonyms))


@dataclass(frozen=True)
class Table:
    """The declared columns that a file has, in our units, indexed by line number. Empty cells are missing values."""

    path: Path
    rows: pd.DataFrame
    units: Mapping[str, str]  # of each column that states one
    title: str  # the lines above the header

    def refuse(self, bad: Any, problem: str) -> None:
        """Raise an error that names the first row at which `bad` holds. `problem` may cite its {column}s."""
        if np.any(bad):
            row = int(np.argmax(bad))
            raise InputError(f"{self.path}, line {self.rows.index[row]}: {problem.format(**self.rows.iloc[row])}")


@dataclass(frozen=True)
class _Heading:
    column: Column
    place: int
    unit: str
    rank: int  # of its spelling: the column's own name beats a synonym


def read_table(path: Path, columns: Sequence[Column], default_units: Mapping[str, str] | None = None) -> Table:
    """Read a table. `default_units` gives, by column name, the unit of a column that states none."""
    ways = _sheets(path) if is_workbook(path) else _splittings(path)
    found = [
        (len(headings), -order, -number, separator, rows, header, headings)
        for order, (separator, rows) in enumerate(ways)
        for number, header in islice(rows(), _TITLE_LINES)
        if (headings := _headings(_uncomment(header), columns))
    ]
    needed = [column.name for column in columns if column.required]
    if not found:
        raise InputError(
            f"{path}: no line names the columns. Put a line above the values with their names: "
            f"{', '.join(needed or [column.name for column in columns])}."
        )
    _, _, line, separator, rows, header, headings = max(found, key=lambda way: way[:3])
    if missing := [column for column in columns if column.required and column.name not in headings]:
        raise InputError(
            f"{path}, line {-line}: there is no column {missing[0].name!r} among {', '.join(filter(None, header))}. "
            f"Name it one of: {', '.join((missing[0].name, *missing[0].synonyms))}."
        )
    title = "\n".join(" ".join(row) for _, row in islice(rows(), -line - 1))
    body = islice(rows(), -line, None)
    return _read_body(path, _uncomment(header), headings, body, separator, default_units or {}, title)


def is_workbook(path: Path) -> bool:
    """Whether a file is an .xlsx workbook, whatever it is named."""
    with open_input(path) as file:
        start = file.read(len(_WORKBOOK))
    if start == _OLD_WORKBOOK:
        raise InputError(f"{path}: this is an Excel 97 workbook. Save it as .xlsx or .csv.")
    return start == _WORKBOOK


def _splittings(path: Path) -> list[tuple[str, Callable[[], Rows]]]:
    """The rows of a text file under each separator that it might use."""
    text = read_text(path)
    _check_rows(path, text.count("\n"))

    def rows(separator: str) -> Rows:
        for number, match in enumerate(re.finditer(r"([^\n]*)\n?", text), start=1):
            yield number, [cell.strip() for cell in _split(match[1], separator)]

    return [(s, lambda s=s: rows(s)) for s in ("\t", ";", ",", "|", _SPACES, _GAPS)]  # type: ignore[misc]


def _split(line: str, separator: str) -> list[str]:
    if separator == _GAPS:
        return re.split(r"\s{2,}|\t", line.strip())
    if separator == _SPACES:
        return (
            re.findall(r'"[^"]*"|\S+(?: ?[(\[][^)\]]*[)\]])?', line)
            if '"' in line or "(" in line or "[" in line
            else line.split()
        )
    if '"' not in line:
        return line.split(separator)
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return [line]


def _sheets(path: Path) -> list[tuple[str, Callable[[], Rows]]]:
    """The rows of each sheet of a workbook."""
    import zipfile

    import openpyxl

    try:
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_TEXT_BYTES:
                raise InputError(f"{path}: it unpacks to more than {MAX_TEXT_BYTES / 1e6:,.0f} MB. Save it as .csv.")
        with path.open("rb") as file:  # by name, openpyxl would insist on the extension
            sheets = []
            for sheet in openpyxl.load_workbook(file, read_only=True, data_only=True).worksheets:
                sheet.reset_dimensions()
                values = islice(sheet.iter_rows(values_only=True), MAX_TABLE_ROWS + 1)
                sheets.append([["" if value is None else str(value).strip() for value in row] for row in values])
                _check_rows(path, len(sheets[-1]))
    except InputError:
        raise
    except Exception as error:  # openpyxl lets out whatever its zip and XML parsers raise
        raise InputError(f"{path}: it is damaged, or not an .xlsx workbook ({error}). Save it again as .csv.") from None
    return [("", lambda rows=rows: enumerate(rows, start=1)) for rows in sheets]  # type: ignore[misc]


def _check_rows(path: Path, count: int) -> None:
    if count > MAX_TABLE_ROWS:
        raise InputError(f"{path}: it has more than the limit of {MAX_TABLE_ROWS:,} rows. Split it.")


def _uncomment(row: list[str]) -> list[str]:
    if not row or not row[0].startswith("#"):
        return row
    first = row[0].lstrip("# ")
    return [first, *row[1:]] if first else row[1:]


def _headings(header: list[str], columns: Sequence[Column]) -> dict[str, list[_Heading]]:
    """The places of each column that a row names."""
    found: dict[str, list[_Heading]] = {}
    for place, cell in enumerate(header):
        if not cell or len(cell) > 80 or cells.is_number(cell):
            continue
        cell = cell.strip('#" ')
        bracketed = _BRACKETS.fullmatch(cell)
        for column in columns:
            readings = [(cell, ""), *([bracketed.groups()] if bracketed else [])]
            suffixed = re.fullmatch(r"(.+?)(?:[ _/,.-]+in)?[ _/,.-]+([^ _]+)", cell)
            if suffixed and plain(suffixed[2]) in (column.units or {}):
                readings.append(suffixed.groups())
            named = [(spelling, unit) for name, unit in readings[::-1] if (spelling := _spelling(name, column))]
            if named:
                spelling, unit = named[0]
                found.setdefault(column.name, []).append(
                    _Heading(column, place, unit, column.spellings.index(spelling))
                )
                break
    return {name: [h for h in all_ if h.rank == min(other.rank for other in all_)] for name, all_ in found.items()}


def _spelling(name: str, column: Column) -> str | None:
    """The column's spelling that a name is, or that it is but for one dropped letter of a long word."""
    name = plain(name)
    for spelling in column.spellings:
        if name == spelling or (
            len(name) >= _LONG_WORD and spelling == plain(column.name) and name in _clipped(spelling)
        ):
            return spelling
    return None


def _clipped(word: str) -> list[str]:
    return [word[:i] + word[i + 1 :] for i in range(1, len(word) - 1)]


def _read_body(
    path: Path,
    header: list[str],
    headings: dict[str, list[_Heading]],
    body: Rows,
    separator: str,
    default_units: Mapping[str, str],
    title: str,
) -> Table:
    while not header[-1]:
        header = header[:-1]
    width = _record_width(path, header, headings)
    first = {name: places[0] for name, places in headings.items()}
    units = {name: heading.unit for name, heading in first.items() if heading.unit}
    rows = _value_rows(body, header, first, units)
    lines: list[int] = []
    texts: dict[str, list[str]] = {name: [] for name in first}
    for number, row in rows:
        spaced = separator in (_SPACES, _GAPS)
        if any(row[len(header) :]) or (spaced and len(row) % width):
            raise InputError(
                f"{path}, line {number}: it has {len(row)} values under {len(header)} column names. "
                + ("Write NaN for a missing value." if spaced else "A value that holds the separator needs quotes.")
            )
        for start in range(0, len(header), width):
            if any(record := row[start : start + width]):
                lines.append(number)
                for name, heading in first.items():
                    texts[name].append(sys.intern(record[heading.place]) if heading.place < len(record) else "")
    if not lines:
        raise InputError(f"{path}: there are no rows below the column names. Check that it was saved whole.")

    # A long table repeats its values, so each distinct cell is read once.
    distinct = {name: pd.factorize(np.array(column, object)) for name, column in texts.items()}
    values = {}
    try:
        numeric = (distinct[name][1] for name, heading in first.items() if heading.column.kind == "number")
        mark = cells.decimal_mark(chain.from_iterable(numeric), separator)
        for name, (codes, unique) in distinct.items():
            unit = units.get(name) or default_units.get(name)
            values[name] = _convert(path, first[name].column, list(unique), mark, unit)[codes]
    except cells.BadCell as bad:
        name = next(name for name in texts if name not in values and bad.cell in texts[name])
        raise InputError(f"{path}, line {lines[texts[name].index(bad.cell)]}: {name} {bad.cell!r} {bad}.") from None
    table = Table(path, pd.DataFrame(values, index=pd.Index(lines, name="line")), units, title)
    for name, heading in first.items():
        if heading.column.required:
            table.refuse(table.rows[name].isna(), f"{name} has no value. Fill it in, or remove the row.")
    return table


def _record_width(path: Path, header: list[str], headings: dict[str, list[_Heading]]) -> int:
    """The number of cells in a record: a printed table may set several records side by side."""
    names = [plain(cell) for cell in header]
    width = next(n for n in range(1, len(names) + 1) if names == names[:n] * (len(names) // n))
    for name, places in headings.items():
        if len(places) > len(names) // width:
            raise InputError(
                f"{path}: the columns {header[places[0].place]!r} and {header[places[1].place]!r} could both be "
                f"{name}. Remove or rename one."
            )
    return width


def _value_rows(
    body: Rows, header: list[str], headings: dict[str, _Heading], units: dict[str, str]
) -> Iterator[tuple[int, list[str]]]:
    """The rows that hold values. A row of units below the header goes into `units` instead."""
    behind_hash = None  # some tables have every line behind a '#'; in others such a line is a comment
    commented = []
    for number, row in body:
        hashed = bool(row) and row[0].startswith("#")
        row = _uncomment(row)
        if not re.search(r"[^\s=_|+-]", "".join(row)) or row[: len(header)] == header:
            continue
        if behind_hash is None and not commented and not any(map(cells.is_number, row)):
            below = {name: row[h.place].strip("()[]") for name, h in headings.items() if h.place < len(row)}
            if any(plain(unit) in (headings[name].column.units or {}) for name, unit in below.items()):
                units.update({name: unit for name, unit in below.items() if plain(unit)})
                continue
        if not hashed:
            behind_hash = False
            yield number, row
        elif behind_hash is None and row and cells.is_number(row[0]):
            commented.append((number, row))
    if behind_hash is None:
        yield from commented


def _convert(path: Path, column: Column, unique: list[str], mark: cells.DecimalMark, unit: str | None) -> Any:
    if column.kind == "text":
        return np.array([None if cells.is_blank(cell) else cell.strip('"') for cell in unique], object)
    if column.kind == "date":
        return pd.to_datetime(cells.dates(unique)).to_numpy()
    if unit and column.units and plain(unit) not in column.units:
        known = ", ".join({factor: name for name, factor in reversed(list(column.units.items()))}.values())
        raise InputError(f"{path}: {column.name} is in {unit!r}, a unit that is not known. Use one of: {known}.")
    return cells.numbers(unique, mark, column.units, column.units[plain(unit)] if unit and column.units else 1.0)
