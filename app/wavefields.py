"""A shot's traces at any stage of processing, on any time axis."""

import functools
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from app.figures.maps import Place
from app.snapshot import Snapshot
from monitor.arrays import Floats, Traces
from monitor.errors import NotPossible
from monitor.gather import Gather, level_records, offsets
from monitor.physics.rays import LayerModel, reflected_rays
from monitor.processing.shifts import cut_windows, delay
from monitor.processing.time_depth import TimeDepth
from monitor.processing.two_way import Overburden, TwoWayGather, to_two_way
from monitor.store.surveys import Survey

STAGES = {
    "traces": "As recorded",
    "edited": "Edited",
    "oriented": "Oriented",
    "downgoing": "Downgoing",
    "upgoing": "Upgoing P",
    "upgoing_sv": "Upgoing SV",
    "deconvolved": "Deconvolved",
}
TIME_AXES = {
    "Recorded": "Time after the shot, ms",
    "Flattened": "Time after the first break, ms",
    "Two-way": "Two-way time, ms",
}

SPANS = ("Reflections", "First breaks", "Whole record")

_BEFORE_FIRST_BREAK = 0.1  # s that a flattened gather starts with
_BEYOND = 1.35  # the first view ends at this multiple of the deepest reflection's time
_NEARBY = 1.5  # cells: a reflection point this near to a cell's centre is taken to light it


@dataclass(frozen=True)
class Section:
    """Traces [level, time] to be drawn."""

    samples: Traces
    depths: Floats
    times: Floats


def shot_picks(site: Snapshot, survey: Survey, number: int) -> pd.DataFrame:
    """The rows of `geometry` for one gather, with `time` and the other columns of `picks` if those are known."""
    levels, picks = site.table("geometry", survey, gather=number), site.optional("picks", survey)
    if picks is None:
        return levels.assign(time=np.nan, quality=np.nan, manual=False, reason=None)
    merged = levels.merge(
        picks[picks["shot"].isin(levels["shot"])].drop_duplicates(["shot", "depth"]), "left", ["shot", "depth"]
    )
    return merged.assign(manual=merged["manual"].eq(True))


def load_stage(site: Snapshot, survey: Survey, number: int, stage: str) -> Gather:
    """One gather, with a first break at every level if any was picked."""
    if stage == "traces":
        gather = _as_recorded(site, survey, number)
    elif number in site.gathers(stage, survey):
        gather = site.gathers(stage, survey)[number].load()
    else:
        raise NotPossible(
            f"Shot {number} does not reach this stage: it was rejected, or none of its levels has a pick."
        )
    picked = shot_picks(site, survey, number).dropna(subset="time").sort_values("depth")
    if picked.empty or np.isfinite(gather.levels["first_break"]).any():
        return gather
    levels = gather.levels.copy()
    levels["first_break"] = np.interp(levels["depth"], picked["depth"], picked["time"])
    return replace(gather, levels=levels)


def _as_recorded(site: Snapshot, survey: Survey, number: int) -> Gather:
    geometry = site.table("geometry", survey)
    places = np.flatnonzero(geometry["gather"] == number)
    layout = site.arrays("geometry", survey)["layout"].load()
    layout = layout[np.isin(layout["place"], places)]
    components = sorted({name.decode() for name in layout["component"]}, key=lambda name: (name != "Z", name))
    samples = np.zeros((len(places), len(components), survey.sample_count), np.float32)
    start = float(layout["delay"].min())
    for shot in np.unique(layout["shot"]):
        rows = layout[layout["shot"] == shot]
        record = site.arrays("traces", survey)[f"records/{shot}"].load()[rows["row"]]
        record = np.nan_to_num(record, posinf=0, neginf=0)
        if (late := rows["delay"] - start).any():
            record = delay(record, late, survey.dt)
        samples[np.searchsorted(places, rows["place"]), [components.index(c.decode()) for c in rows["component"]]] = (
            record
        )
    return Gather(number, samples, tuple(components), survey.dt, start, level_records(geometry.iloc[places]))


@functools.lru_cache(maxsize=8)
def overburden(site: Snapshot, survey: Survey) -> Overburden:
    """The baseline's, as the corridor and image jobs use it."""
    baseline, found = site.baseline(survey), site.optional("deconvolution", survey)
    times = site.table("vertical_times", baseline)
    curve = TimeDepth.through(times["depth"], times["time"], site.optional("logs", survey))
    losses = () if found is None else found[["decay_rate", "sensor"]].iloc[0]
    return Overburden(LayerModel.from_table(site.table("velocity", baseline)), curve, *losses)


def _last_reflection(site: Snapshot, gather: Gather) -> float:
    """Seconds after the shot within which the reflections of interest come."""
    levels, reservoir = gather.levels, site.settings.reservoir
    deepest = max(levels["depth"].max(), reservoir.top if reservoir else 0)
    slowness = np.nanmedian(
        levels["first_break"] / np.hypot(offsets(levels), levels["depth"] - levels["source_z"]).clip(1)
    )
    return float(
        max(
            np.hypot(2 * deepest - levels["depth"].min(), offsets(levels).max()) * slowness,
            np.nanmax(levels["first_break"]),
        )
        * _BEYOND
    )


def in_two_way_time(site: Snapshot, survey: Survey, gather: Gather, component: str) -> tuple[TwoWayGather, Floats]:
    earth, reservoir = overburden(site, survey), site.settings.reservoir
    deepest = max(gather.levels["depth"].max(), reservoir.top if reservoir else 0)
    times = np.arange(0, float(earth.curve.time_at(deepest)) * _BEYOND, gather.dt)
    return to_two_way(gather.with_components(P=gather.component(component)), earth, times), times


def section(
    site: Snapshot, survey: Survey, gather: Gather, component: str, axis: str, span: str = "Reflections"
) -> Section:
    """One component on one of `TIME_AXES`, over one of `SPANS`."""
    traces, depths, first_break = gather.component(component), gather.levels["depth"], gather.levels["first_break"]
    picked, earliest, latest = np.isfinite(first_break).any(), gather.start, gather.times[-1]
    if picked and span == "First breaks":
        earliest, latest = np.nanmin(first_break) - _BEFORE_FIRST_BREAK, np.nanmax(first_break) + _BEFORE_FIRST_BREAK
    elif picked and span == "Reflections":
        latest = min(_last_reflection(site, gather), latest)
    if axis == "Recorded":
        shown = (gather.times >= earliest) & (gather.times <= latest)
        return Section(traces[:, shown], depths, gather.times[shown])
    if not picked:
        raise NotPossible("This time axis needs first breaks, and the shot has none.")
    if axis == "Two-way":
        moved, times = in_two_way_time(site, survey, gather, component)
        return Section(moved.amplitude, depths, times)
    end = 0 if span == "First breaks" else latest - np.nanmin(first_break)
    times = np.arange(-_BEFORE_FIRST_BREAK, max(end, _BEFORE_FIRST_BREAK), gather.dt)
    return Section(cut_windows(traces, first_break + times[0] - gather.start, len(times), gather.dt), depths, times)


@functools.lru_cache(maxsize=4)
def _reflection_points(site: Snapshot, survey: Survey) -> pd.DataFrame:
    if site.settings.reservoir is None:
        raise NotPossible("site.toml has no [reservoir] section.")
    levels, model = site.table("geometry", survey), LayerModel.from_table(site.table("velocity", site.baseline(survey)))
    rays = reflected_rays(model, levels["source_z"], levels["depth"], offsets(levels), site.settings.reservoir.top)
    x, y = rays.reflection_points(levels)
    return levels[["gather", "depth"]].assign(
        x=x, y=y, offset=offsets(levels), angle=np.degrees(np.arcsin(rays.incidence_sine))
    )


def traces_behind(site: Snapshot, survey: Survey, place: Place) -> pd.DataFrame:
    """The shots whose P waves reflect from the reservoir near a place; first those with the most such levels."""
    points = _reflection_points(site, survey)
    near = points[np.hypot(points["x"] - place[0], points["y"] - place[1]) <= _NEARBY * site.settings.grid.cell]
    columns = {
        "Traces": ("depth", "size"),
        "From level, m": ("depth", "min"),
        "To level, m": ("depth", "max"),
        "Offset, m": ("offset", "mean"),
        "Angle, degrees": ("angle", "mean"),
    }
    shots = near.groupby("gather").agg(**columns).round()
    return shots.sort_values("Traces", ascending=False, kind="stable").rename_axis("Shot").reset_index()
