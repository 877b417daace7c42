"""Seismic Unix: SEG-Y traces of IEEE floats with no file headers, in the byte order of the machine that wrote them."""

from pathlib import Path

import numpy as np

from ingest.readers.layout import Layout
from ingest.readers.sample_formats import IEEE, ORDER_NAMES
from ingest.readers.scan import Scan
from ingest.readers.trace_file import TraceFile, check_layout, locate_traces, stated_intervals
from ingest.readers.trace_headers import HEADER_BYTES, TraceHeaders
from monitor.errors import InputError
from monitor.text import open_input


def scan(path: Path, layout: Layout) -> Scan:
    """Read the headers of an SU file."""
    if not (readings := possible_readings(path)):
        raise InputError(
            f"{path}: in neither byte order do the traces' sample counts (byte 115) add up to the file's size. "
            "It is cut off, or not an SU file. Copy it again from the delivery."
        )
    traces = min(readings, key=_wildness)
    check_layout(path, layout)
    raw, notes = traces.scan()
    headers = TraceHeaders(raw, traces.order, has_time_scalar=False)
    description = f"SU, {ORDER_NAMES[traces.order]}"
    fields, intervals = headers.fields(layout), stated_intervals(headers)
    return Scan(path, description, traces.sample_count, fields, traces.read, intervals, None, headers, notes=(*notes,))


def possible_readings(path: Path) -> list[TraceFile]:
    """The traces of the file in each byte order in which they fill it. SU files have no other mark."""
    with open_input(path) as file:
        span = range(path.stat().st_size)
        readings = [locate_traces(path, file, span, 0, order, IEEE, HEADER_BYTES) for order in ORDER_NAMES]
    return [traces for traces in readings if traces]


def _wildness(traces: TraceFile) -> float:
    """How far the samples' exponents lie from 0. In the wrong byte order they are all over their range."""
    samples = traces.read(np.arange(min(len(traces.starts), 16)))
    return float(np.abs(np.frexp(np.nan_to_num(samples, nan=float(np.finfo(np.float32).max)))[1]).mean())
