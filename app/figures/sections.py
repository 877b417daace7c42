"""Vertical sections through the VSP-CDP images."""

import functools

import numpy as np
import plotly.graph_objects as go

from app import palette
from app.figures.canvas import Canvas
from app.snapshot import Snapshot
from app.wording import compass, dated
from monitor.arrays import Traces
from monitor.errors import NotPossible
from monitor.processing.bins import Bins
from monitor.processing.sections import joined
from monitor.store.surveys import Survey

_CLIP = 99.5  # percentile of the amplitudes that gets the full colour


@functools.lru_cache(maxsize=4)
def _cube(site: Snapshot, product: str, survey: Survey) -> Traces:
    return joined(stored.load() for stored in site.gathers(product, survey).values())


def image_bins(site: Snapshot, survey: Survey) -> Bins:
    return Bins.from_array(site.arrays("image", survey)["bins"].load())


def image_sections(
    site: Snapshot, survey: Survey, bearing: float, aside: float, in_depth: bool, polarity: float, height: int = 560
) -> go.Figure:
    """The baseline, a monitor and their difference, along a bearing (degrees), `aside` m to the right of the well."""
    well, baseline, bins = site.well_of(survey), site.baseline(survey), image_bins(site, survey)
    cubes = {dated(baseline): _cube(site, "image", baseline)}
    if survey != baseline:
        cubes |= {dated(survey): _cube(site, "image", survey), "Difference": _cube(site, "image_difference", survey)}
    if len({cube.shape for cube in cubes.values()}) > 1:
        raise NotPossible("The images were made with different settings. A run brings them into line.")
    x, y = bins.centres()
    step, reach = min(bins.spacing), np.hypot(x - well.x, y - well.y).max()
    distance = step * np.arange(-(reach // step), reach // step + 1)
    east, north = np.sin(np.radians(bearing)), np.cos(np.radians(bearing))
    rows = bins.index(well.x + distance * east + aside * north, well.y + distance * north - aside * east)
    slices = [cube[rows] * (rows >= 0)[:, None] for cube in cubes.values()]
    if not slices[0].any():
        raise NotPossible("This line crosses nothing that the survey lights.")

    depths, dt = site.arrays("image", survey)["depths"].load(), next(iter(site.gathers("image", survey).values())).dt
    down = depths if in_depth else dt * 1e3 * np.arange(len(depths))
    across, deep = (np.flatnonzero(slices[0].any(axis=axis)) for axis in (1, 0))
    window = slice(across[0], across[-1] + 1), slice(deep[0], deep[-1] + 1)
    canvas = Canvas(list(cubes), height=height, link="xy", gap=0.015)
    clip = float(np.percentile(np.abs(slices[0][slices[0] != 0]), _CLIP))
    colour_axis = canvas.colour_axis(palette.SIGNED[::-1], -clip, clip, "Reflection coefficient")
    for panel, samples in enumerate(slices):
        values = np.where(samples != 0, polarity * samples, np.nan)[window].T.astype(np.float32)
        words = "%{x:.0f} m along, at %{y:.0f}: %{z:.3f}<extra></extra>"
        canvas.add(
            panel,
            "heatmap",
            x=distance[window[0]],
            y=down[window[1]],
            z=values,
            coloraxis=colour_axis,
            hovertemplate=words,
            hoverongaps=False,
        )
        canvas.axis(panel, "x", f"Distance from the well, m, toward the {compass(bearing)}", showgrid=False)
        canvas.axis(
            panel,
            "y",
            "" if panel else "Depth, m" if in_depth else "Two-way time, ms",
            autorange="reversed",
            showgrid=False,
        )
        if (reservoir := site.settings.reservoir) and reservoir.top < depths[-1]:
            label = "Reservoir" if panel == len(slices) - 1 else ""  # the difference has the fewest events to hide
            canvas.rule(panel, float(np.interp(reservoir.top, depths, down)), label, palette.BLUE)
    canvas.swatch("Not lit", palette.UNLIT)
    canvas.layout["plot_bgcolor"] = palette.UNLIT
    return canvas.figure()


def telling_bearing(site: Snapshot, survey: Survey) -> float:
    """Along a walkaway line, or else toward the plume, or else east; from 0 to 180 degrees."""
    well, bins, plume = site.well_of(survey), image_bins(site, survey), site.optional("plume", survey)
    east, north = bins.crossline_step
    if bins.shape[0] > 1 and plume is not None and plume["area"].iloc[0]:
        east, north = plume["x"].iloc[0] - well.x, plume["y"].iloc[0] - well.y
    return float(np.degrees(np.arctan2(east, north)) % 180)
