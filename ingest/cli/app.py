"""vspmon app"""

from typing import Annotated

import typer

from ingest.cli.options import HERE, SiteFolder


def command(
    port: Annotated[
        int | None, typer.Option(metavar="N", min=1, max=65535, help="By default 8501, or the next that is free.")
    ] = None,
    host: Annotated[
        str, typer.Option(metavar="ADDRESS", help="Where to listen. The app has no login of its own.")
    ] = "127.0.0.1",
    read_only: Annotated[
        bool, typer.Option("--read-only", help="No edits, reviews, new surveys or runs, and no view of any files.")
    ] = False,
    site: SiteFolder = HERE,
) -> None:
    """Serve the app."""
    from app.server import serve

    serve(site, host, port, read_only)
