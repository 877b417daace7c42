import numpy as np
import pytest

from monitor.grid import Grid
from monitor.timelapse.clean_ground import CleanGround
from monitor.timelapse.smooth_fields import DP, EFFECT

NODES = Grid.covering(np.array([-200.0, 200.0]), np.array([-200.0, 200.0]), 20.0, 0.0)
X, Y = NODES.centres()


def free_fit(effect, sd=0.01, correlation=-0.9):
    """Maps and their covariance, in which pressure and CO2 trade against each other."""
    sds = np.array([1.0, sd, 0.1])
    covariance = np.outer(sds, sds) * [[1, correlation, 0], [correlation, 1, 0], [0, 0, 1]]
    return np.column_stack([2 + 0 * X, effect + 0 * X, 0 * X]), np.tile(covariance, (len(X), 1, 1))


def test_a_plume_and_its_rim_stay_free_and_so_does_ground_that_ps_does_not_reach():
    hold = CleanGround.of(NODES, *free_fit(0.3 * (X < -90)), converted=Y < 110).hold
    assert np.array_equal(hold, (X > -50) & (Y < 110))


def test_ground_is_not_called_clean_by_data_too_noisy_to_show_a_plume():
    assert not CleanGround.of(NODES, *free_fit(0.0, sd=0.2), converted=True).hold.any()


def test_holding_and_releasing_one_gaussian_gives_it_back():
    maps, covariance = free_fit(0.02)
    clean = CleanGround.of(NODES, maps, covariance, converted=True)
    information = np.linalg.inv(covariance)
    held = np.linalg.inv(information + clean.precision.diagonal().reshape(-1, 3, 1) * np.eye(3))
    held_maps = (held @ information @ maps[..., None])[..., 0]
    assert held_maps[0, EFFECT] < 0.002 and held_maps[0, DP] > 3.5
    back = clean.released(held_maps, held, np.einsum("nii->ni", held))
    assert back[0] == pytest.approx(maps) and back[1] == pytest.approx(covariance)
