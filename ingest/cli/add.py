"""vspmon add"""

import datetime
from pathlib import Path
from typing import Annotated

import typer

from ingest.cli.options import HERE, GeometryFile, LayoutFile, LengthUnits, SampleInterval, SiteFolder, WellName
from monitor.errors import InputError


def command(
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="SEG-Y, SU, SEG-2 or .npy files of one survey.")
    ],
    name: Annotated[str, typer.Option("--name", metavar="NAME", help="What to call the survey.")],
    date: Annotated[str, typer.Option(metavar="YYYY-MM-DD", help="When it was recorded.")],
    well: WellName = None,
    geometry: GeometryFile = None,
    layout: LayoutFile = None,
    dt: SampleInterval = None,
    units: LengthUnits = None,
    pilot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The sweep of uncorrelated Vibroseis records.")
    ] = None,
    again: Annotated[bool, typer.Option("--again", help="Store it even if the site holds the same file.")] = False,
    site: SiteFolder = HERE,
) -> None:
    """Store a survey."""
    from ingest.adding import add_survey
    from ingest.cli.printing import progress_bar
    from ingest.inspection import survey_facts
    from ingest.job import read_site
    from ingest.readers.delivery import open_delivery
    from monitor.text import plural

    try:
        recorded = datetime.date.fromisoformat(date.strip())
    except ValueError:
        raise InputError(f"--date {date} is not a date. Write it as YYYY-MM-DD, such as 2024-03-31.") from None
    site_file = read_site(site)
    chosen = site_file.settings.well(well)
    delivery = open_delivery(
        files,
        well=chosen,
        crs=site_file.settings.crs,
        geometry=geometry,
        layout=layout,
        dt=dt,
        units=units,
        pilot=pilot,
    )
    with progress_bar(f"Storing {name}") as advance:
        notes = add_survey(
            site_file, delivery, name=name, date=recorded, well=chosen.name, again=again, advance=advance
        )
    traces = delivery.traces
    print(
        f"Added {name}: {plural(traces['shot'].nunique(), 'record')}, {plural(len(traces), 'trace')} "
        f"({', '.join(traces['component'].unique())}) "
        f"of {delivery.sample_count:,} samples at {delivery.dt * 1000:g} ms."
    )
    facts = survey_facts(delivery, chosen)  # a wrong unit or datum shows here first
    spans = (
        f"{key} {facts[key][0]:,.1f} to {facts[key][1]:,.1f} m" for key in ("depth", "md", "offset") if key in facts
    )
    print(f"It has {plural(facts['levels'], 'level')}: {', '.join(spans)}.")
    for note in notes:
        print(f"Note: {note}")
