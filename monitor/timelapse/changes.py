"""The change in the reservoir's PP and PS reflections between two surveys, gathered by shot and place."""

import dataclasses
from dataclasses import dataclass

import numpy as np

from monitor.arrays import Complexes, Floats, Integers
from monitor.errors import NotPossible
from monitor.timelapse.pairing import pair_nearest
from monitor.timelapse.reflections import Reflections
from monitor.timelapse.rise import RiseCorrection, fit_rise, summing_matrix

APART = 1e6  # m; puts traces of different shots and modes out of each other's reach
BIN = 0.25  # wavelengths


@dataclass(frozen=True)
class Changes(Reflections):
    """Monitor less baseline in `spectra`; a row stacks the traces of one shot and mode that reflect near one point."""

    baseline: Complexes  # the reflection itself
    fold: Integers


def pair_rows(
    baseline: Reflections, monitor: Reflections, shots: Integers, tolerance: float
) -> tuple[Integers, Integers]:
    """The rows that repeat each other, given gather numbers [pair, (baseline, monitor)] and a depth tolerance, m."""
    places, kept = [], []
    for rows, numbers in zip((baseline, monitor), shots.T, strict=True):
        paired = np.flatnonzero(np.isin(rows.shot, numbers))
        order = np.argsort(numbers)
        pair = order[np.searchsorted(numbers[order], rows.shot[paired])]
        places.append(APART * (2 * pair + rows.converted[paired]) + rows.depth[paired])
        kept.append(paired)
    first, second = pair_nearest(*places, tolerance)
    return kept[0][first], kept[1][second]


def excess_variance(residuals: Complexes, variance: Floats) -> Floats:
    """How much must be added to each row's variance [row, frequency] to account for its residuals; [row, 1]."""
    power, known = np.abs(residuals) ** 2, np.isfinite(variance)
    surplus, excess = np.where(known, power - variance, 0), np.zeros((len(power), 1), np.float32)
    for _ in range(3):  # towards the most likely value
        total = variance + excess
        weights = (total.min(axis=1, keepdims=True) / total) ** 2
        excess = np.maximum((weights * surplus).sum(axis=1, keepdims=True) / weights.sum(axis=1, keepdims=True), 0)
    return excess


def measure_changes(
    baseline: Reflections, monitor: Reflections, shots: Integers, tolerance: float, dominant: float, wavelength: float
) -> tuple[Changes, dict[bool, RiseCorrection]]:
    """Subtract paired traces, undo what the way up did to them, and stack them."""
    first, second = pair_rows(baseline, monitor, shots, tolerance)
    if not len(first):
        raise NotPossible(f"no paired shot lights the reservoir at levels within {tolerance:g} m in both surveys")
    parts, corrections = [], {}
    for converted in np.unique(baseline.converted[first]):
        mode = baseline.converted[first] == converted
        before, after = baseline.take(first[mode]), monitor.take(second[mode])
        correction = corrections[bool(converted)] = fit_rise(baseline.take(baseline.converted == converted), dominant)
        factor = correction.factor(before.rise, before.frequency)
        change, variance = (after.spectra - before.spectra) / factor, (before.variance + after.variance) / np.abs(factor) ** 2
        variance += _roughness(change, variance, before.shot)
        rows = dataclasses.replace(
            before, x=(before.x + after.x) / 2, y=(before.y + after.y) / 2, spectra=change, variance=variance
        )
        parts.append(_stack(rows, before.spectra / factor, BIN * wavelength))
    return Changes.join(parts), corrections


def _roughness(change: Complexes, variance: Floats, shot: Integers) -> Floats:
    """Variance beyond the ambient noise, from how each trace differs from the likelier of its two neighbours.

    Neighbouring levels see nearly the same change, but not the same tube wave, or remnant of the direct wave.
    """
    steps = excess_variance(np.diff(change, axis=0) / np.sqrt(2, dtype=np.float32), (variance[1:] + variance[:-1]) / 2)
    steps[np.diff(shot) != 0] = np.nan
    gap = np.full((1, 1), np.nan, np.float32)
    return np.nan_to_num(np.fmin(np.r_[gap, steps], np.r_[steps, gap]))


def _stack(rows: Reflections, baseline: Complexes, length: float) -> Changes:
    """Weighted means over runs of a shot's levels whose reflection points lie within one square, `length` m wide."""
    keys = np.column_stack([rows.shot, np.floor(rows.x / length), np.floor(rows.y / length)])
    starts = np.r_[True, np.diff(keys, axis=0).any(axis=1)]
    adding = summing_matrix(np.cumsum(starts) - 1, starts.sum())
    weights = 1 / rows.variance
    total, overall = adding @ weights, weights.sum(axis=1)
    means = {
        name: adding @ (overall * getattr(rows, name)) / (adding @ overall.astype(float))
        for name in ("depth", "x", "y", "slowness", "rise")
    }
    with np.errstate(divide="ignore", invalid="ignore"):
        spectra, baseline = (np.nan_to_num(adding @ (weights * values) / total) for values in (rows.spectra, baseline))
        return Changes(
            rows.frequency,
            rows.shot[starts],
            converted=rows.converted[starts],
            spectra=spectra,
            variance=1 / total,
            baseline=baseline,
            fold=np.diff(adding.indptr),
            **means,
        )
