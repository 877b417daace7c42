"""Tables and progress bars in the terminal."""

import contextlib
import sys
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

import pandas as pd

from ingest.plan import Step
from ingest.runner import Progress
from ingest.states import Status

if TYPE_CHECKING:
    from rich.progress import Progress as Bars


def print_table(table: pd.DataFrame) -> None:
    """Aligned plain text, whole, with an absent value left blank."""

    def text(value: object) -> str:
        return "" if pd.isna(value) else f"{value:.10g}" if isinstance(value, float) else str(value)

    columns = [[str(name), *map(text, values)] for name, values in table.items()]
    widths = [max(map(len, column)) for column in columns]
    aligns = [str.rjust if dtype.kind in "iuf" else str.ljust for dtype in table.dtypes]
    for row in zip(*columns, strict=True):
        print("  ".join(align(cell, width) for align, cell, width in zip(aligns, row, widths, strict=True)).rstrip())


def _bars() -> "Bars":
    from rich import console, progress

    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TimeElapsedColumn(),
    )
    return progress.Progress(
        *columns, console=console.Console(stderr=True), transient=True, disable=not sys.stderr.isatty()
    )


@contextlib.contextmanager
def progress_bar(title: str) -> Iterator[Callable[[int, int], None]]:
    """Gives a function that takes how much is done, and of how much."""
    with _bars() as bars:
        task = bars.add_task(title, total=None)
        yield lambda done, total: bars.update(task, completed=done, total=total)


class RunProgress(Progress, contextlib.ExitStack):
    """A bar for the run and one for each running job; in a log file or a pipe, a line for each step."""

    def begin(self, steps: int) -> None:
        self.close()
        self._bars = self.enter_context(_bars())
        self._all = self._bars.add_task("All jobs", total=steps)
        self._done, self._steps = 0, steps

    @contextlib.contextmanager
    def step(self, step: Step) -> Iterator[Callable[[int, int], None]]:
        task = self._bars.add_task(f"  {step.job.name} of {step.subject}", total=None)
        try:
            yield lambda done, total: self._bars.update(task, completed=done, total=total)
        finally:
            self._bars.remove_task(task)

    def end(self, step: Step, status: Status) -> None:
        self._done += 1
        self._bars.advance(self._all)
        if self._bars.disable:
            outcome = {"current": "done", "stale": "left out"}.get(status.state, status.state)
            print(f"[{self._done}/{self._steps}] {step.job.name} of {step.subject}: {outcome}", file=sys.stderr)
