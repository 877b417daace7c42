"""NumPy arrays with a row per trace. They have no headers, so a geometry table and --dt say the rest."""

import warnings
from pathlib import Path
from tokenize import TokenError
from typing import Any, BinaryIO

import numpy as np
import pandas as pd

from ingest.readers.layout import Layout
from ingest.readers.scan import Scan, check_size, not_finite_notes
from monitor.arrays import Integers, Traces
from monitor.errors import InputError
from monitor.text import open_input


def recognises(start: bytes) -> bool:
    """Whether a file's first bytes are those of a .npy file."""
    return start.startswith(np.lib.format.MAGIC_PREFIX)


def scan(path: Path, layout: Layout) -> Scan:
    """Read the shape of a .npy file."""
    with open_input(path) as file:
        shape, by_columns, stored = _header(path, file)
        start = file.tell()
    if len(shape) not in (1, 2) or min(shape) < 1 or stored.kind not in "fiu":
        raise InputError(
            f"{path}: it holds an array of {stored} with shape {shape}. "
            "Save real numbers with a row per trace and a column per sample."
        )
    count, sample_count = (1, *shape)[-2:]
    check_size(path, count, sample_count)
    row_bytes = sample_count * stored.itemsize
    if path.stat().st_size < start + count * row_bytes:
        raise InputError(f"{path}: it is cut off, and too short for its {count:,} traces. Copy it again.")
    exact = np.float32 if np.can_cast(stored, np.float32) else np.float64

    def read(rows: Integers) -> Traces:
        if by_columns:  # a trace is spread over the whole file; mapped anew, so that the pages read are let go
            return np.array(np.memmap(path, stored, "r", start, (count, sample_count), "F")[rows], exact, order="C")
        samples = np.empty((len(rows), sample_count), exact)
        with open_input(path) as file:
            for trace, row in zip(samples, rows, strict=True):
                file.seek(start + int(row) * row_bytes)
                trace[:] = np.frombuffer(file.read(row_bytes), stored)
        return samples

    fields, notes = pd.DataFrame(index=range(count)), not_finite_notes(read, count, sample_count)
    return Scan(path, f"NumPy array of {stored.name}", sample_count, fields, read, notes=notes)


def _header(path: Path, file: BinaryIO) -> tuple[tuple[int, ...], bool, np.dtype[Any]]:
    try:
        with warnings.catch_warnings(action="ignore"):  # about old spellings of the header
            if np.lib.format.read_magic(file)[0] == 1:
                return np.lib.format.read_array_header_1_0(file)
            return np.lib.format.read_array_header_2_0(file)
    except (ValueError, OverflowError, SyntaxError, TypeError, TokenError, MemoryError):
        raise InputError(f"{path}: its .npy header is cut off or damaged. Save it again with numpy.save.") from None
