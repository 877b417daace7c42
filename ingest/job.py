"""How a job is declared. The runner, `status`, lineage and the parameter reference all follow from that."""

import functools
import graphlib
import importlib
import pkgutil
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import ingest.jobs
from ingest.work import Work
from monitor.site.loading import SiteFile, read_site_file
from monitor.site.section import Section
from monitor.store.edits import EditKind
from monitor.store.tables.declare import PRODUCTS
from monitor.store.versions import Result

# A job runs once for each well, each survey, each well's baseline, or each monitor survey against its baseline.
Scope = Literal["well", "survey", "baseline", "pair"]


@dataclass(frozen=True, kw_only=True)
class Job:
    """Each module of `ingest.jobs` holds one, as `JOB`. `compute` is given what is declared here, and no more."""

    name: str  # also that of its section in site.toml
    summary: str
    scope: Scope
    algorithm: int  # raise it whenever the same inputs would give another result
    compute: Callable[[Work, Any], Result]  # raises NotPossible(reason) if the data do not allow a result
    products: tuple[str, ...]
    parameters: type[Section] = Section
    needs: tuple[str, ...] = ()  # jobs, for the same survey; or for its well or its baseline, if that is their scope
    baseline_needs: tuple[str, ...] = ()  # jobs, for the baseline survey
    settings: tuple[str, ...] = ()  # of site.toml: "reservoir.top", "grid.cell", and for the well at hand "well.logs"
    optional: tuple[str, ...] = ()  # those of the above jobs and settings that it can do without
    switched: tuple[tuple[str, str], ...] = ()  # (one of the above jobs, the parameter that must be true to need it)
    edits: tuple[EditKind, ...] = ()  # manual edits of the survey

    @property
    def exports(self) -> list[str]:
        """Those of its products that users can ask for."""
        return [name for name in self.products if PRODUCTS[name].public]


@functools.cache
def all_jobs() -> dict[str, Job]:
    """Every job, each after those that it needs."""
    modules = (f"ingest.jobs.{module.name}" for module in pkgutil.iter_modules(ingest.jobs.__path__))
    jobs: dict[str, Job] = {job.name: job for job in (importlib.import_module(name).JOB for name in modules)}
    order = graphlib.TopologicalSorter({job.name: (*job.needs, *job.baseline_needs) for job in jobs.values()})
    return {name: jobs[name] for name in order.static_order()}


def read_site(folder: Path) -> SiteFile:
    """site.toml, validated in full."""
    return read_site_file(folder, {name: job.parameters for name, job in all_jobs().items()})
