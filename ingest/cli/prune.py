"""vspmon prune"""

import datetime
from typing import Annotated

import typer

from ingest.cli.options import HERE, SiteFolder


def command(
    before: Annotated[
        datetime.datetime | None,
        typer.Option(formats=["%Y-%m-%d"], metavar="YYYY-MM-DD", help="Only those made before this day."),
    ] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="List what would be deleted, and delete nothing.")] = False,
    site: SiteFolder = HERE,
) -> None:
    """Delete old versions. Current and approved ones stay, with their inputs."""
    from monitor.site.loading import read_site_file
    from monitor.store.opening import open_store
    from monitor.store.pruning import prune_store
    from monitor.text import plural

    with open_store(read_site_file(site).folder) as store:
        pruned = prune_store(store, before=None if before is None else before.date(), dry_run=dry_run)
    for version in pruned.versions:
        print(f"{version.id}  {version.job} of {version.survey or version.well}, made {version.created:%Y-%m-%d}")
    verb = "Would delete" if dry_run else "Deleted"
    print(f"{verb} {plural(len(pruned.versions), 'version')}, with {pruned.size / 1e6:,.0f} MB of arrays.")
