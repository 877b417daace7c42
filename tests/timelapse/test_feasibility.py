from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from monitor.physics.rays import LayerModel
from monitor.simulation.earth import reservoir_model
from monitor.timelapse.feasibility import Conditions, detectability

UNIFORM = LayerModel(*np.array([[1050.0], [3380.0], [1740.0], [2470.0]]))
AMBIENT_ONLY = Conditions(noise=0.002, nrms=0.0, q=1e9)


def survey(offsets, depths, conditions=AMBIENT_ONLY):
    shots = pd.DataFrame({"source_x": offsets, "source_y": 0.0, "source_z": 0.0})
    receivers = pd.DataFrame({"receiver_x": 0.0, "receiver_y": 0.0, "depth": depths})
    return detectability(shots, receivers, UNIFORM, reservoir_model(), conditions, 20.0)


def test_the_lit_cells_are_where_the_rays_reflect():
    found = survey([900.0], [0.0]).set_index("x")
    assert found.loc[found.fold_pp == 1].index == [440]  # the midpoint
    assert found.loc[found.fold_ps == 1].index == [280]  # nearer the well


def test_the_least_saturation_stands_three_deviations_above_the_noise():
    least = survey([0.0], [525.0]).least_ds.item()
    pp, _ = reservoir_model().response(0.0, np.array([0, least]), np.zeros(1), np.linspace(10, 80, 200))
    signal = np.sqrt(np.mean(np.abs(pp[1] - pp[0]) ** 2)) * 1050 / (1050 + 525)
    assert signal / (np.sqrt(2) * AMBIENT_ONLY.noise) == pytest.approx(3, rel=0.03)


def test_four_times_the_shots_do_as_much_as_half_the_noise():
    more, quieter = survey([600.0] * 4, [500.0]), survey([600.0], [500.0], replace(AMBIENT_ONLY, noise=0.001))
    assert more.least_dp.to_numpy() == pytest.approx(quieter.least_dp.to_numpy())


def test_more_levels_do_not_average_away_one_shots_non_repeatability():
    unrepeatable = Conditions(noise=1e-7, nrms=0.2)
    one, many = (survey([0.0], depths, unrepeatable).least_ds.item() for depths in ([500.0], np.arange(500.0, 900, 20)))
    assert many == pytest.approx(one, rel=0.01)


def test_without_converted_waves_pressure_hides_behind_co2():
    plan = np.arange(0.0, 800, 20), np.arange(400.0, 1000, 15)
    both, vertical = (survey(*plan, Conditions(vertical_only=only)).set_index("x").loc[60] for only in (False, True))
    assert vertical.fold_ps == 0
    assert vertical.least_dp_with_co2 > 2 * both.least_dp_with_co2 > 2 * both.least_dp


def test_a_wider_change_is_seen_sooner():
    plan = np.arange(0.0, 800, 20), [500.0]
    narrow, wide = (
        survey(*plan, replace(AMBIENT_ONLY, patch=patch)).set_index("x").least_ds[100] for patch in (0, 100)
    )
    assert narrow / wide == pytest.approx(np.sqrt(5), rel=0.2)  # five cells along the line


def test_a_change_that_cannot_be_seen_has_no_value():
    assert survey([0.0], [500.0], Conditions(noise=1.0))[["least_ds", "least_dp"]].isna().all(axis=None)
