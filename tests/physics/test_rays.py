import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from monitor.gather import level_records
from monitor.physics.rays import LayerModel, direct_rays, reflected_rays

LAYERED = LayerModel(
    *np.array([[300.0, 700, 1200], [1800, 2600, 3400], [800, 1300, 1900], [2000, 2200, 2400]]),
)
UNIFORM = LayerModel(*np.array([[300.0, 1200], [2000, 2000], [1000, 1000], [2200, 2200]]))


def test_a_reflection_in_uniform_rock_comes_from_the_mirrored_source():
    levels = level_records({"depth": [200.0, 600.0], "source_x": 900.0})
    rays = reflected_rays(UNIFORM, 0, levels["depth"], 900, 1000)
    distance = np.hypot(900, 2000 - levels["depth"])
    np.testing.assert_allclose(rays.time, distance / 2000)
    np.testing.assert_allclose(rays.spreading, 1 / distance)
    np.testing.assert_allclose(rays.reflection_points(levels), [[400, 900 * 400 / 1400], [0, 0]])


def test_a_receiver_below_the_reflector_gets_no_ray():
    rays = reflected_rays(LAYERED, 0, [500.0, 1100.0], 400, 1000)
    assert np.isnan(rays.time).tolist() == np.isnan(rays.reach).tolist() == [False, True]


@pytest.mark.parametrize(("depth", "vertical"), [(10.0, -0.6), (40.0, 0.0), (70.0, 0.6)])
def test_a_receiver_may_lie_above_or_beside_the_source(depth, vertical):
    ray = direct_rays(UNIFORM, 40, depth, 40)
    assert ray.polarisation[1] == pytest.approx(vertical, abs=1e-4)
    assert 1 / ray.spreading == pytest.approx(np.hypot(40, depth - 40), rel=1e-4)


def test_vertical_spreading_is_newmans():
    ray = direct_rays(LAYERED, 0, 900, 0)
    radius = (300 * 1800 + 400 * 2600 + 200 * 3400) / 1800
    assert ray.spreading == pytest.approx(np.sqrt(1800 * 2000 / (3400 * 2400)) / radius)
    assert ray.time == pytest.approx(LAYERED.vertical_time(900))


@given(st.floats(20, 1150), st.floats(1, 6000), st.sampled_from(["direct", "PP", "PS"]))
def test_slowness_is_the_slope_of_time_and_the_legs_add_up(depth, offset, mode):
    x = offset + np.array([-0.01, 0, 0.01])
    rays = direct_rays(LAYERED, 5, depth, x) if mode == "direct" else reflected_rays(LAYERED, 5, depth, x, 1200, mode)
    assert (rays.time[2] - rays.time[0]) / 0.02 == pytest.approx(rays.slowness[1], rel=1e-4)
    covered = (rays.leg_time * np.stack([LAYERED.vp, LAYERED.vs]) * rays.leg_sine).sum(axis=(1, 2))
    np.testing.assert_allclose(covered, x, rtol=1e-6)


@pytest.mark.parametrize(("mode", "returning"), [("PP", "P"), ("PS", "SV")])
def test_times_agree_with_laytracer(mode, returning):
    import laytracer

    layers = pd.DataFrame({"Depth": [0, 300, 700, 1200], "Vp": [*LAYERED.vp, 4000], "Vs": [*LAYERED.vs, 2200]})
    depths = np.array([150.0, 450.0, 1000.0])
    receivers = np.c_[np.zeros((3, 2)), depths]
    theirs = laytracer.trace_rays(np.array([800.0, 0, 10]), receivers, layers, reflection=[(1200.0, returning)])
    np.testing.assert_allclose(
        reflected_rays(LAYERED, 10, depths, 800, 1200, mode).time, theirs.travel_times, rtol=1e-6
    )
