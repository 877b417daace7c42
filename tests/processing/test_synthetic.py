import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from monitor.physics.reflection import Medium
from monitor.physics.thin_beds import thin_bed_response
from monitor.processing import wavelets
from monitor.processing.synthetic import log_response
from monitor.processing.time_depth import TimeDepth

DEPTH = np.arange(100, 1400, 0.25)


def blocky(tops, vp, density):
    bed = np.searchsorted(tops, DEPTH)
    logs = pd.DataFrame({"depth": DEPTH, "vp": np.array(vp, float)[bed], "density": np.array(density, float)[bed]})
    return logs, TimeDepth.through([100], [100 / vp[0]], logs)


def trace_of(table, column):
    return wavelets.convolve(table[column].to_numpy(), wavelets.ricker(wavelets.wavelet_times(0.2, 0.002), 30))


def test_one_interface_gives_its_coefficient_at_its_time():
    table = log_response(*blocky([500], [2000, 3000], [2000, 2000]), 0.002)
    trace = trace_of(table, "reflectivity")
    assert trace.max() == pytest.approx(0.2, abs=0.003)
    assert table.iloc[trace.argmax()][["time", "depth"]].tolist() == pytest.approx([0.5, 500], rel=0.002)


def test_multiples_agree_with_the_elastic_layer_recursion():
    vp, density = np.array([2000, 4500, 2200, 4000.0]), np.array([2000, 2700, 2100, 2500.0])
    table = log_response(*blocky([300, 390, 445], vp, density), 0.002)
    frequency = np.fft.rfftfreq(2048, 0.002)
    response = thin_bed_response(Medium.of(vp, vp / 2, density), np.array([90.0, 55]), np.zeros(1), frequency)[0][0]
    table["exact"] = np.fft.irfft(response * np.exp(-2j * np.pi * frequency * (0.3 - table.time[0])))[: len(table)]
    exact = trace_of(table, "exact")
    assert np.abs(trace_of(table, "response") - exact).max() < 0.02
    assert np.abs(trace_of(table, "reflectivity") - exact).max() > 0.1


def test_gaps_are_marked_and_make_no_reflection():
    logs, curve = blocky([], [3000], [2500])
    logs.loc[logs.depth < 600, "density"] = np.nan
    logs.loc[logs.depth.between(900, 1000), "vp"] = np.nan
    table = log_response(logs, curve, 0.002)
    assert table.reflectivity.abs().max() < 1e-9
    assert table.depth[~table.logged].agg(["min", "max"]).tolist() == pytest.approx([900, 1000], abs=3.1)
    assert not table.density_logged[table.depth < 595].any()


def test_the_curve_passes_through_check_shots_and_follows_the_sonic_between():
    logs, _ = blocky([500], [2000, 4000], [2000, 2000])
    curve = TimeDepth.through([300, 700], [0.16, 0.314], logs)
    assert curve.time_at([300, 500, 700, 1100]) / 2 == pytest.approx([0.16, 0.262, 0.314, 0.414], abs=1e-4)


@given(st.lists(st.floats(-0.004, 0.004), min_size=20, max_size=20))
def test_the_curve_can_be_inverted_whatever_the_picks_scatter(scatter):
    depth = 500 + np.arange(20.0)
    curve = TimeDepth.through(depth, depth / 2500 + scatter)
    assert curve.depth_at(curve.time_at(depth + 0.3)) == pytest.approx(depth + 0.3)


def test_wavelets_agree_with_bruges():
    import bruges

    times = wavelets.wavelet_times(0.2, 0.002)
    assert wavelets.ricker(times, 25) == pytest.approx(bruges.filters.ricker(None, None, 25, t=times)[0])
    corners = (5, 10, 40, 60)
    assert wavelets.ormsby(times, corners) == pytest.approx(bruges.filters.ormsby(None, None, corners, t=times)[0])


def test_extraction_finds_phase_and_statistics_find_the_spectrum():
    reflectivity, times = np.random.default_rng(0).normal(size=1500), wavelets.wavelet_times(0.16, 0.002)
    late = wavelets.ricker(times - 0.01, 30)
    trace = wavelets.convolve(reflectivity, late)
    assert np.corrcoef(wavelets.extracted_wavelet(reflectivity, trace, len(times)), late)[0, 1] > 0.99
    assert np.corrcoef(wavelets.statistical_wavelet(trace, len(times)), wavelets.ricker(times, 30))[0, 1] > 0.98
