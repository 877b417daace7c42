"""What every reader of a seismic format hands back: the headers, and a way to read the samples."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, TypeAlias

import numpy as np
import pandas as pd

from ingest.readers.trace_headers import TraceHeaders
from monitor.arrays import Integers, Traces
from monitor.errors import InputError
from monitor.limits import MAX_SAMPLES, MAX_TRACES
from monitor.text import plural

LengthUnit: TypeAlias = Literal["m", "ft"]
Read: TypeAlias = Callable[[Integers], Traces]

_BLOCK_SAMPLES = 1 << 20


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
    read: Read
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


def in_blocks(read: Read, rows: Integers, sample_count: int) -> Iterator[Traces]:
    """The samples of many traces, a few megabytes at a time."""
    step = max(1, _BLOCK_SAMPLES // sample_count)
    return (read(rows[start : start + step]) for start in range(0, len(rows), step))


def not_finite_notes(read: Read, count: int, sample_count: int) -> tuple[str, ...]:
    """A note on the traces that hold NaN or infinity, if any does."""
    bad = sum((~np.isfinite(block).all(axis=1)).sum() for block in in_blocks(read, np.arange(count), sample_count))
    return (f"NaN or infinite samples are in {plural(bad, 'trace')}, which processing leaves out.",) if bad else ()
