"""How intercept and gradient changed since the baseline. It needs no rock physics."""

import numpy as np

from ingest.job import Job
from ingest.jobs.ava import CellFit, trace_amplitudes
from ingest.work import Work
from monitor.errors import NotPossible
from monitor.store.versions import Result
from monitor.timelapse.amplitudes import amplitude_changes
from monitor.timelapse.ava import fit_cells, shear_reflectivity
from monitor.timelapse.binning import bin_amplitudes
from monitor.timelapse.crossplot import Line


def compute(work: Work, parameters: CellFit) -> Result:
    changes = amplitude_changes(trace_amplitudes(work.baseline), trace_amplitudes(work), work.table("shot_pairs"))
    if changes.empty:
        raise NotPossible("no paired shot and level has a reflection from the reservoir in both surveys")
    binned = bin_amplitudes(changes, work.settings["grid.cell"], parameters.radius)
    cells = fit_cells(binned, parameters.gradient_spread, gradient=0.0)
    cells.columns = [name if name in ("x", "y", "fold", "mean_angle") else f"d_{name}" for name in cells]
    intercept, gradient = cells.d_intercept.to_numpy(), cells.d_gradient.to_numpy()
    cells = cells.assign(d_shear=shear_reflectivity(intercept, gradient), d_sum=intercept + gradient)

    line, notes = work.optional_table("discriminator"), []
    if line is None:
        line = work.baseline.optional_table("ava_trend")
        notes.append("With no modelled discriminator, the proxies rest on the baseline's trend, if it has one.")
    proxy1, proxy2 = (np.nan, np.nan) if line is None else Line(**line.iloc[0]).proxies(intercept, gradient)
    return Result({"differences": cells.assign(proxy1=proxy1, proxy2=proxy2), "amplitude_changes": binned}, notes=notes)


JOB = Job(
    name="differences",
    summary="Map the changes in intercept and gradient, and the proxies for pressure and CO2",
    scope="pair",
    algorithm=1,
    compute=compute,
    products=("differences", "amplitude_changes"),
    parameters=CellFit,
    needs=("ava", "pairs", "template"),
    baseline_needs=("ava",),
    settings=("grid.cell",),
    optional=("template",),
)
