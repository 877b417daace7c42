"""A least-squares fit of a few waves of known moveout to neighbouring levels, one frequency at a time."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from monitor.arrays import Complexes, Floats
from monitor.processing.shifts import delay_phases

_BLOCK = 40  # levels whose sums are taken in one matrix product
_CHUNK = 10_000  # levels times frequencies solved at once, which keeps the work in the processor's cache


@dataclass(frozen=True)
class Wave:
    """What one wave looks like along the well. Only differences between nearby levels matter."""

    delay: Floats  # [level], s
    motion: Floats  # [level, component], what each sensor records of a unit wave
    damping: float  # noise power over the wave's expected power; what two waves could both explain goes to the lower


class Neighbourhood:
    """Raised-cosine weights that sum each level with those around it, however they are spaced."""

    def __init__(self, position: Floats, half_width: Floats) -> None:
        self._blocks = []
        for first in range(0, len(position), _BLOCK):
            rows = slice(first, first + _BLOCK)
            distance = np.abs(position[rows, None] - position) / half_width[rows, None]
            near = np.flatnonzero((distance < 1).any(axis=0))
            columns = slice(near[0], near[-1] + 1)
            weights = np.cos(np.pi / 2 * np.minimum(distance[:, columns], 1)) ** 2
            self._blocks.append((rows, columns, weights.astype(np.float32)))

    @classmethod
    def of_levels(cls, position: Floats, count: int, least_width: float = 0.0) -> "Neighbourhood":
        """Windows that hold `count` levels, and are at least `least_width` wide in the units of `position`."""
        count = min(count, len(position))
        ordered = np.sort(position)
        first = np.searchsorted(ordered, position)[:, None] - np.arange(count)
        first = first.clip(0, len(position) - count)
        reach = np.maximum(position[:, None] - ordered[first], ordered[first + count - 1] - position[:, None])
        half_width = np.maximum(reach.min(axis=1) * (count + 1) / max(count - 1, 1), least_width / 2)
        return cls(position, np.maximum(half_width, np.finfo(np.float32).eps))

    def sum(self, values: np.ndarray) -> np.ndarray:
        """Weighted sums of real or complex values [level, ...], in single precision."""
        single = np.ascontiguousarray(values, np.complex64 if np.iscomplexobj(values) else np.float32)
        real = single.reshape(len(values), -1).view(np.float32)
        sums = np.empty_like(real)
        for rows, columns, weights in self._blocks:
            np.matmul(weights, real[columns], out=sums[rows])
        return sums.view(single.dtype).reshape(values.shape)


def fit_waves(
    spectra: Complexes, step: float, waves: Sequence[Wave], weights: Floats, around: Neighbourhood
) -> Complexes:
    """The spectrum [wave, level, frequency] with which each wave passes each level.

    `spectra` is [level, component, frequency], at frequencies `step` Hz apart from 0, and `weights` [level, component]
    is 0 for a trace that is to be passed over. Around each level, and at each frequency f, the amplitudes a minimise

        sum of weights |spectra - sum over waves of a motion exp(-2 pi i f delay)|^2 + sum over waves of damping |a|^2
    """
    motion = np.stack([wave.motion for wave in waves]).astype(np.float32)
    weighted = motion * weights.astype(np.float32)
    overlap = np.einsum("ilc,jlc->lij", weighted, motion)
    total = np.maximum(around.sum(weights.max(axis=1)), np.finfo(np.float32).eps)
    damping = np.array([wave.damping for wave in waves], np.float32)
    diagonal = around.sum(np.einsum("lii->li", overlap)) + total[:, None] * damping

    fitted = delay_phases(np.stack([wave.delay for wave in waves]), step, spectra.shape[-1])
    overlap = overlap.astype(np.complex64)  # NumPy is slow to multiply complex by real arrays
    width = max(_CHUNK // len(spectra), 8)
    for first in range(0, spectra.shape[-1], width):
        band = slice(first, first + width)
        phases = np.ascontiguousarray(fitted[..., band])
        back = phases.conj()
        projected = np.matmul(weighted.transpose(1, 0, 2), spectra[..., band].view(np.float32))
        right = [around.sum(back[i] * projected[:, i].view(np.complex64)) for i in range(len(waves))]
        upper = {
            (i, j): around.sum(back[i] * phases[j] * overlap[:, i, j, None])
            for i, j in combinations(range(len(waves)), 2)
        }
        for i, amplitude in enumerate(_solve(list(diagonal.T[..., None]), upper, right)):
            np.multiply(phases[i], amplitude, out=fitted[i, :, band])
    return fitted


def recorded(waves: Sequence[Wave], fitted: Complexes) -> Complexes:
    """What the sensors record [level, component, frequency] of waves with these spectra [wave, level, frequency]."""
    motion = np.stack([wave.motion for wave in waves], axis=-1).astype(np.float32)
    return np.matmul(motion, fitted.view(np.float32).transpose(1, 0, 2)).view(np.complex64)


def _solve(diagonal: list[Floats], upper: dict[tuple[int, int], Complexes], right: list[Complexes]) -> list[Complexes]:
    """Gaussian elimination of many small Hermitian systems at once: ten times as fast as LAPACK on each."""
    size = len(right)
    for i in range(size):
        inverse = (1 / diagonal[i]).astype(np.complex64)
        right[i] *= inverse
        for j in range(i + 1, size):
            below = upper[i, j].conj()
            right[j] -= below * right[i]
            upper[i, j] *= inverse
            diagonal[j] = diagonal[j] - (below * upper[i, j]).real
            below *= inverse
            for k in range(j + 1, size):
                upper[j, k] -= below * upper[i, k]
    for i, j in reversed(list(upper)):
        right[i] -= upper[i, j] * right[j]
    return right
