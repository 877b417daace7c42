"""vspmon report"""

from pathlib import Path
from typing import Annotated

import typer

from ingest.cli.options import HERE, SiteFolder
from monitor.errors import InputError


def command(
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE.html", help="The file to write.")],
    site: SiteFolder = HERE,
) -> None:
    """Write a monitoring report as one self-contained HTML file."""
    from app.report import report_html
    from app.snapshot import Snapshot
    from ingest.job import read_site
    from monitor.store.opening import open_store

    if output.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{output}: the report is HTML. End its name with .html; a browser prints it as PDF.")
    site_file = read_site(site)
    with open_store(site) as store:
        snapshot = Snapshot(site_file, store)
        output.write_text(report_html(snapshot), encoding="utf-8")
    print(f"Wrote the report to {output}.")
    if snapshot.having("stale") or snapshot.having("failed"):
        print("Some results are stale or failed, and the report says so. `vspmon run` brings the site up to date.")
