"""Puts the files of one survey together, and works out what and where each trace is."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from ingest.readers import auxiliary, components, coordinates, levels, records
from ingest.readers.formats import scan_file
from ingest.readers.geometry_table import read_geometry
from ingest.readers.layout import read_layout
from ingest.readers.scan import LengthUnit, Scan
from ingest.readers.survey_files import SurveyFiles, header_fields, sample_interval
from monitor.delivery import AUXILIARY_COMPONENTS, SEISMIC_COMPONENTS, TRACE_COLUMNS, Delivery
from monitor.errors import InputError
from monitor.limits import MAX_DELAY, MAX_SAMPLES
from monitor.site.settings import Well
from monitor.text import plural

_MOST_FILE_NOTES, _MOST_CODES = 5, 8
_FEET, _METRES = (re.compile(rf"(?<![a-z])({words})\b(?!/)", re.IGNORECASE) for words in ("feet|ft", "m|met(re|er)s?"))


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
    tabled = frozenset(table.rows if table else ())
    survey = SurveyFiles(scans, sample_interval(scans, dt, notes), plan, well, crs, tabled, notes)
    coordinates.check_crs(survey)

    traces = header_fields(scans, units or plan.units)
    if traces["feet"].any():
        notes.append("Lengths in the headers are in feet" + ("." if units or plan.units else ", as they say."))
    elif not (units or plan.units or survey.tabled("depth", "md")):
        _check_metres(survey)
    traces["code"] = traces["component"]
    traces["component"] = components.from_codes(traces, survey)
    traces = coordinates.from_headers(traces, survey)
    if table:
        notes += table.check_order(traces, files)
        traces = table.override(traces)
    traces = traces.fillna({"delay": 0.0, "shot": 1.0})

    seismic = _place(traces, survey)
    extra, read = auxiliary.attach(seismic, traces, survey, pilot)
    kept = pd.concat([seismic, extra]).sort_index() if len(extra) else seismic
    kept = kept.assign(shot=kept["record"])[list(TRACE_COLUMNS)]
    _check_delays(kept["delay"], survey)
    others = (*(table.files if table else ()), *(path for path in (layout, pilot) if path))
    return Delivery((*files, *others), survey.dt, survey.sample_count, kept, read, tuple(notes))


def _file_notes(scans: Sequence[Scan]) -> list[str]:
    notes = [(f"{scan.path.name}: " if len(scans) > 1 else "") + note for scan in scans for note in scan.notes]
    if len(notes) > _MOST_FILE_NOTES:
        notes[_MOST_FILE_NOTES:] = [f"There are {len(notes) - _MOST_FILE_NOTES} more such notes on the files."]
    if len(counts := {scan.sample_count for scan in scans}) > 1:
        notes.append(f"The files have {min(counts)} to {max(counts)} samples a trace; the short ones get zeros.")
    return notes


def _check_metres(survey: SurveyFiles) -> None:
    """Doubt metres where the text header speaks of feet."""
    scan = survey.scans[0]
    if line := next((line for line in scan.text.split("\n") if _FEET.search(line)), None):
        said = f"the text header speaks of feet ({' '.join(line.split())!r})"
        if scan.units is None and not _METRES.search(scan.text):
            raise survey.error(f"it declares no unit of length, but {said}. Give --units ft, or --units m.")
        survey.notes.append(f"Lengths are read in metres, but {said}. If they are feet, give --units ft.")


def _check_delays(delays: pd.Series, survey: SurveyFiles) -> None:
    low, high = delays.min(), delays.max()
    span = f"{low * 1e3:g}{f' to {high * 1e3:g}' if high > low else ''} ms"
    if max(-low, high) > MAX_DELAY or (high - low) / survey.dt > MAX_SAMPLES:
        raise survey.error(
            f"the recording delay (byte 109, scalar at 215) is {span}, past the limit of {MAX_DELAY:g} s or of "
            f"{MAX_SAMPLES:,} samples. Give its byte and scale in a --layout file, or a delay column in --geometry."
        )
    if low or high:
        survey.notes.append(f"Recording starts {span} after the shot.")


def _place(traces: pd.DataFrame, survey: SurveyFiles) -> pd.DataFrame:
    """The seismic traces, each with its record, component, source and receiver."""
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
    seismic = levels.place_ground(levels.place_receivers(seismic, survey), survey)
    seismic = coordinates.check_positions(seismic, survey)
    seismic = components.by_order(records.unify_sources(seismic, survey), survey)
    useless = (components.SKIP, components.DEAD)
    if len(left := marks.index[marks.isin(useless)].union(seismic.index[seismic["component"].isin(useless)])):
        codes = ", ".join(f"{code:g}" for code in np.unique(traces["code"][left].fillna(0))[:_MOST_CODES])
        survey.notes.append(
            f"Left out: {plural(len(left), 'trace')} marked as dead, or as of no use here (trace code {codes})."
        )
    seismic = seismic[seismic["component"].isin(SEISMIC_COMPONENTS)]
    if seismic.empty:
        raise survey.error("component_order leaves no trace of a geophone or a fibre. Name Z, H1, H2 or DAS in it.")
    return records.number_records(seismic, survey)
