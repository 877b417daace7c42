"""Stack the reflections of all shots by reflection point and two-way time."""

from typing import Literal

import numpy as np
from pydantic import Field

from ingest.job import Job
from ingest.jobs.corridor import overburden_of, reservoir_reflection, stack_interval
from ingest.readers.surface_seismic import open_surface_seismic
from ingest.work import Inputs, Work
from monitor.arrays import Floats, Traces
from monitor.errors import NotPossible
from monitor.gather import Levels
from monitor.grid import Grid
from monitor.processing.bins import Bins, lie_along_a_line
from monitor.processing.image import (
    Contribution,
    Image,
    contribution,
    horizon_map,
    in_depth,
    lit_points,
    on_grid,
    stack_image,
    top_depths,
)
from monitor.processing.sections import inline_sections, joined
from monitor.processing.two_way import Overburden, to_two_way
from monitor.site.section import Section
from monitor.store.array_files import StoredGather
from monitor.store.versions import Result

_BELOW = 1.2  # the image's depth, over that of the deepest level or the reservoir
_OUTLINE_LEVELS = 8  # of each gather, from which the bins are laid out
_METRES_AS_SECONDS = 1e-3  # SEG-Y has no depth axis, and by custom a millisecond stands for a metre


class Parameters(Section):
    """The VSP-CDP image."""

    bins: Literal["auto", "grid", "line", "seismic"] = Field(
        "auto",
        description="Those of the well's surface-seismic volume, of a walkaway line, or of the site's grid; "
        "by default the first of these that the data allow",
    )
    depth: float | None = Field(
        None,
        gt=0,
        le=20_000,
        description="Depth of the image, m; by default a fifth below the levels and the reservoir",
    )
    depth_step: float = Field(4.0, ge=0.25, le=30, description="Sample interval of the image in depth, m")
    largest_angle: float = Field(40.0, ge=1, le=89, description="Widest incidence on a reflector that is used, degrees")
    smoothing: float = Field(25.0, ge=0, le=500, description="Standard deviation of the mean across bins, m")
    window: tuple[float, float] = Field(
        (0.015, 0.025), description="Two-way times above and below the reservoir's top over which maps are made, s"
    )


def load_image(inputs: Inputs) -> Image:
    amplitude, fold = (joined(stored.load() for stored in inputs.gathers(name)) for name in ("image", "image_fold"))
    bins = Bins.from_array(inputs.array("image", "bins"))
    return Image(bins, inputs.gathers("image")[0].dt, amplitude, fold.astype(np.int32))


def save_sections(work: Work, product: str, bins: Bins, samples: Traces, dt: float) -> list[StoredGather]:
    return [work.output.save(product, section) for section in inline_sections(bins, samples, dt)]


def compute(work: Work, parameters: Parameters) -> Result:
    earth, dt, top = overburden_of(work), stack_interval(work), work.settings["reservoir.top"]
    # Bins and times follow from the baseline alone, so that all images of a well can be subtracted.
    spreads = (stored.levels.load() for stored in work.baseline.gathers("deconvolved"))
    levels = np.concatenate([rows[np.linspace(0, len(rows) - 1, _OUTLINE_LEVELS).astype(int)] for rows in spreads])
    depth = parameters.depth or _BELOW * max(levels["depth"].max(), top or 0)
    times = np.arange(0, max(float(earth.curve.time_at(depth)), 2 * dt), dt)
    bins = _bins(work, levels, *lit_points(levels, earth, depth, parameters.largest_angle), parameters)

    parts = work.stream(_contribution, work.gathers("deconvolved"), earth, times, bins, parameters.largest_angle)
    image = stack_image(parts, bins, dt, len(times), parameters.smoothing)
    step = parameters.depth_step
    gathers = [
        *save_sections(work, "image", bins, image.amplitude, dt),
        *save_sections(work, "image_fold", bins, image.fold.astype(np.float32), dt),
        *save_sections(work, "depth_image", bins, in_depth(image, earth, step), step * _METRES_AS_SECONDS),
    ]
    arrays = {"bins": bins.to_array(), "depths": earth.curve.depth_at(times)}
    tables, notes = {}, []
    if top is not None:
        centre, (above, below) = float(earth.curve.time_at(top)), parameters.window
        window = image.samples_between(centre - above, centre + below)
        if window.stop - window.start > 2:
            arrays["window"] = np.array([window.start, window.stop])
            horizon = horizon_map(image, earth, window).assign(top_depth=np.nan)
            if (reflection := reservoir_reflection(work, earth, dt)) is not None:
                horizon["top_depth"] = top_depths(image, earth, horizon.index.to_numpy(), top, reflection)
            tables["image_map"] = on_grid(horizon, bins, work.settings["grid.cell"])
        else:
            notes.append("There is no map, as the reservoir's window lies below [image] depth or holds no samples.")
    return Result(tables, gathers, [work.output.save_array(*named) for named in arrays.items()], notes)


def _bins(work: Work, levels: Levels, x: Floats, y: Floats, parameters: Parameters) -> Bins:
    """Bins for the lit points x, y."""
    choice, cell = parameters.bins, work.settings["grid.cell"]
    if choice in ("auto", "seismic"):
        try:
            return _volume_bins(work, x, y)
        except NotPossible:
            if choice == "seismic":
                raise
    spread = (np.r_[levels[f"source_{axis}"], levels[f"receiver_{axis}"]] for axis in "xy")
    if choice == "line" or (choice == "auto" and lie_along_a_line(*spread)):
        return Bins.along_line(x, y, cell)
    return Bins.of_grid(Grid.covering(x, y, cell, margin=cell))


def _volume_bins(work: Work, x: Floats, y: Floats) -> Bins:
    if work.settings["well.seismic"] is None:
        raise NotPossible("site.toml gives the well no `seismic`, whose bins [image] asks for")
    traces = open_surface_seismic(work.path(work.settings["well.seismic"])).traces
    bins = Bins.of_volume(*(traces[name].to_numpy() for name in ("inline", "crossline", "x", "y"))).around(x, y)
    if bins is None:
        raise NotPossible("the surface-seismic volume does not reach the well. Check its coordinates (bytes 181-188)")
    return bins


def _contribution(stored: StoredGather, earth: Overburden, times: Floats, bins: Bins, angle: float) -> Contribution:
    return contribution(to_two_way(stored.load(), earth, times), bins, angle)


JOB = Job(
    name="image",
    summary="Make the VSP-CDP image with the baseline's model, and map it at the reservoir",
    scope="survey",
    algorithm=1,
    compute=compute,
    products=("image", "depth_image", "image_fold", "image_map"),
    parameters=Parameters,
    needs=("deconvolution", "logs"),
    baseline_needs=("velocity", "deconvolution"),
    settings=("reservoir.top", "grid.cell", "well.seismic"),
    optional=("logs", "reservoir.top", "well.seismic"),
)
