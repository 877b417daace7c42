"""Turns the cells of a table's column into numbers or dates, however they were typed."""

import re
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Literal, TypeAlias

import numpy as np

from ingest.readers.units import Units, plain
from monitor.arrays import Floats

DecimalMark: TypeAlias = Literal[".", ","]

_BLANKS = frozenset(("", "-", "--", "—", "–", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none"))  # noqa: RUF001
NULL_NUMBERS = (-999.25, -9999.25, -9999.0, -99999.0)
_GROUPING_SPACE = re.compile(r"(?<=\d)[\s'’](?=\d{3}(\D|$))")  # noqa: RUF001
_NUMBER = re.compile(r"([+-]?[\d.,]*\d[\d.,]*(?:[eEdD][+-]?\d+)?)\s*(\D\S*)?")
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}
_MOST_THOUSANDS = 20  # in a depth or a time: 1.500 may be fifteen hundred, but 600.000 has decimals
_DAY_AND_MONTH = re.compile(r"(\d{1,2})([./-])(\d{1,2})\2\d{2,4}(?!\d)")


class BadCell(ValueError):
    """A cell that cannot be read, and why."""

    def __init__(self, cell: str, reason: str) -> None:
        super().__init__(reason)
        self.cell = cell


def is_blank(cell: str) -> bool:
    """Whether a cell says that there is no value."""
    return cell.lower() in _BLANKS


def _digits_and_unit(cell: str) -> tuple[str, str] | None:
    match = _NUMBER.fullmatch(_GROUPING_SPACE.sub("", cell.lstrip("'").replace("\N{MINUS SIGN}", "-")))
    return (match[1], match[2] or "") if match else None


def is_number(cell: str) -> bool:
    """Whether a cell holds a number, with or without a unit."""
    return _digits_and_unit(cell) is not None


def common_unit(cells: Iterable[str]) -> str:
    """The unit that the first value of a column is written with, as in "120 ft"; or ""."""
    return next((parts[1] for cell in cells if (parts := _digits_and_unit(cell))), "")


def decimal_mark(cells: Iterable[str], separator: str) -> DecimalMark:
    """The decimal mark of a table, from all its numbers: 1,234 alone could be either.

    >>> decimal_mark(["1,234", "0,5"], ";"), decimal_mark(["1,234", "0.5"], ",")
    (',', '.')
    """
    doubtful: dict[str, str] = {}
    largest = 0.0
    for cell in cells:
        digits = (_digits_and_unit(cell) or ("", ""))[0]
        if marks := re.findall("[.,]", digits):
            last: DecimalMark = marks[-1]
            if not _GROUPED[last].fullmatch(digits):
                return last
            if len(marks) > 1:
                return "," if last == "." else "."
            doubtful[last], largest = cell, max(largest, abs(float(digits.replace(last, "."))))
    if separator == ";" and list(doubtful) == ["."] and largest < _MOST_THOUSANDS:
        raise BadCell(
            doubtful["."], "may have a decimal point or a thousands point. Add a decimal place, or remove the point"
        )
    if "," not in doubtful:
        return "."
    if separator == ";" and "." not in doubtful:  # spreadsheets use semicolons because their commas are decimal
        return ","
    raise BadCell(doubtful[","], "may have a decimal comma or a thousands comma. Write the numbers as 1234.5")


def numbers(cells: Sequence[str], mark: DecimalMark, units: Units | None, factor: float) -> Floats:
    """The cells' values times `factor`, or times that of a unit written in the cell itself. Blank cells are NaN."""
    values = np.full(len(cells), np.nan)
    grouping = "," if mark == "." else "."
    for index, cell in enumerate(cells):
        if is_blank(cell):
            continue
        digits, unit = _digits_and_unit(cell) or ("", "")
        if grouping in digits and _GROUPED[grouping].fullmatch(digits.split(mark)[0]):
            digits = digits.replace(grouping, "")
        try:
            value = float(digits.replace(mark, ".").lower().replace("d", "e")) if grouping not in digits else np.nan
        except ValueError:
            value = np.nan
        if not np.isfinite(value) or (unit and plain(unit) not in (units or {})):
            raise BadCell(cell, "is not a number like the others. Correct it, or leave the cell empty")
        if value not in NULL_NUMBERS:
            values[index] = value * (units[plain(unit)] if unit and units else factor)
    return values


def dates(cells: Sequence[str]) -> list[datetime | None]:
    """The cells' dates. Whether the day or the month comes first is told from the whole column."""
    from dateutil import parser

    numeric = [match for cell in cells if (match := _DAY_AND_MONTH.match(cell))]
    day_first = any(int(match[1]) > 12 or match[2] == "." for match in numeric)
    month_first = any(int(match[3]) > 12 for match in numeric)
    if day_first == month_first and (unclear := [match.string for match in numeric if match[1] != match[3]]):
        raise BadCell(unclear[0], "may have the day or the month first. Write the dates as 2024-12-31")

    def parse(cell: str) -> datetime:
        try:
            # Two defaults show up a part that the cell lacks, and that would else be taken from today's date.
            first, second = (
                parser.parse(
                    cell,
                    default=datetime(year, 1, 1),
                    dayfirst=day_first and bool(_DAY_AND_MONTH.match(cell)),
                    ignoretz=True,
                )
                for year in (2000, 2004)
            )
            if first == second and 1900 <= first.year <= 2200:
                return first
        except (ValueError, ArithmeticError):
            pass
        raise BadCell(cell, "is not a date. Write it as 2024-12-31")

    return [None if is_blank(cell) else parse(cell) for cell in cells]
