from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import scipy

from monitor.attenuation.direct_wave import Selection, measure_direct_wave, trace_rays
from monitor.attenuation.gamma_kappa import fit_gamma_kappa
from monitor.attenuation.model import TERMS, AttenuationModel
from monitor.attenuation.spreading_law import SpreadingLaw, fit_spreading_law
from monitor.gather import Gather, level_records
from monitor.physics.rays import LayerModel
from monitor.simulation.acquisition import Acquisition
from monitor.simulation.earth import Earth
from monitor.simulation.survey import SimulatedSurvey

VP = np.array([2000.0, 2400.0, 3000.0])
LAYERS = LayerModel(np.array([150.0, 600.0, 1100.0]), VP, VP / 2, np.array([2000.0, 2150.0, 2400.0]))
TRUTH = AttenuationModel(*np.array([[1.0, 1.0, 3.0], [0.08, 0.08, 0.03], [-2, -2, -4], [0.02, 0.02, 0.06]]), 35.0)
DEPTHS = np.arange(210.0, 1050.0, 20.0)
DT, COUNT, GAUGE = 0.002, 600, 20.0


def shot(offset, couplings=1.0, sensor="3C", inclination=0.0, noise=1e-3, seed=0):
    """Direct waves from a source to the west of a well that leans to the east."""
    random, tilt = np.random.default_rng([seed, int(offset)]), np.radians(inclination)
    place = {"depth": DEPTHS, "receiver_x": DEPTHS * np.tan(tilt), "source_x": -offset, "source_z": 10.0}
    levels = level_records(place | {"inclination": inclination, "azimuth": 90.0, "shot": int(offset)})
    rays, f = trace_rays(LAYERS, levels), scipy.fft.rfftfreq(2 * COUNT, DT)
    levels["first_break"] = rays.time
    corner = random.uniform(45, 60)
    source = random.lognormal() * 1j * f / (1 + 1j * f / corner) ** 4 * (1 + 0.3 * np.exp(-2j * np.pi * f * 0.03))
    spectra = source * TRUTH.response(rays, f) * np.exp(-2j * np.pi * np.outer(rays.time, f))
    along = (rays.polarisation @ [np.sin(tilt), np.cos(tilt)])[:, None]
    slowness = along / VP[LAYERS.layer_at(DEPTHS), None]
    gains = {
        "3C": {"Z": rays.polarisation[:, 1:], "R": rays.polarisation[:, :1]},
        "Z": {"Z": along},
        "DAS": {"DAS": along * slowness * np.sinc(f * slowness * GAUGE)},
    }[sensor]
    samples = np.stack([scipy.fft.irfft(spectra * gain)[:, :COUNT] for gain in gains.values()], axis=1)
    samples = samples * np.reshape(couplings, (-1, 1, 1))
    samples += noise * np.abs(samples[-1]).max() * random.normal(size=samples.shape)
    return Gather(int(offset), samples.astype(np.float32), tuple(gains), DT, 0.0, levels)


def fit(gathers):
    waves = [measure_direct_wave(gather, LAYERS, Selection(70.0, 1.5, GAUGE)) for gather in gathers]
    return fit_gamma_kappa(pd.concat([wave.table() for wave in waves]), LAYERS)


def errors(layers, terms=TERMS):
    return pd.DataFrame({name: layers[name] - getattr(TRUTH, name) for name in terms})[1:]


def test_all_terms_and_the_couplings_come_back():
    couplings = np.random.default_rng(1).lognormal(0, 0.12, len(DEPTHS))
    found = fit([shot(offset, couplings) for offset in range(40, 900, 100)])
    assert (errors(found.layers).abs().max() < [0.4, 0.002, 0.5, 0.005]).all()
    assert (errors(found.layers).abs() < 3 * found.layers[[f"{name}_sd" for name in TERMS]][1:].to_numpy()).all(
        axis=None
    )
    assert found.couplings.coupling.to_numpy() == pytest.approx(couplings / np.exp(np.log(couplings).mean()), rel=0.05)
    assert np.log(found.amplitudes.observed / found.amplitudes.predicted).std() < 0.01
    second = found.layers.iloc[1]
    assert second.qe == pytest.approx(np.pi / 0.08, rel=0.03)
    assert second.crossover == pytest.approx(second.gamma1 / second.kappa1)
    assert second.q_low < second.q_middle < second.q_high < second.qe


def test_one_near_shot_leaves_the_anisotropy_and_the_empty_layer_unresolved():
    layers = fit([shot(30, sensor="Z")]).layers
    assert layers.unresolved.tolist() == ["gamma1, kappa1, gamma3, kappa3", "gamma3, kappa3", "gamma3, kappa3"]
    assert layers[["gamma3", "kappa3", "gamma3_sd"]].isna().all(axis=None)
    assert layers.flag.tolist() == ["unresolved", "ok", "ok"]
    assert (errors(layers, TERMS[:2]).abs().max() < [0.2, 0.002]).all()


@pytest.mark.parametrize(("sensor", "inclination"), [("DAS", 0.0), ("DAS", 25.0), ("Z", 25.0), ("3C", 25.0)])
def test_fibres_and_deviated_wells_give_the_same_earth(sensor, inclination):
    layers = fit([shot(offset, 1.0, sensor, inclination) for offset in (30, 200, 400, 600)]).layers
    assert (errors(layers, TERMS[:2]).abs().max() < [0.3, 0.003]).all()


def test_the_error_of_gamma_allows_for_the_couplings():
    scores = []
    for seed in range(20):
        layers = fit([shot(30, np.random.default_rng(seed).lognormal(0, 0.15, len(DEPTHS)), seed=seed)]).layers
        scores += list(errors(layers, ["gamma1"]).gamma1 / layers.gamma1_sd[1:])
    assert 0.55 < np.sqrt(np.mean(np.square(scores))) < 1.25


def test_a_ringing_a_reversed_and_a_dead_level_do_no_harm():
    gather = shot(30, sensor="Z")
    samples = gather.samples.copy()
    samples[8] += 0.8 * np.roll(samples[8], 5)
    samples[20] *= -1
    samples[30] = 0
    assert errors(fit([replace(gather, samples=samples)]).layers, ["kappa1"]).abs().max().kappa1 < 0.002


def test_pure_noise_is_not_measured():
    gather = shot(30)
    noise = np.random.default_rng(0).normal(size=gather.samples.shape).astype(np.float32)
    assert measure_direct_wave(replace(gather, samples=noise), LAYERS, Selection(70.0, 1.5)) is None


def test_the_spreading_law_of_weyburn_comes_back():
    depth, offset = (grid.ravel() for grid in np.meshgrid(DEPTHS, [30.0, 200.0, 450.0]))
    observed = offset * SpreadingLaw(1.2, -0.8)(depth, offset)
    rows = pd.DataFrame({"gather": offset, "depth": depth, "source_z": 0.0, "offset": offset, "observed": observed})
    law, predicted = fit_spreading_law(rows)
    assert (law.nu, law.beta) == pytest.approx((1.2, -0.8))
    assert predicted.isna().tolist() == (offset > depth).tolist()
    assert np.isnan(fit_spreading_law(rows[rows.offset == 30])[0].beta)


@pytest.mark.filterwarnings("error")
def test_pulses_that_the_end_of_the_record_cuts_off_do_not_spoil_the_others():
    earth = Earth(0.0)
    for record in SimulatedSurvey(earth, Acquisition(shots=16, levels=30, sensor="Z"), seed=1).records():
        for count in (200, 225, 250):
            cut = replace(record, samples=record.samples[..., :count])
            wave = measure_direct_wave(cut, earth.layers, Selection(70.0, 1.5))
            assert wave is None or np.isfinite(wave.pulses.loss).all()
