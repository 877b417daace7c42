"""Stacked surface seismic as SEG-Y: one trace at the well, a line, or a volume."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from ingest.readers.formats import scan_file
from ingest.readers.layout import Word
from ingest.readers.survey_files import check_interval
from ingest.readers.trace_headers import COORDINATE_SCALAR, STACK_BYTES
from ingest.readers.units import FOOT
from monitor.arrays import Integers, Traces
from monitor.errors import InputError


@dataclass(frozen=True)
class SurfaceSeismic:
    """Traces in two-way time. `traces` has `inline`, `crossline`, `x` and `y` (m), each NaN if the file gives none."""

    dt: float
    start: float
    sample_count: int
    traces: pd.DataFrame
    read: Callable[[Integers], Traces]


def open_surface_seismic(path: Path) -> SurfaceSeismic:
    """Read the headers. Positions are the bins' (bytes 181, 185), or in older files the sources' (73, 77)."""
    scan = scan_file(path)
    if scan.headers is None or len(set(scan.intervals.values())) != 1:
        stated = " and ".join(f"{value * 1e3:g} ms" for value in dict.fromkeys(scan.intervals.values())) or "none"
        raise InputError(
            f"{path}: surface seismic must be SEG-Y with one sample interval; it states {stated}. Export it again."
        )
    dt = next(iter(scan.intervals.values()))
    check_interval(dt, str(path), "Export it again.")
    if scan.fields["delay"].nunique() > 1:
        raise InputError(f"{path}: its traces start at different times (byte 109). Export it from one datum.")

    lines = pd.DataFrame({name: scan.headers.word(STACK_BYTES[name]) for name in ("inline", "crossline")})
    bins = pd.DataFrame(
        {name: scan.headers.value(Word(byte=STACK_BYTES[name], scalar=COORDINATE_SCALAR)) for name in "xy"}
    )
    if not bins.any(axis=None):
        bins = scan.fields[["source_x", "source_y"]].set_axis(["x", "y"], axis=1)
    bins = bins * (FOOT if scan.units == "ft" else 1)
    traces = pd.concat([pair if pair.any(axis=None) else pair * np.nan for pair in (lines, bins)], axis=1)
    return SurfaceSeismic(dt, float(scan.fields["delay"].iloc[0]), scan.sample_count, traces, scan.read)
