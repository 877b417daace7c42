"""Wells, surveys as they were added, versions with what they were made from, and what people did."""

import sqlalchemy as sa
from sqlalchemy import Column, ForeignKey, Table

from monitor.delivery import RECEIVER_COLUMNS, SOURCE_COLUMNS
from monitor.store.tables.declare import metadata, version_key, waveforms


def _survey_id(*, primary_key: bool) -> Column[int]:
    return Column("survey_id", sa.Integer, ForeignKey("surveys.id"), primary_key=primary_key, nullable=False)


# Ties a database on a server to its site folder, so that two sites cannot share one by mistake.
site = Table("site", metadata, Column("id", sa.Text, primary_key=True))

wells = Table(
    "wells",
    metadata,
    Column("id", sa.Integer, primary_key=True),
    Column("name", sa.Text, nullable=False, unique=True),
    *(Column(name, sa.Double, nullable=False) for name in ("x", "y", "elevation")),
)

surveys = Table(
    "surveys",
    metadata,
    Column("id", sa.Integer, primary_key=True),
    Column("name", sa.Text, nullable=False),
    Column("date", sa.Date, nullable=False),
    Column("well_id", sa.Integer, ForeignKey("wells.id"), nullable=False),
    Column("dt", sa.Double, nullable=False),
    Column("sample_count", sa.Integer, nullable=False),
    Column("withdrawn", sa.DateTime),
    Column("withdrawal_reason", sa.Text),
    sa.CheckConstraint("dt > 0 AND sample_count > 0", name="has_samples"),
)
_in_use = surveys.c.withdrawn.is_(None)
sa.Index("ix_surveys_name", surveys.c.name, unique=True, sqlite_where=_in_use, postgresql_where=_in_use)

shots = Table(
    "shots",
    metadata,
    _survey_id(primary_key=True),
    Column("shot", sa.BigInteger, primary_key=True),
    *(Column(name, sa.Double) for name in SOURCE_COLUMNS),
)

receivers = Table(
    "receivers",
    metadata,
    _survey_id(primary_key=True),
    Column("receiver", sa.Integer, primary_key=True),
    *(Column(name, sa.Double) for name in RECEIVER_COLUMNS),
)

traces = Table(
    "traces",
    metadata,
    _survey_id(primary_key=True),
    Column("trace", sa.Integer, primary_key=True),
    Column("shot", sa.BigInteger, nullable=False),
    Column("receiver", sa.Integer, nullable=False),
    Column("component", sa.Text, nullable=False),
    Column("delay", sa.Double, nullable=False),
    sa.ForeignKeyConstraint(["survey_id", "shot"], [shots.c.survey_id, shots.c.shot]),
    sa.ForeignKeyConstraint(["survey_id", "receiver"], [receivers.c.survey_id, receivers.c.receiver]),
    sqlite_with_rowid=False,
)
waveforms("traces", "The samples as they were added, a row per trace in file order")

versions = Table(
    "versions",
    metadata,
    Column("key", sa.Integer, primary_key=True),  # short, for the millions of rows that refer to it
    Column("id", sa.Text, nullable=False, unique=True),
    Column("job", sa.Text, nullable=False),
    Column("algorithm", sa.Integer, nullable=False),
    Column("well_id", sa.Integer, ForeignKey("wells.id"), nullable=False),
    Column("survey_id", sa.Integer, ForeignKey("surveys.id")),
    Column("created", sa.DateTime, nullable=False),
    Column("package_version", sa.Text, nullable=False),
    Column("notes", sa.Text, nullable=False),
    sqlite_autoincrement=True,
)

version_products = Table(
    "version_products",
    metadata,
    version_key(),
    Column("product", sa.Text, primary_key=True),
    Column("checksum", sa.Text),  # of the rows; waveforms have theirs in `arrays`
)

version_inputs = Table(
    "version_inputs",
    metadata,
    version_key(),
    Column("role", sa.Text, primary_key=True),
    Column("input_id", sa.Text, nullable=False),
    Column("input_key", sa.Integer, ForeignKey("versions.key")),  # NULL for an optional input that was not possible
)

version_settings = Table(
    "version_settings",
    metadata,
    version_key(),
    Column("name", sa.Text, primary_key=True),
    Column("value", sa.Text, nullable=False),
)

files = Table(
    "files",
    metadata,
    version_key(),
    Column("role", sa.Text, primary_key=True),
    Column("path", sa.Text, nullable=False),
    Column("sha256", sa.Text, nullable=False),
    Column("size", sa.BigInteger, nullable=False),
    Column("modified", sa.BigInteger, nullable=False),  # ns
)

arrays = Table(
    "arrays",
    metadata,
    version_key(),
    Column("name", sa.Text, primary_key=True),
    Column("checksum", sa.Text, nullable=False),
    sqlite_with_rowid=False,
)

gathers = Table(
    "gathers",
    metadata,
    version_key(),
    Column("product", sa.Text, primary_key=True),
    Column("number", sa.BigInteger, primary_key=True),
    Column("components", sa.Text, nullable=False),
    Column("dt", sa.Double, nullable=False),
    Column("start", sa.Double, nullable=False),
    sqlite_with_rowid=False,
)

# Versions never change, so what does change about them stands apart.
versions_in_use = Table("versions_in_use", metadata, version_key())
damaged_versions = Table("damaged_versions", metadata, version_key(), Column("damage", sa.Text, nullable=False))

job_runs = Table(
    "job_runs",
    metadata,
    Column("id", sa.Integer, primary_key=True),
    Column("version_id", sa.Text, nullable=False, index=True),  # of the version that it made, or would have made
    Column("job", sa.Text, nullable=False),
    Column("survey_id", sa.Integer, ForeignKey("surveys.id")),
    Column("finished", sa.DateTime, nullable=False),
    Column("seconds", sa.Double, nullable=False),
    Column("outcome", sa.Text, nullable=False),
    Column("reason", sa.Text),
    Column("traceback", sa.Text),
    sa.CheckConstraint("outcome IN ('computed', 'failed', 'not possible')", name="outcome"),
)

reviews = Table(
    "reviews",
    metadata,
    Column("id", sa.Integer, primary_key=True),
    Column("version_key", sa.Integer, ForeignKey("versions.key"), nullable=False),
    Column("verdict", sa.Text, nullable=False),
    Column("reviewer", sa.Text, nullable=False),
    Column("comment", sa.Text, nullable=False),
    Column("created", sa.DateTime, nullable=False),
    sa.CheckConstraint("verdict IN ('approved', 'rejected')", name="verdict"),
)

manual_edits = Table(
    "manual_edits",
    metadata,
    Column("id", sa.Integer, primary_key=True),
    _survey_id(primary_key=False),
    Column("kind", sa.Text, nullable=False),
    Column("shot", sa.BigInteger),
    Column("depth", sa.Double),
    Column("time", sa.Double),
    Column("reason", sa.Text, nullable=False),
    Column("author", sa.Text, nullable=False),
    Column("created", sa.DateTime, nullable=False),
    Column("undone", sa.DateTime),
    sa.CheckConstraint("kind IN ('pick', 'reject_shot', 'reject_level')", name="kind"),
    sa.CheckConstraint("shot IS NOT NULL OR kind = 'reject_level'", name="has_shot"),
    sa.CheckConstraint("depth IS NOT NULL OR kind = 'reject_shot'", name="has_depth"),
    sa.CheckConstraint("time IS NOT NULL OR kind <> 'pick'", name="has_time"),
)
