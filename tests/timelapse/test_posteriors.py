import dataclasses

import numpy as np
import pytest
from scipy import stats

from monitor.timelapse.posteriors import Posteriors

SATURATIONS = np.linspace(0, 1, 101)


def one_cell(effect, sd, *, narrowed=0.0, correlation=0.0, ds=SATURATIONS, curve=SATURATIONS):
    """With dp = 3 +- 1 MPa."""
    covariance = np.array([[[1, correlation * sd], [correlation * sd, sd**2]]])
    return Posteriors(
        *np.zeros((2, 1)),
        np.array([[3, effect]]),
        covariance,
        np.full((1, 2), narrowed),
        np.array([sd**2]),
        np.array([0.1]),
        ds,
        curve,
        np.array([-10, 10.0]),
    )


def summary(*arguments, threshold=0.05, **how):
    return one_cell(*arguments, **how).summary(threshold).iloc[0]


def test_a_plain_measurement_comes_back_as_it_is():
    found = summary(0.3, 0.02, threshold=0.32)
    assert list(found[["dp", "dp_sd", "ds", "ds_sd"]]) == pytest.approx([3, 1, 0.3, 0.02], rel=0.015)
    assert found.p_co2 == pytest.approx(0.159, abs=0.03)  # one standard deviation above


def test_an_error_of_gain_is_a_share_of_the_true_change():
    found = dataclasses.replace(one_cell(0.2, 0.04), noise=np.array([1e-6])).summary(0.28).iloc[0]
    ds = np.linspace(0.001, 1, 5000)
    posterior = stats.norm.pdf(0.2, ds, 0.2 * ds) * stats.beta.pdf(ds, 1, 3)
    assert found.p_co2 == pytest.approx(posterior[ds > 0.28].sum() / posterior.sum(), rel=0.02)
    assert found.p_co2 > 3 * stats.norm.sf(0.28, 0.2, 0.04)


@pytest.mark.parametrize("effect", [-0.05, 0.0, 0.02])
def test_noise_around_zero_is_no_change(effect):
    found = summary(effect, 0.01)
    assert found.ds == 0
    assert found.ds_sd < 0.01
    assert found.p_co2 < 0.001
    assert found.ds_resolved


def test_an_unresolved_cell_looks_neither_like_co2_nor_like_none():
    found = summary(0.0, 0.35, narrowed=0.99)
    assert (found.ds, found.ds_resolved, found.dp_resolved) == (0, False, False)
    assert 0.05 < found.p_co2 < 0.1
    assert found.ds_sd == pytest.approx(np.sqrt(0.1 / 10), rel=0.05)  # the prior: a tenth of Beta(1, 3)


def test_a_response_that_flattens_shows_co2_but_not_how_much():
    found = summary(1.0, 0.05, curve=1 - np.exp(-SATURATIONS / 0.02))
    assert found.p_co2 > 0.95
    assert found.ds_sd > 0.13


def test_saturation_can_fall_where_there_was_co2():
    found = summary(-0.1, 0.01, ds=SATURATIONS - 0.2, curve=SATURATIONS - 0.2)
    assert (found.ds, found.p_co2) == pytest.approx((-0.1, 0), abs=0.002)


def test_ruling_out_co2_corrects_the_pressure_that_traded_with_it():
    found = summary(-0.01, 0.01, correlation=-0.6)
    assert (found.dp, found.dp_sd) == pytest.approx((3 - 0.6, 0.8), abs=0.01)


def test_the_density_agrees_with_the_summary():
    cell = Posteriors.from_arrays(one_cell(0.07, 0.025, correlation=-0.5).arrays)
    (dp, ds, probability), found = cell.density(5, 5), cell.summary(0.05).iloc[0]
    assert probability.sum() == pytest.approx(1)
    assert dp @ probability.sum(axis=1) == pytest.approx(found.dp, abs=0.01)
    assert probability[:, ds > 0.05].sum() == pytest.approx(found.p_co2, abs=0.001)
