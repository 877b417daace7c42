"""What surrounds every page: navigation, the state of the site, and the watch for changes made elsewhere."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import streamlit as st

from app import markup, palette, widgets
from app.background import run_state, start_run
from app.snapshot import LiveSite, Snapshot
from app.views import add_survey, crossplot, history, maps, overview, surveys, well
from monitor.errors import VspmonError, explain
from monitor.store.database import is_being_written
from monitor.text import plural

_LOOK_EVERY = 2  # s
_SIDEBAR_WIDTH = 220  # px
_ICON = (
    f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32"><rect width="32" height="32" rx="7" '
    f'fill="{palette.ACCENT}"/><path d="M10 5v22M26 6 17 25l-7-10" fill="none" stroke="white" stroke-width="2.6" '
    'stroke-linecap="round" stroke-linejoin="round"/></svg>'
)

_live_site = functools.cache(LiveSite)


@dataclass(frozen=True)
class Page:
    title: str
    path: str
    icon: str
    show: Callable[[widgets.Visit], None]
    writes: bool = False


PAGES = (
    Page("Overview", "overview", "home", overview.show),
    Page("Maps", "maps", "map", maps.show),
    Page("Cross-plot", "cross-plot", "scatter_plot", crossplot.show),
    Page("Surveys", "surveys", "graphic_eq", surveys.show),
    Page("Well", "well", "layers", well.show),
    Page("History", "history", "history", history.show),
    Page("Add a survey", "add", "add_circle", add_survey.show, writes=True),
)


def show(folder: Path, read_only: bool, pages: Sequence[Page] = PAGES) -> None:
    """Draw the page that the browser asks for."""
    st.set_page_config(page_icon=_ICON, layout="wide", initial_sidebar_state=_SIDEBAR_WIDTH)
    offered = {
        page.path: st.Page(
            functools.partial(_show_page, page, folder, read_only),
            title=page.title,
            icon=f":material/{page.icon}:",
            url_path=page.path,
        )
        for page in pages
        if not (page.writes and read_only)
    }
    chosen = st.navigation(list(offered.values()))
    if (destination := st.session_state.pop(widgets.DESTINATION, None)) in offered:
        st.switch_page(offered[destination])
    st.logo(_ICON, size="large")
    st.html(markup.styles("pages"))
    st.html(markup.script("keep_zoom"), unsafe_allow_javascript=True)
    if news := st.session_state.pop(widgets.NEWS, None):
        st.toast(news, icon=":material/check:")
    chosen.run()


def _latest(folder: Path, read_only: bool) -> Snapshot | str:
    """The site, or what is wrong with it."""
    try:
        return _live_site(folder, read_only).snapshot()
    except (VspmonError, OSError) as error:
        return explain(error) or str(error)


def _show_page(page: Page, folder: Path, read_only: bool) -> None:
    site = _latest(folder, read_only)
    with st.sidebar:
        if isinstance(site, Snapshot):
            st.html(markup.element("div", site.settings.name, "site"))
            names = {well.name: well.name for well in site.settings.wells}
            surveyed = site.surveys[-1].well if site.surveys else None
            name = widgets.choose("Well", names, "well", surveyed) if len(names) > 1 else None
        _watch(folder, site, read_only)
    if isinstance(site, str):
        widgets.title("The site cannot be opened", "This page comes back by itself once that is put right.")
        widgets.notice(site, "alert")
        return
    with widgets.explaining():
        page.show(widgets.Visit(site, site.settings.well(name), read_only))


@st.fragment(run_every=_LOOK_EVERY)
def _watch(folder: Path, shown: Snapshot | str, read_only: bool) -> None:
    """Say how the site stands, and draw the page again when it has changed."""
    if _latest(folder, read_only) != shown:
        st.rerun()
    if isinstance(shown, str):
        return
    run, stale, failed = run_state(folder), len(shown.having("stale")), len(shown.having("failed"))
    if run and run.active:
        st.progress(run.share)
        widgets.caption(run.message)
    elif is_being_written(folder):
        widgets.notice("A run is under way. Results appear as they are stored.")
    elif not shown.surveys:
        widgets.caption("No surveys yet")
    elif stale or failed:
        counts = [f"{plural(failed, 'job')} failed."] * bool(failed)
        counts += [f"{plural(stale, 'result')} out of date."] * bool(stale)
        widgets.notice(" ".join(counts), "alert" if failed else "warning")
        if not read_only and st.button("Run now", type="primary", width="stretch", icon=":material/play_arrow:"):
            with widgets.explaining():
                start_run(folder)
                st.rerun()
    else:
        st.html(markup.findings([markup.Finding("good", "Up to date")]))
    if run and run.stage == "failed" and stale and not failed:
        widgets.caption(run.message)
    if read_only:
        widgets.caption("Read-only")
