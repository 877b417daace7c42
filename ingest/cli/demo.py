"""vspmon demo"""

from pathlib import Path
from typing import Annotated

import typer

from monitor.errors import InputError


def command(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="Where to put the site.")] = Path("demo-site"),
    no_app: Annotated[bool, typer.Option("--no-app", help="Stop once the site is processed.")] = False,
    site: Annotated[Path | None, typer.Option("--site", metavar="DIR", help="The same as DIR.")] = None,
) -> None:
    """Simulate a site with a baseline and two monitors, process it, and open the app."""
    from ingest import demo
    from ingest.cli import add, run
    from ingest.cli.app import command as open_app
    from ingest.cli.printing import progress_bar
    from monitor.site.loading import SITE_FILE
    from monitor.store.opening import open_store
    from monitor.store.surveys import list_surveys

    folder = site or folder
    demo.claim_folder(folder)
    if not (folder / SITE_FILE).exists():
        print(f"Simulating a CO2 store and three surveys of it in {folder}")
        with progress_bar("Simulating"):
            demo.write_demo_site(folder)
    with open_store(folder, create=True) as store:
        stored = {survey.name for survey in list_surveys(store)}
    surveys = demo.demo_surveys(folder)
    if foreign := stored - {survey.name for survey in surveys}:
        raise InputError(
            f"{folder} now holds a survey that is not the demo's, {min(foreign)!r}, so it is left as it is. "
            f"Open it with `vspmon app --site {folder}`, or give the demo another folder."
        )
    for survey in surveys:
        if survey.name not in stored:
            add.command([survey.path], survey.name, survey.date.isoformat(), site=folder)
    run.command(site=folder)
    if no_app:
        print(f"The demo site is ready. See it with `vspmon app --site {folder}`.")
    else:
        open_app(site=folder)
