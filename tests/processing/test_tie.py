import numpy as np
import pytest
import scipy.signal

from monitor.errors import NotPossible
from monitor.processing.tie import resample, tie
from monitor.processing.wavelets import ricker

TIMES = 0.002 * np.arange(700)


def trace(times=TIMES, frequency=30, seed=0):
    arrivals, strengths = np.random.default_rng(seed).uniform([0.05, -1], [1.35, 1], (150, 2)).T
    return ricker(times[:, None] - arrivals, frequency) @ strengths


@pytest.mark.parametrize(("shift", "phase"), [(0, 0), (0.0113, 60), (-0.03, -150)])
def test_shift_and_phase_are_found_across_a_change_of_band(shift, phase):
    second = (scipy.signal.hilbert(trace(TIMES - shift, 24)) * np.exp(1j * np.radians(phase))).real
    found = tie(trace(), 500 * second, 0.002, 0.06, 0.15)
    assert found.shift == pytest.approx(shift, abs=5e-4)
    assert found.phase == pytest.approx(phase, abs=5)
    assert found.shifted_correlation > 0.98
    assert found.correlation == pytest.approx(np.corrcoef(trace(), second)[0, 1], abs=0.01)


def test_a_stretch_is_followed():
    stretch = 0.005 * np.sin(2 * np.pi * TIMES / 1.4)
    found = tie(trace(), trace(TIMES - stretch), 0.002, 0.06, 0.15)
    assert np.abs(found.shifts - found.phase / 360 / 33 - stretch)[50:-50].max() < 0.0015
    assert found.shifted_correlation < 0.85 < 0.97 < found.stretched_correlation


def test_unrelated_traces_do_not_tie():
    assert tie(trace(), trace(seed=1), 0.002, 0.06, 0.15).stretched_correlation < 0.6


def test_only_shared_times_count():
    first = np.where(TIMES < 0.8, trace(), np.nan)
    found = tie(first, np.where(TIMES > 0.3, trace(), np.nan), 0.002, 0.06, 0.15)
    assert (found.correlation, found.samples) == (pytest.approx(1), slice(151, 400))
    with pytest.raises(NotPossible):
        tie(first, np.where(TIMES > 0.79, trace(), np.nan), 0.002, 0.06, 0.15)


def test_resampling_keeps_the_waveform_and_the_gaps():
    coarse = np.delete(0.001 + 0.004 * np.arange(300), np.s_[100:110])
    found = resample(coarse, trace(coarse), TIMES)
    assert np.isnan(found[[0, 210, 650]]).all()
    assert found[230:570] == pytest.approx(trace()[230:570], abs=0.03)
