"""The HTML that pages and the report share. All text is escaped here, and none of it is ever read as Markdown."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from html import escape
from importlib import resources
from typing import Literal

import numpy as np
import pandas as pd

from app import palette

Tone = Literal["alert", "warning", "good", "plain"]


_LONG = re.compile(r"\S{25}")  # a hash or a path, which alone may be broken anywhere
_SIGNS = {"alert": "!", "warning": "!", "good": "✓", "plain": "i"}  # so that colour is never the only cue


@dataclass(frozen=True)
class Tile:
    """A headline figure."""

    label: str
    value: str
    detail: str
    tone: Tone = "plain"


@dataclass(frozen=True)
class Finding:
    tone: Tone
    text: str


def styles(*names: str) -> str:
    """The shared style sheet and these others, as one element."""
    colours = (f"--{name.lower()}: {getattr(palette, name)};" for name in ("INK", "MUTED", "RULE", "SURFACE", "ACCENT"))
    sheets = (
        resources.files("app").joinpath("styles", f"{name}.css").read_text("utf-8") for name in ("shared", *names)
    )
    return f"<style>:root {{ {' '.join(colours)} }}\n{''.join(sheets)}</style>"


def script(name: str) -> str:
    return f"<script>{resources.files('app').joinpath(f'{name}.js').read_text('utf-8')}</script>"


def element(tag: str, text: str, kind: str = "text") -> str:
    return f'<{tag} class="vsp-{kind}">{escape(text)}</{tag}>'


def tiles(figures: Iterable[Tile]) -> str:
    cells = (
        f'<div class="vsp-tile {tile.tone}">'
        + "".join(element("div", getattr(tile, part), part) for part in ("label", "value", "detail"))
        + "</div>"
        for tile in figures
    )
    return f'<div class="vsp-tiles">{"".join(cells)}</div>'


def findings(found: Iterable[Finding], kind: str = "findings") -> str:
    rows = (
        f'<div class="vsp-finding {each.tone}">{element("span", _SIGNS[each.tone], "sign")}'
        f"{element('span', each.text)}</div>"
        for each in found
    )
    return f'<div class="vsp-{kind}">{"".join(rows)}</div>'


def notice(text: str, tone: Tone = "plain") -> str:
    return findings([Finding(tone, text)], "notice")


def table(rows: pd.DataFrame) -> str:
    """A short table. Numbers stand to the right, with three digits or as whole ones; an absent value is a dash."""

    def text(value: object) -> str:
        if pd.isna(value):
            return "\N{EN DASH}"
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, float):
            return (
                f"{value:,.0f}"
                if abs(value) >= 100
                else np.format_float_positional(value + 0, 3, fractional=False, trim="-")
            )
        return f"{value:%Y-%m-%d %H:%M}" if isinstance(value, pd.Timestamp) else str(value)

    kinds = ["number" if dtype.kind in "iuf" else "text" for dtype in rows.dtypes]

    def line(tag: str, values: Iterable[object]) -> str:
        cells = zip(map(text, values), kinds, strict=True)
        return (
            f"<tr>{''.join(element(tag, words, 'long' if _LONG.search(words) else kind) for words, kind in cells)}</tr>"
        )

    body = "".join(line("td", row) for row in rows.astype(object).itertuples(index=False))
    return f'<table class="vsp-table"><thead>{line("th", rows.columns)}</thead><tbody>{body}</tbody></table>'
