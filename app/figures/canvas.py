"""A grid of panels in the one style. It gathers plain dicts, as Plotly checks a figure anew at every change."""

from collections.abc import Sequence
from html import escape
from typing import Any

import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from app import palette

FONT = '"Source Sans", "Source Sans Pro", "Segoe UI", Helvetica, Arial, sans-serif'


_BELOW_AXIS, _LEGEND_LINE, _BESIDE_BAR = 44, 19, 92  # pixels
_AXIS = {
    "gridcolor": "#edf0f3",
    "linecolor": palette.HATCH,
    "showline": True,
    "zeroline": False,
    "ticks": "outside",
    "ticklen": 3,
    "tickcolor": palette.HATCH,
    "tickfont": {"size": 11, "color": palette.MUTED},
    "exponentformat": "none",
}


def plain(text: object) -> str:
    """Text that Plotly shows as it is, and does not take for its own subset of HTML."""
    return escape(str(text), quote=False)


def colour_scale(colours: Sequence[str]) -> list[tuple[float, str]]:
    return list(zip(np.linspace(0, 1, len(colours)).tolist(), colours, strict=True))


def series_colour(number: int) -> str:
    return palette.SERIES[number % len(palette.SERIES)]


def error_bars(size: ArrayLike, colour: str) -> dict[str, Any]:
    return {"array": np.asarray(size, float), "color": colour, "thickness": 1.2, "width": 0}


class Canvas:
    """Panels are numbered from 0, row by row. `link` names the axes, "x" or "y", that all of them share."""

    def __init__(
        self,
        titles: Sequence[str] = ("",),
        *,
        height: int,
        rows: int = 1,
        widths: Sequence[float] | None = None,
        link: str = "",
        gap: float = 0.02,
        row_gap: float = 0.08,
    ) -> None:
        self.columns = len(titles) // rows
        self.traces: list[dict[str, Any]] = []
        self.layout: dict[str, Any] = {
            "template": "none",
            "height": height,
            "font": {"family": FONT, "size": 13, "color": palette.INK},
            "paper_bgcolor": "white",
            "plot_bgcolor": "white",
            "margin": {"l": 62, "r": 12, "t": 28 if any(titles) else 10, "b": _BELOW_AXIS},
            "hovermode": "closest",
            "dragmode": "zoom",
            "hoverlabel": {"bgcolor": "white", "bordercolor": palette.RULE, "font": {"color": palette.INK}},
            "legend": {"orientation": "h", "x": 0, "yanchor": "top", "font": {"size": 12}, "tracegroupgap": 0},
            "showlegend": True,
            "annotations": [],
            "shapes": [],
        }
        self._in_legend: set[str] = set()
        shares = np.asarray(widths or [1.0] * self.columns, float)
        shares *= (1 - gap * (self.columns - 1)) / shares.sum()
        tall = (1 - row_gap * (rows - 1)) / rows
        for panel, title in enumerate(titles):
            row, column = divmod(panel, self.columns)
            left, top = float(shares[:column].sum()) + gap * column, 1 - row * (tall + row_gap)
            x, y = self.names(panel)
            across = _AXIS | {"domain": [left, min(left + shares[column], 1)], "anchor": y}
            down = _AXIS | {"domain": [max(top - tall, 0), top], "anchor": x}
            if "x" in link:
                across |= {"matches": "x" if panel else None, "showticklabels": row == rows - 1}
            if "y" in link:
                down |= {"matches": "y" if panel else None, "showticklabels": not column}
            self.layout |= {f"xaxis{x[1:]}": across, f"yaxis{y[1:]}": down}
            if title:
                self.note(panel, f"<b>{plain(title)}</b>", 0, 1, xanchor="left", yanchor="bottom")

    @staticmethod
    def names(panel: int) -> tuple[str, str]:
        """What Plotly calls a panel's axes."""
        return (f"x{panel + 1}", f"y{panel + 1}") if panel else ("x", "y")

    def axis(self, panel: int, which: str, title: str = "", /, **style: Any) -> None:
        if title:
            style["title"] = {"text": plain(title), "font": {"size": 12, "color": palette.MUTED}, "standoff": 6}
        self.layout[f"{which}axis{self.names(panel)[0][1:]}"].update(style)

    def add(self, panel: int, kind: str, name: str = "", /, **trace: Any) -> None:
        """A trace. Those of one name stand once in the legend, and are shown and hidden together."""
        x, y = self.names(panel)
        listed = bool(name) and name not in self._in_legend
        self._in_legend.add(name)
        legend = {"name": plain(name), "legendgroup": name, "showlegend": listed}
        self.traces.append({"type": kind, "xaxis": x, "yaxis": y, **legend, **trace})

    def line(self, panel: int, x: Any, y: Any, colour: str, name: str = "", **style: Any) -> None:
        line = {"color": colour, "width": 1.6, **style}
        self.add(panel, "scatter", name, x=np.asarray(x), y=np.asarray(y), mode="lines", line=line)

    def points(self, panel: int, x: Any, y: Any, marker: dict[str, Any], name: str = "", **trace: Any) -> None:
        self.add(
            panel, "scatter", name, x=np.asarray(x), y=np.asarray(y), **{"mode": "markers", **trace}, marker=marker
        )

    def targets(self, panel: int, x: Any, y: Any, **trace: Any) -> None:
        """Unseen points that can be pointed at and selected, which a heat map's cells cannot be.

        Plotly finds all of them even when told to draw only one, and so thousands cost nothing.
        """
        unseen = {"marker": {"opacity": 0}}
        self.points(panel, x, y, {"opacity": 0, "maxdisplayed": 1}, selected=unseen, unselected=unseen, **trace)

    def swatch(self, name: str, colour: str) -> None:
        """A key to a colour, in the legend."""
        square = {"symbol": "square", "size": 13, "color": colour, "line": {"color": palette.HATCH, "width": 1}}
        self.points(0, [None], [None], square, name, legendrank=1)

    def note(self, panel: int, html: str, x: float, y: float, **style: Any) -> None:
        """Text at fractions of a panel's width and height."""
        across, down = self.names(panel)
        place = {"xref": f"{across} domain", "yref": f"{down} domain", "x": x, "y": y}
        self.layout["annotations"].append({"text": html, "showarrow": False, **place, **style})

    def label(self, panel: int, x: float, y: float, html: str, *, above: bool, colour: str) -> None:
        """A name beside a point, readable on any colour."""
        if html:
            across, down = self.names(panel)
            place = {"xref": across, "yref": down, "x": x, "y": y, "yshift": 14 if above else -14, "showarrow": False}
            style = {"font": {"size": 11, "color": colour}, "bgcolor": "rgba(255, 255, 255, 0.8)", "borderpad": 0}
            self.layout["annotations"].append({"text": html, **place, **style})

    def rule(self, panel: int, y: float, label: str = "", colour: str = palette.MUTED) -> None:
        """A dotted line across a panel."""
        across, down = self.names(panel)
        line = {
            "type": "line",
            "x0": 0,
            "x1": 1,
            "y0": y,
            "y1": y,
            "line": {"color": colour, "width": 1, "dash": "dot"},
        }
        text = {"text": label, "textposition": "end", "yanchor": "bottom", "font": {"size": 11, "color": colour}}
        self.layout["shapes"].append({**line, "xref": f"{across} domain", "yref": down, "label": text})

    def colour_axis(self, colours: Sequence[str], low: float, high: float, title: str | None, **bar: Any) -> str:
        """A new scale, with a bar if it has a title. Returns the name by which traces refer to it."""
        count = sum(key.startswith("coloraxis") for key in self.layout)
        name = f"coloraxis{count + 1}" if count else "coloraxis"
        label = {"text": plain(title), "side": "right", "font": {"size": 12, "color": palette.MUTED}}
        frame = {"thickness": 11, "outlinewidth": 0.5, "outlinecolor": palette.HATCH, "tickfont": _AXIS["tickfont"]}
        self.layout[name] = {
            "colorscale": colour_scale(colours),
            "cmin": low,
            "cmax": high,
            "showscale": title is not None,
            "colorbar": {"title": label, "exponentformat": "none", **frame, **bar},
        }
        return name

    def figure(self) -> go.Figure:
        """Margins are made wide enough here, as Plotly draws everything again each time it has to widen one."""
        margin, entries = dict(self.layout["margin"]), len(self._in_legend - {""})
        if entries:
            margin["b"] += _LEGEND_LINE * (1 if entries < 4 else 2) + 14
        drop = self.layout["margin"]["b"] / (self.layout["height"] - margin["t"] - margin["b"])
        bars = [
            axis["colorbar"] for key, axis in self.layout.items() if key.startswith("coloraxis") and axis["showscale"]
        ]
        if any(bar.get("orientation") != "h" for bar in bars):
            margin["r"] = _BESIDE_BAR
        return go.Figure(self.traces, self.layout | {"margin": margin, "legend": self.layout["legend"] | {"y": -drop}})
