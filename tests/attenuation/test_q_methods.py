from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from benchmarks.constant_q import HAASE, WAVELETS, ConstantQ, measure, measure_dispersion
from monitor.attenuation.contour_slice import isolate_downgoing
from monitor.attenuation.direct_wave import Selection, measure_direct_wave
from monitor.attenuation.dispersion import band_times
from monitor.attenuation.intervals import choose_boundaries
from monitor.attenuation.rise_time import rise_time_q
from monitor.attenuation.spectral_decay import spectral_decay_q
from monitor.attenuation.spectral_ratio import spectral_ratio_q
from monitor.errors import NotPossible

SMALL = ConstantQ(depths=np.arange(300.0, 1201.0, 40.0), dt=0.002, sweep=(10.0, 120.0, 3.0))
ONE_INTERVAL = np.array([])


def direct_wave(case, gather=None):
    return measure_direct_wave(gather or case.gather(), case.model, Selection(45.0, 2.0))


@pytest.mark.parametrize("q", [20.0, 50.0, 100.0])
@pytest.mark.parametrize("wavelet", WAVELETS)
def test_every_method_finds_a_constant_q(wavelet, q):
    found = measure(replace(SMALL, q=(q,), wavelet=wavelet))
    assert len(found) == 3 + (wavelet == "klauder")
    assert found.q.to_numpy() == pytest.approx(q, rel=0.05)


def test_the_error_bars_hold_in_noise_and_are_not_inflated():
    found = pd.concat([measure(replace(SMALL, wavelet="klauder", noise=0.05, seed=seed)) for seed in range(12)])
    scores = ((found.q - found.truth) / found.q_sd).groupby(found.method).agg(lambda z: np.sqrt(np.mean(z**2)))
    assert len(scores) == 4
    assert scores.between(0.35, 1.4).all(), scores


def test_haases_case_with_its_near_field():
    assert measure_dispersion(replace(HAASE, depths=HAASE.depths[::4]), ONE_INTERVAL).q.item() == pytest.approx(
        50, rel=0.03
    )


def test_a_sweep_too_narrow_for_dispersion_is_refused():
    case = replace(SMALL, sweep=(30.0, 45.0, 3.0))
    with pytest.raises(NotPossible, match="too narrow"):
        band_times(case.gather(uncorrelated=True).samples[:, 0], case.pilot(), case.dt, 0.0, case.depths / 2500, 0.1)


def test_a_change_of_q_within_one_velocity_layer_is_found():
    case = ConstantQ(q=(100.0, 25.0, 60.0), bottom=(600.0, 900.0, 1300.0), vp=(2500.0,) * 3, noise=0.002)
    wave, uniform = direct_wave(case), SMALL.model
    boundaries = choose_boundaries(wave.table(), uniform, keep_layers=False)
    assert boundaries == pytest.approx([600, 900], abs=20)
    assert spectral_ratio_q([wave], uniform, boundaries).intervals.q.to_numpy() == pytest.approx(case.q, rel=0.06)


def test_layers_too_thin_for_a_q_are_joined_unless_they_were_given():
    case = ConstantQ(q=(60.0,) * 3, bottom=(700.0, 790.0, 1300.0), vp=(2500.0,) * 3, noise=0.1)
    traces = direct_wave(case).table()
    assert choose_boundaries(traces, case.model, keep_layers=True).tolist() == [700, 790]
    assert len(choose_boundaries(traces, case.model, keep_layers=False)) < 2


def test_picks_on_a_side_lobe_with_a_skip_do_not_spoil_q():
    case = replace(SMALL, q=(20.0,), wavelet="klauder")
    gather = case.gather()
    gather.levels["first_break"] -= np.where(case.depths > 700, 0.058, 0.039)
    found = spectral_ratio_q([direct_wave(case, gather)], case.model, ONE_INTERVAL).intervals
    assert found.q.item() == pytest.approx(20, rel=0.05)


def test_a_fibre_too_noisy_channel_by_channel_is_stacked():
    case = ConstantQ(q=(20.0,), depths=np.arange(600.0, 1200.0), dt=0.002, spreading=False, noise=0.8)
    wave = direct_wave(case, replace(case.gather(), components=("DAS",)))
    assert len(wave.levels) == 30
    found = spectral_ratio_q([wave], case.model, ONE_INTERVAL).intervals
    assert abs(found.kappa.item() - np.pi / 20) < 2.5 * found.kappa_sd.item() < np.pi / 20


def test_a_negative_q_is_flagged_and_no_loss_is_unresolved():
    gather = SMALL.gather()
    # The pulses in reverse order, the broadest on top, each moved to its new level's time.
    moved = np.array([np.roll(trace, 16 * index - 8 * 22, axis=-1) for index, trace in enumerate(gather.samples[::-1])])
    gaining = spectral_ratio_q(
        [direct_wave(SMALL, replace(gather, samples=moved))], SMALL.model, ONE_INTERVAL
    ).intervals
    assert (gaining.flag.item(), gaining.q.item()) == ("negative", pytest.approx(-50, rel=0.1))

    lossless = spectral_ratio_q(
        [direct_wave(replace(SMALL, q=(1e9,), noise=0.03))], SMALL.model, ONE_INTERVAL
    ).intervals
    assert lossless.flag.item() == "unresolved"
    assert np.isnan(lossless.q.item())


def test_pairs_come_on_every_basis_and_never_span_a_gap_in_the_sonic():
    depth = np.arange(250.0, 1250.0, 0.5)
    logs = pd.DataFrame({"depth": depth, "vp": np.where((depth > 710) & (depth < 730), np.nan, 2750.0)})
    found = spectral_ratio_q([direct_wave(SMALL)], SMALL.model, ONE_INTERVAL, logs)
    q = found.pairs.groupby("basis").q.median()
    assert q.to_dict() == pytest.approx({"picks": 50, "average": 50, "phase": 50, "sonic": 50 / 1.1}, rel=0.02)
    assert (found.pairs.basis == "picks").sum() == 23 * 22 / 2
    assert found.pairs.accepted.all()
    assert found.pairs.query("basis == 'sonic' and top < 710 and bottom > 730").empty
    assert found.log.q.to_numpy() == pytest.approx(50, rel=0.03)
    with pytest.raises(NotPossible, match="sonic"):
        spectral_ratio_q([direct_wave(SMALL)], SMALL.model, ONE_INTERVAL, basis="sonic")


def test_alpha_is_munadis_line_and_the_exponent_leaves_q_alone():
    wave = direct_wave(SMALL)
    intervals, curve = spectral_decay_q([wave], ONE_INTERVAL, exponent=1.0)
    assert curve.alpha.to_numpy() == pytest.approx(np.pi * curve.frequency / (50 * 2500), rel=0.05)
    assert spectral_decay_q([wave], ONE_INTERVAL, exponent=2.0)[0].q.item() == pytest.approx(intervals.q.item())


def test_the_contour_slice_removes_an_upgoing_wave_and_keeps_q():
    case = ConstantQ(depths=np.arange(600.0, 900.0, 5.0), dt=0.002)
    gather, mirrored = case.gather(), replace(case, depths=2 * 925 - case.depths).gather()
    wave = direct_wave(case, replace(gather, samples=gather.samples + 0.15 * mirrored.samples))
    isolated = replace(wave, pulses=isolate_downgoing(wave.pulses, 30.0))
    assert isolated.pulses.interference.max() < 0.3 * wave.pulses.interference.max()
    assert spectral_decay_q([isolated], ONE_INTERVAL)[0].q.item() == pytest.approx(50, rel=0.03)


@pytest.mark.parametrize(("wavelet", "least", "most"), [("impulse", 0.47, 0.5), ("ricker", 0.0, 0.1)])
def test_the_rise_time_constant_is_kjartanssons_for_an_impulse_alone(wavelet, least, most):
    case = ConstantQ(q=(20.0,), wavelet=wavelet)
    calibrated, fixed = (
        rise_time_q([direct_wave(case)], case.model, ONE_INTERVAL, 0.53, flag)[0] for flag in (True, False)
    )
    assert least < calibrated.constant.item() < most
    assert (
        fixed.q.item()
        == calibrated.q_fixed_constant.item()
        == pytest.approx(20 * 0.53 / calibrated.constant.item(), rel=0.03)
    )
