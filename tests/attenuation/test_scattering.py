import numpy as np
import pandas as pd
import pytest
import scipy
from hypothesis import given, settings
from hypothesis import strategies as st

from ingest.readers.logs import read_logs
from monitor.attenuation.direct_wave import Selection, measure_direct_wave
from monitor.attenuation.gamma_kappa import fit_gamma_kappa
from monitor.attenuation.intrinsic import refit_without_layering
from monitor.attenuation.log_beds import prepare_log
from monitor.attenuation.recursion import stack_response
from monitor.attenuation.scattering import Experiment, between_half_spaces, random_log, scatter_layer
from monitor.attenuation.scattering_theory import localisation, odoherty_anstey
from monitor.errors import NotPossible
from monitor.gather import Gather, level_records
from monitor.physics.rays import LayerModel
from monitor.physics.reflection import Medium
from monitor.physics.thin_beds import thin_bed_response
from monitor.physics.well_path import WellPath

UNIFORM = LayerModel(*np.array([[1000.0], [2500.0], [1250.0], [2200.0]]))
EXPERIMENT = Experiment((10.0, 100.0), (0.0, 20.0), random_logs=3, seed=0)


def beds(count, contrast, seed=0):
    factor = np.random.default_rng(seed).lognormal(0, contrast, count)
    return Medium(2500 * factor, 1250 * factor**1.2, 2200 * factor**0.25)


def log_of(rock, step=0.25, samples_in_bed=16):
    columns = {name: np.repeat(values, samples_in_bed) for name, values in rock._asdict().items()}
    return pd.DataFrame({"depth": 100 + step * (np.arange(len(columns["vp"])) + 0.5), **columns})


@settings(max_examples=15, deadline=None)
@given(seed=st.integers(0, 1000), sine=st.floats(0, 1.7))
def test_lossless_beds_conserve_energy_at_any_slowness(seed, sine):
    """Beyond a sine of about 0.6 some beds are past their critical angle; beyond 1, P is evanescent outside too."""
    thickness = np.full(3000, 0.5)
    stack = between_half_spaces(beds(3000, 0.2, seed), thickness)
    reflected, transmitted = stack_response(stack, thickness, sine / stack.vp[0], 25.0, 8)
    energy = (np.abs(reflected) ** 2 + np.abs(transmitted) ** 2).sum(axis=-1)
    assert np.isfinite(energy).all()
    assert energy[:, 1] == pytest.approx(1, abs=1e-8)
    if abs(sine - 1) > 1e-3:
        assert energy[:, 0] == pytest.approx(float(sine < 1), abs=1e-8)


def test_a_thick_evanescent_bed_reflects_all_and_does_not_overflow():
    stack = Medium.of(np.array([2000, 6000, 2000]), np.array([1000, 3500, 1000]), 2400)
    reflected, transmitted = stack_response(stack, np.array([5000.0]), 0.9 / 2000, 100.0, 5)
    assert (np.abs(reflected[1:]) ** 2).sum(axis=-1) == pytest.approx(1, abs=1e-8)
    assert np.abs(transmitted[1:]).max() < 1e-100


def test_the_reflection_is_that_of_the_thin_bed_response():
    stack, thickness, slowness = beds(12, 0.2), np.full(10, 7.0), 1.5e-4
    pp, _ = thin_bed_response(stack, thickness, np.array([slowness]), 10.0 * np.arange(9))
    assert stack_response(stack, thickness, slowness, 10.0, 9)[0][:, 0, 0] == pytest.approx(pp[0], abs=1e-5)


def test_both_theories_agree_with_the_recursion_for_weak_beds():
    rock, thickness, frequencies = beds(1500, 0.01), np.full(1500, 0.5), np.arange(0.0, 120.0, 2.0)
    stack = between_half_spaces(rock, thickness)
    exact = -np.log(np.abs(stack_response(stack, thickness, 0.0, 2.0, 60)[1][:, 0, 0]) ** 2)
    assert -np.log(odoherty_anstey(stack, thickness, frequencies)) == pytest.approx(exact, abs=0.04 * exact.max())
    assert -np.log(localisation(rock, thickness, 0.0, frequencies)).mean() == pytest.approx(exact.mean(), rel=0.1)


def test_a_random_log_keeps_the_spectrum_and_nothing_else():
    rock = beds(512, 0.1)
    other = random_log(rock, np.random.default_rng(1))
    for old, new in zip(np.log(rock), np.log(other), strict=True):
        assert np.abs(scipy.fft.rfft(new))[20:] == pytest.approx(
            np.abs(scipy.fft.rfft(old))[20:], abs=0.1 * old.std() * 512**0.5
        )
        assert abs(np.corrcoef(old, new)[0, 1]) < 0.2


def test_the_envelopes_enclose_the_log_and_the_seed_fixes_them():
    pieces = prepare_log(log_of(beds(120, 0.08)), UNIFORM, 0.2).pieces
    lines, spectra = scatter_layer(pieces, EXPERIMENT)
    at_50_hz = [
        lines[f"gamma_{name}"] + 50 * lines[f"kappa_{name}"] for name in ("random", "transmitted", "fluctuation")
    ]
    assert (np.diff(at_50_hz, axis=0) > 0).all()
    assert lines.wave.tolist() == list("PPSS")
    assert spectra.energy.between(0, 1 + 1e-9).all()
    pd.testing.assert_frame_equal(scatter_layer(pieces, EXPERIMENT)[0], lines)


def test_a_spike_goes_and_every_gap_is_reported():
    logs = log_of(Medium.of(np.full(100, 2500), 1500, 2500))
    logs.loc[50, "vp"] = 6000
    logs.loc[200:202, "vp"] = logs.loc[400:599, "vp"] = logs.loc[800:801, "density"] = logs.loc[1200:, "vs"] = np.nan
    log = prepare_log(logs, UNIFORM, 0.2)
    assert log.spikes.tolist() == [logs.depth[50]]
    assert log.gaps[["curve", "treatment"]].to_numpy().tolist() == [
        ["vp", "bridged"], ["vp", "left out"], ["density", "bridged"], ["vs", "assumed"],
    ]  # fmt: skip
    assert log.gaps.top.to_numpy() == pytest.approx([150, 200, 300, 400], abs=0.2)
    # Neither the spike nor the step from logged to assumed shear may scatter.
    assert scatter_layer(log.pieces, EXPERIMENT)[1].energy.to_numpy() == pytest.approx(1)
    with pytest.raises(NotPossible, match="no sonic"):
        prepare_log(logs.assign(vp=np.nan), UNIFORM, 0.2)


@pytest.mark.parametrize("name", ["Boreas1Decim.las", "F03-02.las"])
def test_real_logs_scatter_about_as_odoherty_and_anstey_say(shared, name):
    log = prepare_log(read_logs(shared / "field/wells" / name, WellPath.vertical())[0], UNIFORM, 0.2)
    lines = scatter_layer(log.pieces, Experiment((10.0, 100.0), (0.0,), random_logs=2, seed=0))[0]
    assert not log.gaps.empty
    assert lines.kappa_transmitted[0] == pytest.approx(lines.kappa_odoherty_anstey[0], rel=0.35)
    assert lines.kappa_transmitted[0] > 0


def acoustic_survey(rock, kappa, depths):
    """Vertical plane waves in 4 m beds from 100 m down, by propagating displacement and stress up from the bottom."""
    f = np.maximum(scipy.fft.rfftfreq(2048, 0.002), 1e-3)
    omega, lossy = 2 * np.pi * f, 1 - kappa / np.pi * (np.log(f / 40) / np.pi + 0.5j)
    motion, stress, at_top = np.ones(len(f), complex), rock.vp[-1] * rock.density[-1] * np.ones(len(f), complex), []
    for vp, density in zip(rock.vp[::-1], rock.density[::-1], strict=True):
        phase, impedance = omega * 4 / vp * lossy, vp * density
        motion, stress = (
            np.cos(phase) * a + 1j * np.sin(phase) * b
            for a, b in ((motion, stress / impedance), (stress, motion * impedance))
        )
        at_top.insert(0, motion)
    source = (f / 35) ** 2 * np.exp(-((f / 35) ** 2) - 1j * omega * 100 / 2500) / (motion + stress / impedance)
    index = ((depths - 100) / 4).astype(int)
    samples = scipy.fft.irfft(np.array(at_top)[index] * source)[:, None, :500]
    levels = level_records({"depth": depths, "first_break": 0.04 + np.cumsum(4 / rock.vp)[index - 1]})
    return Gather(1, samples.astype(np.float32), ("Z",), 0.002, 0.0, levels)


def test_taking_the_layering_out_leaves_the_intrinsic_kappa_and_a_wrong_log_is_not_believed():
    rock = beds(260, 0.1)
    wave = measure_direct_wave(
        acoustic_survey(rock, 0.04, np.arange(300.0, 1000.0, 16.0)), UNIFORM, Selection(70.0, 1.5)
    )
    traces = wave.table()
    own, wrong = (prepare_log(log_of(logged), UNIFORM, 1.0) for logged in (rock, beds(260, 0.1, seed=5)))
    assert fit_gamma_kappa(traces, UNIFORM).layers.kappa1.item() > 0.06
    assert refit_without_layering(traces, wave, ("Z",), own, UNIFORM).kappa1.item() == pytest.approx(0.04, abs=0.005)
    assert refit_without_layering(traces, wave, ("Z",), wrong, UNIFORM) is None
