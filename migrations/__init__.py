"""One Alembic history, for SQLite and PostgreSQL. A released migration is never edited."""
