"""A gather with its picks, and the edits that people make to them."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from app import widgets
from app.figures import gathers
from app.findings import EDIT_KINDS
from app.wavefields import SPANS, STAGES, TIME_AXES, load_stage, section, shot_picks
from monitor.errors import InputError
from monitor.gather import Gather
from monitor.store.edits import EditKind, add_edits, undo_edits
from monitor.store.surveys import Survey

_ACTIONS: dict[str, EditKind] = {
    "Correct the pick": "pick",
    "Reject the level in this shot": "reject_level",
    "Reject the level in all shots": "reject_level",
    "Reject the shot": "reject_shot",
}
_GAINS = {1.0: "Normal", 3.0: "3 times", 10.0: "10 times", 30.0: "30 times"}
_MOST_LISTED = 200  # edits; an import of picks can make thousands
_MOST_NAMED = 6  # levels or traces in a sentence
_FLAGS = {
    "dead": "Blanked as dead",
    "nan": "Blanked for invalid samples",
    "noisy": "Blanked as noisy",
    "gaps": "Gaps or spikes mended",
    "hum": "Hum taken out",
    "clipped": "Clipped, so only picked",
}


def show_gather(visit: widgets.Visit, survey: Survey, shot: int) -> None:
    site, picks = visit.site, shot_picks(visit.site, survey, shot)
    left, right = st.columns([3.1, 1], gap="large")
    with left, st.container(horizontal=True, vertical_alignment="bottom"):
        stage = widgets.choose("Stage", STAGES, "stage", "edited" if site.has("edited", survey) else None, width=155)
        gather = load_stage(site, survey, shot, stage)
        component = widgets.choose("Component", {name: name for name in gather.components}, "component", width=100)
        axis = widgets.switch("Time", list(TIME_AXES), "time_axis")
        span = widgets.choose("Span", {name: name for name in SPANS}, "span", width=140)
        with st.popover("Display"):
            gain, polarity = widgets.choose("Gain", _GAINS, "gain"), widgets.polarity()
            wiggles = st.toggle("Wiggles", key="wiggles", persist_state="session")

    level_key = f"level of {survey.id} {shot}"
    with right:
        chosen = None if visit.read_only else _edit_form(visit, survey, picks, gather, level_key)
        _left_out(visit, survey, picks)

    def choose_pick(selection: Mapping[str, Any]) -> None:
        for point in selection["points"][-1:]:
            row = int((picks["depth"] - point["x"]).abs().idxmin())
            st.session_state.update({level_key: row, f"time at {level_key} {row}": float(point["y"])})

    with left, widgets.explaining():
        traces = section(site, survey, gather, component, axis, span)
        figure = gathers.picked_gather(
            traces, axis, _with_edits(visit, survey, picks), chosen, gain * polarity, wiggles
        )
        widgets.selectable_chart(figure, "gather", ["points"], (survey.id, shot, axis, span), choose_pick)


def _left_out(visit: widgets.Visit, survey: Survey, picks: pd.DataFrame) -> None:
    """What people have rejected of a gather, and what editing found in it."""
    edits, flags = visit.site.edits, visit.site.optional("trace_flags", survey)
    edits = edits[(edits["survey_id"] == survey.id) & (edits["shot"].isin(picks["shot"]) | edits["shot"].isna())]
    words = [f"This shot is rejected ({why})." for why in edits.loc[edits["kind"] == "reject_shot", "reason"].unique()]
    if len(depths := edits.loc[edits["kind"] == "reject_level", "depth"].unique()):
        words.append(f"Rejected levels: {_some([f'{depth:.1f} m' for depth in sorted(depths)])}.")
    if words:
        widgets.notice(" ".join(words), "warning")
    if flags is not None:
        found = [
            f"{_FLAGS.get(str(flag), flag)}: {_some([f'{t.component} at {t.depth:.1f} m' for t in rows.itertuples()])}."
            for flag, rows in flags[flags["shot"].isin(picks["shot"])].groupby("flag")
        ]
        widgets.caption(" ".join(found))


def _some(names: list[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {more:,} more" if more > 0 else "")


def _with_edits(visit: widgets.Visit, survey: Survey, picks: pd.DataFrame) -> pd.DataFrame:
    """The picks, with corrections that no run has taken in yet."""
    edits = visit.site.edits
    edits = edits[(edits["survey_id"] == survey.id) & (edits["kind"] == "pick") & edits["shot"].isin(picks["shot"])]
    latest = edits.drop_duplicates(["shot", "depth"], keep="last").astype(
        {"shot": "int64", "depth": float, "time": float}
    )
    corrected = picks[["shot", "depth"]].merge(latest, "left")["time"]
    return picks.assign(time=corrected.fillna(picks["time"]), manual=picks["manual"] | corrected.notna())


def _edit_form(
    visit: widgets.Visit, survey: Survey, picks: pd.DataFrame, gather: Gather, level_key: str
) -> tuple[float, float] | None:
    """Returns the depth and the time that the form would store as a pick."""
    widgets.heading("Edit", "In recorded time, zoom in and click near a first break to choose its level and time.")
    action = widgets.choose("Action", {action: action for action in _ACTIONS}, "edit_action")
    kind, several = _ACTIONS[action], picks["shot"].nunique() > 1
    labels = {
        row.Index: f"{row.depth:.1f} m" + (f", record {row.shot}" if several else "") for row in picks.itertuples()
    }
    row = widgets.choose("Level", labels, level_key, disabled=kind == "reject_shot")
    level, time = _with_edits(visit, survey, picks).loc[row], None
    if kind == "pick":
        time_key = f"time at {level_key} {row}"
        st.session_state.setdefault(time_key, None if pd.isna(level["time"]) else round(level["time"] * 1e3, 2))
        time = st.number_input("Time, ms", value=None, step=gather.dt * 250, format="%.2f", key=time_key)
        if isinstance(level["reason"], str):
            widgets.caption(f"It has no pick: {level['reason']}.")
    with st.form("edit", border=False):
        author, reason = widgets.own_name(), st.text_input("Reason")
        saved = st.form_submit_button("Save the edit", type="primary", width="stretch")
    if saved:
        with widgets.explaining():
            if kind == "pick" and (time is None or not gather.start <= time / 1e3 <= gather.times[-1]):
                raise InputError(
                    f"Give a time within the record, from {gather.start * 1e3:g} to {gather.times[-1] * 1e3:g} ms."
                )
            places = {
                "shot": picks["shot"].unique()
                if kind == "reject_shot"
                else [np.nan if "all shots" in action else level["shot"]],
                "depth": np.nan if kind == "reject_shot" else level["depth"],
                "time": np.nan if time is None else time / 1e3,
            }
            add_edits(visit.site.store, survey.name, kind, pd.DataFrame(places), reason, author)
            widgets.done("The edit is saved. What depends on it is out of date until the next run.")
    return None if time is None else (level["depth"], time / 1e3)


def show_edits(visit: widgets.Visit, survey: Survey, shot: int) -> None:
    edits = visit.site.edits[visit.site.edits["survey_id"] == survey.id].iloc[::-1]
    if edits.empty:
        widgets.notice("Nobody has edited this survey." + ("" if visit.read_only else " Edits are made under Gathers."))
        return
    listed = pd.DataFrame(
        {
            "Edit": edits["id"],
            "Kind": edits["kind"].map(EDIT_KINDS),
            "Shot": edits["shot"].astype("Int64"),
            "Depth, m": edits["depth"].astype(float).map("{:.1f}".format, na_action="ignore"),
            "Time, ms": (edits["time"].astype(float) * 1e3).map("{:.2f}".format, na_action="ignore"),
            "Reason": edits["reason"],
            "By": edits["author"],
            "When (UTC)": edits["created"],
        }
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if not visit.read_only:
            undone = st.multiselect("Edits to undo", listed["Edit"].head(_MOST_LISTED).tolist(), width=320)
            if st.button("Undo", disabled=not undone):
                undo_edits(visit.site.store, undone)
                widgets.done("Undone.")
        widgets.download(edits.drop(columns="survey_id"), "edits")
    widgets.table(listed.head(_MOST_LISTED))
    if len(listed) > _MOST_LISTED:
        widgets.caption(f"These are the latest of {len(listed):,}; the download has all.")
