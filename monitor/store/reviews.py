"""Approvals and rejections of versions."""

from typing import Literal

import pandas as pd
import sqlalchemy as sa

from monitor.errors import InputError
from monitor.store import rows
from monitor.store.database import Store
from monitor.store.tables import core
from monitor.store.versions import find_version

Verdict = Literal["approved", "rejected"]


def add_review(store: Store, version_id: str, verdict: Verdict, reviewer: str, comment: str) -> None:
    """Record a verdict. The latest on a version stands, and earlier ones are kept."""
    if not reviewer.strip():
        raise InputError("A review needs the reviewer's name. Give one.")
    review = {"verdict": verdict, "reviewer": reviewer, "comment": comment, "created": rows.now()}
    key = find_version(store, version_id).key
    with store.write() as connection:
        connection.execute(sa.insert(core.reviews).values(version_key=key, **review))


def list_reviews(store: Store) -> pd.DataFrame:
    """`version`, `verdict`, `reviewer`, `comment` and `created` of every review, oldest first."""
    review = core.reviews.c
    query = sa.select(
        core.versions.c.id.label("version"), review.verdict, review.reviewer, review.comment, review.created
    )
    with store.read() as connection:
        return rows.read_frame(connection, query.join_from(core.reviews, core.versions).order_by(review.id))
