import numpy as np
import pytest

from monitor.gather import level_records
from monitor.timelapse.containment import Evidence, check_containment
from monitor.timelapse.probes import Probe, probe_delays

DEPTHS = np.arange(500.0, 900.0, 10.0)
ALL_AROUND = np.arange(64) * 137.5 % 360


def verdict(bearings=ALL_AROUND, noise=0.01, leak=None, seed=0, rate=0.01):
    """Reflection changes in two rings, with noise in each shot and a fifth of it common to all."""
    rng = np.random.default_rng(seed)
    shape = len(bearings), len(DEPTHS), 2
    change = noise * (rng.standard_t(5, shape) + 0.2 * rng.normal(size=shape[1:]))
    if leak is not None:
        change[leak, 24, 1] -= 0.08
    east, north = (
        np.broadcast_to(side(np.radians(bearings))[:, None, None] * [50, 130], shape) for side in (np.sin, np.cos)
    )
    evidence = Evidence("reflection", Probe(change, np.zeros(shape), east, north), least=1e-6, leak=0.05)
    return check_containment([evidence], DEPTHS, rate)[0]


def test_noise_raises_no_more_alarms_than_stated():
    verdicts = [verdict(seed=seed, rate=0.1)["verdict"] for seed in range(40)]
    assert verdicts.count("changed") <= 4
    assert "undecided" not in verdicts


def test_an_all_clear_says_how_large_a_leak_it_rules_out():
    assert "A leak (a change of 0.05 in a reflection) would have been seen" in verdict()["summary"]


def test_a_leak_is_placed_by_depth_and_bearing_across_north():
    found = verdict(leak=(ALL_AROUND > 320) | (ALL_AROUND < 20))
    assert (found["verdict"], found["depth"]) == ("changed", 740)
    assert found["bearing"] == pytest.approx(350, abs=12)


def test_a_leak_along_the_well_has_no_bearing():
    found = verdict(leak=slice(None))
    assert (found["verdict"], found["depth"], found["bearing"]) == ("changed", 740, None)


def test_one_wild_shot_is_no_leak():
    assert verdict(leak=[7], noise=0.001)["verdict"] == "unchanged"


@pytest.mark.parametrize(
    "survey", [{"noise": 0.2}, {"bearings": np.resize([90.0, 270.0], 60)}, {"bearings": np.zeros(1)}]
)
def test_a_noisy_survey_a_line_or_one_shot_cannot_tell(survey):
    found = verdict(**survey)
    assert found["verdict"] == "undecided"
    assert "cannot tell" in found["summary"]


def test_a_delay_shows_at_the_depth_below_which_it_sets_in():
    depth = np.arange(405.0, 900, 10)
    probe = probe_delays(level_records({"depth": depth, "source_x": 60.0}), 0.002 + 0.001 * (depth > 700), DEPTHS)
    assert DEPTHS[np.nanargmax(probe.change[:, 0])] == 700
    assert np.nanmax(probe.change) == pytest.approx(0.001)
    assert (probe.east[:, 0] > 0).all() and np.isnan(probe.change[:, 1:]).all()


def test_one_late_level_is_its_sensor_and_not_the_rock():
    depth = np.arange(405.0, 900, 10)
    probe = probe_delays(level_records({"depth": depth, "source_x": 60.0}), 0.001 * (depth == 705), DEPTHS)
    assert np.nanmax(abs(probe.change)) == 0
