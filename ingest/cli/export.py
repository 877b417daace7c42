"""vspmon export"""

import sys
from pathlib import Path
from typing import Annotated

import typer

from ingest.cli.options import HERE, SiteFolder, WellName


def command(
    product: Annotated[
        str, typer.Argument(metavar="PRODUCT", help="Such as picks, velocity, estimates, upgoing or versions.")
    ],
    output: Annotated[
        Path,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Tables: .csv, .parquet. Maps: also .gpkg, .geojson, .tif. Waveforms: .sgy, .npy.",
        ),
    ],
    survey: Annotated[
        str | None, typer.Option(metavar="NAME", help="By default the latest that has the product.")
    ] = None,
    version: Annotated[
        str | None, typer.Option(metavar="ID", help="An id, or its start; by default the current version.")
    ] = None,
    well: WellName = None,
    site: SiteFolder = HERE,
) -> None:
    """Write a product to a file."""
    from ingest import exporting, finding
    from ingest.job import read_site
    from monitor.store.opening import open_store
    from monitor.store.queries import version_table
    from monitor.store.results import find_product
    from monitor.store.selection import choose_versions

    site_file = read_site(site)
    if well is not None:
        site_file.settings.well(well)
    if product == "versions":
        with open_store(site) as store:
            exporting.export_table(output, version_table(store, survey))
        print(f"Wrote the list of versions to {output}.")
        return
    declared = find_product(product)
    exporting.check_format(output, product, exporting.formats_of(declared))
    with open_store(site, create=finding.needs_no_run(product)) as store:
        if version is None:
            found = finding.find_current(site_file, store, product, survey, well)
        else:
            found = finding.Found(choose_versions(store, product, survey, version), stale=False)
        exporting.export_product(output, site_file, store, declared, found.versions)
    first, ids = found.versions[0], ", ".join(used.id for used in found.versions)
    print(f"Wrote {product} of {first.survey or first.well} (version {ids}) to {output}.")
    for note in dict.fromkeys(line for used in found.versions for line in used.notes.splitlines()):
        print(f"Note: {note}")
    if found.stale:
        print(f"Warning: {product} is stale. `vspmon run` brings it up to date.", file=sys.stderr)
