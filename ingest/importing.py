"""Take picks made elsewhere into a site, as manual edits."""

import getpass
from pathlib import Path

import pandas as pd

from ingest.readers.deviation import read_deviation
from ingest.readers.picks import match_picks, read_picks
from monitor.delivery import SEISMIC_COMPONENTS
from monitor.physics.well_path import WellPath
from monitor.processing.geometry import Wellhead, locate_traces
from monitor.site.loading import SiteFile
from monitor.store import edits, surveys
from monitor.store.identity import SourceFile
from monitor.store.opening import open_store


def import_picks(
    site: SiteFile, survey_name: str, path: Path, *, reason: str | None = None, units: str | None = None
) -> tuple[int, list[str]]:
    """Store all the picks of a table or none, and give their number and notes. The reason records the file's hash."""
    picks, notes = read_picks(path, units)
    with open_store(site.folder) as store:
        survey = surveys.find_survey(store, survey_name)
        matched = match_picks(path, picks, _levels(site, survey, surveys.trace_headers(store, survey.id)))
        origin = f"Imported from {path.name}, SHA-256 {SourceFile.of(path).sha256}"
        edits.add_edits(store, survey.name, "pick", matched, f"{reason} ({origin})" if reason else origin, _user())
    return len(matched), notes


def _levels(site: SiteFile, survey: surveys.Survey, traces: pd.DataFrame) -> pd.DataFrame:
    """Each record's levels, by depth and by md, with the times that were recorded there."""
    well = site.settings.well(survey.well)
    well_path = (
        read_deviation(site.folder / well.deviation, well.deviation_units)[0] if well.deviation else WellPath.vertical()
    )
    seismic = traces[traces["component"].isin(SEISMIC_COMPONENTS)]
    located = locate_traces(seismic, Wellhead(well.x, well.y, well.elevation), well_path, source_tolerance=0.0)
    duration = (survey.sample_count - 1) * survey.dt
    levels = located[["shot", "depth", "md"]].assign(start=seismic["delay"], end=seismic["delay"] + duration)
    return levels.drop_duplicates(["shot", "md"])


def _user() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # an account with no name, as in some containers
        return ""
