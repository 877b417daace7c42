"""SEG-2 (Pullan 1990), in which engineering seismographs write a file per shot.

ObsPy reads it too, but only whole, and at the sizes that a header claims.
"""

import re
import struct
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

import numpy as np
import pandas as pd

from ingest.readers.layout import FIELDS, Layout
from ingest.readers.sample_formats import ORDER_NAMES, ByteOrder
from ingest.readers.scan import LengthUnit, Scan, check_size, not_finite_notes
from ingest.readers.trace_headers import STANDARD_BYTES, displaced_fields
from monitor.arrays import Integers, Traces
from monitor.errors import InputError
from monitor.text import open_input

_ORDERS: dict[bytes, ByteOrder] = {b"\x55\x3a": "<", b"\x3a\x55": ">"}
_TRACE_MARK, _FIXED_BYTES, _PACKED = 0x4422, 32, 3
_FORMATS = {1: ("i2", 2), 2: ("i4", 4), _PACKED: ("i2", 2.5), 4: ("f4", 4), 5: ("f8", 8)}  # type, bytes a sample
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_UNITS: dict[str, LengthUnit] = {"METERS": "m", "FEET": "ft"}
# The SEG-Y trace codes of TRACE_TYPE, and of the REGISTRATION_DIRECTION or RECEIVER strings.
_TRACE_TYPES = {"DEAD": 2, "TEST_DATA": 3, "UPHOLE": 5, "RADAR_DATA": -1}
_DIRECTIONS = {"Z": 12, "VERTICAL_GEOPHONE": 12, "X": 14, "Y": 13}


@dataclass(frozen=True)
class _Trace:
    start: int
    count: int
    sample_format: int
    strings: dict[str, str]

    @property
    def size(self) -> int:
        return int(self.count * _FORMATS[self.sample_format][1])

    def numbers(self, keyword: str) -> list[float]:
        """The numbers of a string that an operator types, or none if it holds anything else."""
        words = self.strings.get(keyword, "").replace(",", ".").split()
        return [float(word) for word in words] if all(map(_NUMBER.fullmatch, words)) else []

    def number(self, keyword: str, default: float) -> float:
        return float(next(iter(self.strings.get(keyword, "").replace(",", ".").split()), default))


def recognises(start: bytes) -> bool:
    """Whether a file's first bytes are those of SEG-2."""
    return start[:2] in _ORDERS and start[2:4] in (b"\x01\x00", b"\x00\x01")


def scan(path: Path, layout: Layout) -> Scan:
    """Read the descriptor blocks of a SEG-2 file. Samples are read times their trace's DESCALING_FACTOR."""
    with open_input(path) as file:
        order = _ORDERS[file.read(2)]
        try:
            strings, traces = _descriptors(file, order, path)
            fields = pd.DataFrame([_fields(trace) for trace in traces], dtype=float)
            gains = [trace.number("DESCALING_FACTOR", 0.0) or 1.0 for trace in traces]
            stated = {trace.number("SAMPLE_INTERVAL", 0.0): row for row, trace in reversed(list(enumerate(traces)))}
        except (struct.error, ValueError) as error:
            raise InputError(f"{path}: this SEG-2 file is cut off or damaged ({error}). Copy it again.") from None
    fields, sample_count = _laid_out(path, fields, layout), max(trace.count for trace in traces)

    def read(rows: Integers) -> Traces:
        samples = np.zeros((len(rows), sample_count))
        with open_input(path) as file, np.errstate(all="ignore"):
            for place, row in enumerate(rows):
                file.seek(traces[row].start)
                values = _decode(file.read(traces[row].size), traces[row].sample_format, order)
                samples[place, : len(values)] = gains[row] * values.astype(np.float64)
        return samples

    intervals = {f"trace {row + 1}": value for value, row in sorted(stated.items(), key=lambda item: item[1]) if value}
    text = "\n".join(f"{keyword} {value}" for keyword, value in strings.items())
    units = _UNITS.get(strings.get("UNITS", "").upper())
    notes = not_finite_notes(read, len(traces), sample_count)
    return Scan(
        path, f"SEG-2, {ORDER_NAMES[order]}", sample_count, fields, read, intervals, units, text=text, notes=notes
    )


def _descriptors(file: BinaryIO, order: ByteOrder, path: Path) -> tuple[dict[str, str], list[_Trace]]:
    """The strings of the file descriptor block, and each trace's descriptor."""
    _, pointer_bytes, count, _, terminator = struct.unpack(f"{order}HHHBc", file.read(8))
    file.seek(_FIXED_BYTES)
    pointers = struct.unpack(f"{order}{count}I", file.read(4 * count))
    if not pointers:
        raise ValueError("it lists no traces")
    file.seek(_FIXED_BYTES + pointer_bytes)
    strings = _strings(file.read(max(0, min(min(pointers) - file.tell(), 2**16))), order, terminator)
    traces, size = [], path.stat().st_size
    for number, pointer in enumerate(pointers, start=1):
        file.seek(pointer)
        mark, block_bytes, _, samples, code = struct.unpack_from(f"{order}HHIIB", file.read(_FIXED_BYTES))
        if (
            mark != _TRACE_MARK
            or code not in _FORMATS
            or block_bytes < _FIXED_BYTES
            or (code == _PACKED and samples % 4)
        ):
            raise ValueError(f"trace {number} has no proper descriptor")
        check_size(path, count, samples)
        own = _strings(file.read(block_bytes - _FIXED_BYTES), order, terminator)
        traces.append(_Trace(pointer + block_bytes, samples, code, strings | own))
        if not samples or traces[-1].start + traces[-1].size > size:
            raise ValueError(f"the samples of trace {number} are missing")
    return strings, traces


def _strings(block: bytes, order: ByteOrder, terminator: bytes) -> dict[str, str]:
    """Keywords and their values. Each string follows two bytes that give the distance to the next."""
    strings, start = {}, 0
    while start + 2 < len(block) and (length := struct.unpack_from(f"{order}H", block, start)[0]):
        keyword, *value = block[start + 2 : start + length].split(terminator)[0].decode("latin-1").split() or [""]
        strings[keyword.upper()] = " ".join(value)
        start += length
    return strings


def _fields(trace: _Trace) -> dict[str, float]:
    """A trace's strings as the fields of a SEG-Y header. A location of one value is along a line, and says nothing."""
    direction = (trace.strings.get("REGISTRATION_DIRECTION") or trace.strings.get("RECEIVER", "")).upper().split(" ")[0]
    fields = {
        "shot": next(iter(trace.numbers("SHOT_SEQUENCE_NUMBER")), np.nan),
        "component": _TRACE_TYPES.get(trace.strings.get("TRACE_TYPE", "").upper()) or _DIRECTIONS.get(direction, 1),
        "delay": trace.number("DELAY", 0.0),
    }
    for name in ("source", "receiver"):
        if len(location := trace.numbers(f"{name.upper()}_LOCATION")) > 1:
            fields |= dict(zip((f"{name}_x", f"{name}_y", f"{name}_elevation"), location, strict=False))
    return fields


def _laid_out(path: Path, fields: pd.DataFrame, layout: Layout) -> pd.DataFrame:
    """The fields as a layout has them. It names a string by the byte that SEG-Y gives to the same field."""
    by_byte = {STANDARD_BYTES[name]: fields[name] * (1e3 if name == "delay" else 1) for name in fields}
    fields = fields.assign(**dict.fromkeys(displaced_fields(layout), np.nan))
    for name in FIELDS:
        if word := getattr(layout, name):
            if word.byte not in by_byte:
                raise InputError(
                    f"{path}: SEG-2 has no header bytes, and no string here stands for the layout's byte {word.byte}. "
                    f"Give the {name} with --geometry."
                )
            fields[name] = by_byte[word.byte] * (word.scale or 1) * word.sign / (1e3 if name == "delay" else 1)
    return fields


def _decode(data: bytes, code: int, order: ByteOrder) -> Traces:
    values = np.frombuffer(data, order + _FORMATS[code][0])
    if code != _PACKED:
        return values
    # SEG-D's 20-bit form: a word of four exponents, then four mantissas in ones' complement.
    groups = values.reshape(-1, 5).astype(np.int64)
    exponents = (groups[:, :1] >> np.array([0, 4, 8, 12])) & 0xF
    return np.ldexp(groups[:, 1:] + (groups[:, 1:] < 0), exponents).ravel()
