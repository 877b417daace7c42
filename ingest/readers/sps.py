"""Shot positions in SPS, the Shell Processing Support format, revisions 0 and 2.1."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from ingest.readers.units import FOOT
from monitor.errors import InputError
from monitor.text import read_text

# First and last column of each field, counted from 1, in revision 0 and in revision 2.1.
_POSITION = {"source_x": (47, 55), "source_y": (56, 65), "source_elevation": (66, 71)}
_POINT_RECORD = (
    {"line": (2, 17), "point": (18, 25), "index": (26, 26), "source_depth": (33, 36), **_POSITION},
    {"line": (2, 11), "point": (12, 21), "index": (24, 24), "source_depth": (31, 34), **_POSITION},
)
_RELATION_RECORD = (
    {"shot": (8, 11), "line": (14, 29), "point": (30, 37), "index": (38, 38)},
    {"shot": (8, 15), "line": (18, 27), "point": (28, 37), "index": (38, 38)},
)
_STATION = ["line", "point", "index"]
_LENGTHS = ["source_x", "source_y", "source_elevation", "source_depth"]
_RECORD = re.compile(r"^[SR].{45}[ \d.-]{8}\d[ \d.-]{9}\d", re.MULTILINE)
_RELATION_SUFFIXES = (".xps", ".x", ".x01")
_PARAMETER = slice(32, 80)  # of a header record


def is_sps(text: str) -> bool:
    """Whether a text holds SPS point records."""
    return bool(_RECORD.search(text)) and bool(re.match(r"\s*(H\d\d|[SR])", text))


def read_sps(path: Path, units: str | None) -> tuple[pd.DataFrame, list[Path]]:
    """Source positions in metres, and the files read.

    They are by `shot` if there are relation records, in the file or in one of the same name beside it; else by `point`.
    """
    lines = read_text(path).split("\n")
    # In revision 2.1 the point number ends in column 21, and two blanks follow. In revision 0 it runs on to column 25.
    # A number that is set to the left ends sooner, and then only the header tells.
    points = [line for line in lines if line.startswith("S") and len(line) > 23]
    declared = any(line.startswith("H00") and "2.1" in line for line in lines)
    revision = int(all(line[21:23] == "  " and (declared or line[20] != " ") for line in points))
    sources = _records(path, lines, "S", _POINT_RECORD[revision], ["point", "source_x", "source_y"])
    if sources.empty:
        raise InputError(f"{path}: it has no source (S) records. Give --geometry the SPS file of the sources.")
    sources[_LENGTHS] *= FOOT if units == "ft" else _metres_per_unit(lines)

    beside = [path.with_suffix(case(suffix)) for suffix in _RELATION_SUFFIXES for case in (str.lower, str.upper)]
    related = next((other for other in beside if other.is_file()), path)
    relations = _records(related, read_text(related).split("\n"), "X", _RELATION_RECORD[revision], ["shot", "point"])
    if relations.empty:
        return sources[["point", *_LENGTHS]], [path]
    return relations.drop_duplicates().merge(sources, on=_STATION)[["shot", *_LENGTHS]], list({path: 0, related: 0})


def _records(
    path: Path, lines: list[str], kind: str, columns: dict[str, tuple[int, int]], needed: list[str]
) -> pd.DataFrame:
    records = pd.Series({number: line for number, line in enumerate(lines, 1) if line.startswith(kind)}, dtype=str)
    table = pd.DataFrame(index=records.index)
    for name, (first, last) in columns.items():
        cells = records.str[first - 1 : last].str.strip()
        values = pd.to_numeric(cells, errors="coerce").astype(float)
        if name == "line":  # which may be a name
            table[name] = cells.where(values.isna(), values.map("{:g}".format))
        elif (bad := ~np.isfinite(values) & ((cells != "") | (name in needed))).any():
            raise InputError(
                f"{path}, line {bad.idxmax()}: columns {first}-{last} should hold the {name.replace('_', ' ')}, but "
                f"read {cells[bad].iloc[0]!r}. SPS has fixed columns; check that none has moved."
            )
        else:
            table[name] = values.fillna(1) if name == "index" else values
    return table


def _metres_per_unit(lines: list[str]) -> float:
    """From header 201, the factor to metres; or else from header 20, the name of the grid's unit."""
    headers = {line[:4].rstrip(" "): line[_PARAMETER].lower() for line in lines if line.startswith("H20")}
    if (factor := re.search(r"\d*\.\d+", headers.get("H201", ""))) and float(factor[0]):
        return float(factor[0])
    return FOOT if re.search(r"f(ee|oo)t|(\b|us)ft", headers.get("H20", "") + headers.get("H200", "")) else 1.0
