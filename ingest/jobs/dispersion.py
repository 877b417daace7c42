"""Q from velocity dispersion, in the Vibroseis records as they were before correlation."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pydantic import Field

from ingest.job import Job
from ingest.jobs.attenuation import too_few_levels
from ingest.jobs.q_intervals import Q_NEEDS, NearShots, nearest_oriented, q_boundaries, q_result
from ingest.work import Work
from monitor.attenuation.direct_wave import LEAST_LEVELS, ray_table, steep_enough, thinned, trace_rays
from monitor.attenuation.dispersion import BandTimes, band_times, dispersion_q
from monitor.errors import NotPossible
from monitor.gather import Levels, level_records
from monitor.physics.rays import LayerModel
from monitor.processing.vibroseis import is_sweep
from monitor.store.array_files import StoredArray, StoredGather
from monitor.store.versions import Result

_MOST_TRACES = 200  # of one shot; each is as long as the sweep, and held in double precision


class Parameters(NearShots):
    bandwidth: float = Field(
        0.1, ge=0.02, le=0.2, description="Standard deviation of each bell on the sweep, as a share of its frequency"
    )


@dataclass(frozen=True)
class _Shot:
    oriented: StoredGather
    levels: Levels  # a row for each trace along the well's axis
    traces: NDArray[Any]  # their rows of the geometry job's layout
    pilots: NDArray[Any]
    records: dict[int, StoredArray]


def compute(work: Work, parameters: Parameters) -> Result:
    if not work.array("editing", "correlated").item():
        raise NotPossible("it needs uncorrelated Vibroseis records with their pilot sweep (`vspmon add --pilot`)")
    geometry, layout, records = work.table("geometry"), work.array("geometry", "layout"), work.records()
    axial, pilots = layout[np.isin(layout["component"], [b"Z", b"DAS"])], layout[layout["component"] == b"PILOT"]
    axial, shots = np.sort(axial[axial["place"] >= 0], order="place"), []
    for stored in nearest_oriented(work, parameters.shots):
        own = axial[geometry.gather.to_numpy()[axial["place"]] == stored.number]
        own = own[thinned(np.arange(len(own)), _MOST_TRACES)]
        sweeps = np.concatenate([pilots[np.isin(pilots["shot"], own["shot"])], pilots[:5]])
        needed = {int(shot): records[shot] for shot in np.union1d(own["shot"], sweeps["shot"])}
        shots.append(_Shot(stored, level_records(geometry.iloc[own["place"]]), own, sweeps, needed))

    model = LayerModel.from_table(work.table("velocity"))
    timed = [shot for shot in work.map(_time_bands, shots, model, parameters) if shot]
    if not timed:
        raise too_few_levels(JOB.name, parameters.max_angle)
    intervals, curves = dispersion_q(timed, model, q_boundaries(work))
    return q_result(JOB.name, intervals, dispersion_curves=curves)


def _time_bands(shot: _Shot, model: LayerModel, parameters: Parameters) -> tuple[pd.DataFrame, BandTimes] | None:
    oriented, levels = shot.oriented.load(), shot.levels.copy()
    level = np.abs(levels["md"][:, None] - oriented.levels["md"]).argmin(axis=1)
    levels["first_break"] = oriented.levels["first_break"][level]
    kept = steep_enough(trace_rays(model, levels), parameters.max_angle)
    kept &= oriented.live[level, 0] & np.isfinite(levels["first_break"])
    if kept.sum() < LEAST_LEVELS:
        return None
    levels, traces = levels[kept], shot.traces[kept]
    sweeps = ((np.nan_to_num(shot.records[row["shot"]].load()[row["row"]]), row["delay"]) for row in shot.pilots)
    pilot, delay = next(pair for pair in sweeps if is_sweep(pair[0]))
    samples = np.zeros((len(traces), len(pilot)))
    for number, rows in pd.Series(traces["shot"]).groupby(traces["shot"]).indices.items():
        samples[rows] = np.nan_to_num(shot.records[number].load()[traces["row"][rows]])
    bands = band_times(
        samples, pilot, oriented.dt, traces["delay"] - delay, levels["first_break"], parameters.bandwidth
    )
    return ray_table(oriented.number, levels, trace_rays(model, levels)), bands


JOB = Job(
    name="dispersion",
    summary="Q from velocity dispersion in uncorrelated Vibroseis records, after Haase",
    scope="survey",
    algorithm=1,
    compute=compute,
    products=("q", "dispersion_curves"),
    parameters=Parameters,
    needs=(*Q_NEEDS, "geometry", "editing"),
)
