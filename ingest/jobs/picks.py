"""First breaks, with the manual edits applied."""

from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pydantic import Field

from ingest.job import Job
from ingest.work import Work
from monitor.arrays import Flags, Floats
from monitor.errors import NotPossible
from monitor.gather import distances, offsets
from monitor.processing.manual_edits import manual_times, rejections
from monitor.processing.picking import REASONS, Source, pick_gather, recognise_source, typical_source
from monitor.processing.records import even_records
from monitor.site.section import Section
from monitor.store.array_files import StoredGather
from monitor.store.versions import Result

_GATHERS_TO_RECOGNISE = 5

_Wanted = tuple[StoredGather, Flags]  # a gather, and its rows that have not been rejected


class Parameters(Section):
    source: Literal["auto", "impulsive", "zero_phase"] = Field(
        "auto", description="Pick the onset (impulsive) or the main lobe's centre (zero_phase); auto asks the data"
    )
    period: float | None = Field(None, gt=0, le=1, description="Of the direct wave, s; by default it is measured")
    least_quality: float = Field(0.5, ge=0, le=1, description="A pick of lower quality is left without a time")


def compute(work: Work, parameters: Parameters) -> Result:
    geometry, gathers = work.table("geometry"), work.gathers("edited")
    rejected = rejections(geometry, work.edits)
    places = geometry.groupby("gather").indices
    items = [(stored, pd.isna(rejected[places[stored.number]])) for stored in gathers]
    source, basis = _source(work, parameters, items, geometry)
    found = np.concatenate(work.map(_pick, items, source, parameters.least_quality))

    manual = manual_times(geometry, work.edits)
    by_hand = np.isfinite(manual) & pd.isna(rejected)
    reason = np.where(pd.isna(rejected), np.array(REASONS, object)[found["reason"]], rejected)
    picks = geometry[["shot", "depth"]].assign(
        time=np.where(by_hand, manual, found["time"]),
        quality=np.where(by_hand, np.nan, found["quality"]),
        snr=found["snr"],
        manual=by_hand,
        reason=pd.Series(reason).mask(by_hand),
    )
    if picks.time.isna().all():
        raise NotPossible(f"no level has a direct wave to pick ({picks.reason.mode()[0]})")
    # The motion was measured at the picker's own time, so it is void where a person found that wrong.
    found["motion"][~(np.abs(picks.time - found["time"]) < source.period / 2)] = np.nan

    kind = "zero_phase" if source.zero_phase else "impulsive"
    tables = {"picks": picks, "source": pd.DataFrame([{"kind": kind, "period": source.period, "basis": basis}])}
    located = geometry.assign(time=picks.time, snr=picks.snr, rejected=pd.notna(rejected), delay=0.0, strength=1.0)
    if (records := _records(work, located, found["motion"])) is not None:
        tables["records"] = records
        located.update(records.set_index("shot")[["delay", "strength"]].reindex(located.shot).set_axis(located.index))
    located["time"] -= located.delay
    arrays = {"located": located.to_records(index=False), "motion": found["motion"]}
    notes = [f"{picks.time.isna().sum()} of {len(picks)} levels have no pick."] if picks.time.isna().any() else []
    return Result(tables, arrays=[work.output.save_array(*item) for item in arrays.items()], notes=notes)


def _source(work: Work, parameters: Parameters, items: list[_Wanted], geometry: pd.DataFrame) -> tuple[Source, str]:
    """The wavelet, from some of the nearer gathers: far ones are distorted by wide-angle reflections."""
    offset = pd.Series(offsets(geometry)).groupby(geometry.gather).first()
    wanted = sorted((item for item in items if item[1].any()), key=lambda item: offset[item[0].number])
    if not wanted:
        raise NotPossible("every shot or level has been rejected")
    ranks = np.unique(np.linspace(0, 0.7 * (len(wanted) - 1), _GATHERS_TO_RECOGNISE).round().astype(int))
    source = typical_source(work.map(_recognise, [wanted[rank] for rank in ranks]))
    period = parameters.period or source.period
    if parameters.source != "auto":
        return Source(period, parameters.source == "zero_phase"), "setting"
    if work.array("editing", "correlated")[0]:
        return Source(period, zero_phase=True), "pilot sweep"
    return Source(period, source.zero_phase), "waveform"


def _recognise(item: _Wanted) -> Source | None:
    return recognise_source(item[0].load().take(item[1]))


def _pick(item: _Wanted, source: Source, least_quality: float) -> NDArray[Any]:
    return pick_gather(item[0].load(), source, least_quality, wanted=item[1])


def _records(work: Work, picks: pd.DataFrame, motion: Floats) -> pd.DataFrame | None:
    """The delays and strengths of the records, in those gathers that have several."""
    picks = picks.assign(amplitude=np.linalg.norm(motion, axis=1), distance=distances(picks))
    several = picks[picks.groupby("gather").shot.transform("nunique") > 1]
    if several.empty:
        return None
    heard = work.optional_table("monitor_geophone")
    monitored = (pd.DataFrame(columns=["shot", "delay", "strength"]) if heard is None else heard).set_index("shot")
    numbers, gathers = zip(*several.groupby("gather"), strict=True)
    evened = work.map(even_records, gathers, monitored)
    return pd.concat(evened, keys=numbers, names=["gather"]).reset_index("gather")


JOB = Job(
    name="picks",
    summary="Time the direct P wave, and even out the records of each gather by it",
    scope="survey",
    algorithm=1,
    compute=compute,
    products=("picks", "source", "records"),
    parameters=Parameters,
    needs=("geometry", "editing"),
    edits=("pick", "reject_shot", "reject_level"),
)
