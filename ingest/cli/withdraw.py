"""vspmon withdraw"""

from typing import Annotated

import typer

from ingest.cli.options import HERE, SiteFolder


def command(
    name: Annotated[str, typer.Argument(metavar="SURVEY", help="The survey's name.")],
    reason: Annotated[str, typer.Option(metavar="TEXT", help="Why; it is kept on record.")] = "",
    site: SiteFolder = HERE,
) -> None:
    """Take a survey that was added by mistake out of all results."""
    from monitor.site.loading import read_site_file
    from monitor.store.database import write_lock
    from monitor.store.opening import open_store
    from monitor.store.surveys import withdraw_survey

    with open_store(read_site_file(site).folder) as store, write_lock(store.folder):
        withdraw_survey(store, name, reason)
    print(f"Withdrew {name}. Its versions stay until `vspmon prune`; adding the same files again brings them back.")
