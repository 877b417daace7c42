"""From the records as they were added to clean gathers."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pydantic import Field

from ingest.job import Job
from ingest.work import Work
from monitor.arrays import Traces
from monitor.gather import Gather, Levels, level_records
from monitor.processing.editing import edit_gather
from monitor.processing.geometry import sensor_components
from monitor.processing.hum import MAINS
from monitor.processing.records import compare_monitors, to_common_start
from monitor.processing.vibroseis import correlate, is_sweep, is_uncorrelated, listening_samples
from monitor.site.section import Section
from monitor.store.array_files import ArrayWriter, StoredArray, StoredGather
from monitor.store.versions import Result

_RECORDS_TO_TRY = 3  # for a pilot sweep that is alive


class Parameters(Section):
    hum: Literal["auto", "off", 50, 60] = Field("auto", description="Mains frequency to look for, Hz; auto tries both")
    noise_limit: float = Field(
        8.0, ge=2, description="A trace whose noise is so many times that of its neighbours is blanked"
    )


@dataclass(frozen=True)
class _Raw:
    """The records of one gather."""

    number: int
    levels: Levels
    layout: NDArray[Any]  # the geometry job's, with `place` counted within the gather
    records: dict[int, StoredArray]


@dataclass(frozen=True)
class _Recording:
    """What all gathers of the survey share."""

    components: tuple[str, ...]
    dt: float
    start: float
    count: int
    sweep: Traces | None  # for records that have no pilot trace of their own


def compute(work: Work, parameters: Parameters) -> Result:
    geometry, layout, records = work.table("geometry"), work.array("geometry", "layout"), work.records()
    levels, by_shot = level_records(geometry), pd.Series(layout["shot"]).groupby(layout["shot"]).indices
    raws = []
    for number, places in geometry.groupby("gather").indices.items():
        shots = np.unique(levels["shot"][places]).tolist()
        own = layout[np.concatenate([by_shot[shot] for shot in shots])]
        own["place"] -= places[0]
        raws.append(_Raw(int(number), levels[places], own, {shot: records[shot] for shot in shots}))
    recording = _recording(work, layout, records)
    gathers, flags, monitors = zip(*work.map(_edit, raws, recording, parameters, work.output), strict=True)

    found = pd.DataFrame(np.concatenate(flags))
    tables = {"trace_flags": found}
    if heard := [table for table in monitors if table is not None]:
        tables["monitor_geophone"] = pd.concat(heard)
    counts = ", ".join(f"{count} {flag}" for flag, count in found.flag.value_counts().items())
    notes = [f"Traces flagged: {counts}."] if counts else []
    notes += [] if recording.sweep is None else ["Correlated with the pilot sweep."]
    correlated = work.output.save_array("correlated", np.array([recording.sweep is not None]))
    return Result(tables, gathers, [correlated], notes)


def _recording(work: Work, layout: NDArray[Any], records: dict[int, StoredArray]) -> _Recording:
    seismic, pilots = layout[layout["place"] >= 0], layout[layout["component"] == b"PILOT"]
    components = sensor_components({name.decode() for name in np.unique(seismic["component"])})[0]
    sweep = None
    for pilot in pilots[:_RECORDS_TO_TRY]:
        traces = records[pilot["shot"]].load()
        if is_uncorrelated(traces[seismic["row"][seismic["shot"] == pilot["shot"]]], traces[pilot["row"]]):
            sweep = np.nan_to_num(traces[pilot["row"]])
            break
    dt, count = work.survey.dt, work.survey.sample_count
    if sweep is not None:
        count = listening_samples(sweep)
    start = seismic["delay"].min() - (0 if sweep is None else pilots["delay"].min())
    return _Recording(components, dt, float(start), count + round(np.ptp(seismic["delay"]) / dt), sweep)


def _edit(
    raw: _Raw, recording: _Recording, parameters: Parameters, output: ArrayWriter
) -> tuple[StoredGather, NDArray[Any], pd.DataFrame | None]:
    samples = np.zeros((len(raw.levels), len(recording.components), recording.count), np.float32)
    monitors = {}
    for shot, stored in raw.records.items():
        layout = raw.layout[raw.layout["shot"] == shot]
        traces = _on_common_times(stored.load(), layout, recording)
        for index, component in enumerate(recording.components):
            own = layout[layout["component"] == component.encode()]
            samples[own["place"], index] = traces[own["row"]]
        for row in layout["row"][layout["component"] == b"MONITOR"][:1]:
            monitors[shot] = traces[row]

    gather = Gather(raw.number, samples, recording.components, recording.dt, recording.start, raw.levels)
    mains = MAINS if parameters.hum == "auto" else () if parameters.hum == "off" else (float(parameters.hum),)
    gather, flags = edit_gather(gather, mains, parameters.noise_limit)
    heard = None
    if len(monitors) > 1:
        delay, strength = compare_monitors(np.array(list(monitors.values())), recording.dt)
        heard = pd.DataFrame({"shot": list(monitors), "delay": delay, "strength": strength}).dropna()
    return output.save("edited", gather), flags, heard


def _on_common_times(traces: Traces, layout: NDArray[Any], recording: _Recording) -> Traces:
    """A record's traces, correlated if they need it, at the survey's times."""
    delays = np.zeros(len(traces))
    delays[layout["row"]] = layout["delay"]
    if recording.sweep is not None:
        own = [row for row in layout["row"][layout["component"] == b"PILOT"] if is_sweep(traces[row])]
        sweep = np.nan_to_num(traces[own[0]]) if own else recording.sweep
        traces = correlate(traces, sweep)[:, : listening_samples(recording.sweep)]
        delays -= delays[own[0]] if own else 0
    return to_common_start(traces, delays - recording.start, recording.dt, recording.count)


JOB = Job(
    name="editing",
    summary="Correlate Vibroseis, subtract hum, and flag dead, noisy and clipped traces",
    scope="survey",
    algorithm=1,
    compute=compute,
    products=("edited", "trace_flags", "monitor_geophone"),
    parameters=Parameters,
    needs=("geometry",),
)
