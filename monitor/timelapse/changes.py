"""The change in the reservoir's PP and PS reflections between two surveys, gathered by place and angle."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from monitor.arrays import Complexes, Floats, Integers
from monitor.errors import NotPossible
from monitor.timelapse.pairing import LEVEL_TOLERANCE, pair_nearest
from monitor.timelapse.reflections import Reflections
from monitor.timelapse.spectral_rows import SpectralRows, excess_variance, grouping

APART = 1e6  # m; puts traces of different shots and modes out of each other's reach
PLACE_BIN = 0.25  # wavelengths
SINE_BIN = 0.04  # of the angle of incidence


@dataclass(frozen=True)
class Changes(SpectralRows):
    """Monitor less baseline. A row stacks the traces of one mode that reflect near one point at nearly one angle."""

    baseline: Complexes  # the reflection itself
    fold: Integers

    def by_cell(self, cell: float) -> pd.DataFrame:
        """For each map cell and mode: the fold, and the rms of the baseline's reflection, its change and the noise."""
        column, row = np.rint(self.x / cell), np.rint(self.y / cell)
        adding, weights = grouping(self.converted, row, column), 1 / self.variance.astype(float)
        first, total = adding.indices[adding.indptr[:-1]], adding @ weights.sum(axis=1)
        powers = {"baseline": np.abs(self.baseline) ** 2, "change": np.abs(self.spectra) ** 2}
        sums = {name: (weights * power).sum(axis=1) for name, power in powers.items()} | {
            "noise": (weights > 0).sum(axis=1)
        }
        return pd.DataFrame(
            {"x": column[first] * cell, "y": row[first] * cell, "mode": np.where(self.converted[first], "PS", "PP")}
            | {"fold": (adding @ self.fold).astype(int)}
            | {name: np.sqrt(adding @ values / total) for name, values in sums.items()}
        )


def pair_rows(baseline: Reflections, monitor: Reflections, shots: Integers) -> tuple[Integers, Integers]:
    """The rows that repeat each other, given the gathers' numbers [pair, (baseline, monitor)]."""
    places, kept = [], []
    for rows, numbers in zip((baseline, monitor), shots.T, strict=True):
        paired, order = np.flatnonzero(np.isin(rows.shot, numbers)), np.argsort(numbers)
        pair = order[np.searchsorted(numbers[order], rows.shot[paired])]
        places.append(APART * (2 * pair + rows.converted[paired]) + rows.depth[paired])
        kept.append(paired)
    first, second = pair_nearest(places[0], places[1], LEVEL_TOLERANCE)
    return kept[0][first], kept[1][second]


def measure_changes(
    baseline: Reflections,
    monitor: Reflections,
    shots: Integers,
    drift: float,
    dominant: float,
    wavelength: float,
) -> Changes:
    """Subtract paired traces, take the `shear_drift` out of the converted ones, and stack them."""
    first, second = pair_rows(baseline, monitor, shots)
    shared = np.isfinite(baseline.variance[first] + monitor.variance[second]).any(axis=1)
    if not shared.any():
        raise NotPossible("no repeated shot has a reflection from the reservoir at the same levels in both surveys")
    parts = []
    for converted in np.unique(baseline.converted[first[shared]]):
        mode = shared & (baseline.converted[first] == converted)
        before, after = baseline.take(first[mode]), monitor.take(second[mode])
        in_step = np.exp(2j * np.pi * converted * drift * np.outer(before.rise, before.frequency)).astype(np.complex64)
        change, variance = (after.spectra - before.spectra) * in_step, before.variance + after.variance
        traces = Changes(
            before.frequency,
            before.converted,
            (before.x + after.x) / 2,
            (before.y + after.y) / 2,
            before.slowness,
            before.rise,
            before.shear_loss,
            change,
            variance + _roughness(change, variance, before.shot),
            before.spectra * in_step,
            np.ones(len(before), int),
        )
        parts.append(_stack(traces, PLACE_BIN * wavelength, SINE_BIN / (dominant * wavelength)))
    return Changes.join(parts)


def _roughness(change: Complexes, variance: Floats, shot: Integers) -> Floats:
    """Variance beyond the ambient noise, from how each trace differs from the more alike of its two neighbours.

    Neighbouring levels see nearly the same change, but not the same tube wave or remnant of the direct wave.
    """
    pooled, gap = (variance[1:] + variance[:-1]) / 2, np.full((1, 1), np.nan, np.float32)
    with np.errstate(invalid="ignore"):  # neighbours need not share a frequency
        steps = excess_variance(np.diff(change, axis=0) / np.sqrt(np.float32(2)), pooled)
    steps[np.diff(shot) != 0] = np.nan
    return np.nan_to_num(np.fmin(np.r_[gap, steps], np.r_[steps, gap]))


def _stack(traces: Changes, place_bin: float, slowness_bin: float) -> Changes:
    """Weighted means within bins, whose number is set by the ground that is lit and not by the number of shots."""
    adding = grouping(*traces.squares(place_bin), traces.slowness / slowness_bin)
    weights = 1 / traces.variance
    total, overall = adding @ weights, weights.sum(axis=1, dtype=float)
    means = {
        name: adding @ (overall * getattr(traces, name)) / (adding @ overall)
        for name in ("x", "y", "slowness", "rise", "shear_loss")
    }
    variance = np.divide(1, total, out=np.full_like(total, np.inf), where=total > 0)
    spectra, baseline = (
        adding @ (weights * values) * np.where(total > 0, variance, 0) for values in (traces.spectra, traces.baseline)
    )
    fold = np.diff(adding.indptr)
    converted = np.full(len(fold), traces.converted[0])
    return Changes(
        traces.frequency, converted, spectra=spectra, variance=variance, baseline=baseline, fold=fold, **means
    )
