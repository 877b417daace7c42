"""What every reader of a seismic format hands back: the headers, and a way to read the samples."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, TypeAlias

import pandas as pd

from ingest.readers.trace_headers import TraceHeaders
from monitor.arrays import Integers, Traces
from monitor.errors import InputError
from monitor.limits import MAX_SAMPLES, MAX_TRACES

LengthUnit: TypeAlias = Literal["m", "ft"]


@dataclass(frozen=True)
class Scan:
    """One seismic file, before anything is concluded about its geometry.

    `fields` has a row per trace and a column for each field of a layout that the file fills. Lengths are in the
    file's unit and the delay is in seconds. `read` takes row numbers, in any order, and pads short traces with zeros.
    """

    path: Path
    description: str
    sample_count: int
    fields: pd.DataFrame
    read: Callable[[Integers], Traces]
    intervals: Mapping[str, float] = field(default_factory=dict)  # s, by each place in the file that states one
    units: LengthUnit | None = None
    headers: TraceHeaders | None = None
    text: str = ""  # the file's description of itself
    correlated: bool = False  # the file says that its Vibroseis records are correlated already
    notes: tuple[str, ...] = ()


def check_size(path: Path, traces: int, samples: int) -> None:
    """Refuse a file that goes past the limits, before memory is set aside for it."""
    if traces > MAX_TRACES:
        raise InputError(
            f"{path}: {traces:,} traces are past the limit of {MAX_TRACES:,} in a survey. "
            "If the headers are right, add the survey in parts."
        )
    if samples > MAX_SAMPLES:
        raise InputError(
            f"{path}: {samples:,} samples in a trace are past the limit of {MAX_SAMPLES:,}. "
            "If the headers are right, cut the recording into a record per shot."
        )
