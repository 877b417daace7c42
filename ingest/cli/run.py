"""vspmon run"""

import sys
from typing import Annotated

import typer

from ingest.cli.options import HERE, SiteFolder

_JOBS_NAMED = 6


def command(
    workers: Annotated[
        int | None, typer.Option(metavar="N", min=1, max=256, help="Local processes to use; by default one a core.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="A Dask cluster that shares the site folder.")
    ] = None,
    only: Annotated[
        list[str] | None, typer.Option(metavar="JOB", help="Just this job and what it needs; may be repeated.")
    ] = None,
    site: SiteFolder = HERE,
) -> None:
    """Compute what is missing or stale."""
    from ingest.cli.printing import RunProgress
    from ingest.job import read_site
    from ingest.runner import run_site
    from monitor.store.opening import open_store
    from monitor.store.surveys import list_surveys
    from monitor.text import plural

    site_file = read_site(site)
    with open_store(site, create=True) as store, RunProgress() as progress:
        summary = run_site(site_file, store, workers=workers, scheduler=scheduler, only=only or (), progress=progress)
        surveyed = bool(list_surveys(store))

    failed, impossible = summary.having("failed"), summary.having("not possible")
    if summary.computed:
        print(f"Computed {plural(len(summary.computed), 'result')}.")
    elif not failed:
        print("Nothing to compute: everything is up to date.")
    if summary.restored:
        print(f"{plural(len(summary.restored), 'earlier result')} made current again.")
    if not surveyed:
        print("The site has no surveys yet. Add one with `vspmon add`.")
    elif impossible:
        names = list(dict.fromkeys(step.job.name for step in impossible))
        more = f" and {len(names) - _JOBS_NAMED} more" if len(names) > _JOBS_NAMED else ""
        print(f"Not possible with these data: {', '.join(names[:_JOBS_NAMED])}{more}. `vspmon status` says why.")
    for step in failed:
        print(f"Error: {step.job.name} of {step.subject} failed: {summary.statuses[step].reason}", file=sys.stderr)
    if failed:
        raise typer.Exit(1)
