"""What the baseline's PP reflection says about errors in the overburden's gamma.

Rays of one slowness share their way down and their reflection coefficient, so every level should find the same one.
Where multiples and the overburden's own reflections are strong the levels disagree in shape too, and count for little.
"""

import numpy as np

from monitor.arrays import Floats
from monitor.timelapse.changes import Changes
from monitor.timelapse.spectral_rows import grouping

SLOWNESS_BINS = 6
RISE_BIN = 0.02  # s
LEAST_ERROR = 0.04  # of a stack's strength, as the reservoir differs from place to place


def tie_levels(changes: Changes, patterns: Floats) -> tuple[Floats, Floats]:
    """Mean and covariance of unknowns with a unit prior, where `patterns` [row, unknown] gives each row's log gain."""
    rows, patterns = changes.take(~changes.converted), patterns[~changes.converted]
    count = patterns.shape[1]
    if not len(rows):
        return np.zeros(count), np.eye(count)
    slowness = SLOWNESS_BINS * rows.slowness / (1.001 * rows.slowness.max() + 1e-12)
    bins = grouping(slowness, rows.rise / RISE_BIN)
    alike = grouping(slowness[bins.indices[bins.indptr[:-1]]])

    weights = 1 / (rows.variance.astype(float) + LEAST_ERROR**2 * np.mean(np.abs(rows.baseline) ** 2))
    total = bins @ weights
    stacks = bins @ (weights * rows.baseline) / (total + 1e-30)
    others = alike.T @ (alike @ stacks) - stacks
    match, power, pilot = (
        (total * (a * b.conj()).real).sum(axis=1) for a, b in ((stacks, others), (stacks, stacks), (others, others))
    )
    likeness = np.clip(match / np.sqrt(power * pilot + 1e-60), 1e-3, 1)
    # What is unlike the other levels could as well have been like them, and passed for a gain.
    trust = 1 / (LEAST_ERROR**2 + 1 / likeness**2 - 1)

    common = others + stacks
    gain = (total * (stacks * common.conj()).real).sum(axis=1) / ((total * np.abs(common) ** 2).sum(axis=1) + 1e-60)
    overall = weights.sum(axis=1, keepdims=True)
    table = np.column_stack([bins @ (overall * patterns) / (bins @ overall), np.log(np.maximum(gain, 1e-6))])
    table -= alike.T @ (alike @ (trust[:, None] * table) / (alike @ trust)[:, None])  # each slowness has its own R
    normal = table.T @ (trust[:, None] * table)
    covariance = np.linalg.inv(normal[:count, :count] + np.eye(count))
    return covariance @ normal[:count, count], covariance
