"""Rows of short spectra, each tied to the place where its wave met the reservoir."""

import dataclasses
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import scipy

from monitor.arrays import Complexes, Flags, Floats, Integers, Sparse


@dataclass(frozen=True)
class SpectralRows:
    """Every array but `frequency` runs over rows. Spectra are in units of the reflection coefficient."""

    frequency: Floats
    converted: Flags  # PS, not PP
    x: Floats  # of the reflection point
    y: Floats
    slowness: Floats  # horizontal, s/m
    rise: Floats  # the receiver's height above the reservoir, as one-way vertical P time, s
    shear_loss: Floats  # kappa times time of the S leg, s, as corrected for; 0 for PP
    spectra: Complexes  # [row, frequency], with time zero at the reservoir's top
    variance: Floats  # of each complex value; infinite outside the recorded band

    def __len__(self) -> int:
        return len(self.x)

    @property
    def arrays(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Any]) -> Self:
        return cls(**{field.name: arrays[field.name] for field in dataclasses.fields(cls)})

    @classmethod
    def join(cls, parts: Iterable[Self]) -> Self:
        """All rows of one or more parts that share their frequencies."""
        arrays = [part.arrays for part in parts]
        rows = {name: np.concatenate([part[name] for part in arrays]) for name in arrays[0] if name != "frequency"}
        return cls(frequency=arrays[0]["frequency"], **rows)

    def squares(self, width: float) -> tuple[Floats, Floats]:
        """Keys for `grouping` by squares `width` m wide.

        They count from the rows' own corner: from a distant origin, the least change of width would move them all.
        """
        return (self.y - self.y.min()) / width, (self.x - self.x.min()) / width

    def take(self, rows: Integers | Flags) -> Self:
        return dataclasses.replace(self, **{name: v[rows] for name, v in self.arrays.items() if name != "frequency"})


def summing_matrix(group: Integers, count: int) -> Sparse:
    """The matrix [group, row] that adds up the rows of each of `count` groups."""
    rows = np.arange(len(group))
    return scipy.sparse.csr_array((np.ones(len(group), np.float32), (group, rows)), shape=(count, len(group)))


def grouping(*keys: Floats | Flags) -> Sparse:
    """The `summing_matrix` of the groups of rows whose keys have the same whole parts.

    >>> grouping(np.array([0.2, 1.5, 0.7])) @ np.array([1.0, 2.0, 4.0])
    array([5., 2.])
    """
    whole = [np.floor(key - np.floor(key.min())).astype(int) for key in map(np.asarray, keys, [float] * len(keys))]
    found, group = np.unique(np.ravel_multi_index(whole, [key.max() + 1 for key in whole]), return_inverse=True)
    return summing_matrix(group, len(found))


def excess_variance(residuals: Complexes, variance: Floats) -> Floats:
    """What must be added [row, 1] to each row's variance to account for its residuals, both [row, frequency]."""
    surplus = np.where(np.isfinite(variance), np.abs(residuals) ** 2 - variance, 0)
    excess = np.zeros((len(surplus), 1), np.float32)
    for _ in range(3):  # steps toward the most likely value
        total = variance + excess
        weights = (total.min(axis=1, keepdims=True) / total) ** 2
        excess = np.maximum((weights * surplus).sum(axis=1, keepdims=True) / weights.sum(axis=1, keepdims=True), 0)
    return excess
