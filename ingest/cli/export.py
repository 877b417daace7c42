"""vspmon export"""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ingest.cli.options import HERE, SiteFolder, WellName

if TYPE_CHECKING:
    from ingest.plan import Step
    from monitor.site.loading import SiteFile
    from monitor.store.database import Store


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
    from ingest import exporting
    from ingest.job import all_jobs, read_site
    from ingest.runner import run_site
    from ingest.states import statuses
    from monitor.errors import InputError
    from monitor.store.opening import open_store
    from monitor.store.queries import version_table
    from monitor.store.results import find_product
    from monitor.store.selection import NoResult, choose_versions

    site_file = read_site(site)
    if product == "versions":
        with open_store(site) as store:
            exporting.export_table(output, version_table(store, survey))
        print(f"Wrote the list of versions to {output}.")
        return
    declared = find_product(product)
    exporting.check_format(output, product, exporting.formats_of(declared))
    if well is not None:
        site_file.settings.well(well)
    makers = [job for job in all_jobs().values() if product in job.products]
    needs_no_run = version is None and bool(makers) and all(job.scope == "well" for job in makers)
    with open_store(site, create=needs_no_run) as store:
        if needs_no_run and any(
            s.state in ("stale", "failed") for s in statuses(store, _steps(site_file, store, product)).values()
        ):
            run_site(site_file, store, workers=1, only=[job.name for job in makers])
        try:
            chosen = choose_versions(store, product, survey, version, well)
        except NoResult as error:
            raise InputError(_why_absent(site_file, store, product, survey, well) or str(error)) from None
        exporting.export_product(output, site_file, store, declared, chosen)
        if version is None and makers:
            planned = {step.recipe.id for step in _steps(site_file, store, product)}
            if any(used.id not in planned for used in chosen):
                print(f"Warning: {product} is stale. `vspmon run` brings it up to date.", file=sys.stderr)
    ids = ", ".join(used.id for used in chosen)
    print(f"Wrote {product} of {chosen[0].survey or chosen[0].well} (version {ids}) to {output}.")


def _steps(site: "SiteFile", store: "Store", product: str) -> "list[Step]":
    """The steps that make a product, after all that they need."""
    from ingest.job import all_jobs
    from ingest.plan import plan_steps, steps_for

    return steps_for(plan_steps(site, store), [job.name for job in all_jobs().values() if product in job.products])


def _why_absent(site: "SiteFile", store: "Store", product: str, survey: str | None, well: str | None) -> str | None:
    from ingest.job import all_jobs
    from ingest.states import statuses

    for step, status in reversed(statuses(store, _steps(site, store, product)).items()):
        asked = well in (None, step.recipe.well) and (step.survey is None or survey in (None, step.survey.name))
        if asked and product in step.job.products:
            cure = " Use `vspmon run`." if status.state == "stale" else ""
            reason = status.reason.rstrip(".") or "the data gave none"
            return f"{site.folder} has no {product} for {step.subject}: {reason}.{cure}"
    scopes = {job.scope for job in all_jobs().values() if product in job.products}
    if scopes == {"pair"}:
        return f"{product} compares a monitor survey with the baseline. Add a second survey, and name it with --survey."
    if scopes == {"baseline"} and survey is not None:
        return f"{product} is computed for the baseline alone. Leave --survey out."
    return None
