"""Choose a survey's files, see how they would be read, add them, and run."""

import datetime
import functools
import os
import shutil
import tempfile
import uuid
from dataclasses import replace
from pathlib import Path

import pandas as pd
import streamlit as st

from app import markup, widgets
from app.background import NewSurvey, run_state, start_run
from app.figures import geometry
from app.snapshot import Snapshot
from monitor.delivery import Delivery
from monitor.errors import InputError
from monitor.gather import offsets
from monitor.physics.well_path import WellPath
from monitor.processing.geometry import Wellhead, locate_traces, sensor_components
from monitor.store.database import ARRAY_FOLDER, DATABASE_FILE

UPLOADS = "uploads"  # the folder within a site that keeps uploaded surveys

_SEISMIC = (".sgy", ".segy", ".seg", ".su", ".sg2", ".seg2", ".dat", ".npy")
_MOST_LISTED = 5000  # files of a folder
_EARLIEST = datetime.date(1950, 1, 1)


def show(visit: widgets.Visit) -> None:
    widgets.title(
        "Add a survey", f"It is stored for well {visit.well.name}, and processed exactly as the earlier ones were."
    )
    _progress(visit.site.site.folder)
    left, right = st.columns([1, 1.9], gap="large")
    with left, widgets.explaining():
        survey = None
        widgets.heading("1. Choose the files")
        uploaded = widgets.switch("Where they are", ["On the server", "Upload"], "files_from") == "Upload"
        survey = _choose_files(visit, _uploads() if uploaded else _listing(visit), uploaded)
    with right, widgets.explaining():
        widgets.heading("2. Check how they are read")
        if survey is None:
            widgets.notice("Choose one or more SEG-Y, SU, SEG-2 or .npy files, and their geometry is drawn here.")
            return
        _preview(visit, survey)
        with left:
            _add(visit, survey, uploaded)


@st.fragment(run_every=1)
def _progress(folder: Path) -> None:
    if (run := run_state(folder)) is None:
        return
    if run.active:
        st.session_state["saw_run"] = True
        st.progress(run.share)
        widgets.caption(f"{run.message}. You may close this tab: the run goes on.")
    elif run.stage == "failed" or st.session_state.get("saw_run"):
        widgets.notice(
            f"The last run: {run.message}" if run.stage == "failed" else run.message,
            "good" if run.stage == "done" else "alert",
        )


def _listing(visit: widgets.Visit) -> dict[str, Path]:
    """The files of a folder on the server, and of the folders right within it."""
    home = visit.site.site.folder
    typed = st.text_input("Folder or file", str(home), key="folder", persist_state="session").strip().strip('"')
    path = home / Path(typed).expanduser()
    if not path.exists():
        raise InputError(f"The server has no {path}. Check the spelling.")
    folder = path if path.is_dir() else path.parent
    if path.is_file() and st.session_state.get("typed_file") != path:
        st.session_state.update(typed_file=path, files=[path.name])
    found = (file for pattern in ("*", "*/*") for file in folder.glob(pattern) if file.is_file())
    names = {str(file.relative_to(folder)): file for _, file in zip(range(_MOST_LISTED), found, strict=False)}
    return {
        name: names[name] for name in sorted(names) if not name.startswith((".", DATABASE_FILE, ARRAY_FOLDER + os.sep))
    }


def _uploads() -> dict[str, Path]:
    """Uploaded files, in a folder that goes with the session unless they are added."""
    if "upload_folder" not in st.session_state:
        st.session_state["upload_folder"] = tempfile.TemporaryDirectory(prefix="vspmon-")
    files = {}
    for upload in st.file_uploader("Seismic files, and any tables that go with them", accept_multiple_files=True):
        path = Path(st.session_state["upload_folder"].name, upload.file_id, Path(upload.name).name)
        if not path.exists():
            path.parent.mkdir()
            path.write_bytes(upload.getbuffer())
        files[path.name] = path
    return files


def _choose_files(visit: widgets.Visit, files: dict[str, Path], uploaded: bool) -> NewSurvey | None:
    seismic = [name for name in files if name.lower().endswith(_SEISMIC)]
    others = [name for name in files if name not in seismic]
    if uploaded:
        chosen = st.multiselect("Seismic files", seismic + others, seismic)
    else:
        chosen = st.multiselect("Seismic files", seismic + others, key="files", placeholder="Choose one or more")
    with st.expander("If the headers do not tell all"):
        table, layout = (
            st.selectbox(label, others, None, placeholder="None")
            for label in ("Geometry table (`--geometry`)", "Layout file (`--layout`)")
        )
        pilot = st.selectbox("Pilot sweep (`--pilot`)", seismic + others, None, placeholder="None")
        interval = st.number_input(
            "Sample interval, ms (`--dt`)", 0.001, 1000.0, None, format="%g", placeholder="From the headers"
        )
        units = widgets.choose(
            "Unit of lengths (`--units`)", {"": "From the headers", "m": "Metres", "ft": "Feet"}, "units"
        )
    geometry_path, layout_path, pilot_path = (name and str(files[name]) for name in (table, layout, pilot))
    paths = tuple(str(files[name]) for name in chosen if name != pilot)
    survey = NewSurvey(paths, visit.well.name, geometry=geometry_path, layout=layout_path, pilot=pilot_path)
    return replace(survey, dt=interval and interval / 1e3, units=units or None) if paths else None


@functools.lru_cache(maxsize=2)
def _read(site: Snapshot, survey: NewSurvey, stamps: tuple[int, ...]) -> tuple[Delivery, pd.DataFrame, list[str]]:
    """The headers, the places that the geometry job would give them, and notes. `stamps` tell when files changed."""
    well, delivery = site.settings.well(survey.well), survey.open(site.settings)
    components, notes = sensor_components(set(delivery.traces["component"]))
    stations = site.optional("path", well)
    if well.deviation and stations is None:
        notes.append("The well's path is not computed yet, so it is drawn here as vertical.")
    path = WellPath.vertical() if stations is None else WellPath.from_frame(stations)
    traces = delivery.traces[delivery.traces["component"].isin(components)]
    tolerance = dict(site.site.parameters["geometry"])["source_tolerance"]
    return (
        delivery,
        locate_traces(traces, Wellhead(well.x, well.y, well.elevation), path, tolerance),
        [*delivery.notes, *notes],
    )


def _preview(visit: widgets.Visit, survey: NewSurvey) -> None:
    with st.spinner("Reading the headers"):
        delivery, places, notes = _read(
            visit.site, survey, tuple(Path(name).stat().st_mtime_ns for name in survey.paths)
        )
    offset, length = offsets(places), delivery.sample_count * delivery.dt
    facts = [
        markup.Tile("Shots", f"{places['gather'].nunique():,}", f"{offset.min():,.0f} to {offset.max():,.0f} m away"),
        markup.Tile(
            "Levels",
            f"{places['level'].nunique():,}",
            f"{places['depth'].min():,.0f} to {places['depth'].max():,.0f} m deep",
        ),
        markup.Tile("Traces", f"{len(delivery.traces):,}", ", ".join(delivery.traces["component"].unique())),
        markup.Tile("Length", f"{length:.3g} s", f"Sampled every {delivery.dt * 1e3:g} ms"),
    ]
    st.html(markup.tiles(facts) + markup.findings(markup.Finding("plain", note) for note in notes))
    widgets.chart(geometry.layout, visit.site, visit.well, places)


def _add(visit: widgets.Visit, survey: NewSurvey, uploaded: bool) -> None:
    folder = visit.site.site.folder
    widgets.heading("3. Add it and run")
    with st.form("add", border=False):
        name = st.text_input("Name", Path(survey.files[0]).stem).strip()
        date = st.date_input("Date of recording", None, _EARLIEST, format="YYYY-MM-DD")
        pressed = st.form_submit_button("Add and run", type="primary", icon=":material/play_arrow:")
    if pressed:
        with widgets.explaining():
            if not name or date is None:
                raise InputError("Give the survey a name, and the date on which it was recorded.")
            if any(other.name == name for other in visit.site.surveys):
                raise InputError(f"The site already has a survey named {name!r}. Give this one another name.")
            start_run(folder, replace(_kept(survey, folder) if uploaded else survey, name=name, date=date.isoformat()))
            st.session_state["saw_run"] = True
            st.rerun()


def _kept(survey: NewSurvey, folder: Path) -> NewSurvey:
    """The same survey, with its uploaded files copied into the site, where its lineage can point at them."""
    target = folder / UPLOADS / uuid.uuid4().hex[:8]
    target.mkdir(parents=True)
    copies = {name: str(shutil.copy(name, target)) for name in survey.paths}
    table, layout, pilot = (name and copies[name] for name in (survey.geometry, survey.layout, survey.pilot))
    return replace(
        survey, files=tuple(copies[name] for name in survey.files), geometry=table, layout=layout, pilot=pilot
    )
