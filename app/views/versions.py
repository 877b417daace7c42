"""Compare two versions, follow one back to its files, and approve or reject it."""

import pandas as pd
import streamlit as st

from app import comparing, findings, widgets
from app.figures import maps
from app.figures.lineage import lineage_graph
from app.snapshot import Snapshot
from monitor.errors import NotPossible
from monitor.store import queries
from monitor.store.results import read_table
from monitor.store.reviews import Verdict, add_review
from monitor.store.tables.declare import PRODUCTS, public_products
from monitor.text import plural

_LEADING = ("estimates", "plume", "ava", "velocity", "picks")
_VERDICTS: dict[str, Verdict] = {"Approve": "approved", "Reject": "rejected"}


def _choose_product(visit: widgets.Visit, key: str, *, tables_only: bool = False) -> tuple[str, dict[str, str]]:
    """A product, and a label for each of its versions: the current ones first, and of those the latest survey's."""
    versions = visit.site.versions
    versions = versions[(versions["well"] == visit.well.name) & versions["product"].isin(list(public_products()))]
    names = sorted(name for name in set(versions["product"]) if not tables_only or PRODUCTS[name].kind != "waveforms")
    if not names:
        raise NotPossible("Nothing has been computed yet.")
    leading = next((name for name in _LEADING if name in names), None)
    product = widgets.choose("Product", {name: name for name in names}, key, leading, width=220)
    places = {survey.name: -number for number, survey in enumerate(visit.surveys)}
    rows = sorted(
        versions[versions["product"] == product].iloc[::-1].itertuples(),
        key=lambda row: (not row.current, places.get(row.survey, 1), row.job),
    )
    labels = {}
    for row in rows:
        subject = row.survey if isinstance(row.survey, str) else row.well
        # Streamlit knows a choice by its label, so that must not change with a review or a run.
        labels[row.id] = f"{row.job} of {subject}, made {row.created:%Y-%m-%d %H:%M} ({row.id[:8]})"
    return product, labels


def _choose_version(visit: widgets.Visit) -> str:
    with st.container(horizontal=True):
        version = str(widgets.choose("Version", _choose_product(visit, "version_product")[1], "version"))
    widgets.caption(f"Version {version} is {_standing(visit.site, version)}.")
    return version


def _standing(site: Snapshot, version: str) -> str:
    row = site.versions[site.versions["id"] == version].iloc[0]
    verdict = row["verdict"] if isinstance(row["verdict"], str) else "not reviewed"
    return f"{'in use' if row['current'] else 'no longer in use'}, and {verdict}"


def compare(visit: widgets.Visit) -> None:
    site = visit.site
    with st.container(horizontal=True):
        product, labels = _choose_product(visit, "compared_product", tables_only=True)
        if len(labels) > 1:
            # At first: the latest version against its predecessor, or else against another of the same job.
            listed = site.versions.drop_duplicates("id").set_index("id").loc[list(labels), ["job", "survey"]]
            alike = (listed == listed.iloc[0]).cumprod(axis=1).sum(axis=1)
            first = widgets.choose("First", labels, "first_version", alike.iloc[1:].idxmax())
            second = widgets.choose("Second", labels, "second_version")
    if len(labels) < 2:
        widgets.notice("This product has no second version. A changed setting or an edit makes one, at the next run.")
        return
    widgets.caption(f"The first is {_standing(site, first)}. The second is {_standing(site, second)}.")
    before, after = (read_table(site.store, product, version) for version in (first, second))
    paired = comparing.paired_rows(before, after)
    values = comparing.changed_values(paired)
    if PRODUCTS[product].kind == "map" and len(before) and len(after):
        _compare_maps(site, product, before, after, (first, second))
    left, right = st.columns(2, gap="large")
    with left:
        widgets.heading("What went in differently")
        widgets.table(comparing.changed_inputs(site.store, first, second))
    with right:
        counts = f"The first has {plural(len(before), 'row')} and the second {len(after):,}."
        widgets.heading("What came out differently", f"{counts} Compared here: the {len(paired):,} that both have.")
        widgets.table(values)


def _compare_maps(
    site: Snapshot, product: str, before: pd.DataFrame, after: pd.DataFrame, ids: tuple[str, str]
) -> None:
    columns = [name for name in before if before[name].dtype.kind in "if" and name not in ("x", "y")]
    column = widgets.choose("Column", {name: name for name in columns}, f"column of {product}", "ds", width=220)
    if "mode" in before:
        mode = widgets.switch("Wave", ["PP", "PS"], "compared_mode")
        before, after = before[before["mode"] == mode], after[after["mode"] == mode]
    first, second = (
        table[["x", "y"]]
        .assign(value=table[column], sd=float("nan"), resolved=table.get(f"{column}_resolved", True))
        .dropna(subset="value")
        for table in (before, after)
    )
    if len(first) and len(second):
        widgets.chart(
            maps.version_comparison, site, first, second, [f"First: {ids[0][:8]}", f"Second: {ids[1][:8]}"], column
        )


def lineage(visit: widgets.Visit) -> None:
    version = _choose_version(visit)
    ancestors = queries.lineage(visit.site.store, version)
    widgets.chart(lineage_graph, ancestors)
    left, right = st.columns(2, gap="large")
    with left:
        widgets.heading("Files")
        files = {(file.path, file.sha256) for ancestor in ancestors for file in ancestor.recipe.files.values()}
        widgets.table(pd.DataFrame(sorted(files), columns=["File", "SHA-256"]))
    with right:
        widgets.heading("Settings")
        steps = {
            a.version.id: f"{a.version.job} of {a.version.survey or a.version.well} {a.version.id[:8]}"
            for a in ancestors
        }
        shown = widgets.choose("Of", steps, f"ancestor of {version}", label_visibility="collapsed")
        made = next(ancestor for ancestor in ancestors if ancestor.version.id == shown)
        widgets.caption(
            f"Made on {made.version.created:%Y-%m-%d at %H:%M} UTC by vspmon {made.version.package_version}, "
            f"algorithm {made.version.algorithm}. {made.version.notes}"
        )
        widgets.table(pd.DataFrame(made.recipe.settings.items(), columns=["Setting", "Value"]))


def review(visit: widgets.Visit) -> None:
    site = visit.site
    if not visit.read_only:
        version = _choose_version(visit)
        with st.form("review"):
            left, right = st.columns([1, 3])
            with left:
                reviewer = widgets.own_name()
            comment = right.text_input("Comment")
            with st.container(horizontal=True, vertical_alignment="center"):
                pressed = [verdict for label, verdict in _VERDICTS.items() if st.form_submit_button(label)]
                widgets.caption("An approved version, and all that it was made from, is never pruned.")
        for verdict in pressed:
            with widgets.explaining():
                add_review(site.store, version, verdict, reviewer, comment)
                widgets.done(f"The version is {verdict}.")
    reviews = findings.review_table(site)
    widgets.heading("Reviews", "" if len(reviews) else "There are none yet.")
    if len(reviews):
        widgets.table(reviews)
        widgets.download(reviews, "reviews")
