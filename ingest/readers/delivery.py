"""Puts the files of one survey together, and works out what and where each trace is."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from ingest.readers import auxiliary, components, coordinates, levels, records
from ingest.readers.formats import scan_file
from ingest.readers.geometry_table import Geometry, read_geometry
from ingest.readers.layout import read_layout
from ingest.readers.scan import LengthUnit, Read, Scan
from ingest.readers.survey_files import SurveyFiles, header_fields, sample_interval
from monitor.delivery import AUXILIARY_COMPONENTS, SEISMIC_COMPONENTS, TRACE_COLUMNS, Delivery
from monitor.errors import InputError
from monitor.site.settings import Well
from monitor.text import plural

_MOST_FILE_NOTES = 5


def open_delivery(
    files: Sequence[Path],
    *,
    well: Well,
    crs: str | None,
    geometry: Path | None = None,
    layout: Path | None = None,
    dt: float | None = None,
    units: LengthUnit | None = None,
    pilot: Path | None = None,
) -> Delivery:
    """Read the headers of a survey. The arguments are those of `vspmon add`."""
    if not files:
        raise InputError("No seismic file is named. Name at least one.")
    plan = read_layout(layout)
    scans = [scan_file(path, plan) for path in files]
    table = read_geometry(geometry, units) if geometry else None
    if table is None and (bare := next((scan for scan in scans if scan.fields.columns.empty), None)):
        raise InputError(f"{bare.path}: a .npy file has no headers. Give a --geometry table, and --dt in seconds.")
    notes = [*_file_notes(scans), *(table.notes if table else ())]
    survey = SurveyFiles(scans, sample_interval(scans, dt, notes), plan, well, crs, notes)

    traces = header_fields(scans, units or plan.units)
    if traces["feet"].any():
        notes.append("Lengths in the headers are in feet" + ("." if units or plan.units else ", as they say."))
    traces["component"] = components.from_codes(traces, survey)
    traces = coordinates.from_headers(traces, survey)
    if table:
        traces = _override(traces, table)
    traces = traces.fillna({"delay": 0.0, "shot": 1.0})

    seismic = _place(traces, survey, table)
    extra, stray_pilots = auxiliary.attach(seismic, traces[traces["component"].isin(AUXILIARY_COMPONENTS)], survey)
    read: Read = survey.read
    if pilot or len(stray_pilots) == 1:
        extra = extra[extra["component"] != "PILOT"] if pilot else extra
        numbers = seismic["record"][~seismic["record"].isin(extra["record"][extra["component"] == "PILOT"])].unique()
        sweeps = auxiliary.read_pilots(pilot, numbers, survey) if pilot else (read, stray_pilots.repeat(len(numbers)))
        read = auxiliary.with_pilots(read, len(traces), *sweeps)
        added = pd.DataFrame(
            {"record": numbers, "component": "PILOT", "delay": 0.0}, len(traces) + np.arange(len(numbers))
        )
        extra = pd.concat([extra, auxiliary.with_sources(added, seismic)])

    kept = pd.concat([seismic, extra]).sort_index() if len(extra) else seismic
    kept = kept.assign(shot=kept["record"])[list(TRACE_COLUMNS)]
    if kept["delay"].any():
        low, high = kept["delay"].min() * 1e3, kept["delay"].max() * 1e3
        notes.append(f"Recording starts {low:g}{f' to {high:g}' if high > low else ''} ms after the shot.")
    others = (*(table.files if table else ()), *(path for path in (layout, pilot) if path))
    return Delivery((*files, *others), survey.dt, survey.sample_count, kept, read, tuple(notes))


def _file_notes(scans: Sequence[Scan]) -> list[str]:
    notes = [(f"{scan.path.name}: " if len(scans) > 1 else "") + note for scan in scans for note in scan.notes]
    if len(notes) > _MOST_FILE_NOTES:
        notes[_MOST_FILE_NOTES:] = [f"There are {len(notes) - _MOST_FILE_NOTES} more such notes on the files."]
    if len(counts := {scan.sample_count for scan in scans}) > 1:
        notes.append(f"The files have {min(counts)} to {max(counts)} samples a trace; the short ones get zeros.")
    return notes


def _override(traces: pd.DataFrame, table: Geometry) -> pd.DataFrame:
    traces = table.override(traces)
    if table.gives("depth", "md") and not table.gives("component"):
        # A trace to which the table gives a depth is wanted, whatever its code.
        marked = traces["component"].isin(SEISMIC_COMPONENTS)
        wanted = traces[["depth", "md"]].notna().any(axis=1)
        traces.loc[wanted & ~marked, "component"] = components.UNMARKED
    return traces


def _place(traces: pd.DataFrame, survey: SurveyFiles, table: Geometry | None) -> pd.DataFrame:
    """The seismic traces, each with its record, component, source and receiver."""

    def given(*names: str) -> bool:
        return table is not None and table.gives(*names)

    marks = traces["component"]
    if not marks.isin((*SEISMIC_COMPONENTS, components.UNMARKED)).any():
        raise survey.error(
            "by its trace code (byte 29), no trace is from a geophone or a fibre. Say what each code means in a "
            '--layout file, as in component_codes = {11 = "Z"}, or give the components with --geometry.'
        )
    unused = [*AUXILIARY_COMPONENTS, components.SKIP]
    if not (marks == components.UNMARKED).any():  # else they keep their place in the order of components
        unused.append(components.DEAD)
    seismic = coordinates.place_sources(traces[~marks.isin(unused)], survey)
    if table and given("depth", "md") and seismic[records.POSITION].isna().all(axis=None):
        raise InputError(
            f"{table.files[0]}: it does not say where the source is. Add the columns source_x and source_y, or offset."
        )
    seismic = levels.place_receivers(seismic, survey, from_table=given("depth", "md"))
    optional = given("depth", "md") and not given("source_elevation", "source_depth")
    seismic = levels.place_ground(seismic, survey, optional=optional)
    seismic = coordinates.check_positions(
        seismic,
        survey,
        optional_receivers=given("depth", "md") and not given("receiver_x"),
        stated=given("offset", "source_x"),
    )
    seismic = components.by_order(records.unify_sources(seismic, survey), survey)
    useless = (components.SKIP, components.DEAD)
    if count := len(marks.index[marks.isin(useless)].union(seismic.index[seismic["component"].isin(useless)])):
        survey.notes.append(f"Left out: {plural(count, 'trace')} marked as dead, or as of no use here.")
    seismic = seismic[seismic["component"].isin(SEISMIC_COMPONENTS)]
    if seismic.empty:
        raise survey.error("component_order leaves no trace of a geophone or a fibre. Name Z, H1, H2 or DAS in it.")
    return records.number_records(seismic, survey, from_table=given("shot") and given("depth", "md"))
