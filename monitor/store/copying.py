"""Copy every table from one database to another, of either kind."""

import sqlalchemy as sa

from monitor.store import schema
from monitor.store.database import Store, explaining_failures
from monitor.store.rows import ROWS_AT_ONCE, insert_rows

_NOT_COPIED = ("alembic_version", "site")


def copy_tables(source: Store, target: Store) -> None:
    """Fill an empty database with one consistent state of another, at the same revision of the schema."""
    if source.engine.dialect.name == target.engine.dialect.name == "sqlite":
        with explaining_failures(target.engine), source.engine.connect() as origin, target.engine.connect() as copy:
            origin.connection.backup(copy.connection.driver_connection)
        return
    with source.read() as origin:
        schema.upgrade(target.engine, schema.revision_of(origin) or "head")
        with target.write() as copy:
            stored = sa.MetaData()
            stored.reflect(copy)
            for table in stored.sorted_tables:
                if table.name not in _NOT_COPIED:
                    _copy_rows(origin, copy, table)


def _copy_rows(origin: sa.Connection, copy: sa.Connection, table: sa.Table) -> None:
    # Plain columns, so that each side reads or writes dates and flags in its own way.
    plain = sa.table(table.name, *(sa.column(column.name, column.type.as_generic()) for column in table.columns))
    has_dates = any(isinstance(column.type, sa.Date | sa.DateTime) for column in plain.columns)
    for rows in origin.execute(sa.select(plain).execution_options(yield_per=ROWS_AT_ONCE)).partitions():
        if has_dates:
            copy.execute(sa.insert(plain), [row._asdict() for row in rows])
        else:
            insert_rows(copy, table.name, plain.columns.keys(), list(map(tuple, rows)))
    counter = table.autoincrement_column
    if copy.dialect.name == "postgresql" and counter is not None:
        sequence = sa.func.pg_get_serial_sequence(table.name, counter.name)
        copy.execute(sa.select(sa.func.setval(sequence, sa.func.max(counter))))
