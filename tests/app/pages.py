"""Run one page without a browser, and read what it shows."""

import html
import json
import re

from streamlit.testing.v1 import AppTest

from app.snapshot import LiveSite

HOSTILE = "=1+1 <b>bold</b> **star** [link](x) '\";--"
TABS = {
    "surveys": (
        "survey_tab",
        ["Gathers", "Geometry", "Processing panels", "Hodograms", "Spectra", "Repeatability", "Edits"],
    ),
    "well": ("well_tab", ["Integrated display", "Velocities", "Gamma and kappa", "Q", "Scattering", "Sections"]),
    "history": ("history_tab", ["Query", "Compare versions", "Lineage", "Review"]),
}
VIEWS = [(path, {}) for path in ("overview", "maps", "cross-plot", "add")]
VIEWS += [(path, {key: tab}) for path, (key, tabs) in TABS.items() for tab in tabs]


def _script(folder, path, read_only, choices):
    import streamlit as st

    from app import frame

    st.session_state.update(choices)
    frame.show(folder, read_only, [page for page in frame.PAGES if page.path == path])


def open_page(folder, path, *, read_only=False, **choices):
    return rerun(AppTest.from_function(_script, args=(folder, path, read_only, choices), default_timeout=120))


def rerun(page):
    page = page.run()
    assert not page.exception, "\n".join([page.exception[0].message, *page.exception[0].stack_trace])
    return page


def labelled(widgets, label):
    return next(widget for widget in widgets if widget.label == label)


def html_of(page):
    return "".join(element.proto.body for element in page.get("html"))


def text_of(markup):
    """What a reader sees of a page, or of some HTML."""
    markup = markup if isinstance(markup, str) else html_of(markup)
    return " ".join(html.unescape(re.sub(r"<(style|script)\b.*?</\1>|<[^>]*>", " ", markup, flags=re.S)).split())


def figures_of(page):
    return [json.loads(chart.proto.spec) for chart in page.get("plotly_chart")]


def snapshot_of(folder):
    return LiveSite(folder).snapshot()
