"""Says how each word of the trace headers varies, and what it might therefore be."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ingest.readers.layout import Word
from ingest.readers.trace_headers import TraceHeaders, standard_type, standard_words
from monitor.arrays import Floats

_MOST_TRACES = 100_000  # looked at to tell how a word varies
_COUNTS_TRACES, _BY_RECORD, _COUNTS_CHANNELS = (
    "counts the traces",
    "changes from record to record",
    "counts the channels",
)
_BY_COMPONENT, _BY_LEVEL = "takes a few values in turn", "varies within a record"


@dataclass(frozen=True)
class HeaderWord:
    """A word that is not 0 throughout. Its range is after its scalar, in the file's unit."""

    byte: int
    type: str
    name: str  # in the standard
    low: float
    high: float
    behaviour: str

    @property
    def varies(self) -> bool:
        return self.low != self.high


def describe_words(headers: TraceHeaders, shots: Floats) -> list[HeaderWord]:
    """Each word that is filled in, given the record number of each trace."""
    from segyio import tracefield

    names = {byte: name for name, byte in tracefield.keys.items()}
    words = []
    for byte in standard_words():
        if (values := headers.value(Word(byte=byte))).any():
            behaviour = _behaviour(values[:_MOST_TRACES], shots[:_MOST_TRACES]) if np.ptp(values) else "constant"
            low, high = float(values.min()), float(values.max())
            words.append(HeaderWord(byte, standard_type(byte), names.get(byte, ""), low, high, behaviour))
    return words


def _behaviour(values: Floats, shots: Floats) -> str:
    distinct = np.unique(values)
    within = pd.Series(values).groupby(shots).nunique().max()
    if within == 1:
        return _BY_RECORD
    if (np.diff(distinct) == 1).all() and len(distinct) > 4:
        return _COUNTS_TRACES if len(distinct) == len(values) else _COUNTS_CHANNELS
    return _BY_COMPONENT if len(distinct) <= 4 and len(values) >= 3 * len(distinct) else _BY_LEVEL


def depth_candidate(headers: TraceHeaders, shots: Floats) -> HeaderWord | None:
    """The word most likely to hold receiver depths: of those that vary within a record, the one that records share most."""
    words = [word for word in describe_words(headers, shots) if word.behaviour == _BY_LEVEL]
    return min(words, key=lambda word: (word.byte != 37, len(np.unique(headers.word(word.byte)))), default=None)


def component_candidate(words: list[HeaderWord]) -> HeaderWord | None:
    """A word that may mark the components."""
    return next((word for word in words if word.behaviour == _BY_COMPONENT and word.byte not in (69, 71)), None)
