from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ingest.jobs.repeatability import Parameters
from monitor.gather import Gather, level_records
from monitor.physics.rays import LayerModel
from monitor.timelapse.likeness import Likeness, nrms
from monitor.timelapse.matching import highest_signal_frequency
from monitor.timelapse.repeatability import Plan, compare_shot, repeatability_tables
from monitor.timelapse.shot_pair import Windows

PLAN = Plan(**Parameters().model_dump())
SPEED, TOP = 2500.0, 1000.0
MODEL = LayerModel(*np.array([[2000.0], [SPEED], [1200.0], [2200.0]]))
DEPTHS = np.arange(300.0, 990.0, 30.0)


def ricker(time, frequency):
    square = (np.pi * frequency * time) ** 2
    return (1 - 2 * square) * np.exp(-square)


def shot(dt=0.002, start=0.0, end=1.0, static=0.0, gain=1.0, ghost=0.0, reflection=0.2, depths=DEPTHS, number=1):
    """A zero-offset shot over one reflector, with each wavelet's peak 15 ms after its arrival."""
    time = np.arange(start, end, dt) - static - 0.015
    waves = ((1.0, depths / SPEED), (-reflection, (2 * TOP - depths) / SPEED))
    echoes = ((1.0, 0.0), (ghost, 0.024))
    samples = sum(a * b * ricker(time - arrival[:, None] - lag, 40) for a, arrival in waves for b, lag in echoes)
    levels = level_records({"shot": number, "depth": depths, "first_break": depths / SPEED + static})
    return Gather(number, (gain * samples.T).T[:, None].astype(np.float32), ("Z",), dt, start, levels)


def medians(*comparisons):
    return repeatability_tables(list(comparisons))[0].groupby(["window", "stage"]).nrms.median()


@given(st.integers(0, 1000))
def test_nrms_and_predictability_equal_their_definitions(seed):
    a, noise = np.random.default_rng(seed).normal(size=(2, 60))
    b = 2 * a + noise
    found = Likeness(np.pad(a, 9)[None, None], np.pad(b, 9)[None, None], Windows(np.array([9]), np.array([69])), 4)
    rms = np.linalg.norm
    assert nrms(found.energy_ratio, found.correlation) == pytest.approx(2 * rms(a - b) / (rms(a) + rms(b)), rel=1e-4)
    ab, aa, bb = (np.correlate(*pair, "full")[55:64] for pair in ((a, b), (a, a), (b, b)))
    assert found.predictability == pytest.approx(min(ab @ ab / (aa @ bb), 1), rel=1e-4)


def test_each_stage_removes_its_own_kind_of_difference():
    louder, later, ghosted = (
        medians(compare_shot(shot(), shot(gain=3.0, **change), MODEL, TOP, PLAN))["direct"]
        for change in ({}, {"static": 0.0033}, {"static": 0.0033, "ghost": 0.3})
    )
    assert louder["raw"] == pytest.approx(1.0, abs=1e-3)
    assert louder["scaled"] < 0.001
    assert later["scaled"] > 0.5 > 0.01 > later["aligned"]
    assert ghosted["aligned"] > 0.2 > 0.02 > ghosted["matched"]


@pytest.mark.parametrize("dt", [0.002, 0.0005, 0.0015, 0.004])
def test_surveys_may_differ_in_clock_length_polarity_and_depths(dt):
    monitor = shot(dt=dt, start=-0.0507, end=0.9, static=0.041, gain=-0.01, depths=DEPTHS + 2)
    found = compare_shot(shot(), monitor, MODEL, TOP, PLAN)
    assert found.gain == pytest.approx(-100, rel=0.01)
    assert found.delay == pytest.approx(0.041, abs=1e-4)
    assert medians(found)["direct", "matched"] < 0.02
    assert medians(found)["reservoir", "matched"] < 0.02


def test_only_shared_components_and_live_traces_are_compared():
    z = shot().component("Z")
    monitor = shot().with_components(Z=z * (DEPTHS != 600)[:, None], R=z[::-1], T=z)
    table = repeatability_tables([compare_shot(shot(), monitor, MODEL, TOP, PLAN)])[0]
    assert set(DEPTHS) - set(table.depth) == {600}
    assert table[table.window != "overburden"].nrms.max() < 0.01


def test_matching_leaves_the_reservoirs_change_and_is_blind_to_it():
    found = compare_shot(shot(), shot(ghost=0.3, reflection=0.3), MODEL, TOP, PLAN)
    assert medians(found)["reservoir", "matched"] == pytest.approx(2 * 0.1 / 0.5, abs=0.02)
    assert medians(found)["direct", "matched"] < 0.02
    assert np.nanmax(abs(found.level_delay)) < 2e-5


def test_without_a_reservoir_its_window_is_absent():
    assert set(medians(compare_shot(shot(), shot(), None, None, PLAN)).index.levels[0]) == {"direct", "overburden"}


def test_levels_get_a_gain_only_when_many_shots_share_it():
    coupled = compare_shot(shot(), shot(gain=np.resize([0.7, 1.0, 1.4], len(DEPTHS))), MODEL, TOP, PLAN)
    assert medians(coupled)["direct", "matched"] > 0.3
    assert medians(*(replace(coupled, number=n) for n in range(6)))["direct", "matched"] < 0.01


def test_a_late_level_shows_in_the_delays():
    monitor = shot()
    monitor.samples[5] = shot(static=0.0008).samples[5]
    delay = compare_shot(shot(), monitor, MODEL, TOP, PLAN).level_delay
    assert delay[5] - np.nanmedian(delay) == pytest.approx(0.0008, abs=5e-5)


def test_the_band_holds_the_whole_signal():
    # A 40 Hz Ricker wavelet is 40 dB down at 110.6 Hz.
    assert highest_signal_frequency(shot(dt=0.0005), 0.02, 0.08) == pytest.approx(112, abs=6)


def test_shots_with_no_level_above_the_reservoir_or_no_picks_are_not_matched():
    assert compare_shot(shot(), shot(), MODEL, 250.0, PLAN) is None
    unpicked = shot()
    unpicked.levels["first_break"] = np.nan
    assert compare_shot(shot(), unpicked, MODEL, TOP, PLAN) is None
