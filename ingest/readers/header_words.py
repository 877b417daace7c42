"""Says how each word of the trace headers varies, what it is taken for, and why."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ingest.readers.layout import FIELDS, LEVEL_FIELDS, Layout, Word
from ingest.readers.trace_headers import (
    COORDINATE_SCALAR,
    ELEVATION_SCALAR,
    SAMPLE_COUNT,
    SAMPLE_INTERVAL,
    STANDARD_BYTES,
    TIME_SCALAR,
    TraceHeaders,
    standard_type,
    standard_words,
)
from monitor.arrays import Floats

_MOST_TRACES = 100_000  # looked at to tell how a word varies
_MOST_COMPONENTS = 4
_COUNTS_TRACES, _COUNTS_CHANNELS, _BY_RECORD = "counts the traces", "counts the channels", "changes by record"
_BY_COMPONENT, _BY_LEVEL = "takes a few values in turn", "varies within a record"
_OFTEN_MISUSED = ("offset", "source_elevation", "source_depth")
_SETTINGS = {
    ELEVATION_SCALAR: "elevation_scalar",
    COORDINATE_SCALAR: "coordinate_scalar",
    TIME_SCALAR: "time_scalar",
    SAMPLE_COUNT: "sample_count",
    SAMPLE_INTERVAL: "sample_interval",
}


@dataclass(frozen=True)
class HeaderWord:
    """A word that is not 0 throughout. Its range is after its scalar, in the file's unit."""

    byte: int
    type: str
    name: str  # in the standard
    low: float
    high: float
    behaviour: str
    field: str | None  # that it is taken for
    reason: str
    guessed: bool = False  # it is not used until a layout names it

    @property
    def varies(self) -> bool:
        return self.low != self.high


def describe_words(headers: TraceHeaders, shots: Floats, layout: Layout) -> list[HeaderWord]:
    """Each word that is filled in, given the record number of each trace."""
    from segyio import tracefield

    names = {byte: name for name, byte in tracefield.keys.items()}
    named = {word.byte: (name, word) for name in FIELDS if (word := getattr(layout, name))}
    replaced = {name for name, _ in named.values()}
    replaced |= set(LEVEL_FIELDS) if replaced & set(LEVEL_FIELDS) else set()
    standard = _SETTINGS | {byte: name for name, byte in STANDARD_BYTES.items() if name not in replaced}
    words = []
    for byte in sorted({*standard_words(), *named}):
        field, word = named.get(byte, (standard.get(byte), Word(byte=byte)))
        if (values := np.nan_to_num(headers.value(word))).any():
            low, high = float(values.min()), float(values.max())
            behaviour = _behaviour(values[:_MOST_TRACES], shots[:_MOST_TRACES]) if low < high else "constant"
            reason = "the layout says so" if byte in named else "the standard says so" if field else ""
            kind = word.type or standard_type(byte)
            words.append(HeaderWord(byte, kind, names.get(byte, ""), low, high, behaviour, field, reason))

    taken = {word.field: word for word in words}
    if not replaced & set(LEVEL_FIELDS) and not any(taken[name].varies for name in LEVEL_FIELDS if name in taken):
        _guess(words, "depth", _BY_LEVEL, "byte 41 never changes, and this varies as depths would")
    if "component" not in taken or not taken["component"].varies:
        _guess(words, "component", _BY_COMPONENT, "byte 29 marks no components, and this could")
    return words


def _behaviour(values: Floats, shots: Floats) -> str:
    distinct = np.unique(values)
    if pd.Series(values).groupby(shots).nunique().max() == 1:
        return _BY_RECORD
    if len(distinct) > _MOST_COMPONENTS and (np.diff(distinct) == 1).all():
        return _COUNTS_TRACES if len(distinct) == len(values) else _COUNTS_CHANNELS
    return _BY_COMPONENT if len(distinct) <= min(_MOST_COMPONENTS, len(values) / 3) else _BY_LEVEL


def _guess(words: list[HeaderWord], field: str, behaviour: str, reason: str) -> None:
    """Mark the first spare word that behaves as the field would. Depths often go in the words of the source."""
    spare = [word for word in words if word.behaviour == behaviour and word.field in (None, *_OFTEN_MISUSED)]
    if word := min(spare, key=lambda word: word.field is None, default=None):
        words[words.index(word)] = replace(word, field=field, reason=reason, guessed=True)
