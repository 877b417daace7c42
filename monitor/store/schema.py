"""The schema's revisions, and the SQL views of current results."""

from importlib import resources
from typing import TYPE_CHECKING, Any

import sqlalchemy as sa

from monitor.store.database import explaining_failures
from monitor.store.tables import core
from monitor.store.tables.declare import Product, metadata, public_products

if TYPE_CHECKING:
    from alembic.config import Config

REVISION = "0001"  # the newest migration; knowing it here spares every command the import of Alembic
VIEW_PREFIX = "current_"


def revision_of(connection: sa.Connection) -> str | None:
    if not sa.inspect(connection).has_table("alembic_version"):
        return None
    return connection.scalar(sa.text("SELECT version_num FROM alembic_version"))


def is_known(revision: str) -> bool:
    from alembic.script import ScriptDirectory

    return any(script.revision == revision for script in ScriptDirectory.from_config(alembic_config()).walk_revisions())


def upgrade(engine: sa.Engine, revision: str = "head") -> None:
    from alembic import command

    config = alembic_config()
    config.attributes["engine"] = engine
    with explaining_failures(engine):
        command.upgrade(config, revision)


def alembic_config() -> "Config":
    from alembic.config import Config

    config = Config()
    config.set_main_option("script_location", str(resources.files("migrations")).replace("%", "%%"))
    return config


def create_directly(connection: sa.Connection) -> None:
    """Create the newest schema without Alembic, in a database that will never be upgraded."""
    metadata.create_all(connection, checkfirst=False)
    create_views(connection)


def create_views(connection: sa.Connection) -> None:
    for name, query in views().items():
        definition = query.compile(dialect=connection.dialect, compile_kwargs={"literal_binds": True})
        connection.exec_driver_sql(f"CREATE VIEW {name} AS {definition}")


def drop_views(connection: sa.Connection) -> None:
    """Views hold no rows, so migrations drop them first and make them anew."""
    for name in views():
        connection.exec_driver_sql(f"DROP VIEW IF EXISTS {name}")


def views() -> dict[str, sa.Select[Any]]:
    tables = {name: current_rows(product) for name, product in public_products().items() if product.kind != "waveforms"}
    return {VIEW_PREFIX + name: query for name, query in {"surveys": _current_surveys(), **tables}.items()}


def current_rows(product: Product) -> sa.Select[Any]:
    """A product's current rows, each with its survey, date, well and version."""
    return sa.select(
        core.surveys.c.name.label("survey"),
        core.surveys.c.date,
        core.wells.c.name.label("well"),
        core.versions.c.id.label("version"),
        *product.columns,
    ).select_from(
        core.versions_in_use.join(core.versions)
        .join(product.table, product.table.c.version_key == core.versions_in_use.c.version_key)
        .join(core.wells, core.wells.c.id == core.versions.c.well_id)
        .outerjoin(core.surveys, core.surveys.c.id == core.versions.c.survey_id)
    )


def _current_surveys() -> sa.Select[Any]:
    surveys = core.surveys.c
    columns = (
        surveys.name.label("survey"),
        surveys.date,
        core.wells.c.name.label("well"),
        surveys.dt,
        surveys.sample_count,
    )
    return sa.select(*columns).join_from(core.surveys, core.wells).where(surveys.withdrawn.is_(None))
