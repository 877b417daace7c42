"""What a site's results say, in plain words: the headline figures, and what needs attention."""

import functools
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from app import wording
from app.figures.landmarks import overlays
from app.markup import Finding, Tile, Tone
from app.snapshot import Snapshot
from monitor.site.operations import Injector
from monitor.site.settings import Well
from monitor.store.surveys import Survey
from monitor.text import plural

GOOD_NRMS, FAIR_NRMS = 0.2, 0.4  # of the matched direct waves
FEW_PICKS = 0.8  # share of the levels
QUALITY_KEY = (
    "Levels are receiver depths. Picked is the share of recordings whose first arrival could be timed. "
    f"NRMS is how much that arrival differs from the baseline's: 0 is identical, and up to {GOOD_NRMS} is good."
)
EDIT_KINDS = {"pick": "Pick", "reject_shot": "Rejected shot", "reject_level": "Rejected level"}

_ORDER = ("alert", "warning", "good", "plain")
_VERDICTS: dict[str, tuple[str, Tone]] = {
    "unchanged": ("No leak seen", "good"),
    "changed": ("Change seen", "alert"),
    "undecided": ("Undecided", "warning"),
}
_UNKNOWN = "Not known"


def latest_survey(site: Snapshot, well: Well) -> Survey:
    """The last monitor that has a plume figure or a map; while there is none, the last survey."""
    monitors = site.monitors(well)[::-1]
    mapped = (
        survey for product in ("plume", "estimates", "differences") for survey in monitors if site.has(product, survey)
    )
    return next(mapped, monitors[0] if monitors else site.baseline(well))


def _row(site: Snapshot, product: str, survey: Survey) -> Any:
    table = site.optional(product, survey)
    return None if table is None else next(table.itertuples())


def focus(site: Snapshot, survey: Survey) -> tuple[float, float]:
    """The place to look at first: the plume's centre, or else the well."""
    plume = _row(site, "plume", survey)
    place = site.well_of(survey) if plume is None or pd.isna(plume.x) else plume
    return float(place.x), float(place.y)


def summary(site: Snapshot, survey: Survey) -> str:
    """Where the CO2 is and how much, in a sentence; or why that is not known."""
    plume, when = _row(site, "plume", survey), f"On {survey.date.day} {survey.date:%B %Y}"
    if plume is None:
        return f"There is no estimate of CO₂. {site.why_absent('plume', survey)}"
    if not plume.area:
        return f"{when} no new CO₂ was seen in the {wording.area(plume.lit_area)} of reservoir that the survey lights."
    landmarks: Sequence[Injector | Well] = site.settings.operations.injectors or (site.well_of(survey),)
    nearest = min(landmarks, key=lambda well: np.hypot(well.x - plume.x, well.y - plume.y))
    where = wording.place(plume.x, plume.y, nearest.x, nearest.y, nearest.name)
    amount = f"{'at least' if plume.beyond_lit_area else 'about'} {wording.rounded(plume.mass, 2)} tonnes"
    parts = f" in {plume.patches} patches" if plume.patches > 1 else ""
    return f"{when}, {amount} of CO₂ covered {wording.area(plume.area)}{parts}, centred {where}."


def headline(site: Snapshot, survey: Survey) -> list[Tile]:
    return [*_plume_tiles(_row(site, "plume", survey)), _containment_tile(site, survey), _quality_tile(site, survey)]


def _plume_tiles(plume: Any) -> tuple[Tile, Tile]:
    if plume is None:
        return Tile("CO₂ seen", _UNKNOWN, "No estimate"), Tile("Plume area", _UNKNOWN, "No estimate")
    injected = "" if pd.isna(plume.injected) else f"; {wording.rounded(plume.injected)} t injected"
    if not plume.area:
        return (
            Tile("CO₂ seen", "None", f"Since the baseline{injected}"),
            Tile("Plume area", "None", f"Of {wording.area(plume.lit_area)} lit"),
        )
    least = "≥ " if plume.beyond_lit_area else ""
    doubt = f"± {wording.rounded(2 * plume.mass_sd, 2)} t (95 %)"
    span = f"Sure of {wording.area(plume.area_low)}; possibly {wording.area(plume.area_high)}"
    return (
        Tile("CO₂ seen", f"{least}{wording.rounded(plume.mass, 2)} t", doubt + injected),
        Tile("Plume area", least + wording.area(plume.area), span),
    )


def _containment_tile(site: Snapshot, survey: Survey) -> Tile:
    check = _row(site, "containment", survey)
    if check is None:
        return Tile("Containment", _UNKNOWN, "Not checked")
    verdict, tone = _VERDICTS[check.verdict]
    if check.verdict == "changed":
        toward = "around the well" if pd.isna(check.bearing) else f"to the {wording.compass(check.bearing)}"
        return Tile("Containment", verdict, f"At {check.depth:,.0f} m, {toward}", tone)
    seen = f"Checked from {check.top:,.0f} to {check.bottom:,.0f} m" if pd.notna(check.top) else "Too little is seen"
    return Tile("Containment", verdict, seen, tone)


def _quality_tile(site: Snapshot, survey: Survey) -> Tile:
    nrms = _quality(site, survey)["NRMS"]
    if pd.isna(nrms):
        return Tile("Survey repeatability", _UNKNOWN, "No comparison with the baseline")
    grade = "Good" if nrms <= GOOD_NRMS else "Fair" if nrms <= FAIR_NRMS else "Poor"
    detail = f"Repeat shots differ by {nrms * 100:.0f} % (NRMS)"
    return Tile("Survey repeatability", grade, detail, "good" if nrms <= GOOD_NRMS else "warning")


@functools.lru_cache(maxsize=64)
def _quality(site: Snapshot, survey: Survey) -> dict[str, Any]:
    geometry, picks, matches = (site.optional(name, survey) for name in ("geometry", "picks", "shot_matches"))
    flags = site.table("trace_flags", survey) if site.has("trace_flags", survey) else None
    return {
        "Survey": survey.name,
        "Date": str(survey.date),
        "Shots": np.nan if geometry is None else geometry["gather"].nunique(),
        "Levels": np.nan if geometry is None else geometry["level"].nunique(),
        "Picked, %": np.nan if picks is None else np.floor(1000 * picks["time"].notna().mean()) / 10,
        "Bad traces": np.nan if flags is None else flags["flag"].isin(("dead", "nan", "noisy")).sum(),
        "Shots repeated": np.nan if matches is None else len(matches),
        "NRMS": np.nan if matches is None else matches["nrms"].median(),
    }


def quality_table(site: Snapshot, well: Well) -> pd.DataFrame:
    return pd.DataFrame([_quality(site, survey) for survey in site.surveys_in(well)])


def state_table(site: Snapshot, states: tuple[str, ...], well: Well) -> pd.DataFrame:
    """A well's jobs that are in these states, with those that share a reason in one row."""
    rows = [
        (status.state, status.reason, step.job.name, step.subject)
        for state in states
        for step, status in site.having(state).items()
        if status.reason and step.recipe.well == well.name
    ]
    table = pd.DataFrame(rows, columns=["State", "Why", "Jobs", "Of"])
    # One edit outdates dozens of jobs, and a row for each would bury the cause.
    table["Why"] = table["Why"].replace(r"^its input changed: .*", "an input changed", regex=True)
    grouped = table.groupby(["State", "Why"], sort=False).agg(lambda names: ", ".join(dict.fromkeys(names)))
    return grouped.reset_index()[["State", "Jobs", "Of", "Why"]]


def review_table(site: Snapshot) -> pd.DataFrame:
    """Every review, the latest first."""
    made = site.versions.drop_duplicates("id")[["id", "job", "survey", "current"]]
    reviews = (
        site.reviews.astype({"version": object})
        .merge(made.astype({"id": object}), left_on="version", right_on="id")
        .iloc[::-1]
    )
    names = {"created": "When (UTC)", "current": "In use"}
    columns = ["created", "verdict", "job", "survey", "version", "current", "reviewer", "comment"]
    return reviews[columns].rename(columns=lambda name: names.get(name, name.capitalize()))


def edit_table(site: Snapshot) -> pd.DataFrame:
    """How many edits of each kind were made for each reason."""
    names = {survey.id: survey.name for survey in site.surveys}
    edits = site.edits.assign(survey=site.edits["survey_id"].map(names), kind=site.edits["kind"].map(EDIT_KINDS))
    return (
        edits.groupby(["survey", "kind", "author", "reason"])
        .size()
        .reset_index(name="edits")
        .rename(columns=str.capitalize)
    )


def attention(site: Snapshot, survey: Survey) -> list[Finding]:
    """Every check that could be made, the gravest outcome first."""
    found = [*_containment(site, survey), *_plume(site, survey), *_gauges(site, survey), *_upkeep(site, survey)]
    return sorted(found, key=lambda finding: _ORDER.index(finding.tone))


def _containment(site: Snapshot, survey: Survey) -> Iterator[Finding]:
    if check := _row(site, "containment", survey):
        unchanged = "The rock above the reservoir shows no change beyond the noise."
        yield Finding(_VERDICTS[check.verdict][1], unchanged if check.verdict == "unchanged" else check.summary)


def _plume(site: Snapshot, survey: Survey) -> Iterator[Finding]:
    plume = _row(site, "plume", survey)
    if plume is None:
        yield Finding("plain", "Without an estimate of CO₂, nothing is checked against injection or the permit.")
        return
    if plume.beyond_lit_area:
        yield Finding("warning", "The plume reaches the edge of what the survey sees, so there may be more beyond.")
    if pd.notna(plume.outside_permit) and plume.outside_permit > 0:
        yield Finding("alert", f"{wording.area(plume.outside_permit)} of the plume lies outside the permit boundary.")
    elif pd.notna(plume.permit_clearance):
        yield Finding(
            "good", f"The plume is {wording.rounded(plume.permit_clearance, 2)} m inside the permit boundary."
        )
    if pd.notna(plume.mass_agrees):
        tonnes = f"the {wording.rounded(plume.injected)} t injected"
        if plume.mass_agrees:
            yield Finding("good", f"The CO₂ seen agrees with {tonnes}.")
        else:
            side = "more" if plume.mass > plume.injected else "less"
            yield Finding("warning", f"The CO₂ seen is {side} than {tonnes}, by more than its uncertainty.")
    forecasts = site.optional("plume_predictions", survey)
    for model in () if forecasts is None else forecasts.dropna(subset="overlap").itertuples():
        overlap, outside = f"{model.overlap * 100:.0f} %", wording.area(model.unexpected_area)
        yield Finding("plain", f"The forecast ({model.name}) overlaps the plume by {overlap}, and misses {outside}.")


def _gauges(site: Snapshot, survey: Survey) -> Iterator[Finding]:
    gauges, estimates = site.optional("plume_gauges", survey), site.optional("estimates", survey, method="joint")
    for gauge in () if gauges is None else gauges.dropna(subset="agrees").itertuples():
        both = f"{gauge.dp:.1f} ± {2 * gauge.dp_sd:.1f} MPa against {gauge.dp_measured:.1f}"
        verb = "agrees" if gauge.agrees else "disagrees"
        yield Finding(
            "good" if gauge.agrees else "warning", f"The pressure rise {verb} with gauge {gauge.name}: {both}."
        )
    if estimates is not None and not estimates["dp_resolved"].any():
        yield Finding("plain", "These surveys cannot tell how pressure changed.")


def _upkeep(site: Snapshot, survey: Survey) -> Iterator[Finding]:
    if failed := dict.fromkeys(step.job.name for step in site.having("failed")):
        yield Finding("alert", f"Processing failed: {', '.join(failed)}.")
    if stale := len(site.having("stale")):
        yield Finding("warning", f"{plural(stale, 'result')} out of date or not computed yet. A run is needed.")
    if (last := site.surveys_in(site.well_of(survey))[-1]) != survey:
        yield Finding("warning", f"A later survey, {last.name}, has no map yet.")
    rejected = site.versions[site.versions["current"] & (site.versions["verdict"] == "rejected")]
    if len(rejected):
        yield Finding(
            "alert", f"A reviewer has rejected results that are in use: {', '.join(rejected['job'].unique())}."
        )
    quality = _quality(site, survey)
    if quality["Picked, %"] < 100 * FEW_PICKS:
        yield Finding(
            "warning", f"Only {quality['Picked, %']:.0f} % of the recordings of {survey.name} could be timed."
        )
    if quality["NRMS"] > FAIR_NRMS:
        yield Finding("warning", f"{survey.name} repeats the baseline poorly, so small changes are lost in noise.")
    yield from (Finding("warning", problem) for problem in overlays(site).problems)
