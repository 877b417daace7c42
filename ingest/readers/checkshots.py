"""Check-shot tables: vertical travel times at depths in a well."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from ingest.readers.geometry_table import DEPTH_NAMES, MD_NAMES
from ingest.readers.headings import Column
from ingest.readers.table import WELL, read_table
from ingest.readers.units import LENGTH, TIME, plain
from monitor.errors import InputError
from monitor.limits import MAX_DEPTH
from monitor.physics.well_path import WellPath
from monitor.text import plural

COLUMNS = (
    Column("md", MD_NAMES, LENGTH, required=False),
    Column("depth", ("dept",), LENGTH, required=False),
    Column("tvd", DEPTH_NAMES, LENGTH, required=False),
    Column("tvdss", ("tvd msl", "subsea depth", "depth msl", "tvd subsea"), LENGTH, required=False),
    Column("owt", ("one way time", "vertical time", "corrected time", "owtt"), TIME, required=False),
    Column("twt", ("two way time", "twtt", "twt picked"), TIME, required=False),
    Column("time", ("t", "travel time"), TIME, required=False),  # beside either of those, the time as it was picked
    WELL,
)
_ONE_WAY, _TWO_WAY = (re.compile(words, re.IGNORECASE) for words in (r"one.?way|\bowt", r"two.?way|\btwt"))
_AVERAGE_VELOCITY = (300.0, 9000.0)  # m/s, the bounds of the possible


def read_checkshots(path: Path, well_path: WellPath, elevation: float) -> tuple[pd.DataFrame, list[str]]:
    """`md`, `depth` and one-way vertical `time` by rising depth, and notes. Repeated levels and the time datum stay."""
    table = read_table(path, COLUMNS)
    table.refuse_other_wells()
    rows, lengths = table.rows, [name for name in ("md", "depth", "tvd", "tvdss") if name in table.rows]
    if stated := [table.units[name] for name in lengths if name in table.units]:  # one depth's unit is that of all
        rows[[name for name in lengths if name not in table.units]] *= LENGTH[plain(stated[0])]
    notes = [] if stated else table.follow_title("depth", *lengths)
    # Beside a column that is said to be vertical, a plain "depth" is the measured one.
    plain_depth = "md" if "md" not in rows and {"tvd", "tvdss"} & set(rows) else "vertical"
    rows = rows.rename(columns={"depth": plain_depth})
    place = next((name for name in ("md", "tvd", "vertical", "tvdss") if name in rows), None)
    clock = next((name for name in ("owt", "twt", "time") if name in rows), None)
    if not place or not clock:
        raise InputError(f"{path}: a check-shot table needs a column md, depth or tvdss, and a column owt or twt.")
    level = rows[place]
    if place == "tvdss":  # which some give as a height
        level = elevation + (level if level.median() >= 0 else -level)
    if level.median() < 0:
        raise InputError(f"{path}: its depths are negative. If they are heights above the sea, name the column tvdss.")
    table.refuse(level.abs() > MAX_DEPTH, f"the depth is past the limit of {MAX_DEPTH:g} m. Check its unit.")
    md = level.to_numpy() if place == "md" else well_path.md_at(level)
    if by_title := clock == "time" and _TWO_WAY.search(table.title) and not _ONE_WAY.search(table.title):
        notes.append("The times are read as two-way, as the title says. If they are not, name their column owt.")
    time = rows[clock].to_numpy() / (2 if clock == "twt" or by_title else 1)
    if rows[clock].median() < 0:  # as Petrel counts them, upward
        time = -time
    shots = well_path.at(md)[["md", "depth"]].assign(time=time).dropna()
    if not (timed := shots[shots["time"] > 0]).size:
        raise InputError(f"{path}: no row has both a depth and a time above 0. Check that times are positive.")

    velocity = float(np.median(timed["depth"] / timed["time"]))
    if clock not in table.units and velocity < _AVERAGE_VELOCITY[1] / 1e3:
        shots["time"], velocity = shots["time"] / 1e3, velocity * 1e3
        notes.append("The times name no unit, and are read as milliseconds, from their size.")
    if not _AVERAGE_VELOCITY[0] <= velocity <= _AVERAGE_VELOCITY[1]:
        raise InputError(
            f"{path}: depth over time is {velocity:.4g} m/s, which no rock gives. "
            "Name the units in the header, as in 'md (ft)' and 'owt (ms)'."
        )
    if len(shots) < len(rows):
        notes.append(f"Left out: {plural(len(rows) - len(shots), 'row')} without a depth or a time.")
    return shots.sort_values("md", kind="stable", ignore_index=True), notes
