"""Run a user's query in such a way that the database itself refuses any write."""

import contextlib
import sqlite3
from typing import Any

import pandas as pd
import sqlalchemy as sa

from monitor.errors import InputError
from monitor.store.database import Store

_READING = {sqlite3.SQLITE_SELECT, sqlite3.SQLITE_READ, sqlite3.SQLITE_FUNCTION, sqlite3.SQLITE_RECURSIVE}


def read_only_query(store: Store, query: str) -> pd.DataFrame:
    """The rows of one SELECT."""
    with store.read() as connection:
        try:
            read = _read_sqlite if connection.dialect.name == "sqlite" else _read_postgresql
            description, rows = read(connection, query)
        except connection.dialect.loaded_dbapi.Error as error:
            raise InputError(
                f"The query was refused: {str(error).splitlines()[0].rstrip('.')}. Give one SELECT; nothing can be "
                "changed this way. `vspmon sql` with no query lists the views."
            ) from None
    if description is None:
        raise InputError("The query is empty. Give one SELECT; `vspmon sql` with no query lists the views.")
    return pd.DataFrame(rows, columns=[column[0] for column in description])


def _read_sqlite(connection: sa.Connection, query: str) -> tuple[Any, Any]:
    driver = connection.connection
    driver.set_authorizer(lambda action, *_: sqlite3.SQLITE_OK if action in _READING else sqlite3.SQLITE_DENY)
    try:
        cursor = driver.execute(query)
        return cursor.description, cursor.fetchall()
    finally:
        driver.set_authorizer(None)


def _read_postgresql(connection: sa.Connection, query: str) -> tuple[Any, Any]:
    # A named cursor takes one statement, and only a query, so the transaction cannot be ended or made writable.
    connection.exec_driver_sql("SET TRANSACTION READ ONLY")
    with contextlib.closing(connection.connection.cursor("user_query")) as cursor:
        cursor.execute(query)
        return cursor.description, cursor.fetchall()
