"""The well in time and in depth: Hinds's integrated display, the velocities, and the ties."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from app import palette
from app.figures.canvas import Canvas, error_bars, series_colour
from app.figures.gathers import draw_section, draw_stack
from app.figures.landmarks import shot_places
from app.snapshot import Snapshot, Subject
from app.wavefields import load_stage, overburden, section
from monitor.errors import NotPossible
from monitor.store.surveys import Survey

HEIGHT = 600

_MOST_LOG_SAMPLES = 1500
_STACKS = (
    ("Corridor stack", "corridor_samples", "outside"),
    ("Synthetic", "synthetic_samples", "primaries"),
    ("With multiples", "synthetic_samples", "with_multiples"),
    ("Surface seismic", "surface_trace", "amplitude"),
)


def integrated_display(site: Snapshot, subject: Subject, polarity: float) -> go.Figure:
    """Logs, VSP, corridor stack, synthetics and surface seismic on one axis of two-way time: those that there are."""
    logs = site.optional("synthetic_samples", subject)
    stacks = [
        (title, table, column)
        for title, product, column in _STACKS
        if (table := site.optional(product, subject)) is not None
    ]
    vsp = None
    if isinstance(subject, Survey) and site.has("deconvolved", subject):
        nearest = next(n for n in shot_places(site, subject)["gather"] if n in site.gathers("deconvolved", subject))
        vsp = section(site, subject, load_stage(site, subject, nearest, "deconvolved"), "P", "Two-way")
    if vsp is None and not stacks:
        raise NotPossible(site.why_absent("corridor" if isinstance(subject, Survey) else "synthetic", subject))

    curves = (
        []
        if logs is None
        else [("P velocity", "vp", "logged", "m/s"), ("Density", "density", "density_logged", "kg/m³")]
    )
    titles = (
        [title for title, *_ in curves]
        + ["Upgoing waves of the nearest shot"] * (vsp is not None)
        + [title for title, *_ in stacks]
    )
    widths = [1.0] * len(curves) + [4.0] * (vsp is not None) + [1.0] * len(stacks)
    canvas = Canvas(titles, height=HEIGHT, widths=widths, link="y", gap=0.014)
    for panel, (_, column, logged, unit) in enumerate(curves):
        assert logs is not None
        values = logs[column].where(logs[logged])
        canvas.line(panel, values, logs["time"] * 1e3, series_colour(panel), width=1)
        canvas.axis(panel, "x", unit, nticks=3, range=[0.95 * values.min(), 1.05 * values.max()])
    if vsp is not None:
        draw_section(canvas, len(curves), vsp, polarity)
    for panel, (_, table, column) in enumerate(stacks, start=len(titles) - len(stacks)):
        draw_stack(canvas, panel, table["time"].to_numpy(), table[column].to_numpy(), polarity)
    times = np.concatenate([table["time"] for _, table, _ in stacks[:1]] if vsp is None else [vsp.times])
    reservoir = site.settings.reservoir
    for panel in range(len(titles)):
        canvas.axis(
            panel,
            "y",
            "" if panel else "Two-way time, ms",
            range=[times.max() * 1e3, times.min() * 1e3],
            showgrid=False,
        )
        if reservoir and isinstance(subject, Survey) and vsp is not None:
            top = float(overburden(site, subject).curve.time_at(reservoir.top)) * 1e3
            canvas.rule(panel, top, "Reservoir" if panel == len(curves) else "", palette.BLUE)
    return canvas.figure()


def tie_table(site: Snapshot, subject: Subject) -> pd.DataFrame:
    ties = site.table("tie", subject)
    return pd.DataFrame(
        {
            "Tie": (ties["first"] + " with " + ties["second"]).str.replace("_multiples", " (multiples)"),
            "From, m": ties["top"].round(),
            "To, m": ties["bottom"].round(),
            "Correlation": ties["correlation"],
            "Shift, ms": (ties["shift"] * 1e3).round(1),
            "Phase, degrees": ties["phase"].round(),
            "Once shifted": ties["shifted_correlation"],
            "Once stretched": ties["stretched_correlation"],
        }
    )


def draw_layers(
    canvas: Canvas, panel: int, layers: pd.DataFrame, column: str, colour: str, name: str = "", **style: object
) -> None:
    """A value for each layer between `top` and `bottom`, with its standard deviation if the table has one."""
    values = layers[column].to_numpy(float)
    depths = np.column_stack([layers["top"], layers["bottom"]]).ravel()
    canvas.line(panel, np.repeat(values, 2), depths, colour, name, **{"width": 2, **style})
    middle = (layers["top"] + layers["bottom"]) / 2
    if f"{column}_sd" in layers:
        bars = error_bars(layers[f"{column}_sd"], colour)
        canvas.points(panel, values, middle, {"size": 4, "color": colour}, name, error_x=bars)
    else:
        canvas.targets(panel, values, middle, hoverinfo="skip")  # Plotly leaves room beside points, but not lines


def depth_panels(titles: dict[str, str], widths: list[float] | None = None) -> Canvas:
    """Panels with these titles and these labels on their x axes, down one axis of depth."""
    canvas = Canvas(list(titles), height=540, widths=widths, link="y", gap=0.03)
    for panel, label in enumerate(titles.values()):
        canvas.axis(panel, "x", label)
        canvas.axis(panel, "y", "" if panel else "Depth, m", autorange="reversed")
    return canvas


def velocities(site: Snapshot, subject: Subject) -> go.Figure:
    logs, layers, times, shots = (
        site.optional(name, subject) for name in ("logs", "velocity", "vertical_times", "checkshots")
    )
    drift = site.optional("sonic_drift" if site.has("sonic_drift", subject) else "checkshot_drift", subject)
    if logs is None and layers is None and shots is None:
        raise NotPossible(site.why_absent("velocity", subject))
    titles = {"Velocity": "m/s", "Time to depth": "One-way time, ms"}
    titles |= {} if drift is None else {"Sonic drift": "Seismic less sonic, ms"}
    canvas = depth_panels(titles, widths=[2.0, 1.0, 1.0][: len(titles)])
    if logs is not None:
        blocks = logs[["depth", "vp", "vs"]].groupby(np.arange(len(logs)) * _MOST_LOG_SAMPLES // len(logs)).mean()
        for column in ("vp", "vs"):
            canvas.line(0, blocks[column], blocks["depth"], "#b9c2cc", "Logs", width=0.8)
    if times is not None:
        canvas.points(0, times["interval_velocity"], times["depth"], {"size": 4, "color": palette.SKY}, "Interval")
        canvas.line(0, times["average_velocity"], times["depth"], palette.GREEN, "Average")
        canvas.line(0, times["rms_velocity"], times["depth"], palette.PURPLE, "RMS", dash="dash")
        canvas.points(1, times["time"] * 1e3, times["depth"], {"size": 4, "color": palette.INK}, "From the picks")
    if layers is not None:
        draw_layers(canvas, 0, layers, "vp", palette.BLUE, "P layers")
        assumed = bool(layers["vs_assumed"].any())
        name, dash = ("S layers (partly assumed)", "dot") if assumed else ("S layers", "solid")
        draw_layers(canvas, 0, layers, "vs", palette.VERMILION, name, dash=dash)
        canvas.axis(0, "x", range=[0, 1.4 * layers["vp"].max()])
    if shots is not None:
        canvas.points(1, shots["time"] * 1e3, shots["depth"], {"size": 5, "color": palette.ORANGE}, "Check shots")
    if drift is not None:
        canvas.points(2, drift["drift"] * 1e3, drift["depth"], {"size": 4, "color": palette.INK})
        canvas.line(2, drift["fitted_drift"] * 1e3, drift["depth"], palette.ORANGE, "Correction to the log")
    return canvas.figure()
