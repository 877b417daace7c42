"""Say of each step whether it is current, stale, failed or not possible, and why."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from ingest.plan import BASELINE_ROLE, EDITS_SETTING, Step
from monitor.store.database import Store
from monitor.store.identity import Recipe
from monitor.store.versions import Version, all_versions, last_attempts, recipe_of

State = Literal["current", "stale", "failed", "not possible"]

_CHANGES_NAMED = 3


@dataclass(frozen=True)
class Status:
    state: State
    reason: str = ""  # for a current step, its job's notes
    version: Version | None = None  # the one in use, which for a stale step is out of date


def statuses(store: Store, steps: list[Step]) -> dict[Step, Status]:
    versions, attempts = all_versions(store), last_attempts(store)
    in_use = {(v.job, v.well, v.survey_id): v for v in versions.values() if v.current}
    found: dict[Step, Status] = {}
    for step in steps:
        used = in_use.get((step.job.name, step.recipe.well, step.survey_id))
        wanted = versions.get(step.recipe.id)
        outcome, reason = attempts.get(step.recipe.id, ("computed", ""))
        if wanted is not None and wanted.damage is None:
            back = Status("stale", "an earlier version fits again, and will be used without computing", used)
            found[step] = Status("current", wanted.notes, wanted) if wanted.current else back
        elif impossible := why_not_possible(step, found):
            found[step] = Status("not possible", impossible, used)
        elif outcome != "computed":
            found[step] = Status(outcome, reason, used)
        elif failed := failed_input(step, found):
            found[step] = Status("stale", failed, used)
        elif wanted is not None:
            found[step] = Status("stale", f"damaged: {wanted.damage}", used)
        else:
            change = "not run yet" if used is None else _what_changed(recipe_of(store, used), step.recipe)
            found[step] = Status("stale", change, used)
    return found


def why_not_possible(step: Step, found: Mapping[Step, Status]) -> str | None:
    """The root cause, in site.toml or in an input that the job cannot do without."""
    required = (needed for needed in step.inputs.values() if needed.job.name not in step.job.optional)
    return step.lacking or next(
        (found[needed].reason for needed in required if found[needed].state == "not possible"), None
    )


def failed_input(step: Step, found: Mapping[Step, Status]) -> str | None:
    """A step waits even for an optional input that failed: going on without it would store a lesser result for good."""
    for needed in step.inputs.values():
        if found[needed].state == "failed":
            return f"waits for {needed.job.name} of {needed.subject}, which failed"
        if found[needed].reason.startswith("waits for"):
            return found[needed].reason
    return None


def _what_changed(old: Recipe, new: Recipe) -> str:
    changes = [
        "the manual edits changed"
        if name == EDITS_SETTING
        else f"{name} changed from {old.settings.get(name, 'none')} to {new.settings.get(name, 'none')}"
        for name in sorted({*old.settings, *new.settings})
        if old.settings.get(name) != new.settings.get(name)
    ]
    before, after = ({role: file.sha256 for role, file in recipe.files.items()} for recipe in (old, new))
    changes += [
        f"the file of {role} changed" for role in sorted({*before, *after}) if before.get(role) != after.get(role)
    ]
    if old.algorithm != new.algorithm:
        changes.append("the method has been revised")
    if not changes:
        roles = [
            role.replace(BASELINE_ROLE, "the baseline's ")
            for role, used in new.inputs.items()
            if old.inputs.get(role) != used
        ]
        return f"its input changed: {', '.join(roles[:_CHANGES_NAMED])}"
    more = len(changes) - _CHANGES_NAMED
    return "; ".join(changes[:_CHANGES_NAMED]) + (f"; and {more} more" if more > 0 else "")
