"""One cell of the map: its history, its amplitudes against angle, and its posterior."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from app import palette
from app.figures.canvas import Canvas, error_bars, plain, series_colour
from app.figures.maps import Place
from app.quantities import Quantity, cells
from app.snapshot import Snapshot
from monitor.errors import NotPossible
from monitor.store.surveys import Survey
from monitor.timelapse.posteriors import Posteriors

_HEIGHT = 270
_UNLIT = "Too few rays reach this cell."
_NEGLIGIBLE = 1e-3  # of the posterior's peak
_LEAST_VIEW = 2.0, 5.0  # MPa, and % of pores, shown around the posterior


def rows_at(table: pd.DataFrame, place: Place) -> pd.DataFrame:
    return table[np.isclose(table["x"], place[0], rtol=0) & np.isclose(table["y"], place[1], rtol=0)]


def history(site: Snapshot, quantity: Quantity, survey: Survey, place: Place) -> go.Figure:
    """A quantity through all surveys of this survey's well."""
    rows, baseline = [], site.baseline(survey)
    for each in site.surveys_in(site.well_of(survey)):
        try:
            rows.append(rows_at(cells(site, quantity, each), place).assign(date=str(each.date), survey=each.name))
        except NotPossible:
            continue
    if not any(map(len, rows)):
        raise NotPossible(_UNLIT)
    known, canvas = pd.concat(rows), Canvas(height=_HEIGHT)
    line = known.loc[known["resolved"], ["date", "value"]].to_numpy().tolist()
    line = sorted([*line, *([[str(baseline.date), 0.0]] if quantity.since_baseline else [])])
    canvas.line(0, [date for date, _ in line], [value for _, value in line], palette.BLUE, width=1, dash="dot")
    for resolved, group in known.groupby("resolved"):
        colour = palette.BLUE if resolved else palette.HATCH
        name = "Not resolved" if not resolved else "With its 95 % range" if quantity.source.sd else ""
        marker = {"size": 9, "color": colour, "symbol": "circle" if resolved else "circle-open"}
        facts = {"text": list(map(plain, group["survey"])), "hovertemplate": "%{text}: %{y:.3~g}<extra></extra>"}
        canvas.points(
            0, group["date"], group["value"], marker, name, error_y=error_bars(2 * group["sd"], colour), **facts
        )
    canvas.axis(0, "x", showgrid=False, type="date")
    if len(known) == 1 and not quantity.since_baseline:  # around one date, Plotly would mark milliseconds
        canvas.axis(0, "x", tickvals=list(known["date"]), tickformat="%-d %b %Y")
    canvas.axis(0, "y", quantity.title)
    if quantity.classes:
        canvas.axis(0, "y", tickvals=list(range(len(quantity.classes))), ticktext=quantity.classes)
    return canvas.figure()


def amplitudes(site: Snapshot, surveys: list[Survey], place: Place) -> go.Figure:
    """The amplitudes of each angle bin, and the I + G sin^2 that was fitted to them."""
    canvas = Canvas(height=_HEIGHT)
    for number, survey in enumerate(surveys):
        points, colour = rows_at(site.table("ava_amplitudes", survey), place), series_colour(number)
        bars = error_bars(points["amplitude_sd"], colour)
        if len(points):
            canvas.points(0, points["angle"], points["amplitude"], {"color": colour}, survey.name, error_y=bars)
            angles = np.linspace(0, points["angle"].max() + 3, 30)
            for fit in rows_at(site.table("ava", survey), place).itertuples():
                canvas.line(
                    0, angles, fit.intercept + fit.gradient * np.sin(np.radians(angles)) ** 2, colour, survey.name
                )
    if not canvas.traces:
        raise NotPossible("No amplitude within the angles that are used was measured in this cell.")
    canvas.axis(0, "x", "Angle of incidence, degrees")
    canvas.axis(0, "y", "Reflection coefficient")
    return canvas.figure()


def posterior(site: Snapshot, survey: Survey, place: Place) -> go.Figure:
    """How likely each pair of pressure and saturation is, by the joint method."""
    estimate = rows_at(site.table("estimates", survey, "joint"), place)
    if estimate.empty:
        raise NotPossible(_UNLIT)
    arrays = {name: array.load() for name, array in site.arrays("estimates", survey, "joint").items()}
    dp, ds, probability = Posteriors.from_arrays(arrays).density(*place, count=161)
    relative, ds = probability / probability.max(), 100 * ds
    canvas = Canvas(height=_HEIGHT)
    colour_axis = canvas.colour_axis(palette.AMOUNT, 0, 1, "", tickvals=[0, 1], ticktext=["unlikely", "likeliest"])
    canvas.add(0, "heatmap", x=dp, y=ds, z=relative.T.astype(np.float32), coloraxis=colour_axis, hoverinfo="skip")
    cross = {"symbol": "x", "size": 9, "color": palette.VERMILION, "line": {"color": "white", "width": 1}}
    canvas.points(0, estimate["dp"], 100 * estimate["ds"], cross, "The estimate: the mean")
    likely = relative > _NEGLIGIBLE
    for which, title, values, spare in (
        ("x", "Pressure change, MPa", np.r_[dp[likely.any(axis=1)], 0], _LEAST_VIEW[0]),
        ("y", "CO₂ saturation, %", np.r_[ds[likely.any(axis=0)], 0], _LEAST_VIEW[1]),
    ):
        canvas.axis(0, which, title, range=[values.min() - spare / 2, values.max() + spare], showgrid=False)
    return canvas.figure()
