"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

HERE = Path()

SiteFolder = Annotated[Path, typer.Option("--site", metavar="DIR", help="The site's folder.", show_default="here")]
WellName = Annotated[str | None, typer.Option("--well", metavar="NAME", help="The well, if the site has several.")]
TableFile = Annotated[
    Path | None,
    typer.Option("--output", "-o", metavar="FILE", help="Write a .csv or .parquet file instead of printing."),
]
