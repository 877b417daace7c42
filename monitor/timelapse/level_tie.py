"""What the baseline's PP reflection says about errors in the overburden's gamma.

Rays of one slowness share their way down and their reflection coefficient, so every level should find the same one.
Where multiples and the overburden's own reflections are strong the levels disagree in shape too, and count for little.
"""

from dataclasses import dataclass

import numpy as np

from monitor.arrays import Flags, Floats, Sparse
from monitor.timelapse.changes import Changes
from monitor.timelapse.spectral_rows import grouping

SLOWNESS_BINS = 6
RISE_BIN = 0.02  # s
LEAST_RISE = 0.5  # dominant periods, one way; nearer the reservoir the direct wave is in the way
PLACE_TO_PLACE = 0.04  # share by which one row's reflection differs from the next, noise apart
LEAST_ERROR = 0.015  # of a stack's strength
# A bed just above the reservoir adds its echo to the reflection at the levels above it, and not at those below. That
# step must not pass for gamma. Such beds may lie at these heights, s; the echo of a higher one misses the reflection.
ECHO_HEIGHTS, ECHO_SD_BY_INTERFERENCE = (0.0175, 0.035, 0.0525, 0.07), 0.4
USUAL_INTERFERENCE, MOST_INTERFERENCE = 0.25, 0.4  # the first is that of a finely layered overburden


@dataclass(frozen=True)
class LevelTie:
    """The baseline's reflection, stacked by slowness and by height above the reservoir."""

    used: Flags  # [row]
    mean: Sparse  # [stack, used row]
    alike: Sparse  # [slowness, stack]
    log_gain: Floats  # [stack], against the others of its slowness
    above_echo: Floats  # [stack, echo height], the share of its rows that lie higher
    unlikeness: Floats  # [stack]: the rms of what the others' waveform leaves of it, over that of what it explains

    @classmethod
    def of(cls, changes: Changes, dominant: float) -> "LevelTie | None":
        """None if no two heights can be compared."""
        used = ~changes.converted & (changes.rise > LEAST_RISE / dominant)
        if not used.any():
            return None
        rows = changes.take(used)
        slowness = SLOWNESS_BINS * rows.slowness / (1.001 * rows.slowness.max() + 1e-12)
        bins = grouping(slowness, rows.rise / RISE_BIN)
        alike = grouping(slowness[bins.indices[bins.indptr[:-1]]])
        if alike.shape[0] == alike.shape[1]:
            return None

        weights = 1 / (rows.variance.astype(float) + PLACE_TO_PLACE**2 * np.mean(np.abs(rows.baseline) ** 2))
        total = bins @ weights
        stacks = bins @ (weights * rows.baseline) / (total + 1e-30)
        common = alike.T @ (alike @ stacks)
        others = common - stacks
        match, power, pilot, shared, whole = (
            (total * (a * b.conj()).real).sum(axis=1)
            for a, b in ((stacks, others), (stacks, stacks), (others, others), (stacks, common), (common, common))
        )
        likeness = np.clip(match / np.sqrt(power * pilot + 1e-60), 1e-3, 1)
        overall = weights.sum(axis=1)
        mean = (bins * overall / (bins @ overall)[:, None]).tocsr()
        log_gain = np.log(np.maximum(shared / (whole + 1e-60), 1e-6))
        return cls(
            used, mean, alike, log_gain, mean @ (rows.rise[:, None] > ECHO_HEIGHTS), np.sqrt(1 / likeness**2 - 1)
        )

    @property
    def interference(self) -> float:
        """The share of a typical level's reflection that the overburden model does not explain."""
        return min(float(np.median(self.unlikeness)), MOST_INTERFERENCE)

    def fit(self, patterns: Floats) -> tuple[Floats, Floats]:
        """Mean and covariance of unknowns with a unit prior; `patterns` [row, unknown] gives each row's log gain."""
        # Of other arrivals, what is unlike the reflection could as well have been like it, and passed for a gain.
        # Where there are few, stacks differ because the reservoir does, and that leaves their strength nearly alone.
        distrust = min(self.interference / USUAL_INTERFERENCE, 1.0)
        trust = 1 / (LEAST_ERROR**2 + (distrust * self.unlikeness) ** 2)
        alike, wanted = self.alike, slice(patterns.shape[1])
        echoes = ECHO_SD_BY_INTERFERENCE * self.interference * self.above_echo
        table = np.column_stack([self.mean @ patterns[self.used], echoes, self.log_gain])
        table -= alike.T @ (alike @ (trust[:, None] * table) / (alike @ trust)[:, None])  # each slowness has its own R
        normal = table.T @ (trust[:, None] * table)
        covariance = np.linalg.inv(normal[:-1, :-1] + np.eye(len(normal) - 1))
        return (covariance @ normal[:-1, -1])[wanted], covariance[wanted, wanted]
