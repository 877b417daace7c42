"""The entry point. A command's module imports what is slow only when the command runs, so that --help is instant."""

import importlib
import os
import sys

import typer

from ingest.memory import collect_garbage_rarely
from monitor.errors import explain

COMMANDS = (
    "demo",
    "init",
    "inspect",
    "add",
    "run",
    "status",
    "app",
    "report",
    "export",
    "history",
    "lineage",
    "sql",
    "import-picks",
    "feasibility",
    "check",
    "backup",
    "withdraw",
    "prune",
    "move-database",
)


def build_app() -> typer.Typer:
    """Each command is the function `command` of the module of its name."""
    app = typer.Typer(
        help="Monitor CO2 storage with time-lapse vertical seismic profiles. Start with `vspmon demo`.",
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    for name in COMMANDS:
        app.command(name)(importlib.import_module(f"ingest.cli.{name.replace('-', '_')}").command)
    return app


def main(arguments: list[str] | None = None) -> None:
    # The workers use the cores. Threads within each of their small matrix products would only compete.
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    collect_garbage_rarely()
    try:
        build_app()(arguments, prog_name="vspmon")
    except Exception as error:
        message = explain(error)
        if message is None:
            raise
        print(f"Error: {message}", file=sys.stderr)
        sys.exit(1)
