import numpy as np
import pytest
import scipy.signal
from hypothesis import given
from hypothesis import strategies as st

from monitor.processing.shifts import cut_windows, delay, tukey

DT = 0.002
TIMES = DT * np.arange(400)


def pulse(times):
    return (np.cos(2 * np.pi * 40 * times) * np.exp(-((times / 0.02) ** 2))).astype(np.float32)


@given(st.floats(-0.6, 0.6))
def test_a_delay_is_exact_and_does_not_wrap(shift):
    np.testing.assert_allclose(delay(pulse(TIMES - 0.4), shift, DT), pulse(TIMES - 0.4 - shift), atol=1e-5)


@given(st.floats(-0.3, 1.0))
def test_windows_start_between_samples_and_run_past_the_ends(start):
    traces = np.tile(pulse(TIMES - 0.4), (2, 3, 1))
    windows = cut_windows(traces, np.array([[start], [np.nan]]), 150, DT)
    np.testing.assert_allclose(windows[0, 2], pulse(TIMES[:150] + start - 0.4), atol=2e-4)
    assert not windows[1].any()


@pytest.mark.parametrize(("count", "tapered"), [(1, 0.5), (20, 0), (21, 0.3), (64, 1)])
def test_the_taper_is_scipys(count, tapered):
    np.testing.assert_allclose(tukey(count, tapered), scipy.signal.windows.tukey(count, tapered), atol=1e-6)
