"""The table given to --geometry."""

from pathlib import Path

import pandas as pd

from ingest.readers.table import Column, read_table
from ingest.readers.units import LENGTH, TIME, plain
from monitor.errors import InputError
from monitor.limits import MAX_DEPTH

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
    "sp",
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


def read_geometry(path: Path, units: str | None) -> pd.DataFrame:
    """The rows of a geometry table, in metres and seconds. `units` is that of lengths whose header names none."""
    table = read_table(path, COLUMNS, {column.name: units or "m" for column in COLUMNS if column.units is LENGTH})
    rows = table.rows
    if "component" in rows:
        names = rows["component"].fillna("Z")
        components = names.map({name: COMPONENT_NAMES.get(plain(name)) for name in names.unique()})
        table.refuse(components.isna(), "component {component!r} is not known. Use Z, H1, H2, DAS, PILOT or MONITOR.")
        rows["component"] = components
    for name in ("source", "receiver"):
        if (f"{name}_x" in rows) != (f"{name}_y" in rows):
            raise InputError(f"{path}: it has only one of {name}_x and {name}_y. Give both.")
    for name in {"depth", "md"} & set(rows):
        table.refuse(
            rows[name] > MAX_DEPTH, f"{name} {{{name}:g}} m is past the limit of {MAX_DEPTH:g} m. Check its unit."
        )
    return rows
