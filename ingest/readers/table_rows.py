"""Splits a text file or a workbook into rows of cells, in each way that it might be meant."""

import csv
import re
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path
from typing import TypeAlias

from monitor.errors import InputError
from monitor.limits import MAX_TABLE_ROWS, MAX_TEXT_BYTES
from monitor.text import open_input, read_text

Rows: TypeAlias = Iterator[tuple[int, list[str]]]  # each with its line number

_WORKBOOK, _OLD_WORKBOOK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SEPARATORS = "\t;,|"
# Cells set apart by any white space; or by two spaces at least, so that a name may hold one.
_WORDS = re.compile(r'"[^"]*"|\S+(?: ?[(\[][^)\]]{0,20}[)\]])?')
_PHRASES = re.compile(r"\S+(?: \S+)*")
_LISTED_NAMES = re.compile(r"^BEGIN HEADER *\n((?:.*\n){1,200}?)END HEADER *$", re.MULTILINE)  # as Petrel writes them


@dataclass(frozen=True)
class Splitting:
    """The rows of a sheet, or of a text under one separator: " " for white space, "" for a sheet."""

    separator: str
    rows: Callable[[], Rows]


def splittings(path: Path) -> list[Splitting]:
    """Each way to split a file, likeliest first."""
    if is_workbook(path):
        return [Splitting("", partial(enumerate, sheet, 1)) for sheet in _sheets(path)]
    text = read_text(path)
    check_row_count(path, text.count("\n"))
    text = _LISTED_NAMES.sub(_names_in_a_row, text, count=1)
    separated = [Splitting(mark, partial(_separated, path, text, mark)) for mark in _SEPARATORS if mark in text]
    return [*separated, *(Splitting(" ", partial(_spaced, text, cell)) for cell in (_WORDS, _PHRASES))]


def is_workbook(path: Path) -> bool:
    """Whether a file is an .xlsx workbook, whatever it is named."""
    with open_input(path) as file:
        start = file.read(len(_WORKBOOK))
    if start == _OLD_WORKBOOK:
        raise InputError(f"{path}: this is an Excel 97 workbook. Save it as .xlsx or .csv.")
    return start == _WORKBOOK


def check_row_count(path: Path, count: int) -> None:
    if count > MAX_TABLE_ROWS:
        raise InputError(f"{path}: it has more than the limit of {MAX_TABLE_ROWS:,} rows. Split it, or thin it out.")


def _names_in_a_row(listing: re.Match[str]) -> str:
    """Column names that are listed one to a line, as a header that keeps the numbers of the lines below."""
    return "\n" * listing[0].count("\n") + " ".join(f'"{name.strip()}"' for name in listing[1].splitlines())


def _lines(text: str) -> Iterator[str]:
    return (match[0] for match in re.finditer(r".*\n|.+", text))


def _separated(path: Path, text: str, separator: str) -> Rows:
    reader = csv.reader(_lines(text), delimiter=separator, skipinitialspace=True)
    try:
        for row in reader:
            yield reader.line_num, [cell.strip() for cell in row]
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: {error}. Look for a quote that is never closed.") from None


def _spaced(text: str, cell: re.Pattern[str]) -> Rows:
    for number, line in enumerate(_lines(text), start=1):
        yield number, [word.strip('"') for word in cell.findall(line)]


def _sheets(path: Path) -> list[list[list[str]]]:
    import openpyxl

    sheets = []
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_TEXT_BYTES:
                raise InputError(f"{path}: it unpacks to more than {MAX_TEXT_BYTES / 1e6:,.0f} MB. Save it as .csv.")
        with path.open("rb") as file:  # given a name, openpyxl would insist on its extension
            for sheet in openpyxl.load_workbook(file, read_only=True, data_only=True).worksheets:
                sheet.reset_dimensions()
                values = islice(sheet.iter_rows(values_only=True), MAX_TABLE_ROWS + 1)
                sheets.append([["" if value is None else str(value).strip() for value in row] for row in values])
                check_row_count(path, len(sheets[-1]))
    except InputError:
        raise
    except Exception as error:  # openpyxl lets out whatever its zip and XML parsers raise
        raise InputError(f"{path}: it is damaged, or not an .xlsx workbook ({error}). Save it again as .csv.") from None
    return sheets
