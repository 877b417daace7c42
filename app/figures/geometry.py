"""Where a survey's sources and receivers are."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from app import palette
from app.figures.canvas import Canvas
from app.figures.landmarks import draw_landmarks, map_axes, shot_places
from app.snapshot import Snapshot
from monitor.site.settings import Well
from monitor.store.surveys import Survey


def survey_geometry(site: Snapshot, survey: Survey, height: int = 470) -> go.Figure:
    return layout(site, site.well_of(survey), site.table("geometry", survey), survey, height)


def layout(
    site: Snapshot, well: Well, places: pd.DataFrame, survey: Survey | None = None, height: int = 470
) -> go.Figure:
    """A plan and a side view of rows like those of `geometry`, over the baseline's shots."""
    canvas = Canvas(["From above", "From the side"], height=height, widths=[1.25, 1], gap=0.11)
    shots, levels = places.drop_duplicates("gather"), places.drop_duplicates("level")
    baseline = next(iter(site.surveys_in(well)), None)
    if baseline not in (None, survey) and baseline is not None and site.has("geometry", baseline):
        before, ring = shot_places(site, baseline), {"symbol": "circle-open", "size": 9, "color": palette.HATCH}
        canvas.points(0, before["x"], before["y"], ring, "The baseline's shots", hoverinfo="skip")
    dot = {"size": 5, "color": palette.VERMILION}
    numbers = {"customdata": shots["gather"].tolist(), "hovertemplate": "Shot %{customdata}<extra></extra>"}
    canvas.points(0, shots["source_x"], shots["source_y"], dot, "Shots", **numbers)
    draw_landmarks(canvas, 0, site)
    x, y = (np.r_[shots[f"source_{axis}"], levels[f"receiver_{axis}"]] for axis in "xy")
    map_axes(canvas, [0], x, y)

    canvas.points(
        1, np.hypot(shots["source_x"] - well.x, shots["source_y"] - well.y), shots["source_z"], dot, "Shots", **numbers
    )
    reach = np.hypot(levels["receiver_x"] - well.x, levels["receiver_y"] - well.y)
    square = {"size": 4, "symbol": "square", "color": palette.BLUE}
    canvas.points(1, reach, levels["depth"], square, "Receivers", hovertemplate="%{y:.1f} m<extra></extra>")
    if site.settings.reservoir:
        canvas.rule(1, site.settings.reservoir.top, "Reservoir")
    canvas.axis(1, "x", "Distance from the wellhead, m")
    canvas.axis(1, "y", "Depth, m", autorange="reversed")
    return canvas.figure()
