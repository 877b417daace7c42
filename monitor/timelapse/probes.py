"""What one pair of shots sees of a change in the overburden, at each depth and distance from the well.

CO2 that has left the reservoir slows the rock it enters. That rock then reflects, and delays the waves that cross it.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from monitor.arrays import Floats
from monitor.gather import Gather, Levels
from monitor.processing.two_way import Overburden, to_two_way

RINGS = (80.0, 180.0, 350.0)  # m from the well: the borders of the classes of distance
_REFERENCE = 100.0  # m of levels above a depth, against which the delays below it are measured
_LARGEST_SINE = 0.7  # of incidence; wider reflections are stretched, and run into the direct wave
_MOST_LEVELS = 40  # of a gather; more would cost time and add little, as a shot's errors are shared by its levels


@dataclass(frozen=True)
class Probe:
    """Means [..., depth, ring], NaN where the shot sees nothing."""

    change: Floats
    baseline: Floats  # the size of what was there before; a share of it may be left over as a false change
    east: Floats  # m from the well at that depth
    north: Floats

    @classmethod
    def stack(cls, probes: list["Probe"]) -> "Probe":
        """All shots along a first axis."""
        return cls(*np.stack([list(vars(probe).values()) for probe in probes], axis=1))


def probe_reflections(
    baseline: Gather, monitor: Gather, earths: tuple[Overburden, Overburden], depths: Floats
) -> Probe:
    """The change in reflection coefficient, from two deconvolved gathers of paired levels."""
    rows = np.flatnonzero(baseline.levels["depth"] < depths[-1])
    if not len(rows):
        return _nothing(depths)
    rows = rows[:: -(-len(rows) // _MOST_LEVELS)]
    times = earths[0].curve.time_at(depths)
    old, new = (to_two_way(g.take(rows), earth, times) for g, earth in zip((baseline, monitor), earths, strict=True))
    weight = np.minimum(old.weight, new.weight) * (old.incidence_sine <= _LARGEST_SINE)
    change = _without_lone_levels((new.reflectivity - old.reflectivity) * (weight > 0))
    return _by_ring(change, old.reflectivity, old.x, old.y, weight, baseline.levels, depths)


def probe_delays(levels: Levels, delay: Floats, depths: Floats) -> Probe:
    """How much later, s, the direct waves that cross each depth have become than those that end just above it."""
    if not len(levels):
        return _nothing(depths)
    delay, drop = _without_lone_levels(delay), levels["depth"][:, None] - depths
    above = (drop <= 0) & (drop > -_REFERENCE)
    reference = delay @ above / np.maximum(above.sum(axis=0), 1)
    weight = (drop > 0) & above.any(axis=0) & (levels["source_z"][:, None] < depths)
    # Straight rays place the crossing well enough for rings this wide.
    share = drop / np.maximum(levels["depth"] - levels["source_z"], 1)[:, None]
    x, y = (
        levels[f"receiver_{axis}"][:, None] * (1 - share) + levels[f"source_{axis}"][:, None] * share for axis in "xy"
    )
    return _by_ring(delay[:, None] - reference, np.zeros_like(drop), x, y, weight, levels, depths)


def _without_lone_levels(values: Floats) -> Floats:
    """A running median along the well. What one level alone shows, in every shot, is its sensor and not the rock."""
    return scipy.ndimage.median_filter(values, 3, mode="mirror", axes=0)


def _by_ring(
    change: Floats, baseline: Floats, x: Floats, y: Floats, weight: Floats, levels: Levels, depths: Floats
) -> Probe:
    """Weighted means of values [level, depth]."""
    east = x - np.interp(depths, levels["depth"], levels["receiver_x"])
    north = y - np.interp(depths, levels["depth"], levels["receiver_y"])
    shape = len(depths), len(RINGS) + 1
    place = (np.arange(len(depths)) * shape[1] + np.digitize(np.hypot(east, north), RINGS)).ravel()
    total, *sums = (
        np.bincount(place, (weight * values).ravel(), shape[0] * shape[1]).reshape(shape)
        for values in (1.0, change, baseline, east, north)
    )
    return Probe(*(sums / np.where(total > 0, total, np.nan)).astype(np.float32))


def _nothing(depths: Floats) -> Probe:
    return Probe(*np.full((4, len(depths), len(RINGS) + 1), np.nan, np.float32))
