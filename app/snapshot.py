"""A site as it stands at one moment: all that pages and the report read. Other processes may go on writing."""

import functools
import threading
from pathlib import Path
from typing import Any

import pandas as pd

from ingest.finding import jobs_making
from ingest.job import read_site
from ingest.plan import Step, baseline_of, plan_steps
from ingest.states import Status, statuses
from monitor.errors import NotPossible
from monitor.site.loading import SITE_FILE, SiteFile
from monitor.site.settings import Well
from monitor.store import results
from monitor.store.array_files import StoredArray, StoredGather
from monitor.store.database import ARRAY_FOLDER, Store
from monitor.store.edits import active_edits
from monitor.store.opening import open_store
from monitor.store.queries import version_table
from monitor.store.reviews import list_reviews
from monitor.store.surveys import Survey, list_surveys
from monitor.store.versions import change_count

Subject = Survey | Well

# Versions never change, so what was read of one holds from snapshot to snapshot.
_read_table = functools.lru_cache(maxsize=256)(results.read_table)
_stored_gathers = functools.lru_cache(maxsize=64)(results.stored_gathers)
_stored_arrays = functools.lru_cache(maxsize=32)(results.stored_arrays)


class Snapshot:
    """The versions in use, and the state of every job. A product that is absent raises NotPossible, saying why.

    Tables are shared between all users of the app, so nobody may change one in place.
    """

    def __init__(self, site: SiteFile, store: Store) -> None:
        self.site, self.settings, self.store = site, site.settings, store
        self.surveys = list_surveys(store)
        self.statuses = statuses(store, plan_steps(site, store))
        self.versions = version_table(store, internal=True)
        self.edits, self.reviews = active_edits(store), list_reviews(store)
        self._in_use: dict[tuple[str, str, str | None], dict[str, str]] = {}
        for row in self.versions[self.versions["current"]].itertuples():
            survey = row.survey if isinstance(row.survey, str) else None
            self._in_use.setdefault((row.product, row.well, survey), {})[row.job] = row.id

    def surveys_in(self, well: Well) -> list[Survey]:
        """The baseline, and then the monitors by date."""
        surveys = [survey for survey in self.surveys if survey.well == well.name]
        baseline = baseline_of(self.site, surveys)
        return sorted(surveys, key=lambda survey: survey is not baseline)

    def well_of(self, subject: Subject) -> Well:
        return subject if isinstance(subject, Well) else self.settings.well(subject.well)

    def baseline(self, subject: Subject) -> Survey:
        if surveys := self.surveys_in(self.well_of(subject)):
            return surveys[0]
        raise NotPossible("No survey has been added yet.")

    def monitors(self, well: Well) -> list[Survey]:
        return self.surveys_in(well)[1:]

    def having(self, state: str) -> dict[Step, Status]:
        return {step: status for step, status in self.statuses.items() if status.state == state}

    def version_ids(self, product: str, subject: Subject) -> dict[str, str]:
        """The versions in use that hold a product, by job. A survey has its well's products too."""
        well = self.well_of(subject).name
        own = self._in_use.get((product, well, subject.name), {}) if isinstance(subject, Survey) else {}
        return own or self._in_use.get((product, well, None), {})

    def has(self, product: str, subject: Subject) -> bool:
        return bool(self.version_ids(product, subject))

    def table(self, product: str, subject: Subject, job: str | None = None, **equal_to: Any) -> pd.DataFrame:
        """A product's rows, from one job or from all that give some; perhaps only those with, say, `shot=12`."""
        versions = self._required(product, subject, job)
        tables = [_read_table(self.store, product, version, **equal_to) for version in versions]
        filled = [table for table in tables if len(table)] or tables[:1]
        return filled[0] if len(filled) == 1 else pd.concat(filled, ignore_index=True)

    def optional(self, product: str, subject: Subject, **equal_to: Any) -> pd.DataFrame | None:
        """The same, or None if there are no rows."""
        table = self.table(product, subject, **equal_to) if self.has(product, subject) else None
        return table if table is not None and len(table) else None

    def gathers(self, product: str, subject: Subject) -> dict[int, StoredGather]:
        stored = _stored_gathers(self.store, product, self._required(product, subject)[0])
        return {gather.number: gather for gather in stored}

    def arrays(self, product: str, subject: Subject, job: str | None = None) -> dict[str, StoredArray]:
        """The arrays that were saved beside a product."""
        return _stored_arrays(self.store, self._required(product, subject, job)[0])

    def _required(self, product: str, subject: Subject, job: str | None = None) -> list[str]:
        if ids := [version for maker, version in self.version_ids(product, subject).items() if job in (None, maker)]:
            return ids
        raise NotPossible(self.why_absent(product, subject, job))

    def why_absent(self, product: str, subject: Subject, job: str | None = None) -> str:
        well, makers = self.well_of(subject), [maker for maker in jobs_making(product) if job in (None, maker.name)]
        for step, status in self.statuses.items():
            if step.job in makers and step.recipe.well == well.name and step.survey in (None, subject):
                reason = " ".join(status.reason.splitlines()).rstrip(".")
                if status.state == "stale":
                    waits = f"It {reason}" if reason.startswith("waits for") else "It needs a run"
                    return f"Not computed yet for {step.subject}. {waits}."
                if status.state == "failed":
                    return f"The job {step.job.name} failed for {step.subject}: {reason}."
                return f"Not possible for {step.subject}: {reason or 'the data give no such result'}."
        if not self.surveys_in(well):
            return "No survey has been added yet."
        if any(maker.scope == "pair" for maker in makers):
            lacking = "Choose a later survey" if self.monitors(well) else "Add a second survey of this well"
            return f"This compares a monitor survey with the baseline. {lacking}."
        return f"This is not computed for {subject.name}."


class LiveSite:
    """Gives the latest snapshot of a site, and takes a new one only when something has changed."""

    def __init__(self, folder: Path, read_only: bool = False) -> None:
        self.folder, self._read_only = folder, read_only
        self._lock = threading.Lock()
        self._store: Store | None = None
        self._snapshot: Snapshot | None = None
        self._stamp: object = None

    def snapshot(self) -> Snapshot:
        with self._lock:
            # A site that had no database gets one with its first survey or run.
            if self._store is None or (self._store.is_stand_in and (self.folder / ARRAY_FOLDER).exists()):
                self._store = open_store(self.folder, upgrade=not self._read_only)
            counts = self._store, change_count(self._store)
            if self._snapshot is None or self._stamp != (counts, self._file_stamps(self._snapshot.site)):
                self._snapshot = None
                site = read_site(self.folder)
                self._stamp = counts, self._file_stamps(site)
                self._snapshot = Snapshot(site, self._store)
            return self._snapshot

    def _file_stamps(self, site: SiteFile) -> list[tuple[int, int] | None]:
        paths = (self.folder / name for name in (SITE_FILE, *(name for _, name in site.named_files())))
        return [(path.stat().st_mtime_ns, path.stat().st_size) if path.exists() else None for path in paths]
