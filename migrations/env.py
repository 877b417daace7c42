"""Runs the migrations in one transaction: for vspmon itself, and for `alembic [-x site=DIR] upgrade head`."""

import contextlib
from collections.abc import Iterator
from pathlib import Path

import sqlalchemy as sa
from alembic import context

from monitor.errors import VspmonError
from monitor.store import schema
from monitor.store.opening import connect
from monitor.store.tables.declare import metadata


@contextlib.contextmanager
def transaction(engine: sa.Engine) -> Iterator[sa.Connection]:
    """SQLite alters a table by rebuilding it, and with foreign keys on, dropping the old one deletes its children."""
    on_sqlite = engine.dialect.name == "sqlite"
    with engine.connect() as connection:
        if on_sqlite:
            connection.connection.execute("PRAGMA foreign_keys = OFF")
        try:
            with connection.execution_options(writes=True).begin():
                yield connection
                if on_sqlite and connection.exec_driver_sql("PRAGMA foreign_key_check").first():
                    raise VspmonError(f"{engine.url.database}: the upgrade would orphan rows, so it was undone.")
        finally:
            if on_sqlite:
                connection.connection.execute("PRAGMA foreign_keys = ON")


def migrate(engine: sa.Engine) -> None:
    with transaction(engine) as connection:
        schema.drop_views(connection)
        context.configure(connection, target_metadata=metadata, render_as_batch=True, transactional_ddl=True)
        context.run_migrations()
        if schema.revision_of(connection) == context.script.get_current_head():
            schema.create_views(connection)


if "engine" in context.config.attributes:
    migrate(context.config.attributes["engine"])
else:
    with connect(Path(context.get_x_argument(as_dictionary=True).get("site", ".")).resolve(), create=True) as store:
        migrate(store.engine)
