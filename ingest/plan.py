"""Work out, without computing anything, which version every job should have for every survey."""

import json
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ingest.job import Job, all_jobs
from monitor.errors import InputError
from monitor.site.loading import SITE_FILE, SiteFile, suggestion
from monitor.site.section import NamedFile, leaves
from monitor.site.settings import Well
from monitor.store import rows
from monitor.store.database import Store
from monitor.store.edits import EDIT_COLUMNS, active_edits
from monitor.store.identity import Recipe, SourceFile
from monitor.store.surveys import SURVEY_JOB, Survey, list_surveys
from monitor.store.versions import known_files

BASELINE_ROLE = "baseline "  # starts the role of an input that is the baseline's
EDITS_SETTING = "manual edits"  # stands for them in a recipe

_ALWAYS_HASHED = 32 * 2**20  # bytes; a larger file is hashed again only if its size or time of last change is new


@dataclass(frozen=True, eq=False)
class Step:
    """One job for one survey or well."""

    job: Job
    survey: Survey | None
    baseline: Survey | None
    recipe: Recipe
    inputs: Mapping[str, "Step"]  # by role
    settings: Mapping[str, Any]
    edits: pd.DataFrame
    lacking: str | None  # why site.toml does not allow it

    @property
    def survey_id(self) -> int | None:
        return None if self.survey is None else self.survey.id

    @property
    def subject(self) -> str:
        return self.recipe.well if self.survey is None else self.survey.name


def plan_steps(site: SiteFile, store: Store) -> list[Step]:
    """Every step of the site, each after its inputs."""
    surveys = list_surveys(store)
    _check_names(site, surveys)
    planner = _Planner(site, store)
    return [
        step
        for well in site.settings.wells
        for step in planner.steps(well, [s for s in surveys if s.well == well.name])
    ]


def steps_for(steps: list[Step], jobs: Collection[str]) -> list[Step]:
    """The steps of some jobs, and those that they need."""
    for name in jobs:
        if name not in all_jobs():
            raise InputError(f"There is no job named {name!r}. {suggestion(name, all_jobs())}")
    wanted: set[Step] = set()
    for step in reversed(steps):
        if step in wanted or step.job.name in jobs:
            wanted |= {step, *step.inputs.values()}
    return [step for step in steps if step in wanted]


def baseline_of(site: SiteFile, surveys: list[Survey]) -> Survey | None:
    """Of one well's surveys, the one that site.toml names, or else the earliest."""
    named = (survey for survey in surveys if survey.name == site.settings.baseline)
    return next(named, surveys[0] if surveys else None)


def _check_names(site: SiteFile, surveys: list[Survey]) -> None:
    path, names = site.folder / SITE_FILE, [survey.name for survey in surveys]
    if surveys and site.settings.baseline not in (None, *names):
        wrong = str(site.settings.baseline)
        raise InputError(f"{path}: baseline = {wrong!r}, and no survey has that name. {suggestion(wrong, names)}")
    for survey in surveys:
        if survey.well not in (well.name for well in site.settings.wells):
            raise InputError(
                f"{path} has no well named {survey.well!r}, in which survey {survey.name!r} was recorded. "
                "Give the well that name again, or withdraw the survey."
            )


class _Planner:
    def __init__(self, site: SiteFile, store: Store) -> None:
        self._site = site
        edits = active_edits(store)
        self._no_edits = edits[["kind", *EDIT_COLUMNS]].iloc[:0]
        self._edits = {survey: rows[["kind", *EDIT_COLUMNS]] for survey, rows in edits.groupby("survey_id")}
        self._hashed = {key: file for key, file in known_files(store).items() if file.size > _ALWAYS_HASHED}

    def steps(self, well: Well, surveys: list[Survey]) -> Iterator[Step]:
        baseline = baseline_of(self._site, surveys)
        subjects: dict[str, list[Survey] | list[None]] = {
            "well": [None],
            "survey": surveys,
            "baseline": [survey for survey in surveys if survey is baseline],
            "pair": [survey for survey in surveys if survey is not baseline],
        }
        planned: dict[tuple[str, Survey | None], Step] = {}

        def step_of(name: str, survey: Survey | None) -> Step:
            return planned[name, {"well": None, "baseline": baseline}.get(all_jobs()[name].scope, survey)]

        for job in all_jobs().values():
            settings = {name: self._setting(name, well) for name in job.settings}
            values, files = self._describe({**settings, job.name: self._site.parameters[job.name]})
            lacking = next(
                (_lacks(n, well, self._site) for n, v in settings.items() if v is None and n not in job.optional), None
            )
            if baseline is None and set(job.baseline_needs) - set(job.optional):
                lacking = lacking or f"well {well.name!r} has no survey yet"
            off = {name for name, switch in job.switched if not getattr(self._site.parameters[job.name], switch)}
            for survey in subjects[job.scope]:
                inputs = {name: step_of(name, survey) for name in job.needs}
                if baseline is not None:  # a job for a well may come before its first survey
                    inputs |= {BASELINE_ROLE + name: step_of(name, baseline) for name in job.baseline_needs}
                inputs = {role: step for role, step in inputs.items() if step.job.name not in off}
                ids = {role: step.recipe.id for role, step in inputs.items()}
                if survey is not None:
                    ids[SURVEY_JOB] = survey.version_id
                if baseline is not None and (job.scope == "pair" or job.baseline_needs):
                    ids[BASELINE_ROLE + SURVEY_JOB] = baseline.version_id
                edits = self._edits_for(job, survey)
                edited = {EDITS_SETTING: json.dumps(f"{len(edits)} ({rows.checksum(edits)})")} if len(edits) else {}
                recipe = Recipe(job.name, job.algorithm, well.name, values | edited, files, ids)
                planned[job.name, survey] = Step(job, survey, baseline, recipe, inputs, settings, edits, lacking)
                yield planned[job.name, survey]

    def _setting(self, name: str, well: Well) -> Any:
        """A dotted name's value; its first part may also be another job's section."""
        section, *keys = name.split(".")
        value = {**self._site.parameters, **dict(self._site.settings), "well": well}[section]
        for key in keys:
            value = None if value is None else getattr(value, key)
        return value

    def _describe(self, settings: dict[str, Any]) -> tuple[dict[str, str], dict[str, SourceFile]]:
        """Settings as text, and the files that they name. One that is not given counts for nothing."""
        values, files = {}, {}
        for name, value in leaves(settings, ""):
            if isinstance(value, NamedFile):
                files[name] = self._hash(value)
            elif value is not None:
                values[name] = json.dumps(_canonical(value), default=str, ensure_ascii=False)
        return values, files

    def _hash(self, name: str) -> SourceFile:
        path = (self._site.folder / name).resolve()
        key = str(path), path.stat().st_size, path.stat().st_mtime_ns
        if key not in self._hashed:
            self._hashed[key] = SourceFile.of(path)
        return self._hashed[key]

    def _edits_for(self, job: Job, survey: Survey | None) -> pd.DataFrame:
        if not job.edits or survey is None or survey.id not in self._edits:
            return self._no_edits
        edits = self._edits[survey.id]
        return edits[edits["kind"].isin(job.edits)].reset_index(drop=True)


def _canonical(value: Any) -> Any:
    """A default of 20 and a written 20.0 are the same setting."""
    if isinstance(value, tuple | list):
        return [_canonical(part) for part in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _lacks(name: str, well: Well, site: SiteFile) -> str:
    section, _, key = name.partition(".")
    if section == "well":
        return f"{SITE_FILE} gives well {well.name!r} no `{key}`"
    if getattr(site.settings, section, True) is None:
        return f"{SITE_FILE} has no [{section}] section"
    return f"{SITE_FILE} gives no `{name}`"
