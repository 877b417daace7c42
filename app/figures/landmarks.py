"""What maps are drawn with: equal axes, a scale bar, wells, shots, overlays and outlines."""

import functools
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from app import palette
from app.figures.canvas import Canvas, plain
from app.snapshot import Snapshot
from ingest.readers.operations import read_outline, read_shapes
from monitor.arrays import Floats
from monitor.errors import InputError
from monitor.store.surveys import Survey

_MARGIN = 0.05  # of a map's side, around what it shows
_LEAST_SIDE = 200.0  # m
_SMALL = 400  # pixels; a figure no higher than this has room for only three coordinates
_MOST_NAMES = 30  # of overlaid points; more would hide the map
_DETAIL = 1.0  # m, to which overlaid lines are simplified


@dataclass(frozen=True)
class Overlays:
    lines: Floats  # [(x, y), vertex], with NaN between lines
    points: pd.DataFrame  # `x`, `y` and `name`
    permit: Floats
    problems: tuple[str, ...]  # why a file is left out


def vertices(shapes: Iterable[shapely.Geometry]) -> Floats:
    """[(x, y), vertex] of lines and of the rings of polygons, with NaN between them."""
    parts = shapely.get_parts(shapely.get_parts(list(shapes)))
    lines = [*parts[shapely.get_dimensions(parts) == 1], *shapely.get_rings(parts)]
    gap = np.full((1, 2), np.nan)
    return np.concatenate([gap[:0], *(np.vstack([shapely.get_coordinates(line), gap]) for line in lines)]).T


@functools.lru_cache(maxsize=2)
def overlays(site: Snapshot) -> Overlays:
    settings, lines, points, permit, problems = site.settings, [], [], [], []
    for name in settings.overlays:
        try:
            shapes = read_shapes(site.site.folder / name, settings.crs).explode()
        except InputError as error:
            problems.append(str(error))
            continue
        label = next((column for column in shapes if str(column).lower() in ("name", "label", "well")), None)
        named = shapes.assign(name=shapes[label].fillna("") if label else "")[shapes.geom_type == "Point"]
        points += [(point.x, point.y, str(text)) for point, text in zip(named.geometry, named["name"], strict=True)]
        lines += list(shapes.geometry.simplify(_DETAIL))
    if boundary := settings.operations.permit_boundary:
        try:
            near = settings.wells[0].x, settings.wells[0].y
            permit.append(read_outline(site.site.folder / boundary, settings.crs, near))
        except InputError as error:
            problems.append(str(error))
    return Overlays(
        vertices(lines), pd.DataFrame(points, columns=["x", "y", "name"]), vertices(permit), tuple(problems)
    )


@functools.lru_cache(maxsize=32)
def shot_places(site: Snapshot, survey: Survey) -> pd.DataFrame:
    """A row for each gather, with `x`, `y` and `offset` from the wellhead, nearest first."""
    well, first = site.well_of(survey), site.table("geometry", survey).drop_duplicates("gather")
    places = pd.DataFrame({"gather": first["gather"], "x": first["source_x"], "y": first["source_y"]})
    return places.assign(offset=np.hypot(places["x"] - well.x, places["y"] - well.y)).sort_values("offset")


def map_axes(canvas: Canvas, panels: Iterable[int], x: Floats, y: Floats) -> None:
    """Make panels maps of the square around some points. All of them pan and zoom with the first."""
    middle_x, middle_y = (float(np.nanmin(values) + np.nanmax(values)) / 2 for values in (x, y))
    half = max(_LEAST_SIDE, *(float(np.nanmax(values) - np.nanmin(values)) for values in (x, y))) * (0.5 + _MARGIN)
    ticks = {"nticks": 6} if canvas.layout["height"] > _SMALL else {"dtick": float(f"{0.6 * half:.1g}")}
    style = {**ticks, "tickformat": "d", "ticklabeloverflow": "hide past domain", "showgrid": False, "mirror": True}
    first, *others = panels
    for panel in (first, *others):
        below = panel + canvas.columns in others
        canvas.axis(panel, "x", "" if below else "Easting, m", range=[middle_x - half, middle_x + half], **style)
        canvas.axis(panel, "y", range=[middle_y - half, middle_y + half], tickangle=-90, **style)
        if panel == first or not panel % canvas.columns:
            canvas.axis(panel, "y", "Northing, m")
        _scale_bar(canvas, panel, middle_x - 0.92 * half, middle_y - 0.92 * half, half / 2)
    canvas.axis(first, "y", scaleanchor=canvas.names(first)[0])


def _scale_bar(canvas: Canvas, panel: int, x: float, y: float, longest: float) -> None:
    decade = 10 ** np.floor(np.log10(longest))
    length = max(step * decade for step in (1, 2, 5) if step * decade <= longest)
    across, down = canvas.names(panel)
    label = {"text": f"{length:,.0f} m", "yanchor": "bottom", "font": {"size": 11}}
    ends = {"xref": across, "yref": down, "x0": x, "x1": x + length, "y0": y, "y1": y}
    canvas.layout["shapes"].append({"type": "line", **ends, "line": {"color": palette.INK, "width": 3}, "label": label})


def draw_outline(canvas: Canvas, panel: int, line: Floats, name: str, colour: str, **style: object) -> None:
    if line.size:
        drawn = {"color": colour, "width": 1.4, **style}
        canvas.add(panel, "scatter", name, x=line[0], y=line[1], mode="lines", line=drawn, hoverinfo="skip")


def draw_plume(canvas: Canvas, panel: int, site: Snapshot, survey: Survey, *, forecast: bool = False) -> None:
    def lines(product: str) -> Floats:
        table = site.optional(product, survey)
        return vertices([] if table is None else shapely.from_wkt(table["wkt"].to_numpy(object)))

    draw_outline(canvas, panel, lines("plume_outline"), "Plume outline", palette.INK, width=1.7)
    if forecast:
        draw_outline(canvas, panel, lines("plume_predictions"), "Forecast", palette.BLUE, dash="dot")


def draw_shots(canvas: Canvas, panel: int, site: Snapshot, survey: Survey) -> None:
    if site.has("geometry", survey):
        shots = shot_places(site, survey)
        dot = {"size": 3.5, "color": palette.MUTED, "opacity": 0.7}
        canvas.points(panel, shots["x"], shots["y"], dot, "Shots", hoverinfo="skip")


def draw_landmarks(canvas: Canvas, panel: int, site: Snapshot) -> None:
    """Overlays, the permit's boundary, and wells of every kind."""
    found, operations = overlays(site), site.settings.operations
    draw_outline(canvas, panel, found.lines, "Overlays", palette.MUTED, width=1.1)
    draw_outline(canvas, panel, found.permit, "Permit", palette.GREEN, dash="dash")
    for well in site.settings.wells:
        if (path := site.optional("path", well)) is not None and (path["east"].any() or path["north"].any()):
            trace = np.array([well.x + path["east"], well.y + path["north"]])
            draw_outline(canvas, panel, trace, "Well path", palette.ACCENT, width=2.5)
    gauges = [g for g in operations.gauges if all((g.x, g.y) != (well.x, well.y) for well in operations.injectors)]
    for name, places, symbol, colour in (
        ("Overlays", list(found.points.itertuples()), "circle", palette.MUTED),
        ("Gauge", gauges, "diamond", palette.ACCENT),
        ("Injector", operations.injectors, "triangle-down", palette.INK),
        ("Survey well", site.settings.wells, "circle", palette.ACCENT),
    ):
        if not places:
            continue
        x, y, names = zip(*((place.x, place.y, plain(place.name)) for place in places), strict=True)
        minor, labelled = name == "Overlays", len(places) <= _MOST_NAMES
        marker = {"symbol": symbol, "size": 7 if minor else 11, "color": colour, "line": {"color": "white", "width": 1}}
        canvas.points(panel, x, y, marker, name, text=names, hoverinfo="skip" if labelled else "text")
        for label in zip(x, y, names, strict=True) if labelled else ():
            canvas.label(panel, *label, above=name != "Injector", colour=palette.MUTED if minor else palette.INK)
