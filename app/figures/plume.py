"""The plume through time, and the containment check."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from app import palette
from app.figures.canvas import Canvas, error_bars, plain
from app.snapshot import Snapshot
from app.wording import area_unit
from ingest.readers.operations import injection_history
from monitor.errors import NotPossible
from monitor.site.settings import Well
from monitor.store.surveys import Survey


def plume_history(site: Snapshot, well: Well) -> pd.DataFrame:
    """The rows of `plume` for all monitors that have one, with `survey` and `date`."""
    monitors = site.monitors(well)
    rows = [
        site.table("plume", survey).assign(survey=survey.name, date=pd.Timestamp(survey.date))
        for survey in monitors
        if site.has("plume", survey)
    ]
    if not rows:
        raise NotPossible(site.why_absent("plume", monitors[-1] if monitors else well))
    return pd.concat(rows, ignore_index=True)


def _injected(site: Snapshot, since: pd.Timestamp) -> pd.Series | None:
    """Tonnes by date from all injectors, counted from the baseline; None unless each has a history."""
    histories = [injection_history(injector, site.site.folder) for injector in site.settings.operations.injectors]
    if not histories or any(history.empty for history in histories):
        return None
    table = pd.concat(histories, axis=1, sort=True)
    table = table.reindex(table.index.union([since])).interpolate("time").fillna(0)
    total = table.sum(axis=1)[since:]
    return total - total.iloc[0]


def through_time(site: Snapshot, well: Well, height: int = 360) -> go.Figure:
    """Mass against injected tonnes, and area."""
    plume, start = plume_history(site, well), pd.Timestamp(site.baseline(well).date)
    size, unit = area_unit(plume["area"].max())
    doubt = 2 * plume["mass_sd"].astype(float)
    canvas = Canvas(["", ""], rows=2, height=height, link="x")
    for panel, (values, below, above) in enumerate(
        [
            (plume["mass"], np.minimum(doubt, plume["mass"]), doubt),
            (
                plume["area"] / size,
                (plume["area"] - plume["area_low"]) / size,
                (plume["area_high"] - plume["area"]) / size,
            ),
        ]
    ):
        canvas.line(panel, [start, *plume["date"]], [0, *values], palette.VERMILION, width=1, dash="dot")
        canvas.points(
            panel,
            plume["date"],
            values,
            {"size": 9, "color": palette.VERMILION},
            "Seen, with its likely range",
            error_y=error_bars(above, palette.VERMILION) | {"arrayminus": below, "width": 4},
            text=[plain(survey) for survey in plume["survey"]],
            hovertemplate="%{text}: %{y:,.3~r}<extra></extra>",
        )
        canvas.axis(panel, "x", showgrid=False, type="date")
    if (injected := _injected(site, start)) is not None:
        canvas.line(0, injected.index, injected, palette.BLUE, "Injected", width=2)
    canvas.axis(0, "y", "CO₂, tonnes", rangemode="nonnegative", tickformat="~s")
    canvas.axis(1, "y", f"Area, {unit}", rangemode="nonnegative")
    return canvas.figure()


def containment(site: Snapshot, survey: Survey, height: int = 330) -> go.Figure:
    """The strongest sign of change at each depth and bearing, against the level that counts as one."""
    threshold, scores = (
        site.table("containment", survey)["threshold"].iloc[0],
        site.optional("containment_scores", survey),
    )
    if scores is None:
        raise NotPossible("Too few rays cross the rock above the reservoir to check it.")
    strongest = scores.pivot_table("score", "depth", "bearing", aggfunc="max")
    canvas = Canvas(height=height)
    # Noise stays pale, and the colour jumps where the threshold is passed.
    colours = [(0, "white"), (0.499, palette.SKY), (0.5, palette.ORANGE), (1, palette.CO2[-1])]
    ticks = {"tickvals": [0, threshold, 2 * threshold], "ticktext": ["none", "alarm", "twice alarm"]}
    colour_axis = canvas.colour_axis(palette.CO2, 0, 2 * threshold, "Change since the baseline", **ticks)
    canvas.layout[colour_axis]["colorscale"] = colours
    words = "%{z:.1f} times the noise<br>%{y:.0f} m deep, toward %{x:.0f}°<extra></extra>"
    place = {"x": strongest.columns.to_numpy(), "y": strongest.index.to_numpy(), "z": strongest.to_numpy(np.float32)}
    canvas.add(0, "heatmap", **place, coloraxis=colour_axis, hovertemplate=words, hoverongaps=False)
    canvas.swatch("Not seen", palette.UNLIT)
    compass = {"tickvals": [0, 90, 180, 270, 360], "ticktext": ["N", "E", "S", "W", "N"]}
    canvas.axis(0, "x", "Direction from the well", showgrid=False, **compass)
    canvas.axis(0, "y", "Depth, m", autorange="reversed", showgrid=False)
    canvas.layout["plot_bgcolor"] = palette.UNLIT
    return canvas.figure()
