"""Options that several commands share."""

from pathlib import Path
from typing import Annotated, Literal

import typer

HERE = Path()

SiteFolder = Annotated[Path, typer.Option("--site", metavar="DIR", help="The site's folder.", show_default="here")]
WellName = Annotated[str | None, typer.Option("--well", metavar="NAME", help="The well, if the site has several.")]
TableFile = Annotated[
    Path | None,
    typer.Option("--output", "-o", metavar="FILE", help="Write a .csv or .parquet file instead of printing."),
]
GeometryFile = Annotated[
    Path | None,
    typer.Option(
        "--geometry", metavar="CSV", help="A table with a row per trace or shot, or SPS; overrides the headers."
    ),
]
LayoutFile = Annotated[
    Path | None, typer.Option("--layout", metavar="TOML", help="Which header bytes hold what; `inspect` drafts one.")
]
SampleInterval = Annotated[
    float | None, typer.Option("--dt", metavar="SECONDS", help="The sample interval; overrides the headers.")
]
LengthUnits = Annotated[
    Literal["m", "ft"] | None, typer.Option("--units", help="The unit of lengths; overrides a seismic file's own.")
]
