"""Stacked traces as gathers, which is how they are stored and exported. Their `levels` hold places, not receivers."""

from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd
import scipy

from monitor.arrays import Floats, Integers, Traces
from monitor.errors import NotPossible
from monitor.gather import Gather
from monitor.processing.bins import Bins

PLACE_FIELDS = np.dtype([("x", "f8"), ("y", "f8"), ("inline", "i8"), ("crossline", "i8"), ("cdp", "i8")])
_FARTHEST_TRACE = 500.0  # m from the well; a line or a volume that comes no nearer has other coordinates


def well_traces(x: float, y: float, times: Floats, **traces: Floats) -> Gather:
    """Named traces at one place, as components. They start at time 0, with zeros where they are not known."""
    dt = round(float(times[1] - times[0]), 9)
    samples = np.pad(np.nan_to_num(np.array([list(traces.values())])), [(0, 0), (0, 0), (round(times[0] / dt), 0)])
    return Gather(1, samples, tuple(traces), dt, 0.0, np.array([(x, y, 1, 1, 1)], PLACE_FIELDS))


def inline_sections(bins: Bins, samples: Traces, dt: float) -> Iterator[Gather]:
    """Samples [bin, time] as one gather for each inline."""
    places = np.rec.fromarrays([*bins.centres(), *bins.numbers(), 1 + np.arange(bins.size)], dtype=PLACE_FIELDS)
    for inline, rows in zip(bins.inlines, np.arange(bins.size).reshape(bins.shape), strict=True):
        yield Gather(inline, samples[rows, None], ("P",), dt, 0.0, np.asarray(places[rows]))


def joined(sections: Iterable[Gather]) -> Traces:
    """The samples [bin, time] of `inline_sections`."""
    return np.concatenate([section.samples[:, 0] for section in sections])


def nearest_traces(traces: pd.DataFrame, x: Floats, y: Floats) -> Integers:
    """For each point, the nearest row of a line's or a volume's `x` and `y`. A lone trace is taken to be the well's."""
    if len(traces) == 1:
        return np.zeros(len(x), int)
    distance, rows = scipy.spatial.KDTree(traces[["x", "y"]].fillna(0)).query(np.column_stack([x, y]))
    if distance.min() > _FARTHEST_TRACE:
        raise NotPossible(
            f"the surface seismic comes no nearer to the well than {distance.min():.0f} m. "
            "Check its coordinates (bytes 181-188), or give the trace at the well alone"
        )
    return np.asarray(rows)
