"""Take a delivery into a site."""

import datetime
import shutil
from collections.abc import Callable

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
) -> list[str]:
    """Store a survey whole, or leave the site as it was, and return notes for the user. `again` allows a repeat."""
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
                notes = _check_repeats(store, staged, again)
                surveys.commit_survey(store, staged, site.settings.wells)
        finally:
            writer.discard()
    return [*delivery.notes, *notes]


def _check_repeats(store: Store, staged: surveys.Staged, again: bool) -> list[str]:
    """Refuse a file or a name that the site has, unless this very survey is there to be mended."""
    stored, new, notes = versions.all_versions(store), staged.recipe, []
    others = [s for s in surveys.list_surveys(store) if s.version_id != new.id or stored[new.id].damage is None]
    for other in others:
        old = versions.recipe_of(store, stored[other.version_id])
        if old.settings["samples"] != new.settings["samples"]:
            continue
        first = new.files["file 1"]
        if first.sha256 in (file.sha256 for file in old.files.values()) and not again:
            raise InputError(
                f"{first.path} is already in the site, as survey {other.name!r}, so nothing was added. "
                "To replace that survey, withdraw it first. To store it twice, use `vspmon add --again`."
            )
        notes.append(f"Its samples are the same as those of survey {other.name!r}.")
    if any(other.name == staged.name for other in others):
        raise InputError(
            f"The site already has a survey named {staged.name!r}. Give another --name, or withdraw that one first."
        )
    return notes
