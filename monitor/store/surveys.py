"""Store surveys, read them back, and withdraw them."""

import datetime
import hashlib
import json
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
import pandas as pd
import sqlalchemy as sa

from monitor.arrays import Traces
from monitor.delivery import RECEIVER_COLUMNS, SOURCE_COLUMNS, TRACE_COLUMNS, Delivery
from monitor.errors import InputError
from monitor.site.loading import suggestion
from monitor.site.settings import Well
from monitor.store import rows, versions
from monitor.store.array_files import ArrayWriter, StoredArray
from monitor.store.database import Store
from monitor.store.identity import Recipe, SourceFile
from monitor.store.results import stored_arrays
from monitor.store.tables import core

SURVEY_JOB = "survey"  # a survey as it was added is a version too, the root of all others

_TRACES_AT_ONCE = 8192


@dataclass(frozen=True)
class Survey:
    id: int
    name: str
    date: datetime.date
    well: str
    dt: float
    sample_count: int
    version_id: str
    version_key: int


@dataclass(frozen=True)
class Staged:
    """A survey whose samples are copied and whose rows are still to be committed."""

    recipe: Recipe
    name: str
    date: datetime.date
    delivery: Delivery
    writer: ArrayWriter
    records: list[StoredArray]


def list_surveys(store: Store) -> list[Survey]:
    """The surveys that are not withdrawn: by date, then as they were added."""
    survey, version = core.surveys.c, core.versions.c
    query = (
        sa.select(survey.id, survey.name, survey.date, core.wells.c.name, survey.dt, survey.sample_count)
        .add_columns(version.id, version.key)
        .join_from(core.surveys, core.wells)
        .join(core.versions, (version.survey_id == survey.id) & (version.job == SURVEY_JOB))
        .where(survey.withdrawn.is_(None))
        .order_by(survey.date, survey.id)
    )
    with store.read() as connection:
        return [Survey(*row) for row in connection.execute(query)]


def find_survey(store: Store, name: str) -> Survey:
    surveys = {survey.name: survey for survey in list_surveys(store)}
    if name not in surveys:
        cure = suggestion(name, surveys) if surveys else "Add one with `vspmon add`."
        raise InputError(f"{store.folder} has no survey named {name!r}. {cure}")
    return surveys[name]


def stage_survey(
    delivery: Delivery,
    name: str,
    date: datetime.date,
    well: str,
    writer: ArrayWriter,
    advance: Callable[[int, int], None],
) -> Staged:
    """Copy a delivery's samples, a record at a time, and hash its files meanwhile."""
    by_record = delivery.traces.groupby("shot").groups
    records = []
    with ThreadPoolExecutor(1) as background:
        files = background.map(SourceFile.of, delivery.files)
        for shot, indices in by_record.items():
            records.append(writer.save_array(f"records/{shot}", delivery.read(np.asarray(indices))))
            advance(len(records), len(by_record))
        writer.flush_to_disk()
        sources = {f"file {number}": file for number, file in enumerate(files, start=1)}
    # The same files can be read in more than one way, so what was read counts too.
    headers = headers_checksum(delivery.traces)
    samples = hashlib.sha256("".join(record.checksum for record in records).encode()).hexdigest()
    settings = {"name": name, "date": str(date), "dt": delivery.dt, "headers": headers, "samples": samples}
    recipe = Recipe(SURVEY_JOB, 1, well, {key: json.dumps(value) for key, value in settings.items()}, sources)
    return Staged(recipe, name, date, delivery, writer, records)


def headers_checksum(traces: pd.DataFrame) -> str:
    sources = traces.groupby("shot")[list(SOURCE_COLUMNS)].transform("first")  # as the table of shots has them
    return rows.checksum(traces[list(TRACE_COLUMNS)].astype({"component": object}).assign(**sources))


def commit_survey(store: Store, staged: Staged, wells: Iterable[Well]) -> None:
    """Make a staged survey part of the site. The very same survey, if withdrawn or damaged, is restored."""
    staged.writer.publish(staged.recipe.id)
    with store.write() as connection:
        versions.record_wells(connection, wells)
        known = sa.select(core.versions.c.survey_id).where(core.versions.c.id == staged.recipe.id)
        survey_id = connection.scalar(known)
        if survey_id is None:
            survey_id = _insert_survey(connection, staged)
        else:
            restored = sa.update(core.surveys).values(withdrawn=None, withdrawal_reason=None)
            connection.execute(restored.where(core.surveys.c.id == survey_id))
        _replace_headers(connection, survey_id, staged.delivery.traces)
        result = versions.Result(arrays=staged.records, notes=staged.delivery.notes)
        key = versions.insert_version(connection, staged.recipe, survey_id, result)
        connection.execute(sa.insert(core.version_products).values(version_key=key, product="traces"))
        versions.make_current(connection, staged.recipe, survey_id, key)


def _insert_survey(connection: sa.Connection, staged: Staged) -> int:
    survey = sa.insert(core.surveys).values(
        name=staged.name, date=staged.date, well_id=versions.well_id(staged.recipe.well)
    )
    survey = survey.values(dt=float(staged.delivery.dt), sample_count=int(staged.delivery.sample_count))
    return int(connection.execute(survey.returning(core.surveys.c.id)).scalar_one())


def _replace_headers(connection: sa.Connection, survey_id: int, traces: pd.DataFrame) -> None:
    for table in (core.traces, core.shots, core.receivers):
        connection.execute(sa.delete(table).where(table.c.survey_id == survey_id))
    receiver = traces.groupby(list(RECEIVER_COLUMNS), dropna=False).ngroup()
    traces = traces.assign(trace=np.arange(len(traces)), receiver=receiver)
    frames = {
        core.shots: traces.groupby("shot", as_index=False)[list(SOURCE_COLUMNS)].first(),
        core.receivers: traces.drop_duplicates("receiver"),
        core.traces: traces,
    }
    for table, frame in frames.items():
        columns = [column for column in table.columns if column.name != "survey_id"]
        rows.insert_frame(connection, table, rows.conform(frame, columns), survey_id=survey_id)


def trace_headers(store: Store, survey_id: int) -> pd.DataFrame:
    """`TRACE_COLUMNS` for each trace in file order, and `row`: its place in its record's array."""

    def read(table: sa.Table) -> pd.DataFrame:
        query = sa.select(*(column for column in table.columns if column.name != "survey_id"))
        return rows.read_frame(connection, query.where(table.c.survey_id == survey_id).order_by(*table.primary_key))

    with store.read() as connection:
        traces = (
            read(core.traces).merge(read(core.shots), "left", "shot").merge(read(core.receivers), "left", "receiver")
        )
    return traces[list(TRACE_COLUMNS)].assign(row=traces.groupby("shot").cumcount())


def stored_records(store: Store, version_id: str) -> dict[int, StoredArray]:
    """Each record's samples [row, time], by rising record number."""
    records = {int(name.removeprefix("records/")): array for name, array in stored_arrays(store, version_id).items()}
    return dict(sorted(records.items()))


def traces_in_file_order(store: Store, survey_id: int, version_id: str) -> Iterator[tuple[Traces, pd.DataFrame]]:
    """Blocks of samples as they were added, with their headers."""
    headers, records = trace_headers(store, survey_id), stored_records(store, version_id)
    for first in range(0, len(headers), _TRACES_AT_ONCE):
        block = headers.iloc[first : first + _TRACES_AT_ONCE]
        places = block.groupby("shot").indices
        samples = np.concatenate([records[shot].load()[block["row"].to_numpy()[at]] for shot, at in places.items()])
        yield samples[np.argsort(np.concatenate(list(places.values())))], block


def withdraw_survey(store: Store, name: str, reason: str) -> None:
    """Take a survey out of every job, view and map. Its versions stay until they are pruned, and its name is free."""
    survey = find_survey(store, name)
    with store.write() as connection:
        withdrawn = sa.update(core.surveys).values(withdrawn=rows.now(), withdrawal_reason=reason)
        connection.execute(withdrawn.where(core.surveys.c.id == survey.id))
        affected = versions.built_on(connection, [survey.version_key])
        connection.execute(sa.delete(core.versions_in_use).where(core.versions_in_use.c.version_key.in_(affected)))
