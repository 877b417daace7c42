"""What people correct by hand: picks, and shots or levels to reject. Edits are undone, never deleted."""

from collections.abc import Collection
from typing import Literal

import pandas as pd
import sqlalchemy as sa

from monitor.errors import InputError
from monitor.store import rows
from monitor.store.database import Store
from monitor.store.surveys import find_survey
from monitor.store.tables import core

# A pick has `shot`, `depth` and `time`; a rejected shot has `shot`; a rejected level has `depth`, and `shot` too if it
# is rejected for that record alone.
EditKind = Literal["pick", "reject_shot", "reject_level"]

EDIT_COLUMNS = ("shot", "depth", "time")


def add_edits(store: Store, survey: str, kind: EditKind, edits: pd.DataFrame, reason: str, author: str) -> None:
    """Store edits of one kind. What depends on them turns stale. Of two for one place, the later counts."""
    if not reason.strip():
        raise InputError("An edit needs a reason, so that it can be understood later. Give one.")
    survey_id = find_survey(store, survey).id
    edits = rows.conform(edits, [core.manual_edits.c[name] for name in EDIT_COLUMNS])
    with store.write() as connection:
        recorded = set(connection.scalars(sa.select(core.shots.c.shot).where(core.shots.c.survey_id == survey_id)))
        if unknown := sorted(set(edits["shot"].dropna()) - recorded):
            raise InputError(
                f"Survey {survey!r} has no shot {unknown[0]}. Its numbers run from {min(recorded)} to {max(recorded)}."
            )
        common = {"survey_id": survey_id, "kind": kind, "reason": reason, "author": author, "created": rows.now()}
        values = edits.astype(object).where(edits.notna(), None).to_dict("records")
        connection.execute(sa.insert(core.manual_edits), [common | edit for edit in values])


def undo_edits(store: Store, ids: Collection[int]) -> None:
    edit = core.manual_edits.c
    with store.write() as connection:
        connection.execute(
            sa.update(core.manual_edits).where(edit.id.in_(ids), edit.undone.is_(None)).values(undone=rows.now())
        )


def active_edits(store: Store) -> pd.DataFrame:
    """The edits of all surveys that have not been undone, oldest first."""
    edit = core.manual_edits.c
    query = sa.select(*(column for column in edit if column is not edit.undone)).where(edit.undone.is_(None))
    with store.read() as connection:
        return rows.read_frame(connection, query.order_by(edit.id))
