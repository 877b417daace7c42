"""Intercept against gradient; a lasso there lights the cells on the map."""

import streamlit as st

from app import widgets
from app.figures import crossplot, maps
from app.quantities import GRADIENT_CAUTION
from app.wording import area
from monitor.text import plural

_HEIGHT = 570


def show(visit: widgets.Visit) -> None:
    site = visit.site
    if not widgets.has_surveys(visit, "Cross-plot"):
        return
    widgets.title(
        "Cross-plot",
        "Each dot is a map cell, placed by how its reflection varies with angle. The mesh is where this site's rocks "
        f"would put it: pressure moves a cell along the discriminator, and CO₂ across it. {GRADIENT_CAUTION} "
        "Such dots lie in a level row, or off the mesh.",
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        survey = widgets.choose_survey("Survey", visit.surveys, "survey", width=280)
        kinds = ["Change since the baseline", "As measured"][survey == visit.surveys[0] :]
        changes = widgets.switch("Show", kinds, "crossplot_kind") != "As measured"
    cells = crossplot.crossplot_cells(site, survey, changes)
    left, right = st.columns(2, gap="large")
    with left:
        widgets.heading("Draw around some dots", "A double click clears the selection.")
        figure = crossplot.crossplot(site, survey, changes, _HEIGHT)
        points = widgets.selectable_chart(figure, "crossplot", ["lasso", "box"], (survey.id, changes))["points"]
        chosen = cells.iloc[[point["point_index"] for point in points if not point["curve_number"]]]
        if not site.has("template", visit.surveys[0]):
            widgets.notice(f"There is no rock-physics template. {site.why_absent('template', visit.surveys[0])}")
    with right:
        covered = area(len(chosen) * maps.cell_size(site, cells) ** 2)
        widgets.heading(
            "Where they lie",
            f"{plural(len(chosen), 'cell')} selected, {covered}." if len(chosen) else "Nothing is selected.",
        )
        widgets.chart(maps.lit_up_map, site, survey, chosen, _HEIGHT)
        if len(chosen):
            widgets.download(chosen, "selected_cells")
