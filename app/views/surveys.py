"""One survey: its geometry, its gathers at every stage, and how well it repeats the baseline."""

import numpy as np
import streamlit as st

from app import findings, widgets
from app.figures import gathers, geometry, repeatability, signals
from app.figures.landmarks import shot_places
from app.views import picking
from app.wavefields import STAGES, shot_picks
from app.wording import compass
from monitor.store.surveys import Survey

_PANELS = {
    "Separation": (
        gathers.separation_panels,
        "Flattened on the first breaks, downgoing waves lie level and can be taken out.",
    ),
    "Methods of separation": (
        gathers.method_panels,
        "The upgoing waves by each method; site.toml chooses the one in use.",
    ),
    "Deconvolution": (
        gathers.deconvolution_panels,
        "Dividing by the downgoing wave sharpens reflections and takes out multiples.",
    ),
    "Corridor stacks": (
        gathers.corridor_panels,
        "An event in the inside stack that the outside one lacks is a multiple.",
    ),
}


def show(visit: widgets.Visit) -> None:
    if not widgets.has_surveys(visit, "Surveys"):
        return
    with st.container(horizontal=True):
        widgets.title("Surveys", "The traces behind the maps, at every stage of processing.")
        survey = widgets.choose_survey("Survey", visit.surveys, "survey", width=270)
        shot = _choose_shot(visit, survey)
    parts = {
        "Gathers": picking.show_gather,
        "Geometry": _geometry,
        "Processing panels": _panels,
        "Hodograms": _hodograms,
        "Spectra": _spectra,
        "Repeatability": _repeatability,
        "Edits": picking.show_edits,
    }
    widgets.tabs("survey_tab", parts, visit, survey, shot)


def _choose_shot(visit: widgets.Visit, survey: Survey) -> int:
    """The gather's number; at first, the one nearest to the well."""
    shots, well = shot_places(visit.site, survey), visit.well
    bearings = np.degrees(np.arctan2(shots["x"] - well.x, shots["y"] - well.y))
    labels = {
        int(number): f"{number}: {offset:,.0f} m {compass(bearing)}"
        for number, offset, bearing in zip(shots["gather"], shots["offset"], bearings, strict=True)
    }
    return int(widgets.choose("Shot", labels, f"shot of {survey.id}", width=230))


def _geometry(visit: widgets.Visit, survey: Survey, shot: int) -> None:
    widgets.chart(geometry.survey_geometry, visit.site, survey)
    widgets.table(findings.quality_table(visit.site, visit.well))
    added = visit.site.versions.loc[visit.site.versions["id"] == survey.version_id, "notes"].iloc[0]
    widgets.caption(f"{survey.sample_count:,} samples a trace, {survey.dt * 1e3:g} ms apart. {added}")


def _panels(visit: widgets.Visit, survey: Survey, shot: int) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        make, meaning = _PANELS[widgets.switch("Step", list(_PANELS), "panels")]
        polarity = widgets.polarity()
    widgets.caption(meaning)
    widgets.chart(make, visit.site, survey, shot, polarity)


def _hodograms(visit: widgets.Visit, survey: Survey, shot: int) -> None:
    depths = sorted(set(shot_picks(visit.site, survey, shot)["depth"]))
    depth = widgets.choose("Level", {depth: f"{depth:.1f} m" for depth in depths}, "hodogram_level", width=200)
    left, right = st.columns([3, 1], gap="large")
    with left:
        widgets.chart(signals.hodograms, visit.site, survey, shot, depth)
    with right:
        widgets.chart(signals.tool_azimuths, visit.site, survey)


def _spectra(visit: widgets.Visit, survey: Survey, shot: int) -> None:
    stages = {stage: STAGES[stage] for stage in ("traces", "edited", "oriented", "downgoing")}
    widgets.chart(
        signals.spectra, visit.site, survey, shot, widgets.choose("Stage", stages, "spectra_stage", width=200)
    )


def _repeatability(visit: widgets.Visit, survey: Survey, shot: int) -> None:
    widgets.caption(
        "NRMS is the difference between a monitor's trace and the baseline's, over their mean size. It should fall "
        "with each stage of matching; what stays in the reservoir's window is noise and true change."
    )
    widgets.chart(repeatability.by_stage_and_shot, visit.site, survey)
    if visit.site.has("shot_matches", survey):
        with st.columns(2)[0]:
            widgets.chart(repeatability.shot_map, visit.site, survey)
