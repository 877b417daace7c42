"""How well a monitor repeats its baseline: NRMS by stage of matching, and by shot."""

import functools

import numpy as np
import plotly.graph_objects as go

from app import palette
from app.figures.canvas import Canvas, error_bars, series_colour
from app.figures.landmarks import draw_landmarks, map_axes
from app.snapshot import Snapshot
from monitor.store.surveys import Survey

_WINDOWS = {"direct": "Direct wave", "overburden": "Overburden", "reservoir": "Reservoir"}
_GREYS = ("#c3cad2", "#8793a0", palette.SKY)  # for the stages before the last


@functools.lru_cache(maxsize=4)
def by_stage_and_shot(site: Snapshot, survey: Survey, height: int = 400) -> go.Figure:
    table = site.table("repeatability", survey)
    stages = list(table["stage"].unique())
    canvas = Canvas(
        ["By stage: median and quartiles", "By shot, in the direct wave"], height=height, widths=[1, 1.5], link="y"
    )
    quartiles = table.groupby(["window", "stage"])["nrms"].quantile(np.array([0.25, 0.5, 0.75])).unstack()
    for number, (window, name) in enumerate(_WINDOWS.items()):
        if window in quartiles.index:
            low, median, high = quartiles.loc[window].reindex(stages).to_numpy().T
            colour = series_colour(number)
            bars = error_bars(high - median, colour) | {"arrayminus": median - low}
            x = np.arange(len(stages)) + 0.07 * (number - 1)
            canvas.points(
                0, x, median, {"color": colour, "size": 7}, name, mode="lines+markers", error_y=bars, hoverinfo="y"
            )
    shots = table[table["window"] == "direct"].pivot_table("nrms", "shot", "stage", aggfunc="median")
    for stage, colour in zip(stages[::-1], (palette.INK, *_GREYS[::-1]), strict=False):
        if stage in shots:
            words = "Shot %{x}: %{y:.3f}<extra></extra>"
            dot = {"color": colour, "size": 4 if len(shots) > 20 else 9}
            canvas.points(1, shots.index, shots[stage], dot, stage.capitalize(), hovertemplate=words)
    canvas.axis(0, "x", "Stage of matching", tickvals=list(range(len(stages))), ticktext=stages, showgrid=False)
    canvas.axis(0, "y", "NRMS (0 is identical)", rangemode="tozero")
    canvas.axis(1, "x", "Shot", tickformat="d", dtick=1 if len(shots) == 1 else None)
    return canvas.figure()


def shot_map(site: Snapshot, survey: Survey) -> go.Figure:
    shots, canvas = (
        site.table("shot_matches", survey).dropna(subset="nrms"),
        Canvas(["By place: darker shots repeat worse"], height=480),
    )
    colour_axis = canvas.colour_axis(palette.AMOUNT, 0, float(shots["nrms"].quantile(0.98)), "NRMS once matched")
    dot = {
        "size": 9,
        "color": shots["nrms"].to_numpy(),
        "coloraxis": colour_axis,
        "line": {"color": palette.HATCH, "width": 0.5},
    }
    words = "Shot %{customdata}: %{marker.color:.3f}<extra></extra>"
    canvas.points(0, shots["x"], shots["y"], dot, customdata=shots["shot"].tolist(), hovertemplate=words)
    draw_landmarks(canvas, 0, site)
    well = site.well_of(survey)
    map_axes(canvas, [0], np.r_[shots["x"], well.x], np.r_[shots["y"], well.y])
    return canvas.figure()
