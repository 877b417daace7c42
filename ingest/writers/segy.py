"""Writes SEG-Y with the standard headers, a block of traces at a time.

segyio writes headers one word at a time, which is too slow for a survey.
"""

import struct
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ingest.readers.sample_formats import IEEE
from ingest.readers.segy import BINARY_WORDS, FILE_HEADER_BYTES, TEXT_BYTES, TEXT_COLUMNS
from ingest.readers.trace_headers import (
    COORDINATE_SCALAR,
    ELEVATION_SCALAR,
    HEADER_BYTES,
    SAMPLE_COUNT,
    SAMPLE_INTERVAL,
    STACK_BYTES,
    STANDARD_BYTES,
    TIME_SCALAR,
    standard_type,
)
from monitor.arrays import Floats, Traces

_TRACE_CODES = {"Z": 12, "H1": 14, "H2": 13, "R": 17, "T": 16, "PILOT": 6, "MONITOR": 9}  # any other is 1, seismic
_BYTES = STANDARD_BYTES | STACK_BYTES
_SCALED = {
    ELEVATION_SCALAR: ("receiver_elevation", "source_elevation", "source_depth"),
    COORDINATE_SCALAR: ("source_x", "source_y", "receiver_x", "receiver_y", "x", "y"),
}
_LARGEST_INT16, _LARGEST_UINT16, _LARGEST_INT32 = 2**15 - 1, 2**16 - 1, 2**31 - 1
_BYTE_ORDER_MARK = 0x01020304


def write_segy(
    path: Path,
    blocks: Iterable[tuple[Traces, pd.DataFrame]],
    *,
    dt: float,
    elevation: float = 0.0,
    text: Sequence[str] = (),
) -> None:
    """Write blocks of samples [trace, time], each with a frame of headers, as big-endian IEEE floats.

    The frames have any of a Delivery's columns, in metres and seconds, and for images `x`, `y`, `cdp`, `inline` and
    `crossline`. A receiver's `depth`, or else its `md`, is written as an elevation: `elevation` less that.
    """
    with path.open("wb") as file:
        written = 0
        for samples, headers in blocks:
            if file.tell() == 0:
                file.write(_text_header(text) + _binary_header(samples.shape[1], dt))
            traces = np.zeros((len(samples), HEADER_BYTES + 4 * samples.shape[1]), np.uint8)
            for byte, values in _words(headers, elevation, written, samples.shape[1], dt).items():
                _put(traces, byte, values)
            traces[:, HEADER_BYTES:].view(">f4")[:] = samples
            file.write(traces.data)
            written += len(samples)


def _text_header(text: Sequence[str]) -> bytes:
    lines = [*text, "", "WRITTEN BY VSPMON. METRES. HEADER BYTES AS IN THE STANDARD:"]
    lines += [
        f"  {name.replace('_', ' ').upper()}: {_BYTES[name]}" for name in ("shot", "component", "receiver_elevation")
    ]
    lines = [*(lines + [""] * TEXT_BYTES)[: TEXT_BYTES // TEXT_COLUMNS - 2], "SEG-Y_REV2.0", "END TEXTUAL HEADER"]
    cards = (f"C{number:2} {line}"[:TEXT_COLUMNS].ljust(TEXT_COLUMNS) for number, line in enumerate(lines, start=1))
    return "".join(cards).encode("cp037", errors="replace")


def _narrow(value: float) -> int:
    """A count or interval as its two-byte word holds it; 0 leaves it to the wide word of revision 2."""
    return round(value) if round(value) <= _LARGEST_UINT16 else 0


def _binary_header(sample_count: int, dt: float) -> bytes:
    header = bytearray(FILE_HEADER_BYTES)
    words = {
        "interval": _narrow(dt * 1e6),
        "count": _narrow(sample_count),
        "format": IEEE,
        "units": 1,
        "wide_count": sample_count,
        "wide_interval": round(dt * 1e6, 6),
        "byte_order": _BYTE_ORDER_MARK,
        "revision": 2,
        "fixed_length": 1,
    }
    for name, value in words.items():
        byte, kind = BINARY_WORDS[name]
        struct.pack_into(f">{kind}", header, byte - 1, value)
    return bytes(header[TEXT_BYTES:])


def _words(
    headers: pd.DataFrame, elevation: float, written: int, sample_count: int, dt: float
) -> dict[int, Floats | int]:
    """The value of each header word, by its first byte."""
    known = headers.reindex(columns=[*_BYTES.keys() - {"component"}, "depth", "md"]).astype(float)
    known["receiver_elevation"] = (
        (elevation - known["depth"]).fillna(known["receiver_elevation"]).fillna(elevation - known["md"])
    )
    distance = np.hypot(known["source_x"] - known["receiver_x"], known["source_y"] - known["receiver_y"])
    known["offset"] = known["offset"].fillna(distance)
    known["component"] = (
        headers["component"].astype(object).map(_TRACE_CODES).fillna(1) if "component" in headers else 1
    )
    known = known.fillna(0).assign(coordinate_units=1, delay=lambda frame: frame["delay"] * 1e3)

    words: dict[int, Floats | int] = {byte: known[name].to_numpy() for name, byte in _BYTES.items()}
    words[1] = words[5] = written + 1.0 + np.arange(len(headers))
    words[SAMPLE_COUNT], words[SAMPLE_INTERVAL] = _narrow(sample_count), _narrow(dt * 1e6)
    for scalar, names in _SCALED.items():
        divisor = _divisor(known[list(names)].to_numpy(), (100, 10), _LARGEST_INT32)
        words |= {_BYTES[name]: known[name].to_numpy() * divisor for name in names} | {scalar: -divisor}
    delay = known["delay"].to_numpy()
    if not np.allclose(delay, np.rint(delay), rtol=0, atol=1e-6):  # whole milliseconds need no scalar
        divisor = _divisor(delay, (1000, 100, 10), _LARGEST_INT16)
        words |= {_BYTES["delay"]: delay * divisor, TIME_SCALAR: -divisor}
    return words


def _divisor(values: Floats, choices: Sequence[int], largest: int) -> int:
    """The first of the choices under which the values fit their word."""
    return next((choice for choice in choices if np.abs(values).max(initial=0) * choice <= largest), 1)


def _put(traces: NDArray[np.uint8], byte: int, values: Floats | int) -> None:
    stored = np.dtype(standard_type(byte)).newbyteorder(">")
    traces[:, byte - 1 : byte - 1 + stored.itemsize].view(stored)[:, 0] = np.rint(values).astype(np.int64)
