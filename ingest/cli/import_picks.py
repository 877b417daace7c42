"""vspmon import-picks"""

from pathlib import Path
from typing import Annotated

import typer

from ingest.cli.options import HERE, LengthUnits, SiteFolder


def command(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A table of shot, depth (or md) and time.")],
    survey: Annotated[str, typer.Option(metavar="NAME", help="The survey that was picked.")],
    reason: Annotated[str | None, typer.Option(metavar="TEXT", help="Why; it is kept on record.")] = None,
    units: LengthUnits = None,
    site: SiteFolder = HERE,
) -> None:
    """Use first-break picks made elsewhere in place of vspmon's own."""
    from ingest.importing import import_picks
    from ingest.job import read_site
    from monitor.text import plural

    count, notes = import_picks(read_site(site), survey, file, reason=reason, units=units)
    print(f"Stored {plural(count, 'pick')} for {survey}. `vspmon run` brings what depends on them up to date.")
    for note in notes:
        print(f"Note: {note}")
