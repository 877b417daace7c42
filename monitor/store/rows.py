"""Frames into tables and back, fast, with one pandas type for each SQL type."""

import datetime
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import sqlalchemy as sa
import xxhash

ROWS_AT_ONCE = 20_000  # Python objects take thirty times the memory of the arrays that they come from


def now() -> datetime.datetime:
    """The time as tables hold it: UTC, to the second."""
    return datetime.datetime.now(datetime.UTC).replace(tzinfo=None, microsecond=0)


def conform(frame: pd.DataFrame, columns: Iterable[sa.ColumnElement[Any]]) -> pd.DataFrame:
    """These columns of the frame, typed as the table has them. One that may be NULL may be left out."""
    typed = {}
    for column in columns:
        nullable = getattr(column, "nullable", True)
        if column.name not in frame and not nullable and len(frame):
            raise KeyError(f"the column {column} is missing")
        values = frame[column.name] if column.name in frame else pd.Series(None, frame.index, object)
        typed[column.name] = values.astype(_pandas_type(column.type, nullable))
    return pd.DataFrame(typed).reset_index(drop=True)


def _pandas_type(sql_type: sa.types.TypeEngine[Any], nullable: bool) -> Any:
    if isinstance(sql_type, sa.Float):
        return "float64"
    if isinstance(sql_type, sa.Integer):
        return "Int64" if nullable else "int64"
    if isinstance(sql_type, sa.Boolean):
        return "boolean" if nullable else "bool"
    return "datetime64[s]" if isinstance(sql_type, sa.DateTime | sa.Date) else object


def insert_frame(connection: sa.Connection, table: sa.Table, frame: pd.DataFrame, **constants: Any) -> None:
    """NaN becomes NULL, and `constants` fill further columns."""
    for first in range(0, len(frame), ROWS_AT_ONCE):
        part = frame.iloc[first : first + ROWS_AT_ONCE]
        columns = [[value] * len(part) for value in constants.values()] + [_as_objects(part[name]) for name in part]
        insert_rows(connection, table.name, [*constants, *frame.columns], list(zip(*columns, strict=True)))


def insert_rows(connection: sa.Connection, table: str, columns: Sequence[str], rows: list[tuple[Any, ...]]) -> None:
    """Insert numbers, flags and text through the driver, ten times as fast as through SQLAlchemy."""
    quote = connection.dialect.identifier_preparer.quote
    target = f"{quote(table)} ({', '.join(map(quote, columns))})"
    if connection.dialect.name == "sqlite":
        connection.exec_driver_sql(f"INSERT INTO {target} VALUES ({', '.join('?' * len(columns))})", rows)
        return
    driver_error = connection.dialect.loaded_dbapi.Error
    try:
        with connection.connection.cursor().copy(f"COPY {target} FROM STDIN") as copy:
            for row in rows:
                copy.write_row(row)
    except driver_error as error:  # as SQLAlchemy would raise it, so that a full or lost server is explained
        raise sa.exc.DBAPIError.instance(None, None, error, driver_error) from error


def _as_objects(values: pd.Series) -> list[Any]:
    absent = values.isna()
    return list(values.astype(object).where(~absent, None).tolist() if absent.any() else values.tolist())


def read_frame(connection: sa.Connection, query: sa.Select[Any]) -> pd.DataFrame:
    """The rows of a query, typed as its columns are."""
    columns = list(query.selected_columns)
    names = [column.name for column in columns]

    def typed(rows: Iterable[Any]) -> pd.DataFrame:
        values: Mapping[str, Any] = dict(zip(names, zip(*rows, strict=True), strict=False))
        return conform(
            pd.DataFrame({name: np.array(values.get(name, ()), object) for name in names}, dtype=object), columns
        )

    parts = [typed(rows) for rows in connection.execute(query).partitions(ROWS_AT_ONCE)] or [typed([])]
    return parts[0] if len(parts) == 1 else pd.concat(parts, ignore_index=True)


def checksum(frame: pd.DataFrame) -> str:
    """A hash of a conformed frame. Empty columns do not count, so a later release may add one."""
    digest = xxhash.xxh3_64(str(len(frame)).encode())
    for name in sorted(frame.columns):
        absent = frame[name].isna().to_numpy()
        if absent.all():
            continue
        present = frame[name][~absent]
        digest.update(name.encode() + absent.tobytes())
        if present.dtype == object:
            digest.update("\0".join(map(str, present.to_numpy())).encode())
        else:
            digest.update((present.to_numpy("float64") + 0.0).astype("<f8").tobytes())  # SQLite drops the sign of 0
    return digest.hexdigest()
