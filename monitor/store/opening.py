"""Find a site's database, and create or upgrade it."""

import os
import sys
import uuid
from pathlib import Path

import sqlalchemy as sa

from monitor.errors import InputError
from monitor.store import schema
from monitor.store.copying import copy_tables
from monitor.store.database import ARRAY_FOLDER, DATABASE_FILE, Store, write_lock
from monitor.store.engines import URL_VARIABLE, server_engine, sqlite_engine
from monitor.store.rows import now
from monitor.store.tables import core

SITE_ID_FILE = "database-id"  # in the array folder of a site whose tables are on a server


def open_store(folder: Path, *, create: bool = False, upgrade: bool = True) -> Store:
    """Open a site's tables. Where there are none yet, they are created, or else an empty stand-in is given.

    Those of an older vspmon are upgraded, or else refused.
    """
    folder = folder.resolve()
    store = connect(folder, create=create)
    try:
        with store.read() as connection:
            revision = schema.revision_of(connection)
        if revision is None and not create:
            store.close()
            return _stand_in(folder)
        if revision != schema.REVISION:
            if not upgrade and revision is not None and schema.is_known(revision):
                raise InputError(f"{folder} was stored by an older vspmon. Upgrade it with `vspmon status`.")
            _bring_up_to_date(store)
        _check_owner(store)
    except BaseException:
        store.close()
        raise
    return store


def move_to_server(folder: Path) -> str:
    """Copy monitor.db into the empty PostgreSQL database of the environment, and set the file aside."""
    address, file = os.environ.get(URL_VARIABLE), folder / DATABASE_FILE
    if not address or not file.exists():
        raise InputError(f"Moving needs {file}, and {URL_VARIABLE} set to an empty PostgreSQL database.")
    with write_lock(folder):
        with open_store(folder) as source, Store(folder, server_engine(address, _site_id(folder))) as target:
            with target.read() as connection:
                if schema.revision_of(connection) and connection.scalar(sa.select(core.wells.c.id).limit(1)):
                    raise InputError(f"The database at {URL_VARIABLE} already holds a site. Use an empty one.")
            copy_tables(source, target)
            _check_owner(target)
        file.replace(file.with_suffix(".db.moved"))
        return target.engine.url.render_as_string()


def connect(folder: Path, *, create: bool) -> Store:
    """The site's database as it is. A folder that holds a monitor.db uses it, whatever the environment says."""
    address, file, arrays = os.environ.get(URL_VARIABLE), folder / DATABASE_FILE, folder / ARRAY_FOLDER
    if file.exists():
        return Store(folder, sqlite_engine(file))
    on_server = (arrays / SITE_ID_FILE).exists()
    if on_server and not address:
        raise InputError(f"{folder} keeps its tables in PostgreSQL. Set {URL_VARIABLE} to that database.")
    if not on_server and any(arrays.glob("[0-9a-f]*/records")):
        raise InputError(f"{file} is missing, though {arrays} holds surveys. Restore it from a backup.")
    if not (create or on_server):
        return Store(folder, sqlite_engine(None))
    return Store(folder, server_engine(address, _site_id(folder)) if address else sqlite_engine(file))


def _stand_in(folder: Path) -> Store:
    store = Store(folder, sqlite_engine(None))
    with store.write() as connection:
        schema.create_directly(connection)
    return store


def _site_id(folder: Path) -> str:
    path = folder / ARRAY_FOLDER / SITE_ID_FILE
    if not path.exists():
        with write_lock(folder):
            if not path.exists():
                path.with_suffix(".new").write_text(uuid.uuid4().hex[:12])
                path.with_suffix(".new").replace(path)
    return path.read_text().strip()


def _check_owner(store: Store) -> None:
    if store.engine.dialect.name == "sqlite":
        return
    site_id = _site_id(store.folder)
    with store.write() as connection:
        owner = connection.scalar(sa.select(core.site.c.id))
        if owner is None:
            connection.execute(sa.insert(core.site).values(id=site_id))
    if owner not in (None, site_id):
        raise InputError(
            f"{store.engine.url.render_as_string()} holds another site than {store.folder}. "
            f"Set {URL_VARIABLE} to this site's database, or to an empty one."
        )


def _bring_up_to_date(store: Store) -> None:
    with write_lock(store.folder):
        with store.read() as connection:
            revision = schema.revision_of(connection)
        if revision == schema.REVISION:
            return
        if revision is not None:
            if not schema.is_known(revision):
                raise InputError(
                    f"{store.folder} was stored by a newer vspmon (schema {revision}; this one knows up to "
                    f"{schema.REVISION}). Upgrade vspmon. The site has not been touched."
                )
            # Migrations never touch the arrays, so the tables are all that needs saving.
            backup = store.folder / "backups" / f"schema-{revision}-{now():%Y%m%dT%H%M%S}.db"
            backup.parent.mkdir(exist_ok=True)
            with Store(store.folder, sqlite_engine(backup)) as copy:
                copy_tables(store, copy)
            print(f"Upgrading the site's tables. The old ones are saved in {backup}.", file=sys.stderr)
        schema.upgrade(store.engine)
