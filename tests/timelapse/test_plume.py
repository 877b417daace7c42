from datetime import date

import numpy as np
import pandas as pd
import pytest
import shapely

from monitor.simulation.earth import Earth, reservoir_model
from monitor.timelapse import conformance
from monitor.timelapse.plume import MassDoubt, find_plume, plume_figures, plume_mass

CELL = 20.0
X, Y = (values.ravel() for values in np.meshgrid(*[np.arange(-400, 401, CELL)] * 2))
INDEPENDENT = MassDoubt(shared=0, correlation_length=1, pore_volume=0)


def estimates(ds, **columns):
    sure = {"p_co2": np.where(ds > 0.05, 0.99, 0.01), "ds_resolved": True, "dp_resolved": True}
    return pd.DataFrame({"x": X, "y": Y, "ds": ds, "dp": 0.0, "ds_sd": 0.02, "dp_sd": 0.0} | sure | columns)


def disc(x=100, y=0, radius=130):
    return np.where(np.hypot(X - x, Y - y) <= radius, 0.3, 0.0)


def figures(table, doubt=INDEPENDENT):
    plume = find_plume(table, CELL, least_area=1200)
    return plume_figures(plume, *plume_mass(plume, reservoir_model(), doubt))


def test_a_disc_has_its_area_centroid_and_outline():
    found = figures(estimates(disc()))
    assert found["area"] == pytest.approx(np.pi * 130**2, rel=0.04)
    assert (found["x"], found["y"], found["patches"]) == pytest.approx((100, 0, 1))
    assert not found["beyond_lit_area"]
    outline = find_plume(estimates(disc()), CELL, 0).outline()
    assert outline.area == pytest.approx(found["area"], abs=CELL**2)
    assert outline.hausdorff_distance(shapely.Point(100, 0).buffer(130)) < CELL / 2


def test_the_true_plume_gives_the_true_mass_and_noise_around_it_adds_nothing():
    dp, ds = Earth(1).change(X, Y)
    noisy = np.where(ds > 0, ds, np.abs(np.random.default_rng(0).normal(0, 0.012, len(X))))
    assert figures(estimates(noisy, dp=dp))["mass"] == pytest.approx(Earth(1).mass(), rel=0.02)


@pytest.mark.parametrize(("shared", "length"), [(0, 1), (0, 50), (0.3, 30), (1, 1)])
def test_the_mass_error_is_that_of_the_full_covariance(shared, length):
    near = np.hypot(np.maximum(abs(X) - 60, 0), np.maximum(abs(Y) - 60, 0))
    x, y = X[near < 30], Y[near < 30]  # a square plume and its rim
    correlation = shared + (1 - shared) * np.exp(-((x - x[:, None]) ** 2 + (y - y[:, None]) ** 2) / (2 * length**2))
    expected = CELL**2 * reservoir_model().co2_mass(0.0, 0.02) * np.sqrt(correlation.sum())
    assert figures(estimates(0.3 * (near == 0)), MassDoubt(shared, length, 0))["mass_sd"] == pytest.approx(expected)


def test_doubt_about_pressure_and_pore_volume_widens_the_mass_error():
    assert figures(estimates(disc(), dp_sd=1.0))["mass_sd"] > 3 * figures(estimates(disc()))["mass_sd"]
    found = figures(estimates(disc(), ds_sd=0.0), MassDoubt(0, 1, pore_volume=0.1))
    assert found["mass_sd"] == pytest.approx(0.1 * found["mass"])


def test_specks_doubtful_patches_and_unresolved_priors_are_no_plume():
    speck, doubtful, unresolved = disc(0, 0, 1) > 0, disc(200, 200, 60) > 0, X < -300
    p_co2 = np.select([speck, doubtful, unresolved], [0.99, 0.7, 0.8], 0.01)
    found = figures(estimates(0.2 * (p_co2 > 0.5), p_co2=p_co2, ds_resolved=~unresolved))
    assert (found["area"], found["mass"], found["beyond_lit_area"]) == (0, 0, False)
    assert np.isnan([found["x"], found["mass_sd"]]).all()


def test_a_gap_between_rays_is_filled_but_the_edge_of_the_light_is_flagged():
    whole = estimates(disc())
    assert figures(whole[(X != 100) | (Y != 0)]) == figures(whole)
    for cut_short in (whole[X < 160], whole.assign(ds_resolved=X < 160, p_co2=whole.p_co2.where(X < 160, 0.6))):
        assert figures(cut_short)["beyond_lit_area"]
        assert figures(cut_short)["area"] < 0.8 * figures(whole)["area"]


def test_a_ring_keeps_its_hole():
    outline = find_plume(estimates(disc(radius=200) - disc(radius=80)), CELL, 0).outline()
    assert outline.is_valid
    assert len(outline.geoms[0].interiors) == 1


def test_each_injector_gets_the_cells_nearest_to_it():
    plume = find_plume(estimates(disc(200, 60, 100) + disc(-200, 0, 60)), CELL, 0)
    wells = pd.DataFrame({"x": [200, -200, 260, 900], "y": [0, 0, 60, 0], "injected": [5e4, np.nan, 0, 10]})
    mass, _ = plume_mass(plume, reservoir_model(), INDEPENDENT)
    found = conformance.injector_reach(plume, mass, wells)
    assert found.reach.tolist() == pytest.approx([170, 70, np.nan, np.nan], nan_ok=True)
    assert found.bearing[0] == 0
    assert found.lit.tolist() == [True, True, True, False]
    assert found.mass.sum() == pytest.approx(mass.sum())


def test_the_permit_gives_a_clearance_or_the_area_beyond_it():
    plume = find_plume(estimates(disc()), CELL, 0)
    assert conformance.permit_figures(plume, shapely.box(-500, -500, 300, 500)) == {
        "outside_permit": 0,
        "permit_clearance": 70,
    }
    crossed = conformance.permit_figures(plume, shapely.box(-500, -500, 100, 500))
    assert crossed == pytest.approx({"outside_permit": plume.outline().area / 2, "permit_clearance": 0})


def test_a_prediction_is_judged_on_lit_ground_alone():
    plume = find_plume(estimates(0.3 * (X > 290)), CELL, 0)
    found = conformance.prediction_figures(plume, shapely.box(170, -410, 5000, 410))
    assert (found["overlap"], found["unexpected_area"], found["missing_area"]) == (0.5, 0, 120 * 820)


def history(**values):
    return pd.Series(list(values.values()), pd.DatetimeIndex([f"{year[1:]}-01-01" for year in values]), dtype=float)


def test_injected_tonnes_are_those_between_the_surveys():
    start, end = date(2021, 1, 1), date(2022, 1, 1)
    assert conformance.injected_between(history(y2021=100, y2023=500), start, end) == (200, None)
    tonnes, note = conformance.injected_between(history(y2023=500), start, end)
    assert (tonnes, "risen steadily" in note) == (250, True)
    tonnes, note = conformance.injected_between(history(y2020=0, y2021=70), date(2019, 1, 1), end)
    assert (tonnes, "end on 2021-01-01" in note) == (70, True)
    tonnes, note = conformance.injected_between(history(y2021=70), date(2019, 1, 1), end)
    assert (tonnes, "risen steadily" in note, "end on 2021-01-01" in note) == (70, True, True)


def test_a_gauge_is_compared_only_where_it_and_the_map_both_speak():
    start, end = date(2021, 1, 1), date(2022, 1, 1)
    assert conformance.gauge_rise(history(y2021=12, y2023=16), start, end, 11.0) == (2, None)
    assert conformance.gauge_rise(history(y2022=14), start, end, 11.0)[0] == 3
    assert np.isnan(conformance.gauge_rise(history(y2021=12), start, end, 11.0)[0])
    table = estimates(disc(), dp=2.0, dp_sd=0.4, dp_resolved=X < 200)
    gauges = pd.DataFrame({"x": [3, 3, 300, 9000], "y": 0, "dp_measured": [2.5, 3.0, 2.0, 2.0]})
    found = conformance.gauge_comparison(table, find_plume(table, CELL, 0), gauges)
    assert found.agrees.tolist() == [True, False, None, None]
