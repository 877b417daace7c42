"""SEG-Y, revisions 0 to 2, in either byte order.

The revision field is often wrong, so it decides nothing. Each later addition to the binary header is believed if the
file's size bears it out. segyio cannot be asked that, nor does it read traces of unequal length.
"""

import re
import struct
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from ingest.readers.layout import Layout, Word
from ingest.readers.sample_formats import FIXED_POINT, FORMATS, IBM, IEEE, ORDER_NAMES, ByteOrder
from ingest.readers.scan import LengthUnit, Scan, check_size
from ingest.readers.trace_file import TraceFile, check_layout, locate_traces, stated_count, stated_intervals
from ingest.readers.trace_headers import HEADER_BYTES, TraceHeaders
from monitor.errors import InputError
from monitor.limits import MAX_TRACES
from monitor.text import open_input

TEXT_BYTES, FILE_HEADER_BYTES, TEXT_COLUMNS = 3200, 3600, 80

# First byte and struct type of the binary header's words.
BINARY_WORDS = {
    "interval": (3217, "H"),
    "count": (3221, "H"),
    "format": (3225, "H"),
    "correlated": (3249, "H"),
    "units": (3255, "H"),
    "wide_count": (3269, "I"),
    "wide_interval": (3273, "d"),
    "byte_order": (3297, "I"),
    "revision": (3501, "B"),
    "fixed_length": (3503, "H"),
    "text_headers": (3505, "h"),
    "trace_headers": (3507, "H"),  # revision 2.1
    "wide_trace_headers": (3507, "I"),  # revision 2.0
    "traces": (3513, "Q"),
    "first_trace": (3521, "Q"),
    "trailers": (3529, "i"),
}
_UNITS: dict[int, LengthUnit] = {1: "m", 2: "ft"}
_CORRELATED = 2
_TRACE_WEIGHT = 169
_TIME_SHIFTS = {103: "total static applied", 105: "lag time A", 107: "lag time B"}
_TAPE_LABEL, _LABEL_BYTES = re.compile(rb"[ \d]{4}SY\d\.\d"), 128  # how it starts, and its size
_PADDING = b"\0\x1a"
_PAIRS_SWAPPED = (0x02010403, 0x03040102)
_MOST_TRACE_HEADERS, _MOST_TEXT_HEADERS = 16, 10_000
_PROBED_TRACES = 32
# One in 16 IEEE floats looks like an IBM float with a leading zero digit, which few IBM writers leave.
_UNNORMALISED_SHARE = (0.01, 0.25)


@dataclass(frozen=True)
class _BinaryHeader:
    start: bytes
    order: ByteOrder
    end: int = FILE_HEADER_BYTES  # its place in the file

    def __getitem__(self, name: str) -> Any:
        byte, kind = BINARY_WORDS[name]
        return struct.unpack_from(self.order + kind, self.start, byte - 1)[0]


def recognises(start: bytes) -> bool:
    """Whether a file's first bytes hold a tape label, or a binary header with a known sample format."""
    if _TAPE_LABEL.match(start):
        return True
    return len(start) >= FILE_HEADER_BYTES and any(_BinaryHeader(start, o)["format"] in FORMATS for o in ORDER_NAMES)


def scan(path: Path, layout: Layout) -> Scan:
    """Read the headers of a SEG-Y file."""
    with open_input(path) as file:
        binary = _binary_header(path, file)
        traces = _find_traces(path, file, binary, _sample_format(path, binary, layout))
    if binary["revision"] == 2 and len(traces.starts) < binary["traces"] <= MAX_TRACES:
        raise InputError(
            f"{path}: it holds {len(traces.starts):,} of the {binary['traces']:,} traces that byte 3513 promises, so "
            "it is cut off. Copy it again from the delivery."
        )
    notes = [] if layout.sample_format else _check_samples(traces)
    check_layout(path, layout, traces.header_bytes)
    raw, sample_notes = traces.scan()
    headers = TraceHeaders(raw, binary.order)
    intervals = stated_intervals(headers)
    if interval := _interval(binary):
        # A trace header cannot hold a fraction of a microsecond, which revision 2 allows in the binary header.
        intervals = {place: value for place, value in intervals.items() if abs(value - interval) >= 0.999e-6}
        intervals = {"the binary header": interval} | intervals
    if binary["count"] not in (0, traces.sample_count % 2**16) and traces.counts.min() == traces.sample_count:
        notes.append(f"The binary header gives {binary['count']} samples, but the traces hold {traces.sample_count}.")
    if np.ptp(headers.word(_TRACE_WEIGHT)):
        notes.append(f"The trace weighting factor (byte {_TRACE_WEIGHT}) varies, and is not applied to the samples.")
    fields = headers.fields(layout)
    for byte, name in _TIME_SHIFTS.items():
        if not fields["delay"].any() and (shift := np.abs(headers.value(Word(byte=byte))).max()):
            notes.append(
                f"Byte {byte} ({name}) holds up to {shift:g} ms, which is not used. If it is the time of the first "
                f"sample, put delay = {{byte = {byte}}} in a --layout file."
            )
    return Scan(
        path,
        f"SEG-Y, {ORDER_NAMES[binary.order]}, {FORMATS[traces.sample_format].name}",
        traces.sample_count,
        fields,
        traces.read,
        intervals,
        _UNITS.get(binary["units"]),
        headers,
        _text(binary.start[:TEXT_BYTES]),
        correlated=binary["correlated"] == _CORRELATED,
        notes=(*notes, *sample_notes),
    )


def _binary_header(path: Path, file: BinaryIO) -> _BinaryHeader:
    file.seek(_LABEL_BYTES if _TAPE_LABEL.match(file.read(_LABEL_BYTES)) else 0)
    start = file.read(FILE_HEADER_BYTES)
    if len(start) < FILE_HEADER_BYTES:
        raise InputError(
            f"{path}: it has {len(start)} bytes, and SEG-Y's file headers alone take {FILE_HEADER_BYTES}. "
            "It is cut off, or not SEG-Y. Copy it again from the delivery."
        )
    big, little = _BinaryHeader(start, ">", file.tell()), _BinaryHeader(start, "<", file.tell())
    if big["byte_order"] in _PAIRS_SWAPPED:
        raise InputError(f"{path}: its bytes are swapped in pairs (byte 3297). Swap them back with `dd conv=swab`.")
    # The format code is below 256 in the right order. Without one, the smaller count is the likelier.
    return min(big, little, key=lambda header: (header["format"], header["count"]))


def _sample_format(path: Path, binary: _BinaryHeader, layout: Layout) -> int:
    code: int = layout.sample_format or binary["format"]
    if code not in FORMATS:
        raise InputError(
            f"{path}: the sample format (byte 3225) is {code}, which SEG-Y does not define. If this is a SEG-Y file, "
            f"give its format in a --layout file: sample_format = {IBM} for IBM floats, {IEEE} for IEEE floats."
        )
    return code


def _interval(binary: _BinaryHeader) -> float:
    """The binary header's sample interval in seconds, or 0. Before revision 2 the wide word may hold anything."""
    narrow, wide = binary["interval"], binary["wide_interval"]
    believed = 1 <= wide < 1e7 and (binary["revision"] == 2 or not narrow or abs(wide - narrow) < 1)
    return float(wide if believed else narrow) / 1e6


def _find_traces(path: Path, file: BinaryIO, binary: _BinaryHeader, code: int) -> TraceFile:
    size = path.stat().st_size
    readings = list(_readings(file, binary, size))
    for span, count, header_bytes in readings:
        if traces := locate_traces(path, file, span, count, binary.order, code, header_bytes):
            return traces

    span, count, header_bytes = readings[0]
    if not span:
        raise InputError(f"{path}: there are no traces after the file headers. Copy it again from the delivery.")
    if not (count := count or stated_count(file, span.start, binary.order)):
        raise InputError(
            f"{path}: neither the binary header (byte 3221) nor the first trace (byte 115) gives the number of "
            "samples. Ask for the file to be written again."
        )
    check_size(path, 0, count)
    stride = header_bytes + count * FORMATS[code].size
    whole = span[: len(span) // stride * stride]
    file.seek(whole.stop)
    spare = len(span) - len(whole)
    padded = spare < 2**20 and not file.read(spare).strip(_PADDING)  # to a whole block
    if padded and (traces := locate_traces(path, file, whole, count, binary.order, code, header_bytes)):
        return traces
    raise InputError(
        f"{path}: the file ends {len(span) % stride:,} bytes into trace {len(span) // stride + 1:,}, which should have "
        f"{stride:,} ({count:,} {FORMATS[code].name} and a header). It is cut off, or its headers are wrong. "
        "Copy it again from the delivery."
    )


def _readings(file: BinaryIO, binary: _BinaryHeader, size: int) -> Iterator[tuple[range, int, int]]:
    """Each way to take the binary header, likeliest first: the bytes of the traces, their samples and header size."""
    text_headers = binary["text_headers"] if binary["text_headers"] >= 0 else _count_text_headers(file, binary.end)
    firsts = [binary["first_trace"], binary.end + TEXT_BYTES * text_headers, binary.end]
    firsts = [first for first in firsts if binary.end <= first <= size]
    ends = [end for end in (size - TEXT_BYTES * binary["trailers"], size) if binary.end <= end <= size]
    extras = [n for n in (binary["trace_headers"], binary["wide_trace_headers"]) if 0 < n <= _MOST_TRACE_HEADERS]
    counts = [binary["wide_count"], binary["count"]]
    if binary["revision"] != 2:
        ends, extras, counts = ends[::-1], [0, *extras], counts[::-1]
    counts = [count for count in counts if count] or [0]
    for first, end, extra, count in dict.fromkeys(product(firsts, ends, [*extras, 0], counts)):
        yield range(first, end), count, HEADER_BYTES * (1 + extra)


def _count_text_headers(file: BinaryIO, start: int) -> int:
    """The number of extended text headers, where the binary header leaves it to their closing stanza."""
    file.seek(start)
    for count in range(1, _MOST_TEXT_HEADERS):
        if "((seg:endtext))" in "".join(_text(file.read(TEXT_BYTES)).lower().split()):
            return count
    return 0


def _text(block: bytes) -> str:
    ebcdic = block.count(0x40) > block.count(0x20)  # their spaces
    text = "".join(c if c.isprintable() else " " for c in block.decode("cp037" if ebcdic else "latin-1"))
    return "\n".join(text[i : i + TEXT_COLUMNS].rstrip() for i in range(0, len(text), TEXT_COLUMNS)).strip()


def _check_samples(traces: TraceFile) -> list[str]:
    """Refuse samples that cannot be in the format that the header states."""
    if traces.sample_format not in (IBM, FIXED_POINT):
        return []
    rows = np.unique(np.linspace(0, len(traces.starts) - 1, _PROBED_TRACES).astype(int))
    words = np.unique(traces.stored_bytes(rows).view(f"{traces.order}u4")[:100_000])
    cure = f"Say which they are in a --layout file: sample_format = {IEEE} for IEEE floats, {IBM} for IBM floats."
    if traces.sample_format == FIXED_POINT:
        if (words >> 24).any():
            raise InputError(
                f"{traces.path}: the header says fixed point with gain (format 4), but the samples are not: that "
                f"format starts each with a zero byte. They are probably floats. {cure}"
            )
        return []
    words = words[words & 0xFFFFFF != 0]
    unnormalised = np.count_nonzero(words & 0xF00000 == 0) / max(len(words), 1)
    if len(words) >= 500 and _UNNORMALISED_SHARE[0] < unnormalised < _UNNORMALISED_SHARE[1]:
        raise InputError(
            f"{traces.path}: the header says IBM floats, but {unnormalised:.0%} of the samples have a leading zero "
            f"digit, as IEEE floats have when they are taken for IBM. {cure}"
        )
    return []
