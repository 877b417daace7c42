"""The traces of one source position, with their geometry."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from monitor.arrays import Flags, Floats, Integers, Traces

LEVEL_FIELDS = np.dtype(
    [
        ("shot", "i8"),  # the file's own record number
        ("depth", "f8"),  # m, true vertical, below the well's elevation
        ("md", "f8"),
        ("receiver_x", "f8"),
        ("receiver_y", "f8"),
        ("source_x", "f8"),
        ("source_y", "f8"),
        ("source_z", "f8"),  # m below the well's elevation
        ("inclination", "f8"),  # of the well at the receiver, degrees from the vertical
        ("azimuth", "f8"),  # toward which the well leans, degrees clockwise from north
        ("first_break", "f8"),  # s after the shot; NaN where there is no pick
    ]
)
Levels = NDArray[Any]


def level_records(columns: pd.DataFrame | dict[str, Any]) -> Levels:
    """Pack columns as `Gather.levels`. One that is left out takes its value for a vertical well at the origin."""
    levels = np.zeros(len(columns["depth"]), LEVEL_FIELDS)
    levels["md"], levels["first_break"] = columns["depth"], np.nan
    for name in set(LEVEL_FIELDS.names or ()).intersection(columns):
        levels[name] = columns[name]
    return levels


def offsets(levels: Levels | pd.DataFrame) -> Floats:
    """Horizontal distance from source to receiver, m."""
    return np.asarray(np.hypot(levels["receiver_x"] - levels["source_x"], levels["receiver_y"] - levels["source_y"]))


def distances(levels: Levels | pd.DataFrame) -> Floats:
    """Straight-line distance from source to receiver, m."""
    return np.asarray(np.hypot(offsets(levels), levels["depth"] - levels["source_z"]))


def bearings(levels: Levels | pd.DataFrame) -> Floats:
    """Direction from source to receiver, radians clockwise from north."""
    return np.asarray(np.arctan2(levels["receiver_x"] - levels["source_x"], levels["receiver_y"] - levels["source_y"]))


@dataclass(frozen=True)
class Gather:
    """Samples [level, component, time] from one source position. A trace that cannot be used is all zeros."""

    number: int  # the lowest record number fired from this position
    samples: Traces
    components: tuple[str, ...]
    dt: float
    start: float  # s from the shot to the first sample
    levels: Levels

    @property
    def times(self) -> Floats:
        return self.start + self.dt * np.arange(self.samples.shape[-1])

    @property
    def live(self) -> Flags:
        """Which traces [level, component] hold data."""
        live = self.samples[..., self.samples.shape[-1] // 2] != 0  # settles most traces without reading them
        live[~live] = self.samples[~live].any(axis=-1)
        return np.asarray(live)

    def component(self, name: str) -> Traces:
        """Samples [level, time] of one component."""
        return self.samples[:, self.components.index(name)]

    def with_components(self, **traces: Traces) -> "Gather":
        """The same geometry with other samples, each [level, time]: `gather.with_components(P=upgoing)`."""
        samples = np.stack(list(traces.values()), axis=1, dtype=np.float32)
        return replace(self, samples=samples, components=tuple(traces))

    def take(self, rows: Integers | Flags) -> "Gather":
        """Some of the levels."""
        return replace(self, samples=self.samples[rows], levels=self.levels[rows])
