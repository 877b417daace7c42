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


def _through_time(
    site: Snapshot, well: Well, plume: pd.DataFrame, values: pd.Series, bars: dict[str, object], name: str, height: int
) -> Canvas:
    canvas, start = Canvas(height=height), pd.Timestamp(site.baseline(well).date)
    guide = {"color": palette.VERMILION, "width": 1, "dash": "dot"}
    canvas.add(0, "scatter", x=[start, *plume["date"]], y=[0, *values], mode="lines", line=guide, hoverinfo="skip")
    marker = {"size": 9, "color": palette.VERMILION}
    words = "%{text}: %{y:,.3~r}<extra></extra>"
    names = [plain(survey) for survey in plume["survey"]]
    canvas.add(
        0,
        "scatter",
        name,
        x=plume["date"],
        y=values,
        mode="markers",
        marker=marker,
        error_y=bars,
        text=names,
        hovertemplate=words,
    )
    canvas.axis(0, "x", showgrid=False, type="date")
    return canvas


def mass_through_time(site: Snapshot, well: Well, height: int = 250) -> go.Figure:
    plume = plume_history(site, well)
    bars = error_bars(2 * plume["mass_sd"], palette.VERMILION) | {"width": 4}
    canvas = _through_time(site, well, plume, plume["mass"], bars, "Seen, with its 95 % range", height)
    if (injected := _injected(site, pd.Timestamp(site.baseline(well).date))) is not None:
        canvas.line(0, injected.index, injected, palette.BLUE, "Injected", width=2)
    canvas.axis(0, "y", "CO₂ since the baseline, t", rangemode="nonnegative", tickformat=",d")
    return canvas.figure()


def area_through_time(site: Snapshot, well: Well, height: int = 250) -> go.Figure:
    plume = plume_history(site, well)
    size, unit = area_unit(plume["area"].max())
    bars = error_bars((plume["area_high"] - plume["area"]) / size, palette.VERMILION)
    bars |= {"arrayminus": (plume["area"] - plume["area_low"]) / size, "width": 4}
    canvas = _through_time(site, well, plume, plume["area"] / size, bars, "Likely, from sure to possible", height)
    canvas.axis(0, "y", f"Plume area, {unit}", rangemode="nonnegative")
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
    ticks = {"tickvals": [0, threshold, 2 * threshold], "ticktext": ["none", "alarm", "twice that"]}
    colour_axis = canvas.colour_axis(palette.CO2, 0, 2 * threshold, "Sign of change", **ticks)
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
