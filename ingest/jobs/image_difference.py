"""Subtract the baseline's image from a monitor's, and map the change at the reservoir."""

from ingest.job import Job
from ingest.jobs.image import load_image, save_sections
from ingest.work import Work
from monitor.processing.image import on_grid
from monitor.site.section import Section
from monitor.store.versions import Result
from monitor.timelapse.image_change import change_map, image_difference


def compute(work: Work, parameters: Section) -> Result:
    baseline, monitor = load_image(work.baseline), load_image(work)
    difference = image_difference(baseline, monitor)
    gathers = save_sections(work, "image_difference", difference.bins, difference.amplitude, difference.dt)
    if not work.has("image_map"):
        return Result(gathers=gathers, notes=["There are no maps, as the images have no window on a reservoir."])
    changes = change_map(baseline, monitor, slice(*work.array("image", "window")))
    return Result({"image_changes": on_grid(changes, baseline.bins, work.settings["grid.cell"])}, gathers)


JOB = Job(
    name="image_difference",
    summary="Subtract the baseline's image, and map amplitude, NRMS and time shift at the reservoir",
    scope="pair",
    algorithm=1,
    compute=compute,
    products=("image_difference", "image_changes"),
    needs=("image",),
    baseline_needs=("image",),
    settings=("grid.cell",),
)
