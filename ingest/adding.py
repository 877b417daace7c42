"""Take a delivery into a site."""

import datetime
import shutil
from collections.abc import Callable
from pathlib import Path

from monitor.delivery import Delivery
from monitor.errors import InputError
from monitor.site.loading import SiteFile
from monitor.store import surveys, versions
from monitor.store.array_files import ArrayWriter
from monitor.store.database import ARRAY_FOLDER, Store, write_lock
from monitor.store.opening import open_store


def add_survey(
    site: SiteFile,
    delivery: Delivery,
    *,
    name: str,
    date: datetime.date,
    well: str,
    again: bool = False,
    advance: Callable[[int, int], None] = lambda done, total: None,
) -> None:
    """Store a survey whole, or leave the site as it was. `again` allows samples that the site holds already."""
    if not name.strip() or not name.isprintable():
        raise InputError(f"--name {name!r} is empty or holds control characters. Give the survey a plain name.")
    array_folder = site.folder / ARRAY_FOLDER
    first_use = not array_folder.exists()
    with write_lock(site.folder):
        writer = ArrayWriter.within(array_folder)
        try:
            staged = surveys.stage_survey(delivery, name.strip(), date, well, writer, advance)
        except BaseException:
            writer.discard()
            if first_use and not any(path.is_dir() for path in array_folder.iterdir()):
                shutil.rmtree(array_folder, ignore_errors=True)
            raise
        try:
            with open_store(site.folder, create=True) as store:
                _refuse_repeats(store, staged, again)
                surveys.commit_survey(store, staged, site.settings.wells)
        finally:
            writer.discard()


def _refuse_repeats(store: Store, staged: surveys.Staged, again: bool) -> None:
    stored = versions.all_versions(store)
    others = [
        survey
        for survey in surveys.list_surveys(store)
        if survey.version_id != staged.recipe.id or not stored[survey.version_id].damage
    ]
    delivered = staged.recipe.files["file 1"]
    for other in others if not again else ():
        recipe = versions.recipe_of(store, stored[other.version_id])
        if recipe.settings["samples"] == staged.recipe.settings["samples"]:
            raise InputError(
                f"{Path(delivered.path).name} is already in the site, as survey {other.name!r}, so nothing was added. "
                f"To replace that survey, withdraw it first. To store the same samples twice, give --again."
            )
    if any(other.name == staged.name for other in others):
        raise InputError(
            f"The site already has a survey named {staged.name!r}. Give another --name, or withdraw that one first."
        )
