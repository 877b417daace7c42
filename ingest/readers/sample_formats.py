"""The sample formats of SEG-Y revision 2.

segyio is not used here: it lacks formats 4, 7 and 15, and misreads IBM floats that are not normalised.
"""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from monitor.arrays import Traces

ByteOrder: TypeAlias = Literal["<", ">"]
ORDER_NAMES: dict[ByteOrder, str] = {">": "big-endian", "<": "little-endian"}

IBM, FIXED_POINT, IEEE = 1, 4, 5
_SIGN, _EXPONENT, _FRACTION = 0x8000_0000, 0x7F00_0000, 0x00FF_FFFF


@dataclass(frozen=True)
class SampleFormat:
    """How samples are stored, and the float type that holds them exactly."""

    name: str
    kind: str  # as NumPy has it
    size: int
    exact: type[np.float32] | type[np.float64]


FORMATS = {
    IBM: SampleFormat("IBM floats", "u", 4, np.float32),
    2: SampleFormat("32-bit integers", "i", 4, np.float64),
    3: SampleFormat("16-bit integers", "i", 2, np.float32),
    FIXED_POINT: SampleFormat("fixed point with gain", "u", 4, np.float64),
    IEEE: SampleFormat("IEEE floats", "f", 4, np.float32),
    6: SampleFormat("64-bit IEEE floats", "f", 8, np.float64),
    7: SampleFormat("24-bit integers", "i", 3, np.float32),
    8: SampleFormat("8-bit integers", "i", 1, np.float32),
    9: SampleFormat("64-bit integers", "i", 8, np.float64),
    10: SampleFormat("unsigned 32-bit integers", "u", 4, np.float64),
    11: SampleFormat("unsigned 16-bit integers", "u", 2, np.float32),
    12: SampleFormat("unsigned 64-bit integers", "u", 8, np.float64),
    15: SampleFormat("unsigned 24-bit integers", "u", 3, np.float32),
    16: SampleFormat("unsigned 8-bit integers", "u", 1, np.float32),
}


def decode(raw: NDArray[np.uint8], code: int, order: ByteOrder) -> Traces:
    """The samples held in the bytes [trace, byte].

    >>> decode(np.array([[0xC2, 0x76, 0xA0, 0x00]], np.uint8), IBM, ">")
    array([[-118.625]], dtype=float32)
    """
    stored = FORMATS[code]
    if stored.size == 3:
        padded = np.zeros((len(raw), raw.shape[1] // 3, 4), np.uint8)
        padded[..., slice(0, 3) if order == ">" else slice(1, 4)] = raw.reshape(len(raw), -1, 3)
        return (padded.view(f"{order}{stored.kind}4")[..., 0] >> 8).astype(stored.exact)
    values = raw.view(f"{order}{stored.kind}{stored.size}")
    if code == IBM:
        return _from_ibm(values.astype(np.uint32))
    if code == FIXED_POINT:  # a zero byte, the gain exponent, a sign bit and 15 bits of magnitude
        magnitude = np.ldexp((values & 0x7FFF).astype(np.float64), -((values >> 16) & 0xFF).astype(np.int32))
        return np.where(values & 0x8000, -magnitude, magnitude)
    return values.astype(stored.exact)


def _from_ibm(words: NDArray[np.uint32]) -> Traces:
    """sign * fraction * 2 ** (4 exponent - 280), in place.

    That power of two can be out of float32's range, but its square root is not. The root's bits are the word's own
    exponent bits, less a constant. Exponents below 7 give 0 either way.
    """
    samples = (words & _FRACTION).view(np.int32).astype(np.float32)
    root = words & _EXPONENT
    np.maximum(root, 7 << 24, out=root)
    root -= 13 << 23
    words &= _SIGN
    words |= root
    with np.errstate(over="ignore", under="ignore"):
        samples *= root.view(np.float32)
        samples *= words.view(np.float32)
    return samples
