"""Traces as one .npy array, written a block at a time."""

from collections.abc import Iterable
from pathlib import Path
from typing import BinaryIO

import numpy as np

from monitor.arrays import Traces


def write_npy(path: Path, blocks: Iterable[Traces]) -> None:
    """Blocks [trace, time] of one length and type, one below the other."""
    with path.open("wb") as file:
        rows = 0
        for block in blocks:
            if file.tell() == 0:
                first = block
                _write_header(file, first, 0)
            if block.shape[1] != first.shape[1]:
                raise ValueError("the traces differ in length")
            file.write(np.ascontiguousarray(block, first.dtype).data)
            rows += len(block)
        # NumPy pads the header so that the number of rows can grow in place.
        file.seek(0)
        _write_header(file, first, rows)


def _write_header(file: BinaryIO, like: Traces, rows: int) -> None:
    header = {"descr": like.dtype.str, "fortran_order": False, "shape": (rows, like.shape[1])}
    np.lib.format.write_array_header_1_0(file, header)
