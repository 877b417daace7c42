"""The direct wave close up: its particle motion, and its spectrum."""

from itertools import combinations

import numpy as np
import plotly.graph_objects as go
import scipy

from app import palette
from app.figures.canvas import Canvas, error_bars, series_colour
from app.snapshot import Snapshot
from app.wavefields import load_stage
from monitor.arrays import Floats, Traces
from monitor.errors import NotPossible
from monitor.gather import Gather
from monitor.processing.shifts import cut_windows, tukey
from monitor.store.surveys import Survey

_MOTION = -0.5, 1.25  # periods around the first break
_PULSE = -1.0, 3.0
_SMOOTHER = 4  # points of a hodogram for each sample
_RANGE = 70  # dB that a spectrum shows
_CURVES = 4  # levels whose spectra are drawn as lines


def _direct_waves(site: Snapshot, survey: Survey, gather: Gather, periods: tuple[float, float]) -> Traces:
    """Windows [level, component, time] around the first breaks."""
    period = site.table("source", survey)["period"].iloc[0]
    starts = gather.levels["first_break"] + periods[0] * period - gather.start
    count = max(round((periods[1] - periods[0]) * period / gather.dt), 4)
    return cut_windows(gather.samples, np.repeat(starts[:, None], len(gather.components), axis=1), count, gather.dt)


def hodograms(site: Snapshot, survey: Survey, number: int, depth: float) -> go.Figure:
    """The motion at one level, in the tool's own axes and once it is oriented."""
    planes = []
    for stage in ("edited", "oriented"):
        gather = load_stage(site, survey, number, stage)
        if len(gather.components) < 3:
            raise NotPossible("A hodogram needs three components, and this survey has one.")
        motion = _direct_waves(site, survey, gather, _MOTION)[np.abs(gather.levels["depth"] - depth).argmin()]
        motion = scipy.ndimage.zoom(motion / (np.abs(motion).max() or 1.0), (1, _SMOOTHER))
        named = dict(zip(gather.components, motion, strict=True))
        planes += [(stage, *pair) for pair in combinations(named.items(), 2)]
    titles = ["In the tool's axes", "", "", "Oriented: the motion should lie in the plane of Z and R", "", ""]
    canvas = Canvas(titles, rows=2, height=560, gap=0.08, row_gap=0.16)
    for panel, (stage, (down, y), (across, x)) in enumerate(planes):
        canvas.line(panel, x, y, palette.BLUE if stage == "edited" else palette.VERMILION)
        style = {
            "zeroline": True,
            "zerolinecolor": palette.RULE,
            "showgrid": False,
            "constrain": "domain",
            "mirror": True,
        }
        canvas.axis(panel, "x", across, range=[-1.1, 1.1], **style)
        limits = [1.1, -1.1] if down == "Z" else [-1.1, 1.1]
        canvas.axis(panel, "y", down, range=limits, scaleanchor=canvas.names(panel)[0], **style)
    return canvas.figure()


def tool_azimuths(site: Snapshot, survey: Survey) -> go.Figure:
    tools, canvas = site.table("tools", survey), Canvas(["Which way each tool faces"], height=560)
    bars = error_bars(tools["h1_azimuth_sd"], palette.BLUE)
    canvas.points(0, tools["h1_azimuth"], tools["depth"], {"color": palette.BLUE, "size": 5}, error_x=bars)
    canvas.axis(0, "x", "Azimuth of H1, degrees", range=[0, 360], dtick=90)
    canvas.axis(0, "y", "Depth, m", autorange="reversed")
    return canvas.figure()


def spectra(site: Snapshot, survey: Survey, number: int, stage: str) -> go.Figure:
    """Amplitude spectra of the direct wave, all components together, against the noise before it."""
    gather = load_stage(site, survey, number, stage)
    rows = np.unique(gather.levels["depth"], return_index=True)[1]
    gather = gather.take(rows[gather.live[rows].any(axis=1)])
    if not len(gather.levels) or not np.isfinite(gather.levels["first_break"]).any():
        raise NotPossible("This shot has no picked direct wave.")
    pulses = _direct_waves(site, survey, gather, _PULSE)
    before = _direct_waves(site, survey, gather, (2 * _PULSE[0] - _PULSE[1], _PULSE[0]))
    length = 4 * pulses.shape[-1]

    def power(windows: Traces) -> Floats:
        transformed = scipy.fft.rfft(windows.astype(float) * tukey(windows.shape[-1], 0.4), length)
        return np.asarray((np.abs(transformed) ** 2).sum(axis=1) + np.finfo(float).tiny)

    signal, frequency, depths = power(pulses), scipy.fft.rfftfreq(length, gather.dt), gather.levels["depth"]
    shown = frequency <= 5 / site.table("source", survey)["period"].iloc[0]
    canvas = Canvas(["The direct wave at some levels", "At every level, against its own peak"], height=520, gap=0.09)
    for line, row in enumerate(np.unique(np.linspace(0, len(depths) - 1, _CURVES).astype(int))):
        canvas.line(
            0,
            frequency[shown],
            10 * np.log10(signal[row, shown] / signal.max()),
            series_colour(line),
            f"{depths[row]:.0f} m",
        )
    if (whole := (before[..., 0] != 0).any(axis=1)).any():
        noise = 10 * np.log10(np.median(power(before[whole]), axis=0) / signal.max())
        canvas.line(0, frequency[shown], noise[shown], palette.MUTED, "Noise before it", dash="dot")
    own = (10 * np.log10(signal / signal.max(axis=1, keepdims=True)))[:, shown].astype(np.float32)
    colour_axis = canvas.colour_axis(palette.LEVEL, -40, 0, "dB")
    words = "%{y:.0f} m, %{x:.0f} Hz: %{z:.0f} dB<extra></extra>"
    canvas.add(1, "heatmap", x=frequency[shown], y=depths, z=own, coloraxis=colour_axis, hovertemplate=words)
    canvas.axis(0, "y", "Amplitude, dB", range=[-_RANGE, 3])
    canvas.axis(1, "y", "Depth, m", autorange="reversed")
    for panel in (0, 1):
        canvas.axis(panel, "x", "Frequency, Hz")
    return canvas.figure()
