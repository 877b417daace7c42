"""Connections to SQLite and PostgreSQL."""

from pathlib import Path
from typing import Any

import sqlalchemy as sa

from monitor.errors import InputError

URL_VARIABLE = "VSPMON_DATABASE_URL"
SITE_PLACEHOLDER = "{site}"  # in a database's name, it gives every site its own database on one server

_WAIT_FOR_WRITER = 120  # s


def sqlite_engine(path: Path | None) -> sa.Engine:
    """An engine for a file, or for an empty database in memory."""
    options: dict[str, Any] = {"poolclass": sa.StaticPool} if path is None else {"max_overflow": -1}
    url = sa.URL.create("sqlite", database=None if path is None else str(path))
    engine = sa.create_engine(url, connect_args={"timeout": _WAIT_FOR_WRITER, "check_same_thread": False}, **options)

    @sa.event.listens_for(engine, "connect")
    def configure(connection: Any, _: Any) -> None:
        connection.isolation_level = None  # the driver's own transactions leave out reads and changes of schema
        for pragma in ("journal_mode = WAL", "foreign_keys = ON"):
            connection.execute(f"PRAGMA {pragma}")

    @sa.event.listens_for(engine, "begin")
    def begin(connection: sa.Connection) -> None:
        # A writer that takes its lock late fails at once, where one that takes it first waits its turn.
        connection.exec_driver_sql("BEGIN IMMEDIATE" if connection.get_execution_options().get("writes") else "BEGIN")

    return engine


def server_engine(address: str, site_id: str) -> sa.Engine:
    """An engine for the PostgreSQL database at a URL. One that is named by the placeholder is created if need be."""
    try:
        url = sa.make_url(address.replace(SITE_PLACEHOLDER, site_id))
    except (sa.exc.ArgumentError, ValueError):
        url = None
    if url is None or url.get_backend_name() not in ("postgresql", "postgres"):
        raise InputError(f"{URL_VARIABLE} is not a PostgreSQL URL. Write it as postgresql://user@host/database.")
    url = url.set(drivername="postgresql+psycopg")
    try:
        engine = sa.create_engine(url, pool_pre_ping=True, max_overflow=-1)
    except ImportError:
        raise InputError(
            f"{URL_VARIABLE} is set, and the driver is missing. Install vspmon's `postgres` extra."
        ) from None
    try:
        if SITE_PLACEHOLDER in address:
            _create_database(url)
        engine.connect().close()
    except sa.exc.DBAPIError as error:
        raise InputError(
            f"{url.render_as_string(hide_password=True)}: {str(error.orig).splitlines()[0]}\n"
            f"Check that the server runs, and that {URL_VARIABLE} is right."
        ) from None
    return engine


def _create_database(url: sa.URL) -> None:
    server = sa.create_engine(url.set(database="postgres"), isolation_level="AUTOCOMMIT", poolclass=sa.NullPool)
    with server.connect() as connection:
        if not connection.scalar(sa.text("SELECT 1 FROM pg_database WHERE datname = :name"), {"name": url.database}):
            connection.exec_driver_sql(f"CREATE DATABASE {server.dialect.identifier_preparer.quote(str(url.database))}")
