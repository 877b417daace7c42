"""LAS 1.2, 2.0 and 3.0: the curves of a file as it gives them."""

import io
import logging
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ingest.readers.cells import NULL_NUMBERS
from ingest.readers.table_rows import check_row_count
from ingest.readers.units import DENSITY, LENGTH, SLOWNESS, VELOCITY, plain
from monitor.arrays import Floats
from monitor.errors import InputError
from monitor.text import plural, read_text

_SECTION = re.compile(r"^[ \t]*~", re.MULTILINE)
_DATA_SECTION = re.compile(r"^[ \t]*~(?:A|Log_Data|Log[ \t]*(?:\||$)).*\n?", re.MULTILINE | re.IGNORECASE)
_VERSION_OR_CURVES = re.compile(r"^[ \t]*~(?:V|C|W)", re.MULTILINE | re.IGNORECASE)
_HEADER_SECTIONS = {"Version": "V", "Well": "W", "Curve": r"C(?!ORE)|LOG_DEF"}
_VALUE = re.compile(r'"[^"]*"|\S+')
_RUN_ON_NEGATIVE = re.compile(r"(?<=\d)-(?=\d)")
_DELIMITERS = {"COMMA": ",", "TAB": "\t"}
_UNITS = {*LENGTH, *SLOWNESS, *VELOCITY, *DENSITY}
_UNDECLARED_NULLS = (*NULL_NUMBERS, -999.0, 9999.0, 9999.25)


@dataclass(frozen=True)
class Curve:
    """A column of a LAS file. Nulls, and values that are not numbers, are NaN."""

    mnemonic: str
    unit: str
    values: Floats


def is_las(text: str) -> bool:
    """Whether a text has the sections of a LAS file."""
    return bool(_VERSION_OR_CURVES.search(text))


def read_las(path: Path) -> tuple[list[Curve], list[str]]:
    """The curves of a file, its index first, and notes on it.

    lasio reads the headers. It would pour the data into columns whatever the length of each line, so that a missing
    value moves the rest into the wrong curves; they are read here.
    """
    text = read_text(path)
    if not is_las(text):
        raise InputError(
            f"{path}: this is not a LAS file: it has no ~Version or ~Curve section. Export the logs as LAS."
        )
    if not (data := _DATA_SECTION.search(text)):
        raise InputError(f"{path}: it has no ~A section, so no log values. It may be cut off; copy it again.")
    check_row_count(path, text.count("\n"))
    following = _SECTION.search(text, data.end())
    end = following.start() if following else len(text)
    header = _read_header(path, text[: data.start()] + text[end:])
    items = {item.original_mnemonic.upper(): item for item in (*header.version, *header.well)}

    def stated(mnemonic: str) -> str:
        return str(items[mnemonic].value).strip().upper() if mnemonic in items else ""

    lines = enumerate(text[data.end() : end].split("\n"), start=text.count("\n", 0, data.end()) + 1)
    rows = _rows(path, lines, len(header.curves), _DELIMITERS.get(stated("DLM")), stated("WRAP"))
    values = np.fromiter((_number(cell) for row in rows for cell in row), float).reshape(-1, len(header.curves))
    if not len(values):
        raise InputError(f"{path}: its ~A section is empty, so it has no log values. Export the logs with their data.")
    nulls = np.isin(values, _UNDECLARED_NULLS) | ~np.isfinite(values)
    nulls[:, 0] &= ~(np.isfinite(values[:, 0]) & (values[:, 0] > 0))  # a depth may well be 9999 ft
    values[nulls | (values == _number(stated("NULL")))] = np.nan

    # A unit that a space parts from the dot lands in the value.
    units = [curve.unit or (curve.value if plain(str(curve.value)) in _UNITS else "") for curve in header.curves]
    start_unit = items["STRT"].unit if "STRT" in items else ""
    units[0] = units[0] or start_unit
    curves = [
        Curve(curve.original_mnemonic.upper(), unit, column)
        for curve, unit, column in zip(header.curves, units, values.T, strict=True)
    ]
    stop, last = _number(stated("STOP")), values[-1, 0]
    short = len(values) > 1 and (stop - last) * np.sign(last - values[0, 0]) > 2 * abs(last - values[-2, 0])
    notes = [f"The values end at {last:g}, but STOP is {stop:g}: the file may be cut off."] if short else []
    if abs(LENGTH.get(plain(units[0]), np.nan) / LENGTH.get(plain(start_unit), np.nan) - 1) > 0.01:
        notes.append(
            f"The depths are read in {units[0]}, as ~Curve has them, but STRT is in {start_unit}. Check which."
        )
    if _DATA_SECTION.search(text, end):
        notes.append("Only its first section of log data is read. If another holds the logs, export that one alone.")
    return curves, notes


def _read_header(path: Path, text: str) -> Any:
    import lasio

    # lasio is given only what is needed, under the titles of version 2: it trips over the other sections of version 3.
    sections = [section.partition("\n") for section in _SECTION.split(text)[1:]]
    needed = [
        f"~{name}\n" + next((body for title, _, body in sections if re.match(pattern, title.upper())), "")
        for name, pattern in _HEADER_SECTIONS.items()
    ]
    logging.getLogger("lasio").setLevel(logging.CRITICAL)
    try:
        header = lasio.read(io.StringIO("\n".join(needed)), ignore_data=True, ignore_header_errors=True)
    except Exception as error:  # lasio lets out whatever its parser meets
        raise InputError(f"{path}: its LAS headers cannot be read ({error!r}). Export the logs again.") from None
    if not len(header.curves):
        raise InputError(f"{path}: it has no ~Curve section to name its columns. Export the logs again.")
    return header


def _rows(
    path: Path, lines: Iterator[tuple[int, str]], width: int, delimiter: str | None, wrap: str
) -> Iterator[list[str]]:
    """The cells of each depth step."""
    row: list[str] = []
    number = 0
    for place, line in lines:
        if not line.strip() or line.lstrip().startswith("#"):
            continue
        number, cells = place, _split(line, delimiter, width)
        wrap = wrap or ("YES" if len(cells) == 1 else "NO")  # a wrapped step starts with its depth alone
        row += cells
        if len(row) == width:
            yield row
            row = []
        elif len(row) > width or not wrap.startswith("Y"):
            break
    if row:
        raise InputError(
            f"{path}, line {number}: it has {plural(len(row), 'value')} for {width} curves. The file is cut off, a "
            "value is missing, or two have run together. Correct the line, or export the logs again."
        )


def _split(line: str, delimiter: str | None, width: int) -> list[str]:
    if not delimiter and line.count(",") == width - 1 and (", " in line or len(line.split()) == 1):
        delimiter = ","  # undeclared; a decimal comma has no space after it
    if delimiter and delimiter in line:
        cells = re.sub(r'"[^"]*"', "text", line).split(delimiter)
        return cells[:width] if not "".join(cells[width:]).strip() else cells
    cells = _VALUE.findall(line) if '"' in line else line.split()
    if len(cells) < width:  # a wide negative number takes up the space before it
        cells = [
            part for cell in cells for part in (_RUN_ON_NEGATIVE.sub(" -", cell).split() if "." in cell else [cell])
        ]
    if len(cells) < width and len(parts := _uncrowded(cells)) == width:
        return parts
    return cells


def _uncrowded(cells: list[str]) -> list[str]:
    """The cells, with two nulls for each that holds two numbers: where one ends cannot be told."""
    return [part for cell in cells for part in (["", ""] if re.fullmatch(r"-?\d+\.\d+\.\d+", cell) else [cell])]


def _number(cell: str) -> float:
    try:
        return float(cell.replace(",", ".").replace("D", "E"))
    except ValueError:
        return np.nan
