"""Delete old versions, but never one that is current or approved, nor what such a one was made from."""

import datetime
import re
import shutil
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import sqlalchemy as sa

from monitor.store.database import Store, write_lock
from monitor.store.surveys import SURVEY_JOB
from monitor.store.tables import core
from monitor.store.versions import Version, all_versions, built_from


@dataclass(frozen=True)
class Pruned:
    versions: list[Version]
    size: int  # bytes of arrays


def prune_store(store: Store, *, before: datetime.date | None = None, dry_run: bool = False) -> Pruned:
    """Delete the versions that nothing protects, or only those made `before` a date. Withdrawn surveys go too."""
    with write_lock(store.folder):
        versions = all_versions(store)
        with store.write() as connection:
            recent = (v.key for v in versions.values() if before is not None and v.created.date() >= before)
            current = connection.scalars(sa.select(core.versions_in_use.c.version_key)).all()
            kept = built_from(connection, [*current, *_approved(connection), *recent])
            doomed = [version for version in versions.values() if version.key not in kept]
            if not dry_run:
                _delete(connection, doomed)
        # Rows go first: a folder without rows is only litter, and is swept up here with any that a killed run left.
        folders = [store.array_folder / version.id for version in doomed]
        folders += [path for path in store.array_folder.iterdir() if _is_litter(path, set(versions))]
        size = sum(file.stat().st_size for folder in folders for file in folder.rglob("*.npy"))
        for folder in () if dry_run else folders:
            shutil.rmtree(folder, ignore_errors=True)
    return Pruned(doomed, size)


def _approved(connection: sa.Connection) -> Iterable[int]:
    """Any approval counts, even one that was later overruled: someone may have acted on it."""
    return connection.scalars(sa.select(core.reviews.c.version_key).where(core.reviews.c.verdict == "approved")).all()


def _is_litter(path: Path, known: set[str]) -> bool:
    """Samples as they were added are never litter: the tables may be an older copy that does not know of them."""
    return bool(re.fullmatch("[0-9a-f]+", path.name)) and path.name not in known and not (path / "records").exists()


def _delete(connection: sa.Connection, versions: list[Version]) -> None:
    for version in sorted(versions, key=lambda version: -version.key):  # each before its inputs
        connection.execute(sa.delete(core.reviews).where(core.reviews.c.version_key == version.key))
        connection.execute(sa.delete(core.versions).where(core.versions.c.key == version.key))
        if version.job == SURVEY_JOB:  # its row in `surveys` stays, as the record of why it was withdrawn
            for table in (core.traces, core.shots, core.receivers):
                connection.execute(sa.delete(table).where(table.c.survey_id == version.survey_id))
