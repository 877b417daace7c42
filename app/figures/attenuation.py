"""The gamma/kappa model, Q by every method, and the split of the loss into scattering and absorption."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from app import palette
from app.figures.canvas import Canvas, series_colour
from app.figures.well import depth_panels, draw_layers
from app.snapshot import Snapshot
from monitor.errors import NotPossible
from monitor.store.surveys import Survey

Q_METHODS = {
    "spectral_ratio": "Spectral ratio",
    "spectral_decay": "Spectral decay",
    "rise_time": "Rise time",
    "dispersion": "Dispersion",
}

_MOST_POINTS = 2500
_Q_TICKS = (10, 20, 30, 50, 100)


def gamma_kappa(site: Snapshot, survey: Survey) -> go.Figure:
    layers, couplings = site.table("attenuation", survey), site.optional("couplings", survey)
    canvas = depth_panels(
        {
            "Gamma: loss alike at all frequencies": "1/s",
            "Kappa: loss that grows with frequency": "Kappa",
            "Coupling of the levels": "Factor",
        }
    )
    for panel, term in enumerate(("gamma", "kappa")):
        draw_layers(canvas, panel, layers, f"{term}1", palette.BLUE, "Along a vertical ray")
        if layers[f"{term}3"].notna().any():
            draw_layers(canvas, panel, layers, f"{term}3", palette.VERMILION, "Added along a horizontal one", width=1.3)
        canvas.axis(panel, "x", zeroline=True, zerolinecolor=palette.HATCH)
    if couplings is not None:
        canvas.points(2, couplings["coupling"], couplings["depth"], {"size": 5, "color": palette.MUTED})
    return canvas.figure()


def amplitude_fit(site: Snapshot, survey: Survey) -> go.Figure:
    table = site.table("direct_amplitudes", survey)
    table = table.iloc[:: len(table) // _MOST_POINTS + 1]
    canvas = Canvas(["Amplitude of the direct wave", "Its loss of high frequencies"], height=380, gap=0.1)
    dot = {"size": 3, "opacity": 0.5}
    if table["predicted_by_law"].notna().any():
        canvas.points(0, table["predicted_by_law"], table["observed"], dot | {"color": palette.ORANGE}, "Empirical law")
    for panel, (suffix, factor, unit) in enumerate((("", 1, "1/m"), ("_loss", 1e3, "ms"))):
        predicted, observed = table[f"predicted{suffix}"] * factor, table[f"observed{suffix}"] * factor
        canvas.points(panel, predicted, observed, dot | {"color": palette.BLUE}, "Gamma and kappa")
        ends = [predicted.min(), predicted.max()]
        canvas.line(panel, ends, ends, palette.INK, "Perfect fit", width=1, dash="dash")
        scale = {} if panel else {"type": "log", "exponentformat": "power", "dtick": 1}
        canvas.axis(panel, "x", f"Predicted, {unit}", **scale)
        canvas.axis(panel, "y", f"Observed, {unit}", **scale)
    return canvas.figure()


def q_methods(site: Snapshot, survey: Survey) -> go.Figure:
    """The axis is linear in 1 / Q, which is what is measured: so an unresolved or negative Q has its place too."""
    found, layers = site.optional("q", survey), site.optional("attenuation", survey)
    tables = {} if found is None else {Q_METHODS[method]: rows for method, rows in found.groupby("method")}
    tables = {name: tables[name] for name in Q_METHODS.values() if name in tables}
    if layers is not None:
        tables["Gamma/kappa"] = layers.assign(kappa=layers["kappa1"], kappa_sd=layers["kappa1_sd"])
    if not tables:
        raise NotPossible(site.why_absent("q", survey))
    canvas = depth_panels(dict.fromkeys(tables, "Q (more loss to the right)"))
    largest = max(float(pd.concat(tables.values())["kappa"].quantile(0.95)), np.pi / 100)
    ticks = [q for q in _Q_TICKS if np.pi / q > 0.2 * largest]
    for panel, rows in enumerate(tables.values()):
        draw_layers(canvas, panel, rows, "kappa", series_colour(panel))
        doubtful = rows[rows["flag"] != "ok"].dropna(subset="kappa")
        if len(doubtful):
            ring = {"symbol": "circle-open", "size": 11, "color": palette.INK}
            middle, words = (
                (doubtful["top"] + doubtful["bottom"]) / 2,
                {"text": doubtful["flag"].tolist(), "hoverinfo": "text"},
            )
            canvas.points(panel, doubtful["kappa"], middle, ring, "Weak, unresolved or negative", **words)
        marks = {"tickvals": [0, *(np.pi / q for q in ticks)], "ticktext": ["∞", *map(str, ticks)]}
        canvas.axis(
            panel, "x", range=[-0.4 * largest, 1.5 * largest], zeroline=True, zerolinecolor=palette.HATCH, **marks
        )
    return canvas.figure()


def q_table(site: Snapshot, survey: Survey) -> pd.DataFrame:
    found = site.table("q", survey)
    text = [
        row.flag if pd.isna(row.q) else f"{row.q:.0f} ± {row.q_sd:.0f}" + ("" if row.flag == "ok" else f" ({row.flag})")
        for row in found.itertuples()
    ]
    table = (
        found.assign(text=text).round({"top": 0, "bottom": 0}).pivot_table("text", ["top", "bottom"], "method", "first")
    )
    return (
        table[[name for name in Q_METHODS if name in table]]
        .rename(columns=Q_METHODS)
        .rename_axis(["From, m", "To, m"])
        .reset_index()
    )


def scattering_split(site: Snapshot, survey: Survey) -> go.Figure:
    layers = site.table("scattering", site.baseline(survey))
    canvas = depth_panels({"Kappa": "Kappa", "Gamma": "1/s", "Intrinsic Q": "Q"})
    totals = layers.assign(
        kappa=layers["kappa_intrinsic"] + layers["kappa_scattering"],
        gamma=layers["gamma_spreading"] + layers["gamma_scattering"],
    )
    for panel, term in enumerate(("kappa", "gamma")):
        draw_layers(canvas, panel, totals, term, palette.INK, "Measured", width=1.2, dash="dot")
        draw_layers(canvas, panel, layers, f"{term}_scattering", palette.ORANGE, "Scattering by the logged beds")
        canvas.axis(panel, "x", zeroline=True, zerolinecolor=palette.HATCH)
    draw_layers(canvas, 0, layers, "kappa_intrinsic", palette.BLUE, "Intrinsic")
    draw_layers(canvas, 1, layers, "gamma_spreading", palette.GREEN, "Spreading that rays miss")
    draw_layers(canvas, 2, layers, "q_intrinsic", palette.BLUE, "Intrinsic")
    for envelope in ("random", "fluctuation"):
        draw_layers(
            canvas, 2, layers, f"q_intrinsic_{envelope}", palette.SKY, "By either envelope", width=1, dash="dash"
        )
    if (typical := layers["q_intrinsic"].median()) > 0:
        canvas.axis(2, "x", range=[0, 3 * typical])
    return canvas.figure()
