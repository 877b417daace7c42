"""vspmon backup"""

from pathlib import Path
from typing import Annotated

import typer

from ingest.cli.options import HERE, SiteFolder


def command(
    target: Annotated[Path, typer.Argument(metavar="DIR", help="A new or empty folder.")], site: SiteFolder = HERE
) -> None:
    """Make a consistent copy that opens as a site."""
    from ingest.job import read_site
    from monitor.store.backup import back_up
    from monitor.store.opening import open_store

    site_file = read_site(site)
    with open_store(site) as store:
        outside = back_up(site_file, store, target)
    print(f"Copied the site to {target}.")
    for name in outside:
        print(f"Warning: site.toml names {name}, which lies outside the site folder and is not in the copy.")
