"""Two surveys and their difference side by side, and what lies behind any cell."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import streamlit as st

from app import findings, widgets, wording
from app.figures import cell, maps
from app.quantities import METHODS, QUANTITIES, Quantity, cells, methods_of
from app.snapshot import Snapshot
from app.wavefields import traces_behind
from monitor.store.surveys import Survey
from monitor.text import plural

_SHOTS_LISTED = 8


def show(visit: widgets.Visit) -> None:
    site, surveys = visit.site, visit.surveys
    if not widgets.has_surveys(visit, "Maps"):
        return
    widgets.title("Maps")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        held = (name for name, each in QUANTITIES.items() if site.has(each.source.product, surveys[-1]))
        labels = {name: quantity.label for name, quantity in QUANTITIES.items()}
        quantity = QUANTITIES[widgets.choose("Quantity", labels, "quantity", next(held, None))]
        earlier, later = surveys[0], surveys[-1]
        if len(surveys) > 1:
            earlier = widgets.choose_survey("From", surveys[:-1], "earlier")
            later = widgets.choose_survey("To", surveys[surveys.index(earlier) + 1 :], "later")
        if quantity.source.product == "estimates":
            quantity = quantity.by(
                widgets.choose("Method", METHODS, "method", next(iter(methods_of(site, later)), None))
            )
        uncertainty = st.toggle("Uncertainty", disabled=not quantity.source.sd or earlier == later)

    lit = cells(site, quantity, later)
    x, y = findings.focus(site, later)
    nearest = lit.iloc[np.hypot(lit["x"] - x, lit["y"] - y).argmin()]
    place = st.session_state.get(f"cell of {visit.well.name}", (nearest["x"], nearest["y"]))

    def choose_cell(selection: Mapping[str, Any]) -> None:
        for point in selection["points"][-1:]:
            size = maps.cell_size(site, lit)
            st.session_state[f"cell of {visit.well.name}"] = tuple(round(point[axis] / size) * size for axis in "xy")

    widgets.caption(f"{quantity.meaning} Click a cell to see what lies behind it, and drag to zoom.")
    if earlier == later:
        figure = maps.lone_map(site, quantity, later, place)
    else:
        figure = maps.comparison(site, quantity, earlier, later, place, uncertainty=uncertainty)
    widgets.selectable_chart(figure, "map", ["points"], surveys[0].id, choose_cell)
    _cell(visit, quantity, earlier, later, place)


def _cell(visit: widgets.Visit, quantity: Quantity, earlier: Survey, later: Survey, place: maps.Place) -> None:
    site, well = visit.site, visit.well
    where = wording.place(*place, well.x, well.y, well.name)
    widgets.heading(f"The cell at {place[0]:.0f}, {place[1]:.0f}: {where}", _in_words(site, quantity, later, place))
    history, amplitudes, posterior = st.columns(3, gap="medium")
    with history:
        widgets.caption("Through time")
        widgets.chart(cell.history, site, quantity, later, place)
    with amplitudes:
        widgets.caption("Amplitude against angle, with the fit")
        widgets.chart(cell.amplitudes, site, list(dict.fromkeys([earlier, later])), place)
    with posterior:
        widgets.caption("Pressure and saturation that fit the waveforms")
        widgets.chart(cell.posterior, site, later, place)

    traces = traces_behind(site, later, place)
    widgets.heading(
        "The traces behind it",
        f"{plural(traces['Traces'].sum(), 'trace')} of {later.name} reflect in or beside this cell.",
    )
    if len(traces):
        widgets.table(traces.head(_SHOTS_LISTED))
    with st.container(horizontal=True):
        if len(traces):
            shot = int(traces["Shot"].iloc[0])
            choices = {"survey": later.id, f"shot of {later.id}": shot, "survey_tab": "Gathers"}
            widgets.link(f"Open shot {shot}", "surveys", **choices)
        versions = site.version_ids(quantity.source.product, later)
        version = versions.get(dict(quantity.rows).get("method", ""), next(iter(versions.values())))
        choices = {"version_product": quantity.source.product, "version": version, "history_tab": "Lineage"}
        widgets.link("Files and settings behind this map", "history", **choices)


def _in_words(site: Snapshot, quantity: Quantity, survey: Survey, place: maps.Place) -> str:
    methods = methods_of(site, survey)
    if not methods:
        return ""
    rows = cell.rows_at(site.table("estimates", survey, dict(quantity.rows).get("method", methods[0])), place)
    if rows.empty:
        return f"Too few rays of {survey.name} reach it for an estimate of CO₂ or pressure."
    found = rows.iloc[0]
    ds = (
        f"{wording.give_or_take(100 * found['ds'], 100 * found['ds_sd'])} %" if found["ds_resolved"] else "not resolved"
    )
    dp = f"{wording.give_or_take(found['dp'], found['dp_sd'])} MPa" if found["dp_resolved"] else "not resolved"
    chance = f"; probability of CO₂ {np.round(100 * found['p_co2']):.0f} %" if found["ds_resolved"] else ""
    return f"In {survey.name}: CO₂ saturation {ds}; pressure change {dp}{chance}. ± is one standard deviation."
