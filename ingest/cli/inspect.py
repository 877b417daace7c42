"""vspmon inspect"""

import dataclasses
import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ingest.cli.options import HERE, GeometryFile, LayoutFile, LengthUnits, SampleInterval, SiteFolder, WellName
from monitor.errors import InputError

if TYPE_CHECKING:
    from ingest.inspection import Inspection, SurveyReport

_MOST_FILES = 5  # seismic files listed one by one
_UNITS = {"vp": "m/s", "vs": "m/s", "density": "kg/m3", "inclination": "degrees", "azimuth": "degrees"}
_UNITS |= dict.fromkeys(("dt", "delay", "time"), "s")
_UNITS |= dict.fromkeys(("depth", "md", "offset", "north", "east", "source_depth", "source_elevation"), "m")


def command(
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="Seismic files of one survey, logs or tables.")
    ],
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    write_layout: Annotated[
        Path | None, typer.Option(metavar="TOML", help="Write a layout file to edit and give to `add`.")
    ] = None,
    well: WellName = None,
    geometry: GeometryFile = None,
    layout: LayoutFile = None,
    dt: SampleInterval = None,
    units: LengthUnits = None,
    site: SiteFolder = HERE,
) -> None:
    """Say what files hold and how they would be read."""
    from ingest.inspection import inspect_files
    from ingest.writers.layout import draft_layout
    from monitor.site.loading import SITE_FILE, read_site_file

    settings = read_site_file(site).settings if (site / SITE_FILE).exists() or well else None
    chosen = settings.well(well) if settings and (well or len(settings.wells) == 1) else None
    found = inspect_files(
        files, well=chosen, crs=settings.crs if settings else None, geometry=geometry, layout=layout, dt=dt, units=units
    )
    if write_layout:
        if not found.survey or not found.survey.words:
            raise InputError(f"{files[0]} has no SEG-Y trace headers to lay out. Give its geometry with --geometry.")
        if write_layout.exists():
            raise InputError(f"{write_layout} exists, and may hold your edits. Give --write-layout another name.")
        write_layout.write_text(draft_layout(found.survey.words, found.survey.layout), encoding="utf-8")
    if as_json:
        print(json.dumps(_document(found), indent=2))
        return
    _print(found)
    if write_layout:
        print(f"\nWrote {write_layout}. Check it, then give it to `add` with --layout.")


def _document(found: "Inspection") -> dict[str, Any]:
    files = [{"path": str(file.path), "kind": file.kind, **file.facts, "notes": file.notes} for file in found.files]
    if (survey := found.survey) is None:
        return {"files": files, "survey": None}
    well = survey.well.model_dump(include={"name", "x", "y", "elevation"}) | {"assumed": survey.well_assumed}
    return {
        "files": files,
        "survey": {
            **survey.facts,
            "well": well,
            "notes": survey.delivery.notes if survey.delivery else (),
            "problem": survey.problem,
            "words": [dataclasses.asdict(word) for word in survey.words],
            "text": survey.text,
        },
    }


def _print(found: "Inspection") -> None:
    unlisted = [file for file in found.files if file.kind == "seismic"][_MOST_FILES:]
    for file in (file for file in found.files if file not in unlisted):
        print(f"{file.path}: {file.kind}")
        _print_facts(file.facts, file.notes)
    if unlisted:
        print(f"... and {len(unlisted)} more seismic files; --json lists them all.")
    if found.survey:
        _print_survey(found.survey)


def _print_survey(survey: "SurveyReport") -> None:
    import pandas as pd

    from ingest.cli.printing import print_table

    if lines := [line for line in survey.text.split("\n") if len(line.strip()) > len("C 1")]:
        print("\nText header:", *lines, sep="\n  ")
    if survey.words:
        print("\nTrace header words that are not 0, after their scalars:")
        rows = [
            (
                w.byte,
                w.name,
                _span([w.low, w.high]),
                w.behaviour,
                f"{w.field}{'?' * w.guessed}" if w.field else "",
                w.reason,
            )
            for w in survey.words
        ]
        print_table(
            pd.DataFrame(rows, columns=["byte", "standard name", "values", "how it varies", "taken for", "why"])
        )
    well = survey.well
    if survey.well_assumed:
        print(
            f"\nWith no site at hand, the wellhead is assumed at {well.x:.1f}, {well.y:.1f}, elevation "
            f"{well.elevation:.1f} m."
        )
    if survey.delivery:
        print("\n`add` would read" + (":" if survey.well_assumed else f", for well {well.name}:"))
        _print_facts(survey.facts, survey.delivery.notes)
    else:
        print(f"\n`add` needs to be told more:\n  {survey.problem}")


def _span(ends: list[float]) -> str:
    return " to ".join(dict.fromkeys(f"{round(end, 2 if abs(end) >= 10 else 6):.10g}" for end in ends))


def _print_facts(facts: dict[str, Any], notes: Any) -> None:
    width = max(map(len, facts))
    for name, value in facts.items():
        text = (
            "not stated"
            if value is None
            else f"{_span(value) if isinstance(value, list) else value} {_UNITS.get(name, '')}"
        )
        print(f"  {name:{width}}  {text}".rstrip())
    for note in notes:
        print(f"  Note: {note}")
