from dataclasses import replace

import numpy as np
import pytest

from monitor.processing.editing import edit_gather
from monitor.processing.hum import find_hum
from monitor.processing.vibroseis import correlate, is_uncorrelated, listening_samples
from tests.processing.direct_waves import berlage, planted_gather


def findings(gather, flags):
    rows = np.searchsorted(gather.levels["depth"], flags["depth"])
    return set(zip(rows.tolist(), flags["component"].tolist(), flags["flag"].tolist(), strict=True))


@pytest.mark.parametrize("noise", [0, 0.01, 0.3])
def test_good_traces_are_left_exactly_as_they_are(noise):
    gather = planted_gather(berlage, frequency=55, noise=noise, tube=3, three=True)[0]
    edited, flags = edit_gather(gather)
    assert len(flags) == 0
    assert np.array_equal(edited.samples, gather.samples)


def test_each_fault_is_flagged_and_mended_or_blanked():
    gather, times = planted_gather(berlage, three=True, dt=0.001)
    clean, samples = gather.samples.copy(), gather.samples
    samples[2, 1] = 7.0
    samples[5, 0] += 0.4 * np.random.default_rng(2).standard_normal(samples.shape[-1])
    samples[8, 0] = samples[8, 0].clip(-0.4, 0.4)
    samples[11, 0, round(times[11] / 0.001) + 15] = np.nan
    samples[14, 2, 100:200] = np.inf
    samples[17, 0] += 5
    samples[23, 0, [40, 300]] = 3e38, -90
    samples[26, 0] = 0.01 * np.random.default_rng(3).standard_normal(samples.shape[-1])
    samples[20] *= 30  # more gain is no fault
    edited, flags = edit_gather(gather)
    expected = {(2, "H1", "dead"), (5, "Z", "noisy"), (8, "Z", "clipped"), (11, "Z", "gaps"), (14, "H2", "nan")}
    assert findings(gather, flags) == expected | {(23, "Z", "gaps"), (26, "Z", "dead")}
    assert np.argwhere(~edited.live).tolist() == [[2, 1], [5, 0], [14, 2], [26, 0]]
    assert edited.samples[[11, 17, 23], 0] == pytest.approx(clean[[11, 17, 23], 0], abs=0.04)


def test_a_peak_rounded_to_whole_counts_is_not_clipped():
    gather = planted_gather(berlage, frequency=12, dt=0.00025, noise=0)[0]
    assert len(edit_gather(replace(gather, samples=np.rint(40 * gather.samples)))[1]) == 0


@pytest.mark.parametrize("mains", [49.8, 50.0, 60.07])
def test_hum_and_its_harmonics_go_and_the_signal_at_that_frequency_stays(mains):
    gather = planted_gather(berlage, frequency=55, dt=0.001, noise=0.003)[0]
    clean, humming = gather.samples.copy(), [3, 4, 30]
    for row, size in zip(humming, (0.05, 1, 20), strict=True):
        phase = 2 * np.pi * mains * gather.times + row
        gather.samples[row, 0] += size * (np.sin(phase) + 0.3 * np.sin(3 * phase) + 0.1 * np.cos(4 * phase))
    assert find_hum(gather.samples[:, 0], gather.dt) == pytest.approx(mains, abs=0.3)
    edited, flags = edit_gather(gather)
    assert np.abs(edited.samples - clean).max() < 0.004
    assert {(row, "Z", "hum") for row in humming} <= findings(gather, flags)
    assert len(flags) < 8
    assert "hum" not in edit_gather(gather, mains=())[1]["flag"]


def test_a_sweep_correlates_to_a_peak_at_its_delay_and_only_once():
    t = np.arange(0, 4, 0.002)
    pilot = np.where(t < 3, np.sin(2 * np.pi * (10 + 12 * t) * t), 0)
    raw = np.array([0.5 * np.roll(pilot, 100), -np.roll(pilot, 250)])
    correlated = correlate(raw, pilot)
    assert np.abs(correlated).argmax(axis=1).tolist() == [100, 250]
    assert correlated[[0, 1], [100, 250]] == pytest.approx([0.5, -1], abs=1e-3)
    assert listening_samples(pilot) == pytest.approx(500, abs=2)
    assert is_uncorrelated(raw, pilot)
    assert not is_uncorrelated(correlated, pilot)
    assert not is_uncorrelated(correlated, correlate(pilot[None], pilot)[0])
