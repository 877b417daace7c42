"""The VSP-CDP image: reflections from all shots, stacked in bins at their two-way times."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy

from monitor.arrays import Floats, Integers, Traces
from monitor.errors import NotPossible
from monitor.gather import Levels, offsets
from monitor.grid import Grid
from monitor.limits import MAX_IMAGE_SAMPLES
from monitor.physics.rays import reflected_rays
from monitor.processing.bins import Bins
from monitor.processing.corridor import within_angle
from monitor.processing.tie import analytic_signal, sample_at, template_lags
from monitor.processing.two_way import Overburden, TwoWayGather

_SEARCH = 0.015  # s from its time in the well, within which a horizon is followed
_REACH = 1.5  # of the smoothing, in standard deviations


@dataclass(frozen=True)
class Image:
    """Arrays [bin, time], with time from 0. Where no reflection comes near, the amplitude is exactly 0."""

    bins: Bins
    dt: float
    amplitude: Traces  # as a reflection coefficient
    fold: Integers  # traces whose reflection point lies in the bin itself

    @property
    def times(self) -> Floats:
        return self.dt * np.arange(self.amplitude.shape[1])

    def samples_between(self, earliest: float, latest: float) -> slice:
        return slice(max(round(earliest / self.dt), 0), min(round(latest / self.dt) + 1, self.amplitude.shape[1]))


@dataclass(frozen=True)
class Contribution:
    """What one gather adds to an image, at places in the flattened [bin, time]."""

    place: Integers
    weighted: Traces
    weight: Traces


def lit_points(levels: Levels, earth: Overburden, depth: float, largest_angle: float) -> tuple[Floats, Floats]:
    """Points that span all that these levels can image down to a depth: the receivers and their farthest reach."""
    rays = reflected_rays(earth.model, levels["source_z"], levels["depth"], offsets(levels), depth)
    # Past the angle limit a ray is no use at this depth, and at shallower ones it is wider still.
    kept = rays.incidence_sine <= np.sin(np.radians(min(largest_angle + 15, 90)))
    x, y = rays.reflection_points(levels)
    return np.r_[levels["receiver_x"], x[kept]], np.r_[levels["receiver_y"], y[kept]]


def contribution(gather: TwoWayGather, bins: Bins, largest_angle: float) -> Contribution:
    used = np.flatnonzero((gather.weight > 0) & within_angle(gather, largest_angle))
    index, count = bins.index(gather.x.take(used), gather.y.take(used)), gather.weight.shape[1]
    used, index = used[index >= 0], index[index >= 0]
    weight = gather.weight.take(used)
    place = (index * count + used % count).astype(np.int32)
    return Contribution(place, weight * gather.amplitude.take(used) / gather.expected.take(used), weight)


def stack_image(contributions: Iterable[Contribution], bins: Bins, dt: float, count: int, smoothing: float) -> Image:
    """The weighted mean in each bin and those within about `smoothing` m of it. Memory does not grow with the shots."""
    if bins.size * count > MAX_IMAGE_SAMPLES:
        raise NotPossible(
            f"the image would have {bins.size * count:,} samples, and the limit is {MAX_IMAGE_SAMPLES:,}. "
            "In site.toml, raise [grid] cell or lower [image] depth"
        )
    weighted, weight = np.zeros((2, bins.size * count), np.float32)
    fold = np.zeros(bins.size * count, np.int32)
    for part in contributions:
        np.add.at(weighted, part.place, part.weighted)
        np.add.at(weight, part.place, part.weight)
        np.add.at(fold, part.place, np.int32(1))
    if not fold.any():
        raise NotPossible("no reflection falls in the image's bins within [image] largest_angle")
    widths = [smoothing / spacing for spacing in bins.spacing]
    near = (fold > 0).astype(np.float32)
    for total in (weighted, weight, near):
        volume = total.reshape(*bins.shape, count)
        scipy.ndimage.gaussian_filter(volume, widths, output=volume, mode="constant", truncate=2.5, axes=(0, 1))
    # A lone reflection point fills the bins that lie within the reach of it, and no others.
    lit = near > np.exp(-(_REACH**2) / 2) / np.prod(np.maximum(np.sqrt(2 * np.pi) * np.array(widths), 1))
    amplitude = np.divide(weighted, weight, out=np.zeros_like(weighted), where=lit)
    return Image(bins, dt, amplitude.reshape(-1, count), fold.reshape(-1, count))


def in_depth(image: Image, earth: Overburden, step: float) -> Traces:
    """The amplitudes [bin, depth] at every `step` m from depth 0."""
    depths = np.arange(0, float(earth.curve.depth_at(image.times[-1])), step)
    position = earth.curve.time_at(depths) / image.dt
    lit = image.amplitude[:, np.rint(position).astype(int).clip(0, len(image.times) - 1)] != 0
    return sample_at(image.amplitude, position) * lit


def with_margins(window: slice) -> slice:
    """A window with its own length added on each side, so that its analytic signal does not feel the cut ends."""
    return slice(max(2 * window.start - window.stop, 0), 2 * window.stop - window.start)


def horizon_map(image: Image, earth: Overburden, window: slice) -> pd.DataFrame:
    """For each bin that is lit throughout a window: its fold, its rms amplitude, and its strongest reflection."""
    lit = np.flatnonzero(image.amplitude[:, window].all(axis=1))
    around = with_margins(window)
    fine = np.arange(window.start, window.stop - 0.99, 0.25)
    analytic = analytic_signal(image.amplitude[lit, around])
    envelope = np.hypot(*(sample_at(part, fine - around.start) for part in (analytic.real, analytic.imag)))
    time = fine[envelope.argmax(axis=1)] * image.dt
    columns = {
        "fold": np.rint(image.fold[lit, window].mean(axis=1)).astype(int),
        "amplitude": np.sqrt((image.amplitude[lit, window] ** 2).mean(axis=1)),
        "peak_time": time,
        "peak_depth": earth.curve.depth_at(time),
    }
    return pd.DataFrame(columns, index=lit)


def top_depths(image: Image, earth: Overburden, rows: Integers, top: float, reflection: Floats) -> Floats:
    """The depth in some bins of a horizon that lies at `top` in the well, where its reflection looks like this."""
    time, reach = float(earth.curve.time_at(top)), _SEARCH + image.dt * len(reflection) / 2
    window = image.samples_between(time - reach, time + reach)
    lags = template_lags(image.amplitude[rows, window], reflection, time - window.start * image.dt, image.dt, _SEARCH)
    return earth.curve.depth_at(time + lags)


def on_grid(by_bin: pd.DataFrame, bins: Bins, cell: float) -> pd.DataFrame:
    """A table indexed by bin, as a map on the site's grid: each cell takes the bin that holds its centre."""
    x, y = (values[by_bin.index] for values in bins.centres())
    if not len(x):
        return by_bin.assign(x=x, y=y)
    if len(bins.inlines) == 1:  # a line's bins are wide only to catch stray reflection points
        bins = bins.narrowed(1.5 * cell)
    x, y = Grid.covering(x, y, cell, margin=max(bins.spacing)).centres()
    index = bins.index(x, y)
    kept = np.isin(index, by_bin.index)
    return by_bin.loc[index[kept]].reset_index(drop=True).assign(x=x[kept], y=y[kept])
