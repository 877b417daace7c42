import dataclasses

import numpy as np
import pytest

from monitor.errors import NotPossible
from monitor.timelapse.changes import measure_changes
from monitor.timelapse.reflections import Reflections
from monitor.timelapse.shear_drift import shear_drift
from tests.timelapse.planted_gathers import DEPTHS, OVERBURDEN, planted_gather, reflections_of

OFFSETS = (150, 250, 350, 450, 550)
PAIRS = np.column_stack([np.arange(5), 14 - np.arange(5)])


@pytest.fixture(scope="module")
def baseline():
    return reflections_of([planted_gather(offset, number=number) for number, offset in enumerate(OFFSETS)])


@pytest.fixture(scope="module")
def repeat():
    """Other numbers in another order, other sources and sampling, and everything a little out of place."""
    how = {"depths": DEPTHS + 1.5, "dt": 0.001}
    return reflections_of([planted_gather(offset + 3, number=14 - n, **how) for n, offset in enumerate(OFFSETS)])


def changes_of(baseline, monitor, pairs=PAIRS, drift=0.0):
    return measure_changes(baseline, monitor, pairs, drift, OVERBURDEN.dominant, OVERBURDEN.wavelength)


def test_a_planted_change_is_all_that_is_left_of_two_unlike_surveys(baseline, repeat):
    monitor = dataclasses.replace(repeat, spectra=repeat.spectra + np.complex64(0.02j) * ~repeat.converted[:, None])
    changes = changes_of(baseline, monitor)
    assert changes.fold.sum() == len(baseline)
    assert np.quantile(np.abs(changes.spectra - 0.02j * ~changes.converted[:, None]), 0.9) < 0.002
    cells = changes.by_cell(20.0).groupby("mode").agg({"change": "median", "fold": "sum"})
    assert cells["change"].to_numpy() == pytest.approx([0.02, 0], abs=0.002)
    assert list(cells["fold"]) == [len(baseline) / 2] * 2


def test_more_shots_on_the_same_ground_add_fold_and_no_rows(baseline, repeat):
    def doubled(rows):
        return Reflections.join([rows, dataclasses.replace(rows, shot=rows.shot + 100)])

    once, twice = (
        changes_of(baseline, repeat),
        changes_of(doubled(baseline), doubled(repeat), np.r_[PAIRS, PAIRS + 100]),
    )
    np.testing.assert_array_equal(twice.fold, 2 * once.fold)
    np.testing.assert_allclose(twice.variance, once.variance / 2, rtol=1e-4)


def test_a_wild_trace_counts_for_little(baseline, repeat):
    wild = np.float32(3) * ((repeat.depth == DEPTHS[20] + 1.5) & (repeat.shot == 14))[:, None]
    changes = changes_of(baseline, dataclasses.replace(repeat, spectra=repeat.spectra + wild))
    assert changes.by_cell(200.0)["change"].max() < 0.002


def test_a_survey_with_one_component_leaves_pp_alone(baseline, repeat):
    assert not changes_of(baseline, repeat.take(~repeat.converted)).converted.any()


def test_surveys_with_no_level_in_common_are_refused(baseline, repeat):
    with pytest.raises(NotPossible, match="same levels"):
        changes_of(baseline.take(baseline.depth < 600), repeat.take(repeat.depth > 700))


@pytest.mark.parametrize("drift", [0.0, 0.12, -0.07])
def test_an_error_in_the_shear_velocities_is_found_and_taken_out(baseline, repeat, drift):
    turn = np.exp(-2j * np.pi * drift * np.outer(baseline.rise * baseline.converted, baseline.frequency))
    late = dataclasses.replace(baseline, spectra=(baseline.spectra * turn).astype(np.complex64))
    assert shear_drift(late.take(late.converted), OVERBURDEN.dominant) == pytest.approx(drift, abs=0.005)
    mended, true = (
        changes.baseline for changes in (changes_of(late, repeat, drift=drift), changes_of(baseline, repeat))
    )
    assert np.median(np.abs(mended - true)) < 1e-3


def test_a_hair_of_difference_in_the_wavelength_does_not_regroup_rows_at_map_coordinates(baseline, repeat):
    far = [dataclasses.replace(rows, y=rows.y + 5e6) for rows in (baseline, repeat)]
    first, second = (measure_changes(*far, PAIRS, 0.0, 36.0, wavelength) for wavelength in (86.0, 86.0002))
    np.testing.assert_array_equal(first.fold, second.fold)
