"""Add a survey and run the jobs in a process of their own, which outlives the browser's tab and the app itself.

Its progress is a small file in the site's folder, so that every tab, now or later, can show it.
"""

import contextlib
import datetime
import json
import subprocess
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Literal

import filelock

from ingest.adding import add_survey
from ingest.job import read_site
from ingest.plan import Step
from ingest.readers.delivery import open_delivery
from ingest.runner import Progress, run_site
from ingest.states import Status
from monitor.delivery import Delivery
from monitor.errors import InputError, explain
from monitor.site.settings import SiteSettings
from monitor.store.opening import open_store

PROGRESS_FILE, _LOCK_FILE = ".app-run.json", ".app-run.lock"

_TIME_TO_START = 60.0  # s within which a new process must have taken its lock
_BETWEEN_REPORTS = 0.3  # s

_starting = threading.Lock()


@dataclass(frozen=True)
class NewSurvey:
    """The arguments of `vspmon add`."""

    files: tuple[str, ...]
    well: str
    name: str = ""
    date: str = ""
    geometry: str | None = None
    layout: str | None = None
    pilot: str | None = None
    dt: float | None = None
    units: Literal["m", "ft"] | None = None

    @property
    def paths(self) -> list[str]:
        return [*self.files, *filter(None, (self.geometry, self.layout, self.pilot))]

    def open(self, settings: SiteSettings) -> Delivery:
        geometry, layout, pilot = (Path(name) if name else None for name in (self.geometry, self.layout, self.pilot))
        return open_delivery(
            [Path(name) for name in self.files],
            well=settings.well(self.well),
            crs=settings.crs,
            geometry=geometry,
            layout=layout,
            dt=self.dt,
            units=self.units,
            pilot=pilot,
        )


@dataclass(frozen=True)
class RunState:
    stage: Literal["starting", "running", "done", "failed"]
    message: str
    share: float = 0.0  # of the work that is done
    written: float = 0.0  # s since the epoch

    @property
    def active(self) -> bool:
        return self.stage in ("starting", "running")


def start_run(folder: Path, survey: NewSurvey | None = None) -> None:
    with _starting:
        if (state := run_state(folder)) and state.active:
            raise InputError("A run is under way already. Wait until it has ended.")
        _write(folder, RunState("starting", "Starting"))
    process = subprocess.Popen(
        [sys.executable, "-m", "app.background", str(folder.resolve())],
        cwd=Path(__file__).parents[1],  # where `-m` looks first; the user's own folder may hold another `app`
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
        creationflags=getattr(subprocess, "DETACHED_PROCESS", 0),
    )
    request = json.dumps(survey and asdict(survey)).encode()
    threading.Thread(target=process.communicate, args=[request], daemon=True).start()


def run_state(folder: Path) -> RunState | None:
    """How the latest run that the app started stands, if there was one."""
    state = _read(folder)
    if state is None or not state.active or _is_alive(folder):
        return state
    if state.stage == "starting" and time.time() - state.written < _TIME_TO_START:
        return state
    if (latest := _read(folder)) != state:  # it went on, or ended, between the two looks
        return latest
    return replace(state, stage="failed", message="The run was stopped. What it had finished is kept; run it again.")


def _read(folder: Path) -> RunState | None:
    try:
        return RunState(**json.loads((folder / PROGRESS_FILE).read_text("utf-8")))
    except (OSError, ValueError, TypeError):
        return None


def _write(folder: Path, state: RunState) -> None:
    draft = (folder / PROGRESS_FILE).with_suffix(".new")
    draft.write_text(json.dumps(asdict(replace(state, written=time.time()))), "utf-8")
    draft.replace(folder / PROGRESS_FILE)


def _is_alive(folder: Path) -> bool:
    try:
        with filelock.FileLock(folder / _LOCK_FILE, timeout=0):
            return False
    except (filelock.Timeout, PermissionError):
        return True


class _FileProgress(Progress):
    def __init__(self, folder: Path) -> None:
        self._folder, self._lock = folder, threading.Lock()
        self._done, self._steps, self._reported = 0, 1, 0.0

    def tell(self, message: str, share: float = 0.0) -> None:
        with self._lock, contextlib.suppress(OSError):  # a lost report is no reason to stop a run
            if time.monotonic() - self._reported > _BETWEEN_REPORTS:
                self._reported = time.monotonic()
                _write(self._folder, RunState("running", message, share))

    def begin(self, steps: int) -> None:
        self._done, self._steps = 0, steps

    @contextlib.contextmanager
    def step(self, step: Step) -> Iterator[Callable[[int, int], None]]:
        def advance(*_: int) -> None:
            message = f"Step {self._done + 1} of {self._steps}: {step.job.name} of {step.subject}"
            self.tell(message, self._done / self._steps)

        advance()
        yield advance

    def end(self, step: Step, status: Status) -> None:
        self._done += 1


def _add_and_run(folder: Path, survey: NewSurvey | None) -> RunState:
    site, progress = read_site(folder), _FileProgress(folder)
    if survey is not None:
        progress.tell("Reading the files")
        add_survey(
            site,
            survey.open(site.settings),
            name=survey.name,
            date=datetime.date.fromisoformat(survey.date),
            well=survey.well,
            advance=lambda done, total: progress.tell(f"Storing record {done} of {total}"),
        )
    with open_store(folder, create=True) as store:
        summary = run_site(site, store, progress=progress)
    added = f"Added {survey.name}. " if survey else ""
    if failed := dict.fromkeys(step.job.name for step in summary.having("failed")):
        return RunState("failed", f"{added}These jobs failed: {', '.join(failed)}. The Overview says why.", 1.0)
    return RunState("done", f"{added}The run is finished.", 1.0)


def _main(folder: Path) -> None:
    request = json.load(sys.stdin)
    with filelock.FileLock(folder / _LOCK_FILE):
        try:
            ending = _add_and_run(folder, request and NewSurvey(**request))
        except Exception as error:
            ending = RunState("failed", explain(error) or f"This is a fault in vspmon.\n{traceback.format_exc()}")
        _write(folder, ending)


if __name__ == "__main__":
    _main(Path(sys.argv[1]))
