import numpy as np
import pandas as pd
import pytest

from monitor.errors import NotPossible
from monitor.gather import offsets
from monitor.physics.rays import LayerModel, direct_rays
from monitor.processing.anisotropy import thomsen_by_quadrant
from monitor.processing.layer_properties import layer_table
from monitor.processing.sonic_drift import calibrate_sonic
from monitor.processing.travel_times import Arrivals
from monitor.processing.velocity import find_layers, fit_velocities, gather_statics, level_times
from monitor.processing.vertical_times import velocity_profile

BOTTOMS, VP = np.array([380.0, 640.0, 1010.0]), np.array([2100.0, 3300.0, 2700.0])
MODEL = LayerModel(BOTTOMS, VP, VP / 2, VP)


def survey(reach=(0,), noise=2e-4, model=MODEL, top=200.0, seed=0):
    random = np.random.default_rng(seed)
    turn = 2.4 * np.arange(len(reach))
    shots = pd.DataFrame({"source_x": reach * np.sin(turn), "source_y": reach * np.cos(turn), "source_z": 5.0})
    levels = pd.DataFrame({"depth": np.arange(top, 1000, 15), "receiver_x": 0.0, "receiver_y": 0.0})
    picks = shots.reset_index(names="gather").merge(levels.reset_index(names="level"), how="cross")
    time = direct_rays(model, picks.source_z, picks.depth, offsets(picks)).time
    return picks.assign(time=time + random.normal(0, noise, len(picks)))


def test_velocities_and_statics_are_recovered_despite_wild_picks():
    picks = survey(np.linspace(30, 1200, 20))
    statics = np.random.default_rng(1).normal(0.012, 0.004, 20)
    statics[7] = 0.15
    picks["time"] += statics[picks.gather]
    picks.loc[::23, "time"] += 0.02
    fit = fit_velocities(Arrivals.from_table(picks), BOTTOMS)
    assert fit.vp == pytest.approx(VP, rel=0.003)
    assert gather_statics(picks, fit).static.to_numpy() == pytest.approx(statics, abs=8e-4)


def test_one_zero_offset_shot_with_an_unknown_instant_gives_honest_errors():
    misses = []
    for seed in range(20):
        picks = survey(noise=5e-4, top=20, seed=seed)
        fit = fit_velocities(Arrivals.from_table(picks.assign(time=picks.time + 0.13)), BOTTOMS)
        assert fit.vp == pytest.approx(VP, rel=0.025)
        misses.append((fit.vp - VP) / fit.vp_sd)
    assert 0.5 < np.std(misses) < 1.3


def test_a_layer_has_the_time_average_of_its_beds():
    beds = LayerModel(np.array([400.0, 500, 900, 1010]), *np.tile([2500.0, 2700, 2400, 2700], (3, 1)))
    arrivals = Arrivals.from_table(survey(noise=5e-5, model=beds, top=20))
    mean = 590 / (beds.vertical_time(990) - beds.vertical_time(400))
    assert fit_velocities(arrivals, np.array([400.0, 990])).vp[1] == pytest.approx(mean, rel=0.004)


@pytest.mark.parametrize("reach", [(40,), np.linspace(30, 900, 8)])
def test_layers_are_found_from_the_picks(reach):
    assert find_layers(Arrivals.from_table(survey(reach)), 60, 1010) == pytest.approx(BOTTOMS, abs=6)


def test_slow_rock_above_the_first_level_becomes_a_layer_and_not_a_static():
    arrivals = Arrivals.from_table(survey(top=410))
    fit = fit_velocities(arrivals, find_layers(arrivals, 60, 1010))
    times = level_times(arrivals, fit)
    assert fit.bottom == pytest.approx([409, 640, 1010], abs=6)
    assert times.time.to_numpy() == pytest.approx(MODEL.vertical_time(times.depth), abs=0.002)


def test_interval_average_and_rms_velocities():
    depth = np.arange(20.0, 1000, 20)
    profile = velocity_profile(depth, MODEL.vertical_time(depth), 30).set_index(depth)
    legs = MODEL.thickness_between(0, 800) / VP
    assert profile.loc[800].tolist() == pytest.approx([2700, 800 / legs.sum(), np.sqrt(legs @ VP**2 / legs.sum())])


def test_vs_and_density_come_from_the_logs_or_are_flagged():
    logs = pd.DataFrame({"depth": np.arange(370.0, 1000), "vp": 3000.0, "vs": 1500.0, "density": 2400.0})
    logs.loc[logs.depth > 650, "vs"] = np.nan
    layers = layer_table(BOTTOMS, VP, VP / 100, logs)
    assert layers.vs.tolist() == pytest.approx([0.594 * 2100 - 260.54, 1650, 0.594 * 2700 - 260.54])
    assert layers.vs_assumed.tolist() == [True, False, True]
    assert layers.density[1:].tolist() == pytest.approx([2400, 2400])
    assert layers.density_assumed.tolist() == [True, False, False]


def test_thomsen_delta_is_recovered_in_its_own_quadrant():
    picks = survey(np.linspace(30, 900, 60), noise=1e-4)
    rays = Arrivals.from_table(picks).rays(MODEL)
    square = rays.leg_sine[:, 0] ** 2
    delta = np.where((picks.source_x > 0) & (picks.source_y < 0), 0.06, 0.0)[:, None]
    picks["time"] -= (rays.leg_time[:, 0] * (delta * square * (1 - square) + 0.04 * square**2)).sum(axis=1)
    fit = fit_velocities(Arrivals.from_table(picks), BOTTOMS)
    found = thomsen_by_quadrant(picks, LayerModel(BOTTOMS, fit.vp, fit.vp, fit.vp)).set_index("quadrant")[:4]
    assert found.delta.to_dict() == pytest.approx({"NE": 0, "SE": 0.06, "SW": 0, "NW": 0}, abs=0.012)
    assert found.epsilon.to_numpy() == pytest.approx(0.04, abs=0.012)
    with pytest.raises(NotPossible, match="near and far"):
        thomsen_by_quadrant(survey((40,)), MODEL)


def test_the_calibrated_sonic_ties_the_times_and_keeps_its_detail_and_gaps():
    depth = np.arange(100, 1000, 0.5)
    true = 2500 + 200 * np.sin(depth / 7)
    time = 0.05 + np.cumsum(0.5 / true)
    logs = pd.DataFrame({"md": depth, "depth": depth, "vp": 1 / (1 / true - np.where(depth > 500, 1e-5, 0))})
    logs.loc[(depth > 700) & (depth < 800), "vp"] = np.nan
    levels = pd.DataFrame({"depth": depth, "time": time})[::30]
    drift, sonic = calibrate_sonic(logs, levels, 100)
    assert drift.drift.iloc[-1] == pytest.approx(1e-5 * (985 - 500 - 100), abs=1.5e-4)
    assert drift.depth[drift.in_gap].between(700, 800).all()
    assert not sonic.depth.between(701, 799).any()
    assert sonic.time.to_numpy() == pytest.approx(np.interp(sonic.depth, depth, time), abs=3e-4)
    inside = sonic[sonic.depth.between(550, 980)]
    assert inside.vp_calibrated.to_numpy() == pytest.approx(np.interp(inside.depth, depth, true), rel=0.003)
