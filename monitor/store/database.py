"""A site's database and array folder, with transactions and the lock that writers take."""

import contextlib
import shutil
import sys
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Self

import sqlalchemy as sa

from monitor.errors import VspmonError
from monitor.store.array_files import UNFINISHED

DATABASE_FILE = "monitor.db"
ARRAY_FOLDER = "store"
_LOCK_FILE = "writing.lock"


class Store:
    """An open site. The other modules of this package hold what can be done with it."""

    def __init__(self, folder: Path, engine: sa.Engine) -> None:
        self.folder, self.engine = folder, engine
        self.array_folder = folder / ARRAY_FOLDER
        self._writing = threading.Lock()

    @property
    def is_stand_in(self) -> bool:
        """Whether the site has no database yet, and these are empty tables in memory."""
        return self.engine.dialect.name == "sqlite" and self.engine.url.database is None

    @contextlib.contextmanager
    def read(self) -> Iterator[sa.Connection]:
        """A connection that sees one state of the tables, whatever is committed meanwhile."""
        with explaining_failures(self.engine), self.engine.connect() as connection:
            if connection.dialect.name == "postgresql":
                connection.execution_options(isolation_level="REPEATABLE READ")
            yield connection

    @contextlib.contextmanager
    def write(self) -> Iterator[sa.Connection]:
        """A transaction: all of it is committed, or none."""
        with self._writing, explaining_failures(self.engine), self.engine.connect() as connection:
            connection.execution_options(writes=True)
            with connection.begin():
                yield connection

    def close(self) -> None:
        self.engine.dispose()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


@contextlib.contextmanager
def explaining_failures(engine: sa.Engine) -> Iterator[None]:
    """Turn a full disk, a lost server or a damaged file into a message. Mistakes in SQL pass as they are."""
    try:
        yield
    except sa.exc.DatabaseError as error:
        if type(error) not in (sa.exc.OperationalError, sa.exc.DatabaseError):
            raise
        place = engine.url.database if engine.dialect.name == "sqlite" else engine.url.render_as_string()
        damaged = type(error) is sa.exc.DatabaseError
        cure = "Restore it from a backup." if damaged else "Check its disk or server, then try again; nothing is lost."
        raise VspmonError(f"{place}: {str(error.orig).splitlines()[0]}. {cure}") from error


@contextlib.contextmanager
def write_lock(folder: Path) -> Iterator[None]:
    """Be the only process that changes this site's versions. The system lifts the lock if the process dies."""
    import filelock

    array_folder = folder / ARRAY_FOLDER
    array_folder.mkdir(exist_ok=True)
    lock = filelock.FileLock(array_folder / _LOCK_FILE, is_singleton=True)
    outermost = not lock.is_locked
    try:
        lock.acquire(timeout=1)
    except filelock.Timeout:
        print(f"Another vspmon is writing to {folder}. Waiting for it to finish.", file=sys.stderr)
        lock.acquire()
    try:
        for leftover in array_folder.glob(f"{UNFINISHED}*") if outermost else ():
            shutil.rmtree(leftover, ignore_errors=True)
        yield
    finally:
        lock.release()


def is_being_written(folder: Path) -> bool:
    """Whether an `add` or a `run` is at work on the site."""
    import filelock

    path = folder / ARRAY_FOLDER / _LOCK_FILE
    if not path.exists():
        return False
    try:
        with filelock.FileLock(path, timeout=0):
            return False
    except (filelock.Timeout, PermissionError) as error:
        return isinstance(error, filelock.Timeout)
