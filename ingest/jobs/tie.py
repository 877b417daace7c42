"""Tie the baseline's corridor stack, the synthetics and the surface-seismic trace to each other."""

from itertools import combinations

import numpy as np
import pandas as pd
from pydantic import Field

from ingest.job import Job
from ingest.jobs.synthetic import surface_trace, time_depth_of
from ingest.work import Work
from monitor.errors import NotPossible
from monitor.processing.tie import resample, tie
from monitor.site.section import Section
from monitor.store.versions import Result

_ENOUGH = 0.3  # s, for a tie


class Parameters(Section):
    """The well tie, and the calibration of the image to surface seismic."""

    top: float | None = Field(
        None, ge=0, description="Depth from which to compare, m; by default where sonic and density logs both start"
    )
    bottom: float | None = Field(None, ge=0, description="Depth down to which to compare, m")
    largest_shift: float = Field(0.06, ge=0, le=2, description="Largest bulk shift that is tried, s")
    window: float = Field(0.15, ge=0.02, le=5, description="Span of one depth-variant shift, s")


def compute(work: Work, parameters: Parameters) -> Result:
    curve, notes = time_depth_of(work)
    traces = {}
    if work.has("synthetic_samples"):
        synthetic = work.table("synthetic_samples").query("logged")
        complete = synthetic["time"][synthetic["density_logged"]]
        # Without the density log the synthetic is half a guess, so that part is left out unless it is asked for.
        if parameters.top is None and parameters.bottom is None and complete.max() - complete.min() > _ENOUGH:
            synthetic = synthetic[synthetic["time"].between(complete.min(), complete.max())]
        traces["synthetic"] = synthetic[["time", "primaries"]]
        traces["synthetic_multiples"] = synthetic[["time", "with_multiples"]]
    if work.baseline.has("corridor_samples"):
        traces["corridor"] = work.baseline.table("corridor_samples", ["time", "outside"])
    if (seismic := surface_trace(work, curve)) is not None:
        traces["seismic"] = seismic
    pairs = [pair for pair in combinations(traces, 2) if not pair[1].startswith("synthetic")]
    if not pairs:
        raise NotPossible("a tie takes two of a corridor stack, a synthetic from logs, and the well's `seismic`")

    dt = min(trace["time"].diff().min() for trace in traces.values()).round(9)
    times = np.arange(0, max(trace["time"].max() for trace in traces.values()) + dt / 2, dt)
    depths = curve.depth_at(times)
    wanted = (depths >= (parameters.top or -np.inf)) & (depths <= (parameters.bottom or np.inf))
    samples = {
        name: np.where(wanted, resample(trace["time"].to_numpy(), trace.iloc[:, 1].to_numpy(float), times), np.nan)
        for name, trace in traces.items()
    }

    rows, shifts = [], []
    for first, second in pairs:
        try:
            found = tie(samples[first], samples[second], dt, parameters.largest_shift, parameters.window)
        except NotPossible as reason:
            notes.append(f"{first} and {second} are not tied: {reason}.")
            continue
        names, depth = {"first": first, "second": second}, depths[found.samples]
        figures = ("correlation", "shift", "phase", "shifted_correlation", "stretched_correlation")
        rows.append(names | {"top": depth[0], "bottom": depth[-1]} | {name: getattr(found, name) for name in figures})
        local = {"time": times[found.samples], "shift": found.shifts, "correlation": found.local_correlation}
        shifts.append(pd.DataFrame(local).assign(depth=depth, **names))
    if not rows:
        raise NotPossible("the traces have too little time in common")
    tables = {"tie": pd.DataFrame(rows), "tie_shifts": pd.concat(shifts, ignore_index=True)}
    return Result(tables if seismic is None else tables | {"surface_trace": seismic}, notes=notes)


JOB = Job(
    name="tie",
    summary="Compare corridor stack, synthetics and surface seismic: correlation, phase and depth-variant shift",
    scope="well",
    algorithm=1,
    compute=compute,
    products=("tie", "tie_shifts", "surface_trace"),
    parameters=Parameters,
    needs=("synthetic", "logs", "checkshots", "path"),
    baseline_needs=("velocity", "corridor"),
    settings=("well.x", "well.y", "well.seismic"),
    optional=("synthetic", "logs", "checkshots", "velocity", "corridor", "well.seismic"),
)
