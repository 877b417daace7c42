"""First-break picks made in another program."""

from pathlib import Path

import numpy as np
import pandas as pd

from ingest.readers.geometry_table import DEPTH_NAMES, MD_NAMES, SHOT_NAMES
from ingest.readers.headings import Column
from ingest.readers.table import read_table
from ingest.readers.units import LENGTH, TIME
from monitor.errors import InputError
from monitor.text import plural

_FIRST_BREAKS = [f"{name} {end}" for name in ("first break", "first arrival", "fb") for end in ("", "time", "pick")]
COLUMNS = (
    Column("shot", SHOT_NAMES, required=False),
    Column("depth", DEPTH_NAMES, LENGTH, required=False),
    Column("md", MD_NAMES, LENGTH, required=False),
    Column(
        "time",
        ("pick", "pick time", *_FIRST_BREAKS, "fbt", "travel time", "t"),
        TIME,
        required=False,
    ),
)
_SLOWEST_WAVE = 50.0  # m/s; depth over time is less than this only if the times are in milliseconds
_LEVEL_TOLERANCE = 0.5  # m, for depths that the other program rounded


def read_picks(path: Path, units: str | None = None) -> tuple[pd.DataFrame, list[str]]:
    """`time` in seconds, `depth` or `md`, and `shot` if there is one, by line number; and notes."""
    table = read_table(path, COLUMNS, {"depth": units, "md": units} if units else None)
    notes = [] if units else table.follow_title("depth", "depth", "md")
    level = next((name for name in ("depth", "md") if name in table.rows), None)
    if level is None or "time" not in table.rows:
        raise InputError(f"{path}: a pick table needs the columns shot, depth (or md) and time. Name them so.")
    columns = [name for name in ("shot", level) if name in table.rows]
    timed = table.rows["time"] > 0  # programs write 0, -1 or -999 for a trace that was not picked
    for name in columns:
        table.refuse(table.rows[name].isna() & timed, f"{name} has no value. Fill it in, or remove the row.")
    picks = table.rows.loc[timed, [*columns, "time"]]
    if picks.empty:
        raise InputError(f"{path}: no row has a time above 0. Check that it was saved whole.")
    if not timed.all():
        notes.append(f"Left out: {plural((~timed).sum(), 'row')} without a time.")
    if "time" not in table.units and picks[level].median() < _SLOWEST_WAVE * picks["time"].median():
        picks["time"] /= 1e3
        notes.append("The times name no unit, and are read as milliseconds, from their size.")
    return picks, notes


def match_picks(path: Path, picks: pd.DataFrame, levels: pd.DataFrame) -> pd.DataFrame:
    """The picks as `shot`, `depth` and `time`, each at the survey's own depth for that level.

    `levels` has a row for each record and level: `shot`, `depth`, `md`, and the `start` and `end` of its recording.
    """
    by = ["shot"] if "shot" in picks else []
    level = "depth" if "depth" in picks else "md"
    if not by and levels["depth"].duplicated().any():
        raise InputError(f"{path}: it has no shot column, and several records share a level. Add the record numbers.")
    wanted = picks.rename(columns={level: "level"}).reset_index().sort_values("level")
    recorded = levels.assign(level=levels[level]).astype({"shot": float}).dropna(subset="level").sort_values("level")
    found = pd.merge_asof(wanted, recorded, on="level", by=by or None, direction="nearest", tolerance=_LEVEL_TOLERANCE)
    found = found.sort_values("line")

    def refuse(bad: pd.Series, problem: str) -> None:
        if bad.any():
            row = found[bad].iloc[0]
            raise InputError(f"{path}, line {row['line']:.0f}: {problem.format(**row)}")

    if by:
        refuse(
            ~found["shot"].isin(recorded["shot"]),
            "the survey has no shot {shot:g}. Use the record numbers of its files.",
        )
    refuse(
        found["start"].isna(),
        f"no receiver lies within {_LEVEL_TOLERANCE:g} m of {level} {{level:g}} m; they run from "
        f"{levels[level].min():g} to {levels[level].max():g} m. Check the unit, the datum, and whether it is depth or "
        "md.",
    )
    refuse(
        ~found["time"].between(found["start"], found["end"]),
        "the time {time:g} s lies outside the recording, {start:g} to {end:g} s. Name the unit, as in 'time (ms)'.",
    )
    found = found.drop_duplicates(["shot", "depth", "time"])
    refuse(found.duplicated(["shot", "depth"]), "shot {shot:g} has a second, different pick at {depth:g} m. Keep one.")
    return found[["shot", "depth", "time"]].astype({"shot": np.int64})
