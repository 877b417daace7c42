"""A consistent copy of a site, which opens as a site."""

import shutil
from collections.abc import Iterable
from pathlib import Path

from monitor.errors import InputError
from monitor.site.loading import SITE_FILE, SiteFile
from monitor.store.copying import copy_tables
from monitor.store.database import DATABASE_FILE, Store, write_lock
from monitor.store.engines import sqlite_engine
from monitor.store.versions import all_versions


def back_up(site: SiteFile, store: Store, target: Path) -> list[str]:
    """Copy the tables (always into SQLite), the arrays, site.toml and the files that it names.

    Returns the named files that lie outside the site folder, which are not copied.
    """
    target = target.resolve()
    if target.exists() and (not target.is_dir() or any(target.iterdir())):
        raise InputError(f"{target} already exists and is not an empty folder. Give a new one.")
    if target.is_relative_to(store.array_folder.resolve()):
        raise InputError(f"{target} lies among the site's own arrays, where it would not be safe. Give another folder.")
    named = [str(name) for _, name in site.named_files()]
    outside = [name for name in named if Path(name).is_absolute() or ".." in Path(name).parts]
    existed = target.exists()
    target.mkdir(parents=True, exist_ok=True)
    try:
        with write_lock(site.folder):
            _copy_results(store, target)
        _copy_files(site.folder, target, (name for name in named if name not in outside))
        shutil.copy2(site.folder / SITE_FILE, target)  # last, so that a copy that was cut short is no site
    except BaseException:
        shutil.rmtree(target, ignore_errors=True)
        if existed:
            target.mkdir(exist_ok=True)
        raise
    return outside


def _copy_results(store: Store, target: Path) -> None:
    if store.is_stand_in:
        return
    with Store(target, sqlite_engine(target / DATABASE_FILE)) as copy:
        copy_tables(store, copy)
        for version in all_versions(copy).values():
            if (store.array_folder / version.id).is_dir():
                shutil.copytree(store.array_folder / version.id, copy.array_folder / version.id)


def _copy_files(folder: Path, target: Path, names: Iterable[str]) -> None:
    for name in names:
        path = folder / name
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        shapefile = path.suffix.lower() == ".shp"  # which is several files of one stem
        for part in (other for other in path.parent.iterdir() if other.stem == path.stem) if shapefile else [path]:
            shutil.copy2(part, (target / name).parent)
