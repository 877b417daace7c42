"""Gathers with their picks, and Hinds's side-by-side panels. Depth runs across and time down, as he draws them."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, get_args

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import scipy

from app import palette
from app.figures.canvas import Canvas
from app.snapshot import Snapshot
from app.wavefields import TIME_AXES, Section, in_two_way_time, load_stage, overburden, section
from monitor.arrays import Floats, Traces
from monitor.processing.corridor import corridor_stacks, outside_corridor
from monitor.processing.separation import Method, separate
from monitor.store.surveys import Survey

_MOST_SAMPLES, _MOST_LEVELS, _MOST_WIGGLES = 1200, 600, 100  # a screen shows no more
_CLIP = 96.5  # percentile of a section's amplitudes that gets the full colour
_CLICKABLE = 0.06, 0.001  # s on each side of a first break that can be clicked, and in what steps
_FULL = 127  # of the 8-bit values that are sent to the browser
_SEPARATIONS = {"least_squares": "Least squares", "median": "Median", "fk": "f-k", "karhunen_loeve": "Karhunen-Loeve"}


def _thinned(traces: Section, most_levels: int, gain: float, balance: bool) -> Section:
    """One trace for each depth, with no more samples than can be seen, scaled so that 1 is the clip."""
    rows = np.unique(traces.depths, return_index=True)[1]
    rows = rows[:: -(-len(rows) // most_levels)]
    step = -(-len(traces.times) // _MOST_SAMPLES)
    samples = scipy.ndimage.uniform_filter1d(traces.samples[rows].astype(float), step)[:, ::step]
    if balance:
        samples /= np.maximum(np.sqrt((samples**2).mean(axis=1, keepdims=True)), np.finfo(float).tiny)
    clip = np.percentile(np.abs(samples[samples != 0]), _CLIP) if samples.any() else 1.0
    return Section(gain * samples / clip, traces.depths[rows], traces.times[::step])


def draw_section(
    canvas: Canvas, panel: int, traces: Section, gain: float = 1.0, *, balance: bool = True, wiggles: bool = False
) -> None:
    """Peaks are black and troughs red. A negative gain reverses the polarity; `balance` evens the traces out."""
    shown = _thinned(traces, _MOST_WIGGLES if wiggles else _MOST_LEVELS, gain, balance)
    spacing = float(np.median(np.diff(shown.depths))) if len(shown.depths) > 1 else 1.0
    if wiggles:
        draw_wiggles(canvas, panel, shown.depths, shown.times, spacing * shown.samples.clip(-1.6, 1.6))
    else:
        if "coloraxis" not in canvas.layout:
            canvas.colour_axis(palette.SEISMIC, -_FULL, _FULL, None)
        values = np.rint(shown.samples.T.clip(-1, 1) * _FULL).astype(np.int8)
        canvas.add(
            panel, "heatmap", x=shown.depths, y=shown.times * 1e3, z=values, coloraxis="coloraxis", hoverinfo="skip"
        )
    canvas.axis(
        panel, "x", "Receiver depth, m", range=[shown.depths[0] - spacing, shown.depths[-1] + spacing], showgrid=False
    )
    canvas.axis(panel, "y", range=[shown.times[-1] * 1e3, shown.times[0] * 1e3], showgrid=False)


def draw_wiggles(canvas: Canvas, panel: int, places: Floats, times: Floats, swings: Traces) -> None:
    """Traces [place, time] that swing about their places, with their peaks filled."""
    x = np.pad(np.nan_to_num(swings), [(0, 0), (1, 2)]) + np.asarray(places, float)[:, None]
    y = np.tile(np.r_[times[0], times, times[-1], np.nan] * 1e3, len(places)).astype(np.float32)
    x[:, -1] = np.nan
    peaks = np.maximum(x, np.asarray(places)[:, None])
    style = {"y": y, "hoverinfo": "skip"}
    canvas.add(
        panel, "scatter", x=peaks.ravel().astype(np.float32), mode="none", fill="toself", fillcolor=palette.INK, **style
    )
    canvas.add(
        panel,
        "scatter",
        x=x.ravel().astype(np.float32),
        mode="lines",
        line={"color": palette.INK, "width": 0.5},
        **style,
    )


def draw_stack(canvas: Canvas, panel: int, times: Floats, trace: Floats, polarity: float = 1.0) -> None:
    """A single trace, repeated so that the eye can follow its events."""
    known = np.nan_to_num(np.asarray(trace, float))
    swing = polarity * 1.3 * known / (np.abs(known).max() or 1.0)
    draw_wiggles(canvas, panel, np.arange(4.0), np.asarray(times), np.tile(swing, (4, 1)))
    canvas.axis(panel, "x", range=[-1.4, 4.4], showticklabels=False, ticks="", showgrid=False, fixedrange=True)


def picked_gather(
    traces: Section, axis: str, picks: pd.DataFrame, chosen: tuple[float, float] | None, gain: float, wiggles: bool
) -> go.Figure:
    """A gather with its picks, which have `depth`, `time` and `manual`. `chosen` is a depth and a time to mark."""
    canvas = Canvas(height=590)
    draw_section(canvas, 0, traces, gain, wiggles=wiggles)
    canvas.axis(0, "y", TIME_AXES[axis])
    if axis != "Recorded":
        return canvas.figure()
    picked = picks.dropna(subset="time").sort_values("depth")
    for manual, group in picked.groupby("manual"):
        colour, name = (palette.ORANGE, "Picked by hand") if manual else (palette.SKY, "First break")
        dot = {"size": 9 if manual else 6, "color": colour, "line": {"color": palette.INK, "width": 0.7}}
        canvas.points(0, group["depth"], group["time"] * 1e3, dot, name, hoverinfo="skip")
    if len(picked):
        depths = np.unique(picks["depth"])
        near = np.arange(-_CLICKABLE[0], _CLICKABLE[0], _CLICKABLE[1] * -(-len(depths) // _MOST_WIGGLES))
        times = np.interp(depths, picked["depth"], picked["time"]).round(3)[:, None] + near
        words = "%{x:.1f} m, %{y:.0f} ms<extra></extra>"
        canvas.targets(0, np.repeat(depths, len(near)), (times.ravel() * 1e3).round(), hovertemplate=words)
    if chosen is not None:
        ring = {"symbol": "circle-open", "size": 15, "color": palette.GREEN, "line": {"width": 2.5}}
        canvas.points(0, [chosen[0]], [chosen[1] * 1e3], ring, "Chosen", hoverinfo="skip")
    return canvas.figure()


def _panels(
    parts: Mapping[str, tuple[Section, str]], stacks: Mapping[str, tuple[Floats, Floats]], polarity: float
) -> go.Figure:
    """Sections, each with its time axis, and then stacks in two-way time. Panels on the same axis zoom together."""
    widths = [1.0] * len(parts) + [0.35] * len(stacks)
    axes = [axis for _, axis in parts.values()] + ["Two-way"] * len(stacks)
    canvas = Canvas([*parts, *stacks], height=610, widths=widths, gap=0.05 if len(set(axes)) > 1 else 0.015)
    for panel, (traces, _) in enumerate(parts.values()):
        draw_section(canvas, panel, traces, polarity)
        canvas.axis(panel, "x", matches="x" if panel else None)
    for panel, (times, trace) in enumerate(stacks.values(), start=len(parts)):
        draw_stack(canvas, panel, times, trace, polarity)
    for panel, axis in enumerate(axes):
        if axes.index(axis) == panel:
            canvas.axis(panel, "y", TIME_AXES[axis])
        else:
            canvas.axis(panel, "y", matches=canvas.names(axes.index(axis))[1], showticklabels=False, showgrid=False)
    return canvas.figure()


def _staged(site: Snapshot, survey: Survey, number: int, stage: str, axis: str) -> tuple[Section, str]:
    gather = load_stage(site, survey, number, stage)
    return section(site, survey, gather, gather.components[0], axis), axis


def separation_panels(site: Snapshot, survey: Survey, number: int, polarity: float) -> go.Figure:
    steps = {
        "Total": ("oriented", "Recorded"),
        "Total, flattened": ("oriented", "Flattened"),
        "Downgoing": ("downgoing", "Flattened"),
        "Upgoing": ("upgoing", "Flattened"),
        "Upgoing, two-way": ("upgoing", "Two-way"),
    }
    return _panels({title: _staged(site, survey, number, *step) for title, step in steps.items()}, {}, polarity)


def method_panels(site: Snapshot, survey: Survey, number: int, polarity: float) -> go.Figure:
    """The upgoing waves as each method of separation would give them."""
    gather, reservoir = load_stage(site, survey, number, "oriented"), site.settings.reservoir
    parts = {}
    for method in get_args(Method):
        upgoing = separate(gather, overburden(site, survey).model, reservoir.top if reservoir else None, method).upgoing
        parts[_SEPARATIONS[method]] = section(site, survey, upgoing, "P", "Two-way"), "Two-way"
    return _panels(parts, {}, polarity)


def deconvolution_panels(site: Snapshot, survey: Survey, number: int, polarity: float) -> go.Figure:
    upgoing, axis = _staged(site, survey, number, "upgoing", "Two-way")
    parts = {
        "Downgoing": _staged(site, survey, number, "downgoing", "Flattened"),
        # Stored with the sign that it has on Z, which is the reverse of a reflection coefficient's.
        "Upgoing": (replace(upgoing, samples=-upgoing.samples), axis),
        "Upgoing, deconvolved": _staged(site, survey, number, "deconvolved", "Two-way"),
    }
    return _panels(parts, {}, polarity)


def corridor_panels(site: Snapshot, survey: Survey, number: int, polarity: float) -> go.Figure:
    gather, settings = load_stage(site, survey, number, "deconvolved"), dict[str, Any](site.site.parameters["corridor"])
    moved, times = in_two_way_time(site, survey, gather, "P")
    outside, stacks = outside_corridor(moved, settings["width"]), corridor_stacks([moved], settings["width"], 90.0)
    shares = {"Deconvolved": np.ones_like(outside), "Inside corridor": 1 - outside, "Outside corridor": outside}
    depths = gather.levels["depth"]
    parts = {title: (Section(moved.amplitude * share, depths, times), "Two-way") for title, share in shares.items()}
    return _panels(parts, {name.title(): (times, stacks[name].to_numpy()) for name in ("outside", "inside")}, polarity)
