"""A survey as its files give it: what the readers hand to the store."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from monitor.arrays import Integers, Traces

SEISMIC_COMPONENTS = ("Z", "H1", "H2", "DAS")
AUXILIARY_COMPONENTS = ("PILOT", "MONITOR")  # the Vibroseis sweep, and a fixed geophone near the source

SOURCE_COLUMNS = ("source_x", "source_y", "offset", "source_elevation", "source_depth")
RECEIVER_COLUMNS = ("depth", "md", "receiver_elevation", "receiver_x", "receiver_y")
TRACE_COLUMNS = ("shot", "component", "delay", *SOURCE_COLUMNS, *RECEIVER_COLUMNS)


@dataclass(frozen=True)
class Delivery:
    """The headers of one survey, and a way to read its samples a few traces at a time.

    `traces` has a row for each trace that is kept, in file order, with `TRACE_COLUMNS` in metres and seconds. Its
    index is what `read` takes. It holds what the files say, and NaN where they say nothing: positions are worked out
    later, from the well as site.toml then describes it.

    - `shot` is the record number. A record has one source position: `source_x` and `source_y`, or else `offset`.
      `source_depth` is below the ground at the source, whose height is `source_elevation`.
    - A seismic trace has one of `depth` (true vertical), `md` or `receiver_elevation`. No two traces of a record
      share a position and a component.
    - `delay` is the time of the first sample after the shot.
    """

    files: tuple[Path, ...]  # all that was read, geometry and layout files too
    dt: float
    sample_count: int
    traces: pd.DataFrame
    read: Callable[[Integers], Traces]  # float32, or float64 where float32 would round the file's values
    notes: tuple[str, ...] = ()  # what was assumed or left out, for the user to see
