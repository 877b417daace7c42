"""What is known along the well: logs and ties, velocities, attenuation, and sections through the images."""

import streamlit as st

from app import widgets
from app.figures import attenuation, sections, well
from app.snapshot import Snapshot, Subject
from monitor.store.surveys import Survey


def show(visit: widgets.Visit) -> None:
    if not visit.site.has("logs", visit.well) and not widgets.has_surveys(visit, "Well"):
        return
    with st.container(horizontal=True):
        widgets.title(f"Well {visit.well.name}", "What the logs and the surveys say of the rock along it.")
        subject = widgets.choose_survey("Survey", visit.surveys, "survey", width=270) if visit.surveys else visit.well
    parts = {"Integrated display": _integrated, "Velocities": _velocities}
    of_surveys = {"Gamma and kappa": _gamma_kappa, "Q": _q, "Scattering": _scattering, "Sections": _sections}
    widgets.tabs("well_tab", parts | of_surveys if visit.surveys else parts, visit.site, subject)


def _integrated(site: Snapshot, subject: Subject) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        widgets.caption(
            "An event that the corridor stack and the synthetic share is a true reflection, tied to the logs."
        )
        polarity = widgets.polarity()
    widgets.chart(well.integrated_display, site, subject, polarity)
    widgets.heading(
        "How well they agree", "Ties are made with the baseline's corridor stack, whichever is drawn above."
    )
    widgets.table(well.tie_table(site, subject))


def _velocities(site: Snapshot, subject: Subject) -> None:
    widgets.chart(well.velocities, site, subject)
    if (found := site.optional("anisotropy", subject)) is not None:
        widgets.heading("Anisotropy of the overburden", "Thomsen's parameters, by the direction of the shots.")
        names = {
            "quadrant": "Quadrant",
            "delta": "Delta",
            "delta_sd": "± delta",
            "epsilon": "Epsilon",
            "epsilon_sd": "± epsilon",
            "shots": "Shots",
        }
        widgets.table(found[list(names)].round(4).rename(columns=names))


def _gamma_kappa(site: Snapshot, survey: Survey) -> None:
    unresolved = site.table("attenuation", survey)["unresolved"].dropna()
    widgets.caption(
        "A wave of frequency f fades as exp(-(gamma + kappa f) t), beyond spreading. Bars are one standard deviation."
        + (" A term is left out of the layers in which the survey cannot resolve it." if len(unresolved) else "")
    )
    widgets.chart(attenuation.gamma_kappa, site, survey)
    widgets.heading("Observed against predicted")
    widgets.chart(attenuation.amplitude_fit, site, survey)


def _q(site: Snapshot, survey: Survey) -> None:
    widgets.caption("The lower Q is, the faster the rock absorbs high frequencies. Bars are one standard deviation.")
    widgets.chart(attenuation.q_methods, site, survey)
    widgets.table(attenuation.q_table(site, survey))
    for job, name in attenuation.Q_METHODS.items():
        if job not in site.version_ids("q", survey):
            widgets.caption(f"{name}. {site.why_absent('q', survey, job)}")


def _scattering(site: Snapshot, survey: Survey) -> None:
    widgets.caption(
        "Of the baseline's measured loss, the logs say how much the layering scatters. The rest is absorbed."
    )
    widgets.chart(attenuation.scattering_split, site, survey)
    if (gaps := site.optional("log_gaps", site.baseline(survey))) is not None:
        with st.expander("Gaps in the logs"):
            widgets.table(gaps.set_axis(["Curve", "From, m", "To, m", "Treatment"], axis=1))


def _sections(site: Snapshot, survey: Survey) -> None:
    first = round(sections.telling_bearing(site, survey))
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        bearing = st.slider("Direction, degrees from north", 0, 180, first)
        aside = st.number_input(
            "To the right of the well, m", value=0.0, step=site.settings.grid.cell, format="%g", width=200
        )
        in_depth = widgets.switch("Down", ["Depth", "Two-way time"], "section_axis") == "Depth"
        polarity = widgets.polarity()
    widgets.chart(sections.image_sections, site, survey, bearing, aside, in_depth, polarity)
