"""Finds a table's header among its title lines, and the declared columns in it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, zip_longest
from pathlib import Path
from typing import Literal

from ingest.readers import cells
from ingest.readers.table_rows import Splitting, splittings
from ingest.readers.units import Units, plain

_TITLE_LINES = 200  # that may come before the header
_LINES_TO_VALUES = 4  # the first values are this near the header: units and rules may come between
_LONG_WORD, _LONGEST_NAME = 6, 80
_BRACKETS = re.compile(r"([^(\[]+)[(\[]([^)\]]*)[)\]]")
_SPREADSHEET_ERROR = re.compile(r"#N/A|#[A-Z/0]+[!?]")
# As in "Depth (m MD)" or "TVD (ft SS)", where the kind of depth is given with the unit.
_DEPTH_KIND = re.compile(r"(?:depth|tvd)(m|ft|)(md|tvdss|tvd|ss)(?:r?kb|rt)?(m|ft|)")
_TIME_KIND = re.compile(r"time(m?s|)(owt|twt)(m?s|)")
# The first word of a name that takes two lines, which changes what the second means.
_QUALIFIERS = ("measured", "vertical", "truevertical", "subsea", "oneway", "twoway", "corrected")


@dataclass(frozen=True)
class Column:
    """A column that a table may have. Its names match whatever their case, spaces and punctuation."""

    name: str
    synonyms: tuple[str, ...] = ()
    units: Units | None = None
    kind: Literal["number", "text", "date"] = "number"
    required: bool = True  # the table must have the column, and each row a value in it

    @cached_property
    def spellings(self) -> list[str]:
        """Best first. A long name is also known with one letter dropped."""
        name = plain(self.name)
        clipped = [name[:i] + name[i + 1 :] for i in range(1, len(name) - 1)] if len(name) > _LONG_WORD else []
        return [name, *map(plain, self.synonyms), *clipped]


@dataclass(frozen=True)
class Heading:
    column: Column
    place: int
    unit: str  # as it is written, or ""
    rank: int  # of its spelling


@dataclass(frozen=True)
class Header:
    """The row that names the columns, and the places of each declared one under the best name that it has there."""

    splitting: Splitting
    index: int  # among the rows
    line: int
    cells: list[str]
    headings: dict[str, list[Heading]]


def find_header(path: Path, columns: Sequence[Column]) -> Header | None:
    """The row with values below it that names the most columns, under any separator."""
    best, best_score = None, (False, 0)
    for splitting in splittings(path):
        rows = list(islice(splitting.rows(), _TITLE_LINES))
        for index, (line, whole) in enumerate(rows):
            if any(map(cells.is_number, uncommented(whole)[:1])):
                continue
            below = list(islice((row for _, row in rows[index + 1 :] if any(uncommented(row))), _LINES_TO_VALUES))
            row = whole if _numbers_rows(whole, below, splitting) else uncommented(whole)
            above = uncommented(rows[index - 1][1]) if index else []
            names = _qualified(row, above, columns) if splitting.separator != " " or len(above) == len(row) else row
            if not (headings := _headings(names, columns)):
                continue
            header = Header(splitting, index, line, names, headings)
            if (score := (any(_holds_values(uncommented(row), header) for row in below), len(headings))) > best_score:
                best, best_score = header, score
    return best


def _numbers_rows(row: list[str], below: list[list[str]], splitting: Splitting) -> bool:
    """Whether a row starts with a '#' that is the name of a column, and no mark of a comment."""
    counted = (values for values in below if values[0].isdigit())
    return row[:1] == ["#"] and any(
        len(values) >= len(row) or splitting.separator not in (" ", "\t") for values in counted
    )


def _qualified(row: list[str], above: list[str], columns: Sequence[Column]) -> list[str]:
    """The names of a row, each with the word above it where the two make one name."""
    return [
        f"{word} {name}" if name and plain(word) in _QUALIFIERS and _heading(f"{word} {name}", 0, columns) else name
        for name, word in zip_longest(row, above[: len(row)], fillvalue="")
    ]


def column_names(path: Path, columns: Sequence[Column]) -> set[str]:
    """Which of the columns a table has."""
    return set(header.headings) if (header := find_header(path, columns)) else set()


def uncommented(row: list[str]) -> list[str]:
    """A row without the '#' that it may start with."""
    if not row or not row[0].startswith("#") or _SPREADSHEET_ERROR.fullmatch(row[0]):
        return row
    return [first, *row[1:]] if (first := row[0].lstrip("# ")) else row[1:]


def _holds_values(row: list[str], header: Header) -> bool:
    if header.splitting.separator == " " and len(row) != len(header.cells):
        return False
    return any(h.place < len(row) and cells.is_number(row[h.place]) for h, *_ in header.headings.values())


def _headings(row: list[str], columns: Sequence[Column]) -> dict[str, list[Heading]]:
    found: dict[str, list[Heading]] = {}
    for place, cell in enumerate(row):
        if cell and len(cell) <= _LONGEST_NAME and (heading := _heading(cell.strip("# "), place, columns)):
            found.setdefault(heading.column.name, []).append(heading)
    return {name: [h for h in same if h.rank == min(other.rank for other in same)] for name, same in found.items()}


def _heading(cell: str, place: int, columns: Sequence[Column]) -> Heading | None:
    """The column that a cell names: alone, or with a known unit after it, or with any unit in brackets."""
    whole = plain(cell)
    if kind := _DEPTH_KIND.fullmatch(whole) or _TIME_KIND.fullmatch(whole):
        whole = ("tvdss" if kind[2] == "ss" else kind[2]) + (kind[1] or kind[3])
    readings = [(column, whole, "") for column in columns]
    readings += [
        (column, spelling, unit)
        for column in columns
        for spelling in column.spellings
        if whole.startswith(spelling)
        for unit in (whole[len(spelling) :], whole[len(spelling) :].removeprefix("in"))
        if unit in (column.units or ())
    ]
    if not kind and (bracketed := _BRACKETS.fullmatch(cell)):
        readings += [(column, plain(bracketed[1]), bracketed[2].strip()) for column in columns]
    named = (Heading(c, place, unit, c.spellings.index(name)) for c, name, unit in readings if name in c.spellings)
    return next(named, None)
