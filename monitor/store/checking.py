"""Verify every stored array and row."""

from collections.abc import Callable
from dataclasses import dataclass

from monitor.store import rows
from monitor.store.array_files import DamagedArray
from monitor.store.database import Store
from monitor.store.results import products_of, read_table, stored_arrays
from monitor.store.surveys import SURVEY_JOB, headers_checksum, trace_headers
from monitor.store.versions import Version, all_versions, mark_damaged, recipe_of


@dataclass(frozen=True)
class Findings:
    versions_checked: int
    database_faults: list[str]
    damaged: list[tuple[Version, str]]


def check_store(store: Store, advance: Callable[[int, int], None] = lambda done, total: None) -> Findings:
    """Compare all with the checksums taken when it was stored. Damaged versions are marked, to be computed again."""
    versions, damaged = all_versions(store), []
    for done, version in enumerate(versions.values(), start=1):
        damage = _damaged_array(store, version) or _damaged_rows(store, version)
        if damage != version.damage:
            mark_damaged(store, version.key, damage)
        if damage is not None:
            damaged.append((version, damage))
        advance(done, len(versions))
    return Findings(len(versions), _database_faults(store), damaged)


def _damaged_array(store: Store, version: Version) -> str | None:
    for array in stored_arrays(store, version.id).values():
        try:
            array.load()
        except DamagedArray as error:
            return f"{error.path.relative_to(store.folder)} {error.cause}"
    return None


def _damaged_rows(store: Store, version: Version) -> str | None:
    recipe = recipe_of(store, version)
    if recipe.id != version.id:
        return "the record of its settings and inputs has changed since it was written"
    if version.job == SURVEY_JOB and version.survey_id is not None:
        intact = recipe.settings["headers"].strip('"') == headers_checksum(trace_headers(store, version.survey_id))
        return None if intact else "its trace headers have changed since they were written"
    for product, checksum in products_of(store, version.id).items():
        if checksum is not None and rows.checksum(read_table(store, product, version.id)) != checksum:
            return f"its rows of {product} have changed since they were written"
    return None


def _database_faults(store: Store) -> list[str]:
    """PostgreSQL enforces its constraints itself; an SQLite file can be edited with them off."""
    if store.engine.dialect.name != "sqlite":
        return []
    with store.read() as connection:
        faults = [fault for (fault,) in connection.exec_driver_sql("PRAGMA integrity_check(5)") if fault != "ok"]
        orphaned = {(row[0], row[2]) for row in connection.exec_driver_sql("PRAGMA foreign_key_check")}
    return faults + [f"rows of {table} refer to missing rows of {parent}" for table, parent in sorted(orphaned)]
