"""Make synthetic seismograms from the logs, in the two-way time of the VSP or of the check shots."""

from typing import Literal

import numpy as np
import pandas as pd
from pydantic import Field

from ingest.job import Job
from ingest.jobs.deconvolution import Band, band_of
from ingest.readers.surface_seismic import open_surface_seismic
from ingest.work import Work
from monitor.arrays import Floats
from monitor.errors import NotPossible
from monitor.processing import wavelets
from monitor.processing.sections import nearest_traces, well_traces
from monitor.processing.synthetic import log_response
from monitor.processing.tie import resample
from monitor.processing.time_depth import TimeDepth
from monitor.site.section import Section
from monitor.store.versions import Result

_COARSEST_INTERVAL = 0.002  # s
_ANALYTIC_DURATION = 0.6  # s of a Ricker or an Ormsby wavelet; the latter rings for long
_USUAL_BAND = (5.0, 10.0, 50.0, 70.0)


class Parameters(Section):
    """Synthetic seismograms."""

    wavelet: Literal["auto", "ricker", "ormsby", "statistical", "extracted"] = Field(
        "auto",
        description="A statistical wavelet has zero phase and the spectrum of the surface seismic, or else of "
        "the corridor stack; an extracted one is fitted to it. By default the deconvolution's Ormsby wavelet if "
        "there is a VSP, else a statistical one if there is surface seismic, else Ricker's",
    )
    frequency: float = Field(30.0, ge=5, le=150, description="Peak frequency of the Ricker wavelet, Hz")
    band: Band | None = Field(None, description="Corners of the Ormsby wavelet, Hz; by default the deconvolution's")
    duration: float = Field(0.16, ge=0.02, le=1, description="Length of a statistical or extracted wavelet, s")


def time_depth_of(work: Work) -> tuple[TimeDepth, list[str]]:
    """From the baseline's vertical times, or else the check shots, or else the sonic alone, which gets a note."""
    logs = work.optional_table("logs", ["depth", "vp"])
    for measured in (work.baseline.optional_table("vertical_times"), work.optional_table("checkshots")):
        if measured is not None:
            return TimeDepth.through(measured["depth"], measured["time"], logs), []
    sonic = pd.DataFrame() if logs is None else logs.dropna().query("depth > 0").sort_values("depth")
    if len(sonic) < 2:
        raise NotPossible("the well has no VSP, check shots or sonic log to relate depth to time")
    velocity = sonic["vp"].iloc[: len(sonic) // 20 + 1].median()
    note = f"With no VSP or check shots, {velocity:.0f} m/s is assumed above the log, so times may be far off."
    return TimeDepth.through(sonic["depth"].iloc[:1], sonic["depth"].iloc[:1] / velocity, logs), [note]


def surface_trace(work: Work, curve: TimeDepth) -> pd.DataFrame | None:
    """`time` and `amplitude` of the well's surface seismic; from a volume, of the traces along the well's path."""
    if work.settings["well.seismic"] is None:
        return None
    seismic, path = open_surface_seismic(work.path(work.settings["well.seismic"])), work.table("path")
    times = seismic.start + seismic.dt * np.arange(seismic.sample_count)
    x, y = (
        work.settings[f"well.{axis}"] + np.interp(curve.depth_at(times), path["depth"].cummax(), path[step])
        for axis, step in (("x", "east"), ("y", "north"))
    )
    rows, chosen = np.unique(nearest_traces(seismic.traces, x, y), return_inverse=True)
    amplitude = np.nan_to_num(seismic.read(rows))[chosen, np.arange(len(times))]
    live = np.flatnonzero(amplitude)
    if len(live) < 2:
        raise NotPossible("the surface-seismic trace at the well is dead")
    return pd.DataFrame({"time": times, "amplitude": amplitude.astype(float)}).iloc[live[0] : live[-1] + 1]


def compute(work: Work, parameters: Parameters) -> Result:
    curve, notes = time_depth_of(work)
    has_corridor = work.baseline.has("corridor")
    dt = min(work.baseline.gathers("corridor")[0].dt, _COARSEST_INTERVAL) if has_corridor else _COARSEST_INTERVAL
    table = log_response(work.table("logs"), curve, dt)
    wavelet = _wavelet(work, parameters, curve, table, dt)
    traces = {
        name: wavelets.convolve(table[response].to_numpy(), wavelet)
        for name, response in (("primaries", "reflectivity"), ("with_multiples", "response"))
    }
    for column, lacking in (("logged", "sonic"), ("density_logged", "density")):
        if (share := 1 - table[column].mean()) > 0.01:
            notes.append(f"The {lacking} log lacks {share:.0%} of the synthetic's time, where `{column}` is false.")
    tables = {
        "synthetic_samples": table.drop(columns="response").assign(**traces),
        "wavelet": pd.DataFrame({"time": dt * (np.arange(len(wavelet)) - len(wavelet) // 2), "amplitude": wavelet}),
    }
    gather = well_traces(work.settings["well.x"], work.settings["well.y"], table["time"].to_numpy(), **traces)
    return Result(tables, [work.output.save("synthetic", gather)], notes=notes)


def _wavelet(work: Work, parameters: Parameters, curve: TimeDepth, logs: pd.DataFrame, dt: float) -> Floats:
    kind, has_corridor = parameters.wavelet, work.baseline.has("corridor")
    if kind == "auto":
        kind = (
            "ormsby"
            if has_corridor or parameters.band
            else "statistical"
            if work.settings["well.seismic"]
            else "ricker"
        )
    times = wavelets.wavelet_times(_ANALYTIC_DURATION, dt)
    if kind == "ricker":
        return wavelets.ricker(times, parameters.frequency)
    if kind == "ormsby":
        return wavelets.ormsby(times, parameters.band or (band_of(work.baseline) if has_corridor else _USUAL_BAND))

    recorded = surface_trace(work, curve)
    if recorded is None and has_corridor:
        recorded = work.baseline.table("corridor_samples", ["time", "outside"])
    if recorded is None:
        raise NotPossible(f"a wavelet that is {kind} needs surface seismic or a corridor stack, and there is neither")
    time, amplitude = recorded.to_numpy(float).T
    trace = resample(time, amplitude, logs["time"].to_numpy())
    count = len(wavelets.wavelet_times(parameters.duration, dt))
    if (np.isfinite(trace) & logs["logged"]).sum() < 2 * count:
        if parameters.wavelet == "auto":
            return wavelets.ricker(times, parameters.frequency)
        raise NotPossible("the logs and the recorded trace share less than twice [synthetic] duration")
    if kind == "statistical":
        return wavelets.statistical_wavelet(trace[np.isfinite(trace)], count)
    wavelet = wavelets.extracted_wavelet(
        logs["reflectivity"].to_numpy(), np.where(logs["logged"], trace, np.nan), count
    )
    return np.asarray(wavelet / np.abs(wavelet).max())


JOB = Job(
    name="synthetic",
    summary="Make synthetic seismograms from the logs, with and without multiples",
    scope="well",
    algorithm=1,
    compute=compute,
    products=("synthetic", "synthetic_samples", "wavelet"),
    parameters=Parameters,
    needs=("logs", "checkshots", "path"),
    baseline_needs=("velocity", "deconvolution", "corridor"),
    settings=("well.x", "well.y", "well.seismic"),
    optional=("checkshots", "velocity", "deconvolution", "corridor", "well.seismic"),
)
