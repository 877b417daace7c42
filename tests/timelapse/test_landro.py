import numpy as np
import pandas as pd
import pytest

from monitor.errors import NotPossible
from monitor.timelapse.ava import sine_squared
from monitor.timelapse.crossplot import discriminator, template, trend
from monitor.timelapse.landro import Prior, coefficients, estimate

PRIOR = Prior(dp_sd=5.0, ds_sd=0.2, dp_range=(-10.0, 12.0), ds_range=(0.0, 1.0))


def rocks(dp, ds, angle):
    """CO2 lowers I and G; pressure lowers I and raises G."""
    dp, ds, lever = dp[:, None], ds[:, None], sine_squared(angle)
    return -0.05 + 0.1 * lever - ds * (0.2 + 0.3 * lever) - (0.002 * dp + 5e-5 * dp**2) * (1 - 2 * lever)


def saturating(dp, ds, angle):
    return rocks(dp, 0.2 * (1 - np.exp(-ds / 0.02)), angle)


def found(dp, ds, angle, sd, model=rocks, doubt=0.0, noise=0.0):
    dp, ds, angle = (np.asarray(values, float) for values in (dp, ds, angle))
    change = (model(dp, ds, angle) - model(0 * dp, 0 * ds, angle)).ravel()
    change += np.random.default_rng(0).normal(0, noise, len(change))
    cell = np.repeat(np.arange(len(dp)), len(angle))
    table = pd.DataFrame({"x": cell, "y": 0, "fold": 1, "angle": np.tile(angle, len(dp)), "amplitude": change})
    return estimate(table.assign(amplitude_sd=sd), coefficients(model, PRIOR, 35.0), PRIOR, 0.05, doubt)


def test_planted_coefficients_come_back():
    law = coefficients(rocks, PRIOR, 30.0)
    assert law.at(np.array([0.0, 30.0])) == pytest.approx(np.array([[-0.2, -0.275], [-2e-3, -1e-3], [-5e-5, -2.5e-5]]))
    assert law.linearity_error == pytest.approx(0, abs=1e-12)


def test_clean_data_at_many_angles_part_pressure_from_saturation():
    cells = found([0, 7, 0, -5], [0, 0, 0.2, 0.3], [5, 15, 25, 35], sd=0.0007)
    assert cells.dp.tolist() == pytest.approx([0, 7, 0, -5], abs=0.7)
    assert cells.ds.tolist() == pytest.approx([0, 0, 0.2, 0.3], abs=0.01)
    assert cells.p_co2.tolist() == pytest.approx([0, 0, 1, 1], abs=0.01)
    assert cells.dp_resolved.all() and cells.ds_resolved.all()


def test_one_angle_resolves_saturation_but_not_pressure():
    cell = found([6], [0.25], [30], sd=0.002).iloc[0]
    assert cell.ds_resolved and not cell.dp_resolved
    assert cell.dp_sd > 4


def test_noise_alone_resolves_nothing_and_draws_no_plume():
    cell = found([0], [0], [10, 30], sd=1.0).iloc[0]
    assert not cell.ds_resolved and not cell.dp_resolved
    assert cell.ds < 0.05 < cell.ds_sd


def test_a_change_that_no_state_explains_is_unresolved():
    cell = found([0], [-0.5], [10, 30], sd=0.002, doubt=0.2).iloc[0]
    assert not cell.ds_resolved and cell.ds < 0.05


def test_error_bars_hold_nine_truths_in_ten():
    rng = np.random.default_rng(1)
    dp, ds = rng.normal(0, 5, 600).clip(-10, 12), abs(rng.normal(0, 0.2, 600)) * (rng.random(600) < 0.25)
    cells = found(dp, ds, [10, 20, 30], sd=0.005, noise=0.005)
    assert 0.85 < (abs(cells.dp - dp) < 1.645 * cells.dp_sd).mean() < 0.96
    assert 0.8 < (abs(cells.ds - ds) < 1.645 * cells.ds_sd)[ds > 0.05].mean() < 0.97


def test_a_response_that_flattens_finds_co2_but_not_how_much():
    cells = found([0, 0], [0.1, 0.4], [5, 20, 35], sd=0.001, model=saturating)
    assert (cells.p_co2 > 0.99).all() and not cells.ds_resolved.any()
    assert (abs(cells.ds - [0.1, 0.4]) < 2 * cells.ds_sd).all()


def test_rocks_that_co2_does_not_change_are_refused():
    with pytest.raises(NotPossible, match="porosity"):
        coefficients(lambda dp, ds, angle: rocks(dp, 0 * ds, angle), PRIOR, 30.0)


def test_the_discriminator_runs_with_pressure_and_its_proxies_part_the_two():
    states = template(rocks, (-8.0, 8.0), 1.0, 30.0)
    line = discriminator(states)
    assert line.slope == pytest.approx(-2)
    below = states.gradient < line.gradient + line.slope * (states.intercept - line.intercept) - 1e-9
    assert (below == (states.ds > 0)).all()
    pressure, co2 = line.proxies(states.d_intercept, states.d_gradient)
    free = states.ds == 0
    assert (np.sign(pressure[free]) == np.sign(states.dp[free])).all()
    assert abs(co2[free]).max() < 1e-9 and (co2[~free] < 0).all()


def test_there_is_no_line_through_one_point():
    assert trend(np.ones(5), np.ones(5)) is None
    assert discriminator(template(lambda dp, ds, angle: rocks(0 * dp, ds, angle), (-8.0, 8.0), 1.0, 30.0)) is None
