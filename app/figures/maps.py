"""Maps of the reservoir. Unlit ground is grey, what is lit and not resolved is hatched, and no change is white."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from app import palette
from app.figures.canvas import Canvas
from app.figures.landmarks import draw_landmarks, draw_plume, draw_shots, map_axes
from app.quantities import QUANTITIES, Quantity, Scale, cells, compared, less, methods_of, scales
from app.snapshot import Snapshot
from app.wording import dated
from monitor.arrays import Floats
from monitor.grid import Grid
from monitor.store.surveys import Survey

Place = tuple[float, float]


def cell_size(site: Snapshot, lit: pd.DataFrame) -> float:
    """The side of a map's cells, m. That of an older version need not be the one that site.toml now gives."""
    centres = lit[["x", "y"]].to_numpy()
    steps = np.concatenate([np.diff(np.unique(values)) for values in centres.T])
    least = float(steps.min().round(6)) if len(steps) else 0.0
    fits = least and np.allclose(centres / least, np.rint(centres / least), rtol=0, atol=0.01)
    return least if fits else site.settings.grid.cell


def squares(lit: pd.DataFrame, cell: float) -> Floats:
    """[(x, y), vertex] of rectangles that cover these cells, one for each run of them from west to east."""
    ordered = lit.sort_values(["y", "x"])
    run = ((ordered["y"].diff() != 0) | (ordered["x"].diff() > 1.5 * cell)).cumsum()
    runs = ordered.groupby(run).agg(west=("x", "min"), east=("x", "max"), y=("y", "first"))
    west, east, south, north = (
        runs["west"] - cell / 2,
        runs["east"] + cell / 2,
        runs["y"] - cell / 2,
        runs["y"] + cell / 2,
    )
    corners = [[west, east, east, west, west * np.nan], [south, south, north, north, south * np.nan]]
    return np.array(corners).transpose(0, 2, 1).reshape(2, -1)


def draw_cells(
    canvas: Canvas,
    panel: int,
    lit: pd.DataFrame,
    cell: float,
    colour_axis: str,
    unit: str | None,
    column: str = "value",
) -> None:
    """Cells as `quantities.cells` gives them. An unresolved value is the prior's, so it gets no colour.

    `unit` is None for classes, whose numbers mean nothing to the reader.
    """
    canvas.layout["plot_bgcolor"] = palette.UNLIT
    if lit.empty:
        return
    grid, shown = Grid.covering(lit["x"], lit["y"], cell), lit[lit["resolved"]]
    values = grid.rasterise(shown["x"], shown["y"], shown[column]).astype(np.float32)
    lattice = {"x0": grid.x[0], "dx": cell, "y0": grid.y[0], "dy": cell}
    canvas.add(panel, "heatmap", z=values, **lattice, coloraxis=colour_axis, hoverinfo="skip")
    if len(shown) < len(lit):
        x, y = squares(lit[~lit["resolved"]], cell)
        hatch = {"shape": "/", "bgcolor": "white", "fgcolor": palette.HATCH, "size": 5, "solidity": 0.25}
        fill = {"mode": "none", "fill": "toself", "fillpattern": hatch, "hoverinfo": "skip", "legendrank": 2}
        canvas.add(panel, "scatter", "Not resolved", x=x, y=y, **fill)
    doubt = " ± %{customdata[1]:.2~g}" if lit["sd"].notna().all() else ""
    for resolved, group in lit.groupby("resolved"):
        value = "" if unit is None else f"<b>%{{customdata[0]:.3~g}}{doubt} {unit}</b><br>"
        words = f"{value}{'' if resolved else 'Not resolved<br>'}%{{x:.0f}}, %{{y:.0f}}<extra></extra>"
        facts = group[["value", "sd"]].to_numpy(np.float32)
        canvas.targets(panel, group["x"], group["y"], customdata=facts, hovertemplate=words)


def _colour_axis(canvas: Canvas, scale: Scale, title: str, **bar: object) -> str:
    return canvas.colour_axis(scale.colours, scale.low, scale.high, title, **bar)


def _class_ticks(quantity: Quantity) -> dict[str, object]:
    return {"tickvals": list(range(len(quantity.classes))), "ticktext": quantity.classes} if quantity.classes else {}


def _mark(canvas: Canvas, panel: int, place: Place | None) -> None:
    if place is not None:
        for colour, width in (("white", 5), (palette.ACCENT, 2)):
            ring = {"symbol": "square-open", "size": 13, "color": colour, "line": {"width": width}}
            canvas.points(panel, [place[0]], [place[1]], ring, hoverinfo="skip")


def _extent(site: Snapshot, survey: Survey, maps: Sequence[pd.DataFrame]) -> tuple[Floats, Floats]:
    well = site.well_of(survey)
    return np.concatenate([[well.x], *(lit["x"] for lit in maps)]), np.concatenate(
        [[well.y], *(lit["y"] for lit in maps)]
    )


def cell_map(
    site: Snapshot,
    survey: Survey,
    quantity: Quantity,
    lit: pd.DataFrame,
    scale: Scale,
    *,
    height: int,
    title: str | None = None,
    forecast: bool = False,
) -> Canvas:
    """One map with all its landmarks, to which more can be added."""
    canvas = Canvas(height=height)
    draw_cells(
        canvas, 0, lit, cell_size(site, lit), _colour_axis(canvas, scale, title or quantity.title), quantity.unit
    )
    canvas.swatch("Not lit", palette.UNLIT)
    draw_plume(canvas, 0, site, survey, forecast=forecast)
    draw_landmarks(canvas, 0, site)
    map_axes(canvas, [0], *_extent(site, survey, [lit]))
    return canvas


def leading_map(site: Snapshot, survey: Survey, height: int, *, forecast: bool = False) -> Canvas:
    """The best sign of CO2 that a survey has: saturation, or else the change in the reflection, or else the fold."""
    well, baseline = site.well_of(survey), site.baseline(survey)
    if methods := methods_of(site, survey):
        quantity = QUANTITIES["ds"].by(methods[0])
    elif site.has("differences", survey) and site.has("ava", survey) and site.has("ava", baseline):
        quantity = QUANTITIES["amplitude"]
        lit, scale = compared(site, quantity, baseline, survey)[2], scales(site, quantity, well)[1]
        return cell_map(site, survey, quantity, lit, scale, height=height, title="Change in reflection strength")
    else:
        quantity = QUANTITIES["fold"]
    lit, scale = cells(site, quantity, survey), scales(site, quantity, well)[0]
    return cell_map(site, survey, quantity, lit, scale, height=height, forecast=forecast)


def plume_map(site: Snapshot, survey: Survey, height: int = 560) -> go.Figure:
    return leading_map(site, survey, height, forecast=True).figure()


def lone_map(site: Snapshot, quantity: Quantity, survey: Survey, place: Place) -> go.Figure:
    """For a survey that has no other to be compared with."""
    lit, scale = cells(site, quantity, survey), scales(site, quantity, site.well_of(survey))[0]
    canvas = cell_map(site, survey, quantity, lit, scale, height=480)
    _mark(canvas, 0, place)
    if quantity.classes:
        canvas.layout["coloraxis"]["colorbar"] |= _class_ticks(quantity)
    return canvas.figure()


def area_map(site: Snapshot, survey: Survey, place: Place | None, corners: Floats | None) -> go.Figure:
    """A map on which a place or a polygon [vertex, (x, y)] is chosen."""
    canvas = leading_map(site, survey, 520)
    _mark(canvas, 0, place)
    if corners is not None:
        x, y = np.vstack([corners, corners[:1]]).T
        canvas.line(0, x, y, palette.ACCENT, width=2.5)
    canvas.layout["dragmode"] = "pan" if corners is None else "lasso"
    return canvas.figure()


def lit_up_map(site: Snapshot, survey: Survey, chosen: pd.DataFrame, height: int) -> go.Figure:
    """A map on which some cells are picked out."""
    canvas = leading_map(site, survey, height)
    if len(chosen):
        x, y = squares(chosen, cell_size(site, site.table("ava", survey)))
        fill = {"mode": "none", "fill": "toself", "fillcolor": "rgba(0, 114, 178, 0.65)", "hoverinfo": "skip"}
        canvas.add(0, "scatter", "Selected cells", x=x, y=y, legendrank=0, **fill)
    return canvas.figure()


def comparison(
    site: Snapshot,
    quantity: Quantity,
    earlier: Survey,
    later: Survey,
    place: Place | None = None,
    *,
    uncertainty: bool = False,
    side: int = 345,
) -> go.Figure:
    """Two surveys and their difference, each about `side` pixels high; perhaps their standard deviations below."""
    maps = compared(site, quantity, earlier, later)
    rows = 2 if uncertainty and quantity.source.sd else 1
    titles = [dated(earlier), dated(later), "Difference", *["Standard deviation"] * 3]
    height = rows * side + (rows - 1) * 35 + 185
    canvas = Canvas(titles[: 3 * rows], rows=rows, height=height, link="xy", gap=0.012, row_gap=0.05)
    canvas.layout["margin"]["b"] = 105  # for the colour bars too
    own, change, doubt = scales(site, quantity, site.well_of(later))
    names = _class_ticks(quantity)

    def below(scale: Scale, title: str, panel: int, **ticks: object) -> str:
        bar = {"orientation": "h", "len": 0.29, "x": (panel + 0.5) / 3, "y": -48 / (height - 185)}
        name = _colour_axis(canvas, scale, title, yanchor="top", ypad=0, nticks=6, **bar, **ticks)
        canvas.layout[name]["colorbar"]["title"]["side"] = "bottom"
        return name

    unit = f", {quantity.unit}" if quantity.unit else ""
    axes = [below(own, quantity.title, 0 if rows > 1 else 1, **names)] * 2 + [below(change, f"Difference{unit}", 2)]
    axes += [below(doubt, f"Standard deviation{unit}", 1)] * 3 if rows > 1 else []
    cell = cell_size(site, maps[1])
    for panel, colour_axis in enumerate(axes):
        survey = later if panel % 3 else earlier
        draw_cells(
            canvas,
            panel,
            maps[panel % 3],
            cell,
            colour_axis,
            None if names else quantity.unit,
            "sd" if panel > 2 else "value",
        )
        draw_shots(canvas, panel, site, survey)
        draw_plume(canvas, panel, site, survey)
        draw_landmarks(canvas, panel, site)
        _mark(canvas, panel, place)
    if quantity.since_baseline and earlier == site.baseline(later):
        canvas.note(0, "Zero: changes count from the baseline", 0.5, 0.98, bgcolor="white", borderpad=3)
    canvas.swatch("Not lit", palette.UNLIT)
    map_axes(canvas, range(len(axes)), *_extent(site, later, maps))
    return canvas.figure()


def with_uncertainty(site: Snapshot, quantity: Quantity, survey: Survey) -> go.Figure:
    """One survey's map beside that of its standard deviation."""
    lit, (own, _, doubt) = cells(site, quantity, survey), scales(site, quantity, site.well_of(survey))
    canvas = Canvas([dated(survey), "Standard deviation"], height=385, link="xy")
    for panel, (scale, column) in enumerate(((own, "value"), (doubt, "sd"))):
        bar = _colour_axis(canvas, scale, f"{'± ' * panel}{quantity.unit}", len=0.5, y=0.75 - 0.5 * panel)
        draw_cells(canvas, panel, lit, cell_size(site, lit), bar, quantity.unit, column)
        draw_plume(canvas, panel, site, survey)
        draw_landmarks(canvas, panel, site)
    canvas.swatch("Not lit", palette.UNLIT)
    map_axes(canvas, range(2), *_extent(site, survey, [lit]))
    return canvas.figure()


def version_comparison(
    site: Snapshot, first: pd.DataFrame, second: pd.DataFrame, titles: Sequence[str], label: str
) -> go.Figure:
    """The cells of two versions of a map, and their difference."""
    maps = [first, second, less(second, first)]
    canvas = Canvas([*titles, "Difference"], height=420, link="xy", gap=0.012)
    both, reach = pd.concat(maps[:2])["value"], float(np.abs(maps[2]["value"].to_numpy()).max(initial=0)) or 1.0
    own = canvas.colour_axis(palette.LEVEL, both.min(), both.max(), label, len=0.5, y=0.75)
    change = canvas.colour_axis(palette.SIGNED, -reach, reach, "Difference", len=0.5, y=0.25)
    for panel, (lit, colour_axis) in enumerate(zip(maps, (own, own, change), strict=True)):
        draw_cells(canvas, panel, lit, cell_size(site, lit), colour_axis, "")
        draw_landmarks(canvas, panel, site)
    canvas.swatch("Not lit", palette.UNLIT)
    map_axes(canvas, range(3), *(np.concatenate([lit[axis] for lit in maps]) for axis in "xy"))
    return canvas.figure()
