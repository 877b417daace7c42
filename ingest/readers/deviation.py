"""Deviation surveys."""

from pathlib import Path

import numpy as np

from ingest.readers.geometry_table import DEPTH_NAMES, MD_NAMES
from ingest.readers.headings import Column
from ingest.readers.table import WELL, Table, read_table
from ingest.readers.titles import title_unit
from ingest.readers.units import ANGLE, LENGTH, plain
from monitor.errors import InputError
from monitor.limits import MAX_DEPTH
from monitor.physics.well_path import WellPath, dogleg


def _named(north: str) -> list[str]:
    return [name for word in ("azimuth", "azim", "azi") for name in (f"{word} {north}", f"{north} {word}")]


COLUMNS = (
    Column("md", (*MD_NAMES, "depth", "dept"), LENGTH),
    Column("inclination", ("incl", "inc", "deviation", "dev", "devi", "drift", "angle", "hole angle"), ANGLE),
    Column(
        "azimuth",
        ("azim", "azi", "az", "azm", "hazi", "azim_gn", *_named("grid"), "direction", "bearing"),
        ANGLE,
        required=False,
    ),
    Column("true_azimuth", ("azim_tn", *_named("true")), ANGLE, required=False),
    Column("tvd", DEPTH_NAMES, LENGTH, required=False),
    Column("dls", ("dogleg severity",), required=False),
    WELL,
)
_SHARPEST_TURN = 150  # degrees between stations; at 180 the arc has no plane
_TVD_TOLERANCE = 2.0  # m


def read_deviation(path: Path, units: str | None = None) -> tuple[WellPath, list[str]]:
    """The well's path, and notes on it. `units` is that of lengths where the file names none."""
    table = read_table(path, COLUMNS)
    table.refuse_other_wells()
    rows, notes = table.rows, []
    if "azimuth" not in rows and "true_azimuth" in rows:
        notes.append("Its azimuths are from true north, and are taken as from grid north with no correction.")
    rows["azimuth"] = rows.get("azimuth", rows.get("true_azimuth", np.nan))
    rows.loc[(rows["inclination"] == 0) & rows["azimuth"].isna(), "azimuth"] = 0.0  # straight down has no bearing
    table.refuse(rows["azimuth"].isna(), "there is no azimuth. Give it, in a column named azimuth or azi.")
    table.refuse(rows["md"] < 0, "md {md:g} is negative. Measure it down from the well's elevation.")
    table.refuse(
        ~rows["inclination"].between(0, 180), "inclination {inclination:g} is not from 0 to 180 degrees. Correct it."
    )
    table.refuse(rows["azimuth"].abs() > 360, "azimuth {azimuth:g} is past 360 degrees. Correct it.")
    table.refuse(
        rows.duplicated("md") & ~rows.duplicated(["md", "inclination", "azimuth"]),
        "md {md:g} is listed again with other angles. Keep one of the two stations.",
    )
    if "md" not in table.units:
        unit = table.units.get("tvd") or units or _unit_from_content(table, notes)
        rows["md"] *= LENGTH[plain(unit)]
    else:
        unit = table.units["md"]
    table.refuse(rows["md"] > MAX_DEPTH, f"md {{md:g}} m is past the limit of {MAX_DEPTH:g} m. Check its unit.")

    stations = rows.drop_duplicates("md").sort_values("md")
    well_path = WellPath.from_frame(stations)
    turns = np.degrees(dogleg(well_path.tangents[:-1], well_path.tangents[1:]))
    if (turns > _SHARPEST_TURN).any():
        raise InputError(
            f"{path}: the well turns back on itself at md {well_path.md[turns.argmax() + 1]:g} m. "
            "Check the angles there: inclination is measured from straight down."
        )
    if "tvd" in stations:
        stated = stations["tvd"].to_numpy() * (1 if "tvd" in table.units else LENGTH[plain(unit)])
        misfit = np.nan_to_num(np.abs(stated - well_path.at(stations["md"])["depth"].to_numpy())).max()
        if misfit > _TVD_TOLERANCE:
            notes.append(
                f"Its own vertical depths differ by up to {misfit:.1f} m from those of its angles, which are used."
            )
    return well_path, notes


def _unit_from_content(table: Table, notes: list[str]) -> str:
    """The unit that the title names, or that the dogleg severities give away. Else metres."""
    if named := title_unit(table.title, "depth"):
        notes.append(f"Its lengths are read in {named}, as its title says.")
        return named
    stations = table.rows.drop_duplicates("md").sort_values("md")
    if "dls" in stations and (turning := (stations["dls"].to_numpy() > 0.1)[1:]).sum() >= 3:
        tangents = WellPath.from_frame(stations).tangents[-len(stations) :]
        rates = np.degrees(dogleg(tangents[:-1], tangents[1:])) / np.diff(stations["md"])
        # Drillers quote degrees per 100 ft or per 30 m.
        if abs(100 * np.median(rates[turning] / stations["dls"].to_numpy()[1:][turning]) - 1) < 0.05:
            notes.append(
                "It names no unit, and is read in feet, because its dogleg severities are per 100 units of length. "
                'If it is in metres, set deviation_units = "m" for the well in site.toml.'
            )
            return "ft"
    return "m"
