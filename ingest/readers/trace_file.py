"""A run of traces, each a header and its samples: the body of a SEG-Y file, and the whole of an SU file."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from ingest.readers.layout import FIELDS, Layout
from ingest.readers.sample_formats import FORMATS, ByteOrder, decode
from ingest.readers.scan import check_size, not_finite_notes
from ingest.readers.trace_headers import HEADER_BYTES, SAMPLE_COUNT, TraceHeaders
from monitor.arrays import Integers, Traces
from monitor.errors import InputError
from monitor.text import open_input, plural

_BLOCK_BYTES = 1 << 18  # small enough to be decoded within the processor's cache
_SCAN_BYTES = 1 << 22
_TRACE_CODE = slice(28, 30)


@dataclass(frozen=True)
class TraceFile:
    """Where each trace lies in a file, and how its samples are stored."""

    path: Path
    order: ByteOrder
    sample_format: int
    header_bytes: int
    starts: Integers
    counts: Integers

    @property
    def sample_count(self) -> int:
        return int(self.counts.max())

    def scan(self) -> tuple[NDArray[np.uint8], list[str]]:
        """The header bytes [byte, trace], and notes on the samples."""
        # Most bytes are 0 in every trace. Their rows are never written, and so take no memory.
        headers = np.zeros((self.header_bytes, len(self.starts)), np.uint8)
        for place, block in self._blocks(np.arange(len(self.starts)), _SCAN_BYTES):
            used = np.flatnonzero(block[:, : self.header_bytes].max(axis=0))
            headers[used, place] = block[:, used].T
        floats = FORMATS[self.sample_format].kind == "f"
        notes = list(not_finite_notes(self.read, len(self.starts), self.sample_count) if floats else ())
        if (garbled := self._garbled(headers)).any():
            headers[np.ix_(headers.any(axis=1), garbled)] = 0
            headers[_TRACE_CODE, garbled] = 0xFF  # -1, "other"
            notes.append(f"Not used: {plural(garbled.sum(), 'garbled header')}, from trace {garbled.argmax() + 1} on.")
        if self.counts.min() < self.sample_count:
            notes.append(f"Traces have {self.counts.min()} to {self.sample_count} samples; the short ones get zeros.")
        return headers, notes

    def _garbled(self, headers: NDArray[np.uint8]) -> NDArray[np.bool_]:
        """Which headers give a sample count that is neither 0, the true one, nor the first trace's."""
        stated = TraceHeaders(headers, self.order).word(SAMPLE_COUNT, "uint16")
        return np.asarray((stated != 0) & (stated != self.counts % 2**16) & (stated != stated[0]))

    def read(self, rows: Integers) -> Traces:
        """The samples of some traces."""
        rows = np.asarray(rows, np.int64)
        samples = np.zeros((len(rows), self.sample_count), FORMATS[self.sample_format].exact)
        for place, block in self._blocks(rows, _BLOCK_BYTES):
            values = decode(block[:, self.header_bytes :], self.sample_format, self.order)
            samples[place, : values.shape[1]] = values
        return samples

    def stored_bytes(self, rows: Integers) -> NDArray[np.uint8]:
        """The samples of some traces as the file stores them, end to end."""
        return np.concatenate([block[:, self.header_bytes :].ravel() for _, block in self._blocks(rows, _BLOCK_BYTES)])

    def _blocks(self, rows: Integers, size: int) -> Iterator[tuple[slice, NDArray[np.uint8]]]:
        """The bytes [trace, byte] of the traces, a few of equal length at a time, each with its place in `rows`."""
        starts = self.starts[rows]
        lengths = self.header_bytes + self.counts[rows] * FORMATS[self.sample_format].size
        with open_input(self.path) as file:
            for begin, end in _runs(np.diff(lengths) != 0, len(rows)):
                length = int(lengths[begin])
                step = max(1, size // length)
                for first in range(begin, end, step):
                    place = slice(first, min(first + step, end))
                    block = np.empty((place.stop - first, length), np.uint8)
                    for low, high in _runs(np.diff(starts[place]) != length, len(block)):
                        file.seek(starts[first + low])
                        if file.readinto(block[low:high]) != (high - low) * length:  # type: ignore[attr-defined]
                            raise InputError(f"{self.path}: the file shrank as it was read. Wait until it is copied.")
                    yield place, block


def _runs(breaks: NDArray[np.bool_], count: int) -> Iterator[tuple[int, int]]:
    edges = [0, *(np.flatnonzero(breaks) + 1).tolist(), count] if count else []
    return pairwise(edges)


def stated_count(file: BinaryIO, start: int, order: ByteOrder) -> int:
    """The number of samples that the header of the trace at `start` states."""
    file.seek(start + SAMPLE_COUNT - 1)
    return int.from_bytes(file.read(2), "big" if order == ">" else "little")


def locate_traces(
    path: Path, file: BinaryIO, span: range, count: int, order: ByteOrder, sample_format: int, header_bytes: int
) -> TraceFile | None:
    """The traces that fill the bytes `span` exactly, if there is a way to fill them.

    They have `count` samples each, or else each as many as its own header states. A file's size may fit both by chance,
    so the traces' own counts go first if the second trace is where the first one's count puts it.
    """
    size = FORMATS[sample_format].size
    own = stated_count(file, span.start, order)
    for candidate in (own, count):
        stride = header_bytes + candidate * size
        if not candidate or not len(span) or len(span) % stride:
            continue
        probes = span[::stride][:: max(1, len(span) // stride // 16)]
        if all(stated_count(file, start, order) == own for start in (*probes, span.stop - stride)):
            return _even(path, span, candidate, order, sample_format, header_bytes)

    starts, counts, start = [], [], span.start
    while start + header_bytes < span.stop and (own := stated_count(file, start, order)):
        starts.append(start)
        counts.append(own)
        check_size(path, len(starts), own)
        start += header_bytes + own * size
    if starts and start == span.stop:
        return TraceFile(path, order, sample_format, header_bytes, np.array(starts), np.array(counts))
    if count and len(span) and len(span) % (header_bytes + count * size) == 0:
        return _even(path, span, count, order, sample_format, header_bytes)
    return None


def _even(path: Path, span: range, count: int, order: ByteOrder, sample_format: int, header_bytes: int) -> TraceFile:
    stride = header_bytes + count * FORMATS[sample_format].size
    check_size(path, len(span) // stride, count)
    starts = np.arange(span.start, span.stop, stride)
    return TraceFile(path, order, sample_format, header_bytes, starts, np.broadcast_to(count, starts.shape))


def check_layout(path: Path, layout: Layout, header_bytes: int = HEADER_BYTES) -> None:
    """Refuse a layout that reaches past the end of the trace header."""
    for name in FIELDS:
        if word := getattr(layout, name):
            size = 4 if word.type in (None, "ibm") else np.dtype(word.type).itemsize
            if (last := max(word.byte + size - 1, (word.scalar or 0) + 1)) > header_bytes:
                raise InputError(
                    f"{path}: the layout's [{name}] reaches byte {last}, but a trace header has {header_bytes} bytes. "
                    "Count bytes from 1 at the start of each trace header."
                )


def stated_intervals(headers: TraceHeaders) -> dict[str, float]:
    """The sample intervals that the trace headers state, by the place of each."""
    values, first = np.unique(headers.intervals(), return_index=True)
    stated = sorted((int(row), float(value)) for row, value in zip(first, values, strict=True) if value)
    return {f"the header of trace {row + 1}": value for row, value in stated[:3]}
