"""Bring each image to the times, phase and amplitudes of the surface-seismic volume whose bins it has."""

import numpy as np
import pandas as pd

from ingest.job import Job
from ingest.jobs.image import load_image, save_sections
from ingest.readers.surface_seismic import open_surface_seismic
from ingest.work import Work
from monitor.errors import NotPossible
from monitor.processing.bins import Bins
from monitor.processing.calibration import calibrate
from monitor.processing.tie import sample_at
from monitor.site.section import Section
from monitor.store.versions import Result


def compute(work: Work, parameters: Section) -> Result:
    seismic, baseline = open_surface_seismic(work.path(work.settings["well.seismic"])), load_image(work.baseline)
    inline, crossline, x, y = (seismic.traces[name].to_numpy() for name in ("inline", "crossline", "x", "y"))
    if not np.allclose(Bins.of_volume(inline, crossline, x, y).origin, baseline.bins.origin, rtol=0, atol=0.01):
        raise NotPossible('the image does not have the volume\'s bins. Set [image] bins = "seismic"')
    index = baseline.bins.index(x, y)
    rows, surface = np.flatnonzero(index >= 0), np.zeros_like(baseline.amplitude)
    surface[index[rows]] = sample_at(np.nan_to_num(seismic.read(rows)), (baseline.times - seismic.start) / seismic.dt)

    found = calibrate(baseline, surface, work.settings["tie.largest_shift"], work.settings["tie.window"])
    image = found.apply(load_image(work))
    table = pd.DataFrame({"time": baseline.times, "shift": found.shift, "gain": found.gain, "phase": found.phase})
    note = (
        f"The baseline's image correlates {found.correlation_before:.2f} with the volume before calibration, "
        f"and {found.correlation_after:.2f} after."
    )
    gathers = save_sections(work, "calibrated_image", image.bins, image.amplitude, image.dt)
    return Result({"image_calibration": table}, gathers, notes=[note])


JOB = Job(
    name="image_calibration",
    summary="Calibrate the image to the well's surface-seismic volume, in time, phase and amplitude",
    scope="survey",
    algorithm=1,
    compute=compute,
    products=("calibrated_image", "image_calibration"),
    needs=("image",),
    baseline_needs=("image",),
    settings=("well.seismic", "tie.largest_shift", "tie.window"),
)
