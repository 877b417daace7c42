"""What every page is made of. Streamlit reads most text as Markdown, so text from a site goes through here."""

import contextlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from app import markup
from app.snapshot import Snapshot
from app.wording import dated
from ingest.writers.tables import csv_text
from monitor.errors import NotPossible, explain
from monitor.site.settings import Well
from monitor.store.surveys import Survey

Option = TypeVar("Option")

DESTINATION, NEWS = "destination", "news"  # in the session's state: the page to turn to, and what to announce

_CHART = {"displaylogo": False, "modeBarButtonsToRemove": ["autoScale2d"], "showTips": False}


@dataclass(frozen=True)
class Visit:
    """What a page is given."""

    site: Snapshot
    well: Well
    read_only: bool

    @property
    def surveys(self) -> list[Survey]:
        return self.site.surveys_in(self.well)


def title(text: str, caption: str = "") -> None:
    st.html(markup.element("h1", text, "title") + markup.element("p", caption, "caption"))


def heading(text: str, caption: str = "") -> None:
    st.html(markup.element("h2", text, "heading") + markup.element("p", caption, "caption"))


def caption(text: str) -> None:
    st.html(markup.element("p", text, "caption"))


def notice(text: str, tone: markup.Tone = "plain") -> None:
    st.html(markup.notice(text, tone))


def table(rows: pd.DataFrame) -> None:
    st.html(markup.table(rows))


@contextlib.contextmanager
def explaining() -> Iterator[None]:
    """Where something cannot be shown or done, say why in its place, and go on with the rest of the page."""
    try:
        yield
    except Exception as error:
        message = explain(error)
        if message is None:
            raise
        notice(message, "plain" if isinstance(error, NotPossible) else "alert")


def chart(make: Callable[..., go.Figure], *arguments: Any) -> None:
    """A figure, or why there is none."""
    with explaining():
        figure = make(*arguments)
        st.plotly_chart(figure, theme=None, config=_CHART, height=figure.layout.height, key=make.__name__)


def selectable_chart(
    figure: go.Figure,
    key: str,
    modes: Sequence[Any],
    view: object,
    on_select: Callable[[Mapping[str, Any]], None] = lambda _: None,
) -> Mapping[str, Any]:
    """A figure that hands each click (`points`), `box` or `lasso` to a function, before the page is drawn again.

    Returns what is selected. That is lost when the figure changes, and the zoom only when `view` changes.
    """
    figure.layout.meta = {"view": f"{key} {view}"}
    state = st.plotly_chart(
        figure,
        theme=None,
        config=_CHART,
        height=figure.layout.height,
        key=key,
        selection_mode=modes,
        on_select=lambda: on_select(st.session_state[key]["selection"]),
    )
    return state["selection"]


def choose(label: str, options: Mapping[Any, str], key: str, default: Any = None, **style: Any) -> Any:
    """One of some values, each shown as its text. The choice outlasts a visit to another page."""
    _keep_within(key, list(options), default)
    return st.selectbox(
        label, list(options), format_func=options.__getitem__, key=key, persist_state="session", **style
    )


def switch(label: str, options: Sequence[str], key: str) -> str:
    """One of a few words, all in view. They are read as Markdown, so they must be the app's own."""
    _keep_within(key, options, None)
    return str(st.segmented_control(label, options, key=key, required=True, persist_state="session"))


def _keep_within(key: str, options: Sequence[Option], default: Option | None) -> None:
    if st.session_state.get(key) not in options:
        st.session_state[key] = default if default in options else options[0]


def choose_survey(label: str, surveys: Sequence[Survey], key: str, default: int = -1, **style: Any) -> Survey:
    by_id = {survey.id: survey for survey in surveys}
    return by_id[choose(label, {survey.id: dated(survey) for survey in surveys}, key, surveys[default].id, **style)]


def tabs(key: str, parts: Mapping[str, Callable[..., None]], *arguments: Any) -> None:
    """Tabs, of which only the open one is computed."""
    for tab, show in zip(st.tabs(list(parts), key=key, on_change="rerun"), parts.values(), strict=True):
        if tab.open:
            with tab, explaining():
                show(*arguments)


def link(label: str, page: str, **choices: Any) -> None:
    """A button that turns to another page, with some of that page's choices made."""
    state = {DESTINATION: page, **choices}
    st.button(label, icon=":material/arrow_forward:", on_click=st.session_state.update, args=[state])


def download(rows: pd.DataFrame, name: str) -> None:
    st.download_button(
        "Download CSV", lambda: csv_text(rows), f"{name}.csv", "text/csv", on_click="ignore", icon=":material/download:"
    )


def own_name() -> str:
    """Who edits or reviews: the name that a login in front of the app gives, or else the one typed."""
    if known := st.user.get("name"):
        return st.text_input("Your name", str(known), disabled=True)
    return st.text_input("Your name", key="own_name", persist_state="session")


def has_surveys(visit: Visit, page: str) -> bool:
    """Whether the well has any. If not, the page says how to begin."""
    if visit.surveys:
        return True
    title(page)
    notice(
        f"No survey of {visit.well.name} has been added yet. The first becomes the baseline, and gives velocities, "
        "attenuation and an image. Each later one gives a map of the CO₂ that has come since."
    )
    if not visit.read_only:
        link("Add a survey", "add")
    caption("To see the app at work on a simulated site, run: vspmon demo")
    return False


def polarity() -> float:
    return -1.0 if st.toggle("Reverse polarity", key="polarity", persist_state="session") else 1.0


def done(message: str) -> None:
    """Draw the page afresh after a change to the site, and say so in the app's own words."""
    st.session_state[NEWS] = message
    st.rerun()
