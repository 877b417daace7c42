"""Where the CO2 is, how much there is, how sure that is, and what needs attention."""

import streamlit as st

from app import findings, markup, widgets
from app.figures import geometry, maps, plume
from app.wording import dated
from monitor.store.surveys import Survey


def show(visit: widgets.Visit) -> None:
    site, well = visit.site, visit.well
    if not widgets.has_surveys(visit, "Overview"):
        return
    survey = findings.latest_survey(site, well)
    lead = markup.element("p", findings.summary(site, survey), "lead")
    st.html(markup.element("h1", "Overview", "title") + lead)
    st.html(markup.tiles(findings.headline(site, survey)))

    left, right = st.columns([1.15, 1], gap="large")
    with left:
        _map(visit, survey)
    with right:
        found = findings.attention(site, survey)
        urgent = sum(finding.tone in ("alert", "warning") for finding in found)
        calm = "Nothing needs attention" if site.has("plume", survey) else "Checks"
        widgets.heading(f"Needs attention: {urgent}" if urgent else calm)
        st.html(markup.findings(found))
        if site.has("plume", survey):
            widgets.heading("The plume through time")
            widgets.chart(plume.through_time, site, well)
        else:
            _quality(visit)

    if site.has("plume", survey) or site.has("containment", survey):
        left, right = st.columns([1.15, 1], gap="large")
        with left:
            check = site.optional("containment", survey)
            widgets.heading("Containment", "" if check is None else check["summary"].iloc[0])
            widgets.chart(plume.containment, site, survey)
        if site.has("plume", survey):
            with right:
                _quality(visit)
    _processing(visit)


def _map(visit: widgets.Visit, survey: Survey) -> None:
    if visit.site.has("estimates", survey) or visit.site.has("ava", survey):
        if visit.site.has("estimates", survey):
            key = "White is seen, and has no new CO₂."
        else:
            key = "The colours are not amounts of CO₂."
        widgets.heading(f"The reservoir from above: {dated(survey)}", f"The survey does not see the grey ground. {key}")
        widgets.chart(maps.plume_map, visit.site, survey)
    else:
        widgets.heading(f"Where the shots were: {dated(survey)}")
        widgets.chart(geometry.survey_geometry, visit.site, survey)


def _quality(visit: widgets.Visit) -> None:
    widgets.heading("Survey quality", findings.QUALITY_KEY)
    widgets.table(findings.quality_table(visit.site, visit.well))


def _processing(visit: widgets.Visit) -> None:
    waiting = findings.state_table(visit.site, ("failed", "stale"), visit.well)
    widgets.heading("Processing", "" if len(waiting) else "Every result follows from the present files and settings.")
    if len(waiting):
        widgets.table(waiting)
    for label, state in (
        ("What these data do not allow", "not possible"),
        ("What the jobs assumed or left out", "current"),
    ):
        if len(rows := findings.state_table(visit.site, (state,), visit.well)):
            with st.expander(label):
                widgets.table(rows.drop(columns="State"))
