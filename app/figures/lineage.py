"""The versions behind a result, from the surveys on the left to the result on the right."""

import itertools

import numpy as np
import plotly.graph_objects as go

from app import palette
from app.figures.canvas import Canvas, plain, series_colour
from monitor.store.queries import Ancestor

_ROW = 44  # pixels


def lineage_graph(ancestors: list[Ancestor]) -> go.Figure:
    """`ancestors` come each before its inputs. An input that another input already leads to gets no line."""
    inputs = {each.version.id: set(each.recipe.inputs.values()) for each in ancestors}
    behind: dict[str, set[str]] = {}
    column: dict[str, int] = {}
    for name in reversed(inputs):
        inputs[name] &= behind.keys()
        behind[name] = inputs[name].union(*(behind[used] for used in inputs[name]))
        column[name] = 1 + max((column[used] for used in inputs[name]), default=-1)

    # Each survey, and the well, has a band of rows.
    subjects = {each.version.id: each.version.survey or each.version.well for each in reversed(ancestors)}
    row: dict[str, int] = {}
    for subject in dict.fromkeys(subjects.values()):
        top, members = max(row.values(), default=-1) + 1, [name for name in subjects if subjects[name] == subject]
        for _, stacked in itertools.groupby(sorted(members, key=column.__getitem__), column.__getitem__):
            row |= {name: top + place for place, name in enumerate(stacked)}

    canvas = Canvas(height=_ROW * (max(row.values()) + 1) + 60)
    links = [
        (end, name, None)
        for name, used in inputs.items()
        for end in used.difference(*(behind[other] for other in used))
    ]
    x, y = (np.array([place.get(name or "", np.nan) for link in links for name in link]) for place in (column, row))
    canvas.add(0, "scatter", x=x, y=y, mode="lines", line={"color": palette.UNLIT, "width": 1.2}, hoverinfo="skip")
    for number, subject in enumerate(dict.fromkeys(subjects.values())):
        versions = [each.version for each in ancestors if subjects[each.version.id] == subject]
        canvas.points(
            0,
            [column[version.id] for version in versions],
            [row[version.id] for version in versions],
            {"size": 11, "color": series_colour(number)},
            subject,
            mode="markers+text",
            text=[plain(version.job) for version in versions],
            textposition="top center",
            textfont={"size": 12, "shadow": "auto"},
            hovertext=[version.id for version in versions],
            hoverinfo="text",
        )
    canvas.layout["margin"] |= {"l": 10, "b": 5}
    canvas.axis(0, "x", visible=False, fixedrange=True, range=[-0.6, max(column.values()) + 0.6])
    canvas.axis(0, "y", visible=False, fixedrange=True, range=[max(row.values()) + 0.4, -0.7])
    return canvas.figure()
