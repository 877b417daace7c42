"""Results by place, survey and date; and the versions behind them."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import shapely
import streamlit as st

from app import findings, widgets
from app.figures import maps
from app.views import versions
from monitor.arrays import Floats
from monitor.errors import InputError, NotPossible
from monitor.store.surveys import Survey
from monitor.store.tables.declare import PRODUCTS, public_products
from monitor.text import plural

_MOST_SHOWN = 5000  # rows; the download has all
_FIRST = ("estimates", "differences", "ava")


def show(visit: widgets.Visit) -> None:
    if widgets.has_surveys(visit, "History"):
        widgets.title("History", "Results by place and date, and the versions that they come from.")
        parts = {
            "Query": _query,
            "Compare versions": versions.compare,
            "Lineage": versions.lineage,
            "Review": versions.review,
        }
        widgets.tabs("history_tab", parts, visit)


def _query(visit: widgets.Visit) -> None:
    site, surveys = visit.site, visit.surveys
    names = dict.fromkeys(
        [*_FIRST, *(name for name, product in public_products().items() if product.kind in ("map", "points"))]
    )
    held = {name: name for name in names if any(site.has(name, survey) for survey in surveys)}
    if not held:
        raise NotPossible(f"There are no maps to query. {site.why_absent('ava', surveys[-1])}")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        product = widgets.choose("Product", held, "query_product", width=200)
        where = widgets.switch("Where", ["A place", "A polygon", "Everywhere"], "query_where")
        named = st.multiselect("Surveys", [survey.name for survey in surveys], placeholder="All")
        dates = [survey.date for survey in surveys]
        earliest = min(dates).replace(year=min(dates).year - 20, day=1)
        since = st.date_input("From", min(dates), earliest, format="YYYY-MM-DD", width=130)
        until = st.date_input("Until", max(dates), earliest, format="YYYY-MM-DD", width=130)
    wanted = [s for s in surveys if since <= s.date <= until and s.name in (named or [s.name]) and site.has(product, s)]

    left, right = st.columns([1, 1.15], gap="large")
    with right, widgets.explaining():
        place: maps.Place | None = None
        corners: Floats | None = None
        if where == "A place":
            place = _typed_place(visit)
        elif where == "A polygon":
            corners = np.empty((0, 2))  # which stands if the text is faulty
            corners = parse_corners(
                st.text_input(
                    "Corners: x y, x y, ...", key="corners", placeholder="Draw on the map, or paste them here"
                )
            )
            if not len(corners):
                raise NotPossible("The cells within the polygon will be listed here.")
        if not wanted:
            raise NotPossible(f"None of these surveys, within these dates, has {product}.")
        _results(product, select_rows(visit, product, wanted, place, corners))
    with left, widgets.explaining():
        widgets.caption({"A place": "Click a cell.", "A polygon": "Draw around an area."}.get(where, "All cells."))
        figure = maps.area_map(site, findings.latest_survey(site, visit.well), place, corners)
        modes = ["points"] if corners is None else ["lasso", "box"]
        widgets.selectable_chart(figure, "area", modes, surveys[0].id, _take_selection)


def _typed_place(visit: widgets.Visit) -> maps.Place:
    start = findings.focus(visit.site, findings.latest_survey(visit.site, visit.well))
    for key, value in zip(("place_x", "place_y"), start, strict=True):
        st.session_state.setdefault(key, round(value, 0))
    step = visit.site.settings.grid.cell
    with st.container(horizontal=True):
        x = st.number_input("Easting, m", step=step, format="%.0f", key="place_x")
        return x, st.number_input("Northing, m", step=step, format="%.0f", key="place_y")


def _take_selection(selection: Mapping[str, Any]) -> None:
    drawn = [list(zip(lasso["x"], lasso["y"], strict=True)) for lasso in selection["lasso"]]
    drawn += [[(box["x"][i], box["y"][j]) for i, j in ((0, 0), (1, 0), (1, 1), (0, 1))] for box in selection["box"]]
    if drawn:
        st.session_state["corners"] = ", ".join(f"{x:.0f} {y:.0f}" for x, y in drawn[-1])
    elif selection["points"]:
        st.session_state.update(
            place_x=float(selection["points"][-1]["x"]), place_y=float(selection["points"][-1]["y"])
        )


def parse_corners(text: str) -> Floats:
    """[corner, (x, y)] from pairs of numbers, with anything between them: so well-known text will do.

    >>> parse_corners("POLYGON ((0 0, 10 0, 10 -5.5))").tolist()
    [[0.0, 0.0], [10.0, 0.0], [10.0, -5.5]]
    """
    numbers = [float(number) for number in re.findall(r"-?\d+(?:\.\d*)?(?:[eE][-+]?\d+)?", text)]
    if text.strip() and (len(numbers) < 6 or len(numbers) % 2):
        raise InputError("A polygon needs three corners or more, each as an easting and a northing in metres.")
    return np.reshape(numbers, (-1, 2))


def select_rows(
    visit: widgets.Visit, product: str, surveys: list[Survey], place: maps.Place | None, corners: Floats | None
) -> pd.DataFrame:
    """A product's rows in the cell that holds a place, or within a polygon, or else all."""
    found = []
    for survey in surveys:
        for job, version in visit.site.version_ids(product, survey).items():
            table = visit.site.table(product, survey, job)
            x, y = table["x"].to_numpy(float), table["y"].to_numpy(float)
            if place is not None:
                apart = np.maximum(np.abs(x - place[0]), np.abs(y - place[1]))
                table = table[apart <= min(apart.min(initial=np.inf), maps.cell_size(visit.site, table) / 2)]
            elif corners is not None:
                table = table[shapely.intersects_xy(shapely.Polygon(corners), x, y)]
            named = table.assign(survey=survey.name, date=survey.date, version=version)
            found.append(named[["survey", "date", *table.columns, "version"]])
    return pd.concat(found, ignore_index=True) if found else pd.DataFrame()


def _results(product: str, rows: pd.DataFrame) -> None:
    if rows.empty:
        points = "These rows are points, and none lies there. Try a polygon, or Everywhere."
        widgets.notice(points if PRODUCTS[product].kind == "points" else "No cell was lit there, in these surveys.")
        return
    widgets.caption(f"{plural(len(rows), 'row')}. {PRODUCTS[product].summary}.")
    meanings = {column.name: st.column_config.Column(help=column.doc) for column in PRODUCTS[product].columns}
    st.dataframe(rows.head(_MOST_SHOWN), hide_index=True, column_config=meanings)
    widgets.download(rows, product)
