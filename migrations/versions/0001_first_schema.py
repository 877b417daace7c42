"""The first schema."""

from alembic import op

from monitor.store.tables.declare import metadata

revision = "0001"
down_revision = None


def upgrade() -> None:
    metadata.create_all(op.get_bind())
