"""Commit versions, and keep track of which are in use."""

import datetime
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from importlib import metadata as distributions
from typing import Any, Literal

import numpy as np
import pandas as pd
import sqlalchemy as sa

from monitor.errors import InputError
from monitor.site.settings import Well
from monitor.store import rows
from monitor.store.array_files import StoredArray, StoredGather
from monitor.store.database import Store
from monitor.store.identity import Recipe, SourceFile
from monitor.store.tables import core
from monitor.store.tables.declare import PRODUCTS

Outcome = Literal["computed", "failed", "not possible"]


@dataclass(frozen=True)
class Result:
    """What a job made. A product that it leaves out is absent, and a note should say why."""

    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)  # by product
    gathers: Sequence[StoredGather] = ()
    arrays: Sequence[StoredArray] = ()  # for other jobs and the app; not exported
    notes: Sequence[str] = ()  # what the user should know: assumptions, and what was left out


@dataclass(frozen=True)
class Version:
    key: int
    id: str
    job: str
    algorithm: int
    well: str
    survey_id: int | None
    survey: str | None
    created: datetime.datetime
    package_version: str
    notes: str
    current: bool
    damage: str | None


def package_version() -> str:
    try:
        return distributions.version("vspmon")
    except distributions.PackageNotFoundError:
        return "checkout"


def select_versions() -> sa.Select[Any]:
    """The fields of `Version`, oldest first."""
    version = core.versions.c
    return (
        sa.select(
            *(version[name] for name in ("key", "id", "job", "algorithm")),
            core.wells.c.name.label("well"),
            version.survey_id,
            core.surveys.c.name.label("survey"),
            *(version[name] for name in ("created", "package_version", "notes")),
            core.versions_in_use.c.version_key.is_not(None).label("current"),
            core.damaged_versions.c.damage,
        )
        .join_from(core.versions, core.wells)
        .outerjoin(core.surveys, core.surveys.c.id == version.survey_id)
        .outerjoin(core.versions_in_use, core.versions_in_use.c.version_key == version.key)
        .outerjoin(core.damaged_versions, core.damaged_versions.c.version_key == version.key)
        .order_by(version.key)
    )


def all_versions(store: Store) -> dict[str, Version]:
    with store.read() as connection:
        return {row.id: Version(**row._asdict()) for row in connection.execute(select_versions())}


def find_version(store: Store, start_of_id: str) -> Version:
    """The version whose id starts so."""
    query = select_versions().where(core.versions.c.id.startswith(start_of_id.strip().lower(), autoescape=True))
    with store.read() as connection:
        found = connection.execute(query.limit(2)).all()
    if len(found) != 1:
        raise InputError(
            f"{'Several versions have ids that start' if found else 'No version has an id that starts'} with "
            f"{start_of_id!r}. `vspmon status` shows the current ids, and `vspmon export versions -o FILE.csv` all."
        )
    return Version(**found[0]._asdict())


def recipe_of(store: Store, version: Version) -> Recipe:
    def owned(table: sa.Table, *names: str) -> sa.Select[Any]:
        return sa.select(*(table.c[name] for name in names)).where(table.c.version_key == version.key)

    with store.read() as connection:
        settings = connection.execute(owned(core.version_settings, "name", "value")).all()
        inputs = connection.execute(owned(core.version_inputs, "role", "input_id")).all()
        files = connection.execute(owned(core.files, "role", "path", "sha256", "size", "modified")).all()
    sources = {row.role: SourceFile(row.path, row.sha256, row.size, row.modified) for row in sorted(files)}
    return Recipe(
        version.job,
        version.algorithm,
        version.well,
        dict(sorted(map(tuple, settings))),
        sources,
        dict(sorted(map(tuple, inputs))),
    )


def known_files(store: Store) -> dict[tuple[str, int, int], SourceFile]:
    """Files that were hashed before, by path, size and time of last change."""
    query = sa.select(*(core.files.c[name] for name in ("path", "sha256", "size", "modified"))).distinct()
    with store.read() as connection:
        return {(row.path, row.size, row.modified): SourceFile(*row) for row in connection.execute(query)}


def record_wells(connection: sa.Connection, wells: Iterable[Well]) -> None:
    """Bring the table of wells into line with site.toml."""
    stored = {row.name: row for row in connection.execute(sa.select(core.wells))}
    for well in wells:
        place = {"x": well.x, "y": well.y, "elevation": well.elevation}
        if well.name not in stored:
            connection.execute(sa.insert(core.wells).values(name=well.name, **place))
        elif any(getattr(stored[well.name], name) != value for name, value in place.items()):
            connection.execute(sa.update(core.wells).where(core.wells.c.name == well.name).values(**place))


def well_id(name: str) -> sa.ScalarSelect[int]:
    return sa.select(core.wells.c.id).where(core.wells.c.name == name).scalar_subquery()


def commit_version(store: Store, recipe: Recipe, survey_id: int | None, result: Result, seconds: float) -> None:
    """Store a job's result, whose arrays are in place, and make it the current one: all at once, or not at all."""
    with store.write() as connection:
        key = insert_version(connection, recipe, survey_id, result)
        make_current(connection, recipe, survey_id, key)
        _log(connection, recipe, survey_id, seconds, outcome="computed")


def insert_version(connection: sa.Connection, recipe: Recipe, survey_id: int | None, result: Result) -> int:
    """Insert a version and its contents. A damaged one keeps its identity, and has its contents put back."""
    key = connection.scalar(sa.select(core.versions.c.key).where(core.versions.c.id == recipe.id))
    if key is None:
        key = _insert_identity(connection, recipe, survey_id, "\n".join(result.notes))
    else:
        results = (PRODUCTS[name].table for name in result.tables)
        for table in (core.damaged_versions, core.version_products, core.arrays, core.gathers, *results):
            connection.execute(sa.delete(table).where(table.c.version_key == key))

    checksums: dict[str, str | None] = dict.fromkeys(gather.product for gather in result.gathers)
    for name, frame in result.tables.items():
        frame = rows.conform(frame, PRODUCTS[name].columns)
        checksums[name] = rows.checksum(frame)
        rows.insert_frame(
            connection, PRODUCTS[name].table, frame.assign(row_order=np.arange(len(frame))), version_key=key
        )
    arrays = [*result.arrays, *(array for gather in result.gathers for array in (gather.samples, gather.levels))]
    gathers = [
        {
            "product": g.product,
            "number": g.number,
            "components": ",".join(g.components),
            "dt": float(g.dt),
            "start": float(g.start),
        }
        for g in result.gathers
    ]
    _insert(connection, core.version_products, key, [{"product": p, "checksum": c} for p, c in checksums.items()])
    _insert(connection, core.arrays, key, [{"name": array.name, "checksum": array.checksum} for array in arrays])
    _insert(connection, core.gathers, key, gathers)
    return key


def _insert_identity(connection: sa.Connection, recipe: Recipe, survey_id: int | None, notes: str) -> int:
    version = core.versions.c
    key: int = connection.execute(
        sa.insert(core.versions)
        .values(id=recipe.id, job=recipe.job, algorithm=recipe.algorithm, well_id=well_id(recipe.well))
        .values(survey_id=survey_id, created=rows.now(), package_version=package_version(), notes=notes)
        .returning(version.key)
    ).scalar_one()
    stored = connection.execute(sa.select(version.id, version.key).where(version.id.in_(recipe.inputs.values())))
    keys = {row.id: row.key for row in stored}
    inputs = [{"role": role, "input_id": used, "input_key": keys.get(used)} for role, used in recipe.inputs.items()]
    _insert(connection, core.version_inputs, key, inputs)
    _insert(connection, core.version_settings, key, [{"name": n, "value": v} for n, v in recipe.settings.items()])
    _insert(connection, core.files, key, [{"role": role, **asdict(file)} for role, file in recipe.files.items()])
    return key


def _insert(connection: sa.Connection, table: sa.Table, key: int, values: list[dict[str, Any]]) -> None:
    if values:
        connection.execute(sa.insert(table), [{"version_key": key, **row} for row in values])


def use_version(store: Store, recipe: Recipe, survey_id: int | None, key: int | None) -> None:
    """Make a stored version, or none, the current result of its job."""
    with store.write() as connection:
        make_current(connection, recipe, survey_id, key)


def make_current(connection: sa.Connection, recipe: Recipe, survey_id: int | None, key: int | None) -> None:
    version = core.versions.c
    rivals = sa.select(version.key).where(
        version.job == recipe.job, version.well_id == well_id(recipe.well), version.survey_id == survey_id
    )
    connection.execute(sa.delete(core.versions_in_use).where(core.versions_in_use.c.version_key.in_(rivals)))
    if key is not None:
        connection.execute(sa.insert(core.versions_in_use).values(version_key=key))


def stop_using(store: Store, keys: Collection[int]) -> None:
    with store.write() as connection:
        connection.execute(sa.delete(core.versions_in_use).where(core.versions_in_use.c.version_key.in_(keys)))


def mark_damaged(store: Store, key: int, damage: str | None) -> None:
    """Note what is wrong with a version, so that the next run computes it again; or that nothing is."""
    with store.write() as connection:
        connection.execute(sa.delete(core.damaged_versions).where(core.damaged_versions.c.version_key == key))
        if damage is not None:
            connection.execute(sa.insert(core.damaged_versions).values(version_key=key, damage=damage))


def record_no_result(
    store: Store,
    recipe: Recipe,
    survey_id: int | None,
    seconds: float,
    outcome: Outcome,
    reason: str,
    traceback: str | None,
) -> None:
    """Note why a job gave nothing. Its earlier result, made from other inputs, is current no more."""
    with store.write() as connection:
        make_current(connection, recipe, survey_id, None)
        _log(connection, recipe, survey_id, seconds, outcome=outcome, reason=reason, traceback=traceback)


def _log(
    connection: sa.Connection, recipe: Recipe, survey_id: int | None, seconds: float, **ending: str | None
) -> None:
    run = {"version_id": recipe.id, "job": recipe.job, "survey_id": survey_id, "seconds": seconds}
    connection.execute(sa.insert(core.job_runs).values(finished=rows.now(), **run, **ending))


def last_attempts(store: Store) -> dict[str, tuple[Outcome, str]]:
    """How the latest attempt at each version id ended, and why."""
    run = core.job_runs.c
    with store.read() as connection:
        runs = connection.execute(sa.select(run.version_id, run.outcome, run.reason).order_by(run.id))
        return {version_id: (outcome, reason or "") for version_id, outcome, reason in runs}


def change_count(store: Store) -> tuple[int, ...]:
    """A value that changes whenever anything is stored, reviewed, edited or made current: a key for caches."""
    in_use, edits = core.versions_in_use.c.version_key, core.manual_edits.c
    figures = (
        sa.func.sum(sa.cast(in_use, sa.BigInteger) * in_use),
        sa.func.sum(in_use),
        sa.func.count(core.versions.c.key),
        sa.func.count(core.damaged_versions.c.version_key),
        sa.func.max(core.job_runs.c.id),
        sa.func.max(core.reviews.c.id),
        sa.func.max(edits.id),
        sa.func.count(edits.undone),
    )
    with store.read() as connection:
        return tuple(int(connection.scalar(sa.select(figure)) or 0) for figure in figures)


def built_on(connection: sa.Connection, keys: Iterable[int]) -> set[int]:
    """These versions, and all that were made from them."""
    return _follow(connection, keys, core.version_inputs.c.input_key, core.version_inputs.c.version_key)


def built_from(connection: sa.Connection, keys: Iterable[int]) -> set[int]:
    """These versions, and all that they were made from."""
    return _follow(connection, keys, core.version_inputs.c.version_key, core.version_inputs.c.input_key)


def _follow(connection: sa.Connection, keys: Iterable[int], start: sa.Column[int], end: sa.Column[int]) -> set[int]:
    links = connection.execute(sa.select(start, end).where(core.version_inputs.c.input_key.is_not(None))).all()
    found = set(keys)
    while further := {last for first, last in links if first in found} - found:
        found |= further
    return found
