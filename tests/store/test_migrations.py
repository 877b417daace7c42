import re
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory

from monitor.errors import InputError
from monitor.store import schema
from monitor.store.database import Store
from monitor.store.edits import add_edits
from monitor.store.engines import sqlite_engine
from monitor.store.opening import connect, open_store
from monitor.store.reviews import add_review
from monitor.store.tables.declare import metadata
from tests.commands import refusal, vspmon
from tests.toy_site import current_ids, run, write_site

ROOT = Path(__file__).resolve().parents[2]

# On SQLite this rebuilds the tables that all others hang from.
NEXT_MIGRATION = """
import sqlalchemy as sa
from alembic import op

revision, down_revision = "next", "{head}"


def upgrade():
    for name in ("wells", "surveys", "versions"):
        rebuild = "always" if op.get_bind().dialect.name == "sqlite" else "never"
        with op.batch_alter_table(name, recreate=rebuild) as table:
            table.add_column(sa.Column("remark", sa.Text))
    {ending}
"""


def rows_of(store):
    with store.read() as connection:
        return {
            name: connection.execute(sa.select(t).order_by(*t.primary_key)).all()
            for name, t in metadata.tables.items()
            if name != "site"
        }


def constraints_of(store):
    with store.read() as connection:
        inspector = sa.inspect(connection)
        found = {}
        for name in metadata.tables:
            kinds = (
                inspector.get_foreign_keys,
                inspector.get_check_constraints,
                inspector.get_unique_constraints,
                inspector.get_indexes,
            )
            parts = [inspector.get_pk_constraint(name), *(part for kind in kinds for part in kind(name))]
            found[name] = sorted(re.sub(" at 0x[0-9a-f]+", "", str(part)) for part in parts)
        return found, sorted(inspector.get_view_names())


@pytest.fixture
def full_site(toy):
    run(toy)
    with open_store(toy) as store:
        add_review(store, current_ids(toy)["compare", "later"], "approved", "A", "fine")
        add_edits(store, "base", "reject_shot", pd.DataFrame({"shot": [7]}), "misfire", "A")
    return toy


def pretend_next_release(monkeypatch, folder, ending=""):
    shutil.copytree(ROOT / "migrations", folder)
    (folder / "versions" / "next.py").write_text(NEXT_MIGRATION.format(head=schema.REVISION, ending=ending))
    config = schema.alembic_config()
    config.set_main_option("script_location", str(folder))
    monkeypatch.setattr(schema, "alembic_config", lambda: config)
    monkeypatch.setattr(schema, "REVISION", "next")


def test_the_migrations_give_the_models_tables(toy):
    assert ScriptDirectory.from_config(schema.alembic_config()).get_current_head() == schema.REVISION
    with open_store(toy) as store, store.read() as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []
        inspector = sa.inspect(connection)
        for name, table in metadata.tables.items():  # Alembic compares neither of these
            declared = {check.name for check in table.constraints if isinstance(check, sa.CheckConstraint)}
            assert {check["name"] for check in inspector.get_check_constraints(name)} == declared
            assert inspector.get_pk_constraint(name)["constrained_columns"] == list(table.primary_key.columns.keys())


def test_a_migration_never_reads_the_models():
    """They will change, and a released migration must not."""
    for script in (ROOT / "migrations" / "versions").glob("*.py"):
        assert not re.search(r"^\s*(from|import) (monitor|ingest)", script.read_text(), re.M)


def test_an_older_site_is_backed_up_then_upgraded_with_every_row_and_constraint(full_site, tmp_path, monkeypatch):
    with open_store(full_site) as store:
        rows, constraints, old_revision = rows_of(store), constraints_of(store), schema.REVISION
    pretend_next_release(monkeypatch, tmp_path / "migrations")

    with pytest.raises(InputError, match="older vspmon"):
        open_store(full_site, upgrade=False)  # as a read-only app opens it
    assert "Upgrading" in vspmon("status", site=full_site)
    with open_store(full_site) as store:
        assert (rows_of(store), constraints_of(store)) == (rows, constraints)
        with pytest.raises(sa.exc.IntegrityError), store.write() as connection:
            connection.exec_driver_sql("DELETE FROM wells")
    [saved] = (full_site / "backups").glob("*.db")
    with Store(full_site, sqlite_engine(saved)) as backup, backup.read() as connection:
        assert (schema.revision_of(connection), rows_of(backup)) == (old_revision, rows)
    vspmon("check", site=full_site)


def test_a_migration_that_fails_changes_nothing(full_site, tmp_path, monkeypatch):
    with open_store(full_site) as store:
        before = rows_of(store), constraints_of(store)
    with monkeypatch.context() as patch:
        pretend_next_release(patch, tmp_path / "migrations", "raise ZeroDivisionError")
        with pytest.raises(ZeroDivisionError):
            open_store(full_site)
    with open_store(full_site) as store, store.read() as connection:
        assert (rows_of(store), constraints_of(store)) == before
        assert "remark" not in connection.exec_driver_sql("SELECT * FROM wells").keys()  # noqa: SIM118


def test_a_newer_site_is_refused(toy):
    with open_store(toy) as store, store.write() as connection:
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    for command in ("status", "run", "check"):
        assert "newer vspmon" in refusal(command, site=toy)


def test_alembic_works_from_the_checkout(tmp_path):
    site = write_site(tmp_path / "site")
    subprocess.run([sys.executable, "-m", "alembic", "-x", f"site={site}", "upgrade", "head"], cwd=ROOT, check=True)
    with connect(site, create=False) as store, store.read() as connection:
        assert schema.revision_of(connection) == schema.REVISION
