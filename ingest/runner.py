"""Compute what is missing or stale."""

import contextlib
import time
import traceback
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from threading import Event

from ingest.plan import BASELINE_ROLE, Step, plan_steps, steps_for
from ingest.states import Status, failed_input, statuses, why_not_possible
from ingest.work import Inputs, Work
from ingest.workers import Workers, start_workers
from monitor.errors import NotPossible, explain
from monitor.site.loading import SiteFile
from monitor.store import versions
from monitor.store.array_files import ArrayWriter, DamagedArray
from monitor.store.database import Store, write_lock
from monitor.store.surveys import SURVEY_JOB

# While one job reads, solves or stores in this process, the shots of another keep the workers busy.
_JOBS_AT_ONCE = 3


class Progress:
    """Is told how a run goes. This one keeps it to itself."""

    def begin(self, steps: int) -> None:
        """So many steps are to be done."""

    @contextlib.contextmanager
    def step(self, step: Step) -> Iterator[Callable[[int, int], None]]:
        """Lasts while a step is computed, and gives a function that takes how many shots are done, of how many."""
        yield lambda done, total: None

    def end(self, step: Step, status: Status) -> None:
        """A step is done, or is left out."""


@dataclass
class Summary:
    statuses: dict[Step, Status] = field(default_factory=dict)
    computed: list[Step] = field(default_factory=list)
    restored: list[Step] = field(default_factory=list)  # earlier versions, made current again

    def having(self, state: str) -> list[Step]:
        return [step for step, status in self.statuses.items() if status.state == state]


def run_site(
    site: SiteFile,
    store: Store,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    only: Collection[str] = (),
    progress: Progress | None = None,
) -> Summary:
    """Bring the site up to date, or `only` some jobs and what they need. A failed job stops its own branch alone."""
    summary = Summary()
    with write_lock(site.folder), start_workers(workers, scheduler) as pool:
        steps = plan_steps(site, store)
        with store.write() as connection:
            versions.record_wells(connection, site.settings.wells)
        _retire_unplanned(store, steps)
        # A job that comes upon a damaged input marks it, and the next pass computes that again.
        damaged: set[str] = set()
        while True:
            known = len(damaged)
            _Pass(site, store, pool, progress or Progress(), summary, damaged).run(
                steps_for(steps, only) if only else steps
            )
            if len(damaged) == known:
                return summary


def _retire_unplanned(store: Store, steps: list[Step]) -> None:
    """Such as the time-lapse results of a survey that has become the baseline."""
    planned = {(step.job.name, step.recipe.well, step.survey_id) for step in steps}
    current = (
        version for version in versions.all_versions(store).values() if version.current and version.job != SURVEY_JOB
    )
    if unplanned := [v.key for v in current if (v.job, v.well, v.survey_id) not in planned]:
        versions.stop_using(store, unplanned)


@dataclass
class _Pass:
    site: SiteFile
    store: Store
    workers: Workers
    progress: Progress
    summary: Summary
    damaged: set[str]
    interrupted: Event = field(default_factory=Event)

    def run(self, steps: list[Step]) -> None:
        waiting = self._settle_without_computing(steps)
        if not waiting:
            return
        self.progress.begin(len(waiting))
        done = self.summary.statuses
        running: dict[Future[Status], Step] = {}
        with ThreadPoolExecutor(_JOBS_AT_ONCE) as threads:
            try:
                while waiting or running:
                    ready = [step for step in waiting if all(needed in done for needed in step.inputs.values())]
                    for step in ready[: _JOBS_AT_ONCE - len(running)]:
                        waiting.remove(step)
                        running[threads.submit(self._settle, step)] = step
                    for finished in wait(running, return_when=FIRST_COMPLETED).done:
                        step = running.pop(finished)
                        done[step] = finished.result()
                        self.progress.end(step, done[step])
            finally:
                self.interrupted.set()

    def _settle_without_computing(self, steps: list[Step]) -> list[Step]:
        """Returns the steps that are left, those with the longest chain of others behind them first."""
        stored, waiting = versions.all_versions(self.store), []
        self.summary.statuses.clear()
        for step, status in statuses(self.store, steps).items():
            wanted = stored.get(step.recipe.id)
            if status.state != "current" and wanted is not None and wanted.damage is None:
                versions.use_version(self.store, step.recipe, step.survey_id, wanted.key)
                self.summary.restored.append(step)
                status = Status("current", wanted.notes)
            elif status.state == "not possible" and status.version is not None:
                versions.use_version(self.store, step.recipe, step.survey_id, None)
            if status.state in ("current", "not possible"):
                self.summary.statuses[step] = status
            else:
                waiting.append(step)
        chain = dict.fromkeys(steps, 0)
        for step in reversed(steps):
            for needed in step.inputs.values():
                chain[needed] = max(chain[needed], chain[step] + 1)
        return sorted(waiting, key=lambda step: -chain[step])

    def _settle(self, step: Step) -> Status:
        impossible, blocked = why_not_possible(step, self.summary.statuses), failed_input(step, self.summary.statuses)
        if impossible or blocked:
            versions.use_version(self.store, step.recipe, step.survey_id, None)
            return Status("not possible", impossible) if impossible else Status("stale", str(blocked))
        started, output = time.perf_counter(), ArrayWriter.within(self.store.array_folder)
        try:
            with self.progress.step(step) as advance:
                result = step.job.compute(self._work(step, output, advance), self.site.parameters[step.job.name])
                undeclared = {*result.tables, *(gather.product for gather in result.gathers)} - {*step.job.products}
                assert not undeclared, f"the job does not declare {undeclared}"
                output.publish(step.recipe.id)
                versions.commit_version(self.store, step.recipe, step.survey_id, result, time.perf_counter() - started)
        except Exception as error:
            output.discard()
            return self._record_no_result(step, error, time.perf_counter() - started)
        finally:
            output.discard()
        self.summary.computed.append(step)
        return Status("current", "\n".join(result.notes))

    def _work(self, step: Step, output: ArrayWriter, advance: Callable[[int, int], None]) -> Work:
        def advance_unless_interrupted(done: int, total: int) -> None:
            if self.interrupted.is_set():
                raise KeyboardInterrupt
            advance(done, total)

        ids = {role: s.recipe.id for role, s in step.inputs.items() if self.summary.statuses[s].state == "current"}
        own = {role: used for role, used in ids.items() if not role.startswith(BASELINE_ROLE)}
        of_baseline = {role.removeprefix(BASELINE_ROLE): used for role, used in ids.items() if role not in own}
        baseline = Inputs(
            self.store, of_baseline, step.baseline if BASELINE_ROLE + SURVEY_JOB in step.recipe.inputs else None
        )
        return Work(
            self.store,
            own,
            step.survey,
            baseline,
            step.settings,
            step.edits,
            output,
            self.workers,
            advance_unless_interrupted,
        )

    def _record_no_result(self, step: Step, error: Exception, seconds: float) -> Status:
        if isinstance(error, DamagedArray) and (owner := versions.all_versions(self.store).get(error.version_id)):
            versions.mark_damaged(self.store, owner.key, f"{error.path.name} {error.cause}")
            if owner.job != SURVEY_JOB:
                self.damaged.add(owner.id)
        outcome: versions.Outcome = "not possible" if isinstance(error, NotPossible) else "failed"
        reason, details = explain(error), None
        if reason is None:
            cause = traceback.format_exception_only(error)[0].splitlines()[0]
            reason = f"{cause}. This is a fault in vspmon; the table job_runs holds the traceback."
            details = "".join(traceback.format_exception(error))
        versions.record_no_result(self.store, step.recipe, step.survey_id, seconds, outcome, reason, details)
        return Status("not possible" if outcome == "not possible" else "failed", reason)
