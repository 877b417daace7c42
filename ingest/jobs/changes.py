"""How the reservoir's reflections changed. It needs no rock physics, so a change of the beds does not run it."""

import numpy as np

from ingest.job import Job
from ingest.jobs.reflections import stored_reflections
from ingest.work import Work
from monitor.site.section import Section
from monitor.store.versions import Result
from monitor.timelapse.changes import measure_changes
from monitor.timelapse.shear_drift import shear_drift


def compute(work: Work, parameters: Section) -> Result:
    baseline, monitor = stored_reflections(work.baseline), stored_reflections(work)
    dominant, wavelength = (work.array("reflections", name).item() for name in ("dominant", "wavelength"))
    shots = work.table("shot_pairs")[["baseline_shot", "shot"]].to_numpy(int)
    drift = shear_drift(baseline.take(baseline.converted), dominant) if baseline.converted.any() else 0.0
    changes = measure_changes(baseline, monitor, shots, drift, dominant, wavelength)
    arrays = changes.arrays | {"dominant": np.array([dominant])}
    return Result(
        {"changes": changes.by_cell(work.settings["grid.cell"])},
        arrays=[work.output.save_array(name, values) for name, values in arrays.items()],
    )


JOB = Job(
    name="changes",
    summary="The change in the reservoir's PP and PS waveforms, stacked by place and angle",
    scope="pair",
    algorithm=1,
    compute=compute,
    products=("changes",),
    needs=("reflections", "pairs"),
    baseline_needs=("reflections",),
    settings=("grid.cell",),
)
