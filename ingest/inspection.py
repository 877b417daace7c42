"""What files hold and how they would be read, for `inspect` and for the app. Nothing is stored."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ingest.readers import checkshots, deviation, geometry_table, operations, picks
from ingest.readers.delivery import open_delivery
from ingest.readers.formats import scan_file
from ingest.readers.header_words import HeaderWord, describe_words
from ingest.readers.headings import column_names
from ingest.readers.las import is_las, read_las
from ingest.readers.layout import Layout, read_layout
from ingest.readers.logs import read_logs
from ingest.readers.scan import LengthUnit, Scan
from ingest.readers.sps import is_sps
from ingest.readers.survey_files import header_fields
from ingest.readers.table import read_table
from ingest.readers.table_rows import is_workbook
from monitor.delivery import SEISMIC_COMPONENTS, Delivery
from monitor.errors import InputError
from monitor.physics.well_path import WellPath
from monitor.site.settings import Well
from monitor.text import is_text, open_input, read_text

_PEEK = 4096


@dataclass(frozen=True)
class FileReport:
    """One file. `facts` are plain numbers, words and [low, high] ranges, in metres and seconds."""

    path: Path
    kind: str
    facts: dict[str, Any]
    notes: Sequence[str] = ()


@dataclass(frozen=True)
class SurveyReport:
    """The seismic files together, as `add` would read them; or the `problem` with which it would refuse them."""

    well: Well
    well_assumed: bool  # from the headers, for want of a site
    text: str  # of the first file, as are the words
    words: list[HeaderWord]
    layout: Layout
    delivery: Delivery | None = None
    problem: str | None = None
    facts: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Inspection:
    files: list[FileReport]
    survey: SurveyReport | None


def inspect_files(
    files: Sequence[Path],
    *,
    well: Well | None = None,
    crs: str | None = None,
    geometry: Path | None = None,
    layout: Path | None = None,
    dt: float | None = None,
    units: LengthUnit | None = None,
) -> Inspection:
    """Describe seismic files, logs and tables. A file that cannot be read at all is an InputError."""
    plan = read_layout(layout)
    scans = {path: scan_file(path, plan) for path in files if not _is_document(path)}
    reports = [_seismic(scans[path]) if path in scans else _document(path, units) for path in files]
    if not scans:
        return Inspection(reports, None)

    first = next(iter(scans.values()))
    words = describe_words(first.headers, first.fields["shot"].to_numpy(), plan) if first.headers else []
    chosen = well or _assumed_well(list(scans.values()), geometry, units or plan.units)
    known = (chosen, well is None, first.text, words, plan)
    try:
        delivery = open_delivery(
            list(scans), well=chosen, crs=crs, geometry=geometry, layout=layout, dt=dt, units=units
        )
    except InputError as error:
        return Inspection(reports, SurveyReport(*known, problem=str(error)))
    return Inspection(reports, SurveyReport(*known, delivery, facts=survey_facts(delivery, chosen)))


def _is_document(path: Path) -> bool:
    with open_input(path) as file:
        return is_text(file.read(_PEEK)) or (path.suffix.lower() in (".xlsx", ".xls") and is_workbook(path))


def _seismic(scan: Scan) -> FileReport:
    intervals = sorted(set(scan.intervals.values()))
    facts = {
        "format": scan.description,
        "traces": len(scan.fields),
        "samples": scan.sample_count,
        "dt": intervals[0] if len(intervals) == 1 else None,
        "units": scan.units,
    }
    disagreement = [f"By {place}, the interval is {value * 1e3:g} ms." for place, value in scan.intervals.items()]
    return FileReport(scan.path, "seismic", facts, [*scan.notes, *(disagreement if len(intervals) > 1 else ())])


def _document(path: Path, units: LengthUnit | None) -> FileReport:
    text = "" if is_workbook(path) else read_text(path)
    vertical = WellPath.vertical()
    if is_las(text):
        logs, notes = read_logs(path, vertical)
        curves = ", ".join(
            f"{curve.mnemonic} ({curve.unit})" if curve.unit else curve.mnemonic for curve in read_las(path)[0]
        )
        return FileReport(path, "logs", {"curves": curves, **_ranges(logs.drop(columns="depth"))}, notes)
    if is_sps(text):
        return FileReport(path, "SPS shot positions", _ranges(geometry_table.read_geometry(path, units).rows))

    if column_names(path, deviation.COLUMNS) >= {"md", "inclination"}:
        well_path, notes = deviation.read_deviation(path, units)
        return FileReport(path, "deviation survey", _ranges(well_path.stations), notes)
    for kind, column in (("injection table", operations.TONNES), ("pressure table", operations.PRESSURE)):
        if column_names(path, (operations.DATE, column)) == {"date", column.name}:
            rows = read_table(path, (operations.DATE, operations.WELL, column)).rows
            dates = f"{rows['date'].min():%F} to {rows['date'].max():%F}"
            return FileReport(path, kind, _ranges(rows.drop(columns="date")) | {"dates": dates})
    named = column_names(path, geometry_table.COLUMNS)
    if "shot" in named and "time" in column_names(path, picks.COLUMNS):
        table, notes = picks.read_picks(path, units)
        return FileReport(path, "picks", _ranges(table), notes)
    if column_names(path, checkshots.COLUMNS) & {"owt", "twt", "time"}:
        table, notes = checkshots.read_checkshots(path, vertical, 0.0)
        return FileReport(path, "check shots", _ranges(table.drop(columns="depth")), notes)
    if named:
        geometry = geometry_table.read_geometry(path, units)
        return FileReport(path, "geometry table", _ranges(geometry.rows), geometry.notes)
    raise InputError(
        f"{path}: this text is not LAS or SPS, and no line names the columns of a table that vspmon reads. "
        "docs/files.md lists the names."
    )


def _ranges(table: pd.DataFrame) -> dict[str, Any]:
    """The number of rows, and the range or the distinct words of each column that has values."""
    facts: dict[str, Any] = {"rows": len(table)}
    for name, column in table.dropna(axis=1, how="all").items():
        numeric = column.dtype.kind in "iuf"
        facts[str(name)] = (
            [float(column.min()), float(column.max())] if numeric else ", ".join(column.dropna().unique())
        )
    return facts


def _assumed_well(scans: Sequence[Scan], geometry: Path | None, units: LengthUnit | None) -> Well:
    """A well where the receivers are, or else amid the sources, at the height of their ground."""
    traces = header_fields(scans, units)
    if geometry:
        traces = geometry_table.read_geometry(geometry, units).rows.reindex(columns=traces.columns)
    typical = traces.drop(columns="component").astype(float).median().where(np.isfinite, 0.0)
    place = "receiver" if typical["receiver_x"] or typical["receiver_y"] else "source"
    elevation, heights = typical["source_elevation"], traces["receiver_elevation"]
    if heights.min() < 0 < heights.max() < np.inf:  # true elevations, and the wellhead is above them all
        elevation = max(elevation, heights.max())
    return Well.model_validate(
        {"name": "(assumed)", "x": typical[f"{place}_x"], "y": typical[f"{place}_y"], "elevation": elevation}
    )


def survey_facts(delivery: Delivery, well: Well) -> dict[str, Any]:
    """Counts, and the range of each of a survey's fields."""
    traces = delivery.traces
    seismic = traces[traces["component"].isin(SEISMIC_COMPONENTS)]
    depth = seismic["depth"].fillna(well.elevation - seismic["receiver_elevation"])
    offset = np.hypot(seismic["source_x"] - well.x, seismic["source_y"] - well.y).fillna(seismic["offset"])
    facts = {
        "traces": len(traces),
        "samples": delivery.sample_count,
        "dt": delivery.dt,
        "records": seismic["shot"].nunique(),
        "source_positions": len(seismic[["source_x", "source_y", "offset"]].drop_duplicates()),
        "levels": depth.fillna(seismic["md"]).round(2).nunique(),
        "components": ", ".join(traces["component"].unique()),
    }
    ranges = _ranges(seismic.assign(depth=depth, offset=offset).drop(columns=["component", "receiver_elevation"]))
    return facts | {name: value for name, value in ranges.items() if name != "rows"}
