"""The monitoring report: one HTML file with the app's own figures, which needs no network and prints well."""

import datetime
from collections.abc import Callable
from typing import Any

import jinja2
import pandas as pd
import plotly.graph_objects as go
import plotly.offline
from markupsafe import Markup

from app import findings, markup, wording
from app.figures import geometry, maps, plume, repeatability, well
from app.quantities import METHODS, QUANTITIES, methods_of
from app.snapshot import Snapshot
from ingest.job import all_jobs
from monitor.errors import NotPossible, VspmonError
from monitor.site.loading import SITE_FILE
from monitor.site.settings import Well
from monitor.store import versions
from monitor.store.identity import SourceFile
from monitor.store.surveys import SURVEY_JOB, Survey

_WIDTH = 680  # pixels; a figure must fit the paper as it is drawn, since printing does not draw it again


def report_html(site: Snapshot) -> str:
    loader = jinja2.PackageLoader("app")
    template = jinja2.Environment(loader=loader, autoescape=True, undefined=jinja2.StrictUndefined).get_template(
        "report.html"
    )
    surveyed = [each for each in site.settings.wells if site.surveys_in(each)]
    chapters = [_chapter(site, each) for each in surveyed]
    in_use = set(site.versions.loc[site.versions["current"], "job"])  # stale results too, as they are shown
    jobs = {step.job.name: None for step in site.statuses if step.job.name in in_use}
    return template.render(
        settings=site.settings,
        written=datetime.datetime.now(datetime.UTC),
        package_version=versions.package_version(),
        styles=Markup(markup.styles("report")),
        plotly=Markup(plotly.offline.get_plotlyjs() if chapters else ""),
        chapters=chapters,
        jobs=_table(
            lambda: pd.DataFrame([(name, all_jobs()[name].summary) for name in jobs], columns=["Step", "What it does"])
        ),
        ran=jobs,
        quality_key=findings.QUALITY_KEY,
        files=_table(_input_files, site),
        versions=_table(_leading_versions, site),
        reviews=_table(findings.review_table, site),
        edits=_table(findings.edit_table, site),
    )


def _chapter(site: Snapshot, surveyed: Well) -> dict[str, Any]:
    survey = findings.latest_survey(site, surveyed)
    methods, check = methods_of(site, survey), site.optional("containment", survey)
    return {
        "well": surveyed.name,
        "survey": wording.dated(survey),
        "baseline": wording.dated(site.baseline(surveyed)),
        "is_monitor": survey != site.baseline(surveyed),
        "method": METHODS[methods[0]] if methods else None,
        "summary": findings.summary(site, survey),
        "tiles": Markup(markup.tiles(findings.headline(site, survey))),
        "attention": Markup(markup.findings(findings.attention(site, survey))),
        "plume_map": _figure(maps.plume_map, site, survey, 460),
        "comparisons": {
            QUANTITIES[name].label: _figure(_comparison, site, name, survey) for name in ("ds", "dp", "amplitude")
        }
        if survey != site.baseline(surveyed)
        else {},
        "through_time": _figure(plume.through_time, site, surveyed, 320),
        "plume": _table(_plume_table, site, surveyed) if site.has("plume", survey) else "",
        "injectors": _table(_injector_table, site, survey) if site.has("plume_injectors", survey) else "",
        "containment_words": "" if check is None else check["summary"].iloc[0],
        "containment": _figure(plume.containment, site, survey),
        "quality": _table(findings.quality_table, site, surveyed),
        "geometry": _figure(geometry.survey_geometry, site, survey, 360),
        "repeatability": _figure(repeatability.by_stage_and_shot, site, survey, 300),
        "velocities": _figure(well.velocities, site, site.baseline(surveyed)),
        "limits": _table(findings.state_table, site, ("failed", "stale", "not possible"), surveyed),
        "notes": _table(
            lambda: (
                findings.state_table(site, ("current",), surveyed).drop(columns="State").rename(columns={"Why": "Note"})
            )
        ),
    }


def _figure(make: Callable[..., go.Figure], *arguments: Any) -> Markup:
    try:
        figure = go.Figure(make(*arguments)).update_layout(width=_WIDTH)
    except VspmonError as error:
        return Markup(markup.notice(str(error), "plain" if isinstance(error, NotPossible) else "alert"))
    config = {"displayModeBar": False, "responsive": False}
    return Markup(figure.to_html(full_html=False, include_plotlyjs=False, config=config))


def _table(make: Callable[..., pd.DataFrame], *arguments: Any) -> Markup:
    """Nothing if there are no rows."""
    rows = make(*arguments)
    return Markup(markup.table(rows) if len(rows) else "")


def _comparison(site: Snapshot, name: str, survey: Survey) -> go.Figure:
    """An attribute against the baseline; an estimate beside its standard deviation, as the baseline's is zero."""
    quantity = QUANTITIES[name]
    if not quantity.since_baseline:
        return maps.comparison(site, quantity, site.baseline(survey), survey, side=215)
    return maps.with_uncertainty(site, quantity.by(next(iter(methods_of(site, survey) or METHODS))), survey)


def _plume_table(site: Snapshot, surveyed: Well) -> pd.DataFrame:
    history = plume.plume_history(site, surveyed)
    return pd.DataFrame(
        {
            "Survey": history["survey"],
            "CO₂, t ± 1 sd": list(map(wording.give_or_take, history["mass"], history["mass_sd"].astype(float))),
            "Injected, t": history["injected"].astype(float),
            "Area": history["area"].map(wording.area),
            "Lit area": history["lit_area"].map(wording.area),
            "Centre": [
                f"{x:.0f}, {y:.0f}" if pd.notna(x) else None for x, y in zip(history["x"], history["y"], strict=True)
            ],
            "At edge of lit area": history["beyond_lit_area"],
        }
    )


def _injector_table(site: Snapshot, survey: Survey) -> pd.DataFrame:
    names = {
        "name": "Injector",
        "mass": "CO₂ seen, t",
        "injected": "Injected, t",
        "reach": "Reach, m",
        "bearing": "Toward, degrees",
        "note": "Note",
    }
    return site.table("plume_injectors", survey)[list(names)].rename(columns=names)


def _input_files(site: Snapshot) -> pd.DataFrame:
    """Every file behind a result that is in use, with the hash that it had when it was read."""
    present = [("The settings, as they are now", SITE_FILE), *(("Overlay", name) for name in site.settings.overlays)]
    uses = {(file.path, file.sha256): use for use, name in present for file in [SourceFile.of(site.site.folder / name)]}
    for version in versions.all_versions(site.store).values():
        for role, file in versions.recipe_of(site.store, version).files.items() if version.current else ():
            uses.setdefault((file.path, file.sha256), f"Survey {version.survey}" if version.job == SURVEY_JOB else role)
    return pd.DataFrame(
        [(use, f"{path}\n{sha256}") for (path, sha256), use in uses.items()], columns=["Input", "File, and its SHA-256"]
    )


def _leading_versions(site: Snapshot) -> pd.DataFrame:
    shown = ("traces", "velocity", "repeatability", "ava", "differences", "estimates", "plume", "containment")
    rows = site.versions[site.versions["current"] & site.versions["product"].isin(shown)]
    names = {"survey": "Survey", "job": "Job", "id": "Version", "created": "Made (UTC)", "verdict": "Review"}
    return rows.sort_values("survey", kind="stable")[list(names)].rename(columns=names)
