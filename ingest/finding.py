"""Find the versions that hold a product, or say exactly why there are none."""

from dataclasses import dataclass

from ingest.job import Job, all_jobs
from ingest.plan import Step, plan_steps, steps_for
from ingest.runner import run_site
from ingest.states import statuses
from monitor.errors import InputError
from monitor.site.loading import SiteFile
from monitor.store.database import Store
from monitor.store.selection import NoResult, choose_versions
from monitor.store.versions import Version


@dataclass(frozen=True)
class Found:
    versions: list[Version]
    stale: bool  # they are the latest run's, and site.toml or an input has changed since


def jobs_making(product: str) -> list[Job]:
    return [job for job in all_jobs().values() if product in job.products]


def needs_no_run(product: str) -> bool:
    """Whether a product comes from a well's own files, and so can be made on the spot."""
    return any(job.scope == "well" for job in jobs_making(product))


def find_current(site: SiteFile, store: Store, product: str, survey: str | None, well: str | None) -> Found:
    names = [job.name for job in jobs_making(product)]
    steps = steps_for(plan_steps(site, store), names)
    outdated = any(status.state in ("stale", "failed") for status in statuses(store, steps).values())
    if outdated and all(step.survey is None for step in steps):
        run_site(site, store, workers=1, only=names)
    try:
        chosen = choose_versions(store, product, survey, None, well)
    except NoResult as error:
        raise InputError(_why_absent(store, steps, product, survey, well) or str(error)) from None
    planned = {step.recipe.id for step in steps}
    return Found(chosen, stale=bool(names) and any(version.id not in planned for version in chosen))


def _why_absent(store: Store, steps: list[Step], product: str, survey: str | None, well: str | None) -> str | None:
    for step, status in reversed(statuses(store, steps).items()):
        asked = well in (None, step.recipe.well) and (step.survey is None or survey in (None, step.survey.name))
        if asked and product in step.job.products:
            cure = " Use `vspmon run`." if status.state == "stale" else ""
            reason = status.reason.rstrip(".") or "the data gave none"
            return f"{store.folder} has no {product} for {step.subject}: {reason}.{cure}"
    scopes = {job.scope for job in jobs_making(product)}
    if scopes == {"pair"}:
        has_later = any(product in step.job.products for step in steps)
        cure = "Name a later one with --survey." if has_later else "Add one first."
        return f"The product {product} compares a later survey with the baseline. {cure}"
    if scopes == {"baseline"} and survey is not None:
        return f"The product {product} is computed for the baseline alone. Leave --survey out."
    return None
