"""Intercept against gradient, over what the site's rocks would give."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from app import palette
from app.figures.canvas import Canvas
from app.snapshot import Snapshot
from monitor.store.surveys import Survey

_LEAST_LABELLED = 0.05  # saturation; the lines below it lie too close together
_MOST_DOTS = 2000  # of more cells only every second or third is drawn; a lasso still takes them all
_OUTLIERS = 0.5  # % of the cells at each end that may lie outside the first view


def crossplot_cells(site: Snapshot, survey: Survey, changes: bool) -> pd.DataFrame:
    """`x`, `y`, `intercept` and `gradient` of each cell, or their changes since the baseline."""
    if not changes:
        return site.table("ava", survey)[["x", "y", "intercept", "gradient"]]
    table = site.table("differences", survey)
    return table[["x", "y"]].assign(intercept=table["d_intercept"], gradient=table["d_gradient"])


def crossplot(site: Snapshot, survey: Survey, changes: bool, height: int) -> go.Figure:
    """The first trace has a point for each row of `crossplot_cells`."""
    cells, baseline, canvas = crossplot_cells(site, survey, changes), site.baseline(survey), Canvas(height=height)
    canvas.points(
        0,
        cells["intercept"],
        cells["gradient"],
        {"size": 4, "color": "rgba(93, 107, 122, 0.45)", "maxdisplayed": _MOST_DOTS},
        "Map cells",
        hovertemplate="I %{x:.3f}, G %{y:.3f}<extra></extra>",
        selected={"marker": {"color": palette.BLUE}},
        unselected={"marker": {"opacity": 1}},
    )
    view = np.percentile(cells[["intercept", "gradient"]], [_OUTLIERS, 100 - _OUTLIERS], axis=0)
    template, origin = site.optional("template", baseline), np.zeros(2)
    if template is not None:
        if changes:
            origin = (
                template[["intercept", "gradient"]].iloc[0].to_numpy()
                - template[["d_intercept", "d_gradient"]].iloc[0].to_numpy()
            )
            template = template.assign(intercept=template["d_intercept"], gradient=template["d_gradient"])
        _draw_template(canvas, template)
        view = np.vstack([view, template[["intercept", "gradient"]]])
    low, high = view.min(axis=0), view.max(axis=0)
    low, high = low - 0.12 * (high - low) - 1e-4, high + 0.12 * (high - low) + 1e-4

    for product, name, colour, dash in (
        ("discriminator", "Discriminator", palette.INK, "dash"),
        ("ava_trend", "Baseline trend", palette.GREEN, "dot"),
    ):
        if (lines := site.optional(product, baseline)) is not None:
            line, across = lines.iloc[0], np.array([low[0], high[0]])
            through = line[["intercept", "gradient"]].to_numpy(float) - origin
            if changes and product == "ava_trend":
                through = np.zeros(2)
            canvas.line(0, across, through[1] + line["slope"] * (across - through[0]), colour, name, dash=dash)
    canvas.axis(0, "x", "Change in intercept" if changes else "Intercept", range=[low[0], high[0]])
    canvas.axis(0, "y", "Change in gradient" if changes else "Gradient", range=[low[1], high[1]])
    canvas.layout["dragmode"] = "lasso"
    return canvas.figure()


def _draw_template(canvas: Canvas, template: pd.DataFrame) -> None:
    """A mesh of equal saturation and of equal pressure, labelled along two of its edges."""
    for held, name, colour, label, anchor, order in (
        ("ds", "Equal CO₂ saturation", palette.VERMILION, "{:.0%}", {"yanchor": "top"}, -1),
        ("dp", "Equal pressure", palette.BLUE, "{:.0f} MPa ", {"xanchor": "right"}, 1),
    ):
        lines = []
        for number, (value, line) in enumerate(template.iloc[::order].groupby(held)):
            if value >= _LEAST_LABELLED if held == "ds" else value >= 0 and number % 2 == 0:
                place = {"x": line["intercept"].iloc[-1], "y": line["gradient"].iloc[-1], "showarrow": False}
                text = {"text": label.format(value), "font": {"size": 11, "color": colour}}
                canvas.layout["annotations"].append(place | text | anchor)
            lines.append(line.reindex([*line.index, -1]))  # the empty row ends the line
        mesh = pd.concat(lines)
        canvas.add(
            0,
            "scatter",
            name,
            x=mesh["intercept"].to_numpy(),
            y=mesh["gradient"].to_numpy(),
            mode="lines",
            line={"color": colour, "width": 1},
            hovertext=[f"{row.dp:+.1f} MPa, {row.ds:.0%} CO₂" for row in mesh.itertuples()],
            hoverinfo="text",
        )
