"""NumPy arrays with a row per trace. They have no headers, so a geometry table and --dt say the rest."""

from pathlib import Path
from tokenize import TokenError

import numpy as np
import pandas as pd

from ingest.readers.layout import Layout
from ingest.readers.scan import Scan, check_size
from monitor.arrays import Integers, Traces
from monitor.errors import InputError

_BLOCK_SAMPLES = 1 << 22


def recognises(start: bytes) -> bool:
    """Whether a file's first bytes are those of a .npy file."""
    return start.startswith(np.lib.format.MAGIC_PREFIX)


def scan(path: Path, layout: Layout) -> Scan:
    """Read the shape of a .npy file."""
    array = _mapped(path)
    if array.ndim > 2 or array.size == 0 or array.dtype.kind not in "fiu":
        raise InputError(
            f"{path}: it holds an array of {array.dtype} with shape {array.shape}. "
            "Save real numbers with a row per trace and a column per sample."
        )
    count, sample_count = array.shape
    check_size(path, count, sample_count)
    exact = np.float32 if np.can_cast(array.dtype, np.float32) else np.float64

    def read(rows: Integers) -> Traces:
        return np.array(_mapped(path)[rows], exact, order="C")  # mapped anew, so that the pages read are let go

    step = max(1, _BLOCK_SAMPLES // sample_count)
    bad = sum(np.count_nonzero(~np.isfinite(_mapped(path)[i : i + step]).all(axis=1)) for i in range(0, count, step))
    notes = (f"{bad} traces hold NaN or infinite samples; processing leaves them out.",) if bad else ()
    return Scan(
        path, f"NumPy array of {array.dtype.name}", sample_count, pd.DataFrame(index=range(count)), read, notes=notes
    )


def _mapped(path: Path) -> Traces:
    try:
        return np.atleast_2d(np.lib.format.open_memmap(path, mode="r"))
    except (ValueError, OSError, OverflowError, SyntaxError, TypeError, TokenError) as error:
        raise InputError(
            f"{path}: it is cut off, or not an array of numbers ({error}). Save it again with numpy.save."
        ) from None
