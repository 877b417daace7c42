from dataclasses import replace

import numpy as np
import pytest
import scipy

from benchmarks.constant_q import ConstantQ
from monitor.gather import Gather, level_records
from monitor.processing.picking import REASONS, Source, pick_gather, recognise_source
from tests.processing.direct_waves import berlage, damped_sine, klauder, narrow_klauder, planted_gather, ricker

CASES = {
    "ordinary": {},
    "no noise": {"noise": 0},
    "noisy": {"noise": 0.1},
    "0.25 ms": {"dt": 0.00025, "noise": 0.15},
    "4 ms": {"dt": 0.004},
    "150 Hz": {"frequency": 150, "dt": 0.0005},
    "12 Hz": {"frequency": 12},
    "tube wave": {"tube": 20, "depth": np.arange(90, 900, 15), "offset": 20},
    "one level": {"depth": [600]},
    "on the horizontals": {"three": True, "offset": 2500, "noise": 0.03},
    "check shots": {"depth": np.arange(100, 3000, 400)},
    "from the surface": {"depth": np.arange(10, 300, 10), "offset": 5},
}


def pick(gather):
    return pick_gather(gather, recognise_source(gather))


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("wavelet", [damped_sine, berlage, ricker, klauder, narrow_klauder])
def test_onsets_and_centres_are_found_in_either_polarity(wavelet, case):
    gather, true = planted_gather(wavelet, **CASES[case])
    gather = replace(gather, samples=-gather.samples)
    source = recognise_source(gather)
    assert source.zero_phase == (wavelet not in (damped_sine, berlage))
    periods = (pick_gather(gather, source)["time"] - true) * CASES[case].get("frequency", 40)
    assert abs(np.median(periods)) < (0.02 if source.zero_phase else 0.07)
    assert np.abs(periods - np.median(periods)).max() < 0.06


@pytest.mark.parametrize("q", [20.0, 50.0])
@pytest.mark.parametrize("wavelet", ["ricker", "klauder", "dynamite"])
def test_a_source_is_still_recognised_through_strong_attenuation(wavelet, q):
    earth = ConstantQ(q=(q,), depths=np.linspace(400, 1900, 20), wavelet=wavelet, sweep=(8, 120, 4), dt=0.002)
    assert recognise_source(earth.gather()).zero_phase == (wavelet != "dynamite")


def test_moveout_is_right_to_a_tenth_of_a_sample_whatever_the_start():
    gather, true = planted_gather(berlage)
    late = replace(gather, samples=gather.samples[..., 20:], start=20 * gather.dt)
    assert np.ptp(pick(late)["time"] - true) < 0.1 * gather.dt
    assert pick(late)["time"] == pytest.approx(pick(gather)["time"], abs=0.1 * gather.dt)


def test_amplitudes_do_not_depend_on_where_the_samples_fall():
    gather, true = planted_gather(noise=0)
    gather.samples[:, 0] = ricker(gather.times - true[:, None], 40)
    assert np.ptp(pick(gather)["motion"]) < 0.002


def test_a_weak_arrival_is_timed_within_an_eighth_of_a_period():
    gather, true = planted_gather(berlage, noise=0.25)
    errors = pick(gather)["time"] - true
    assert np.abs(errors - np.median(errors)).max() < 0.025 / 8


def test_a_weak_head_wave_and_the_firing_pulse_are_passed_over():
    gather, true = planted_gather(three=True, offset=2500, noise=0.002)
    head = true - np.linspace(0, 0.08, len(true))
    gather.samples[:, 0] -= 0.08 * damped_sine(gather.times - head[:, None], 40)
    gather.samples[..., 2] += 3
    assert pick(gather)["time"] == pytest.approx(true, abs=0.0015)


def test_bad_levels_get_a_reason_and_a_reversed_one_the_right_time():
    gather, true = planted_gather(berlage)
    gather.samples[5] = 0
    gather.samples[11] = 0.01 * np.random.default_rng(1).standard_normal(len(gather.times))
    gather.samples[20] *= -1
    picks = pick(gather)
    assert np.flatnonzero(np.isnan(picks["time"])).tolist() == [5, 11]
    assert [REASONS[code] for code in picks["reason"][[5, 11]]] == ["no live trace", "no arrival above the noise"]
    assert picks["time"][20] == pytest.approx(true[20], abs=0.001)
    assert picks["motion"][20] * picks["motion"][21] < 0


@pytest.mark.parametrize("levels", [1, 8, 60])
def test_noise_alone_gives_no_picks(levels):
    noise = scipy.ndimage.gaussian_filter1d(np.random.default_rng(levels).standard_normal((levels, 1, 1000), "f4"), 2)
    gather = Gather(1, noise, ("Z",), 0.002, 0.0, level_records({"depth": 300 + 15.0 * np.arange(levels)}))
    assert np.isnan(pick(gather)["time"]).all()


def test_two_lobes_of_equal_size_do_not_shift_the_gather_by_half_a_cycle():
    gather, true = planted_gather(three=True, offset=900, noise=0.002)
    t = np.clip(40 * (gather.times - true[:, None]), 0, 1)
    balance = np.linspace(0.8, 1.25, len(true))[:, None]
    gather.samples[:, 0] = np.sin(2 * np.pi * t) * np.where(t < 0.5, 1, balance)
    gather.samples[:, 1:] = 0
    assert pick_gather(gather, Source(0.025, zero_phase=False))["time"] == pytest.approx(true, abs=0.0012)


@pytest.mark.parametrize("share", [0.3, 0.5, 0.7])
def test_levels_with_a_weaker_first_lobe_keep_step_with_the_rest(share):
    gather, true = planted_gather(lambda t, _: 0 * t, three=True, offset=900, noise=0.002)
    t = np.maximum(40 * (gather.times - true[:, None]), 0)
    first = np.where(np.arange(len(true)) < share * len(true), 0.42, 0.84)[:, None]
    gather.samples[:, 0] += np.sin(2 * np.pi * t) * np.where(t < 0.5, first, np.exp(0.25 - t / 2))
    assert pick_gather(gather, Source(0.025, zero_phase=False))["time"] == pytest.approx(true, abs=0.0015)


def test_a_stronger_wave_from_another_direction_hardly_delays_the_pick():
    gather, true = planted_gather(berlage, three=True, offset=1200, noise=0.002)
    behind = np.linspace(0.014, 0.004, 6)
    gather.samples[-6:, 0] += 1.5 * berlage(gather.times - (true[-6:] + behind)[:, None], 40)
    errors = pick(gather)["time"] - true
    assert np.abs(errors - np.median(errors)).max() < 0.0015  # timed along the motion alone, one is 3.4 ms late


@pytest.mark.parametrize("shot", [5772, 5773])
def test_field_wavefields_are_picked_on_the_main_peak_across_missing_levels(shared, shot):
    down, up = (np.load(shared / "field" / "separated" / f"{part}_{shot}.npy") for part in ("down", "up"))
    levels = level_records({"depth": 500 + 20.0 * np.arange(len(down))})
    times = pick(Gather(1, (down + up)[:, None].astype("f4"), ("Z",), 0.002, 0.0, levels))["time"]
    assert times / 0.002 == pytest.approx(np.abs(down).argmax(axis=1), abs=1.0)


def test_the_field_fibre_is_followed_into_the_noise_and_not_beyond_the_well(shared):
    samples = np.load(shared / "field" / "das" / "shot.npy")[:, None]
    levels = level_records({"depth": 1.0 + np.arange(len(samples)), "source_x": 200})
    times = pick(Gather(1, samples, ("DAS",), 0.001, 0.0, levels))["time"]
    deep = np.arange(110, 435)
    assert np.isfinite(times[deep]).mean() > 0.97
    deep = deep[np.isfinite(times[deep])]
    line = np.polynomial.Polynomial.fit(deep, times[deep], 1)
    assert np.abs(times[deep] - line(deep)).max() < 0.0025
    assert 4000 < 1 / line.deriv()(0) < 4800
    assert np.isnan(times[:40]).all()
    assert np.isnan(times[455:]).all()
