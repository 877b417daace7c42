"""The words of a SEG-Y trace header, and the fields that are taken from them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ingest.readers.layout import FIELDS, LENGTH_FIELDS, Layout, Word
from ingest.readers.sample_formats import IBM, ByteOrder, decode
from monitor.arrays import Floats

HEADER_BYTES = 240
ELEVATION_SCALAR, COORDINATE_SCALAR, TIME_SCALAR = 69, 71, 215
SAMPLE_COUNT, SAMPLE_INTERVAL = 115, 117

STANDARD_BYTES = {
    "shot": 9,
    "source_point": 17,
    "component": 29,
    "offset": 37,
    "receiver_elevation": 41,
    "source_elevation": 45,
    "source_depth": 49,
    "water_depth": 61,
    "source_x": 73,
    "source_y": 77,
    "receiver_x": 81,
    "receiver_y": 85,
    "coordinate_units": 89,
    "delay": 109,
}
STACK_BYTES = {"cdp": 21, "x": 181, "y": 185, "inline": 189, "crossline": 193}

# Trace header extension 1 of revision 2 repeats these fields in eight bytes. Where they are not 0, they prevail.
_EXTENSION_NAME = "SEG00001"
_EXTENDED_BYTES = {
    "shot": 17,
    "receiver_elevation": 33,
    "source_elevation": 49,
    "source_depth": 57,
    "source_x": 97,
    "source_y": 105,
    "receiver_x": 113,
    "receiver_y": 121,
    "offset": 129,
}
_EXTENDED_INTERVAL = 145

_FOUR_BYTE_WORDS = (
    *range(1, 29, 4),
    *range(37, 69, 4),
    *range(73, 89, 4),
    *range(181, 201, 4),
    205,
    219,
    225,
    233,
    237,
)
_TIME_SCALARS = (1, 10, 100, 1000, 10000)


def standard_type(byte: int) -> str:
    """The type that the standard gives to the word at `byte`."""
    return "int32" if byte in _FOUR_BYTE_WORDS or byte > HEADER_BYTES else "int16"


def standard_scalar(byte: int) -> int | None:
    """The byte of the scalar that the standard applies to the word at `byte`."""
    for scalar, words in ((ELEVATION_SCALAR, (41, 65)), (COORDINATE_SCALAR, (73, 85)), (TIME_SCALAR, (95, 113))):
        if words[0] <= byte <= words[1]:
            return scalar
    return None


def standard_words() -> list[int]:
    """The first byte of each word of the standard header."""
    return [byte for byte in range(1, HEADER_BYTES, 2) if byte - 2 not in _FOUR_BYTE_WORDS]


def displaced_fields(layout: Layout) -> list[str]:
    """The measures whose standard word the layout gives to a field, so that it no longer holds them as it stands."""
    taken = {word.byte for name in FIELDS if (word := getattr(layout, name))}
    return [name for name in (*LENGTH_FIELDS, "delay") if STANDARD_BYTES.get(name) in taken]


@dataclass(frozen=True)
class TraceHeaders:
    """All trace headers of a file, as bytes [byte, trace]."""

    raw: NDArray[np.uint8]
    order: ByteOrder
    has_time_scalar: bool = True  # Seismic Unix has other uses for the last 60 bytes

    def word(self, byte: int, type_name: str | None = None) -> Floats:
        """The word that starts at `byte`, counted from 1, of each trace."""
        type_name = type_name or standard_type(byte)
        stored = np.dtype("uint32" if type_name == "ibm" else type_name).newbyteorder(self.order)
        raw = np.ascontiguousarray(self.raw[byte - 1 : byte - 1 + stored.itemsize].T)
        with np.errstate(invalid="ignore"):
            return (decode(raw, IBM, self.order) if type_name == "ibm" else raw.view(stored))[:, 0].astype(np.float64)

    def value(self, word: Word) -> Floats:
        """A word with its scalar, scale and sign applied."""
        values = self.word(word.byte, word.type)
        if byte := standard_scalar(word.byte) if word.scalar is None and word.scale is None else word.scalar:
            scalar = self.word(byte, "int16")
            if byte == TIME_SCALAR:  # unassigned in revision 0, where it may hold anything
                scalar = np.where(np.isin(np.abs(scalar), _TIME_SCALARS) & self.has_time_scalar, scalar, 1)
            values = values * np.maximum(scalar, 1) / np.maximum(-scalar, 1)
        with np.errstate(over="ignore"):
            return values * (word.scale or 1) * word.sign

    def fields(self, layout: Layout) -> pd.DataFrame:
        """A row per trace, and a column for each field that the layout or else the standard places."""
        fields = {name: self.value(Word(byte=byte)) for name, byte in STANDARD_BYTES.items()}
        if self._extended:
            for name, byte in _EXTENDED_BYTES.items():
                wide = self.word(HEADER_BYTES + byte, "int64" if name == "shot" else "float64")
                fields[name] = np.where(wide != 0, wide, fields[name])
        fields |= {name: np.full(self.raw.shape[1], np.nan) for name in displaced_fields(layout)}
        fields |= {name: self.value(word) for name in FIELDS if (word := getattr(layout, name))}
        fields["delay"] = fields["delay"] / 1e3
        return pd.DataFrame(fields, copy=False)

    def intervals(self) -> Floats:
        """The sample interval that each trace states, in seconds, or 0."""
        microseconds = self.word(SAMPLE_INTERVAL, "uint16")
        if self._extended:
            wide = self.word(HEADER_BYTES + _EXTENDED_INTERVAL, "float64")
            microseconds = np.where(wide > 0, wide, microseconds)
        return microseconds / 1e6

    @property
    def _extended(self) -> bool:
        name = self.raw[2 * HEADER_BYTES - len(_EXTENSION_NAME) : 2 * HEADER_BYTES, 0].tobytes()
        return name in (_EXTENSION_NAME.encode("ascii"), _EXTENSION_NAME.encode("cp037"))
