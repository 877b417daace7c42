"""The maps of `vspmon feasibility`."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from app import palette
from app.figures.canvas import Canvas
from app.figures.landmarks import draw_landmarks, map_axes
from app.figures.maps import draw_cells
from app.snapshot import Snapshot

PANELS = (  # column, title, unit, colours
    ("fold_pp", "PP fold", "rays", palette.AMOUNT),
    ("least_ds", "Smallest saturation change seen", "", palette.DOUBT),
    ("fold_ps", "PS fold", "rays", palette.AMOUNT),
    ("least_dp_with_co2", "Smallest pressure change told apart from CO2", "MPa", palette.DOUBT),
)
SCALE_QUANTILE = 0.95  # a few cells at the well or on the rim would else take up the whole scale


def feasibility_maps(site: Snapshot, cells: pd.DataFrame, shots: pd.DataFrame) -> go.Figure:
    """What is lit, and what would be seen there. Cells that would see no change at all are hatched."""
    canvas = Canvas([title for _, title, _, _ in PANELS], rows=2, height=900, link="xy", gap=0.09, row_gap=0.05)
    canvas.layout["margin"]["b"] = 85
    for panel, (column, _, unit, colours) in enumerate(PANELS):
        values, (row, across) = cells[column], divmod(panel, 2)
        high = float(np.nan_to_num(values.quantile(SCALE_QUANTILE))) or 1.0
        bar = canvas.colour_axis(colours, 0, high, unit, len=0.45, x=(0.46, 1.005)[across], y=(0.76, 0.24)[row])
        lit = cells[["x", "y"]].assign(value=values, sd=np.nan, resolved=values.notna())
        draw_cells(canvas, panel, lit[values != 0], site.settings.grid.cell, bar, unit)
        dot = {"size": 3.5, "color": palette.MUTED}
        canvas.points(panel, shots["source_x"], shots["source_y"], dot, "Planned shots", hoverinfo="skip")
        draw_landmarks(canvas, panel, site)
    canvas.swatch("Not lit", palette.UNLIT)
    map_axes(canvas, range(len(PANELS)), cells["x"].to_numpy(), cells["y"].to_numpy())
    return canvas.figure()
