import numpy as np
import pytest

from monitor.attenuation.compensation import compensate_deconvolved
from monitor.attenuation.model import AttenuationModel, causal_decay
from monitor.processing.deconvolution import Design, decay_rate, deconvolve, design_from_noise
from monitor.processing.wavelets import ormsby
from tests.processing.planted import DEPTHS, DT, MODEL, TIMES, VP, error, plant

BAND = (8.0, 15.0, 50.0, 70.0)


def filtered(traces, response):
    return np.fft.irfft(np.fft.rfft(traces, 2048) * response(np.fft.rfftfreq(2048, DT)))[:, : len(TIMES)]


def reflection(depth):
    return ormsby(TIMES - ((2 * depth - DEPTHS) / VP)[:, None], BAND)


def test_source_echo_phase_and_coupling_all_cancel():
    planted = plant(0.01, reflectors={820.0: 0.15})
    coupling = np.random.default_rng(0).uniform(0.5, 2, (len(DEPTHS), 1))
    down, up = (coupling * filtered(field, lambda f: 1 / (1 + 1j * f / 30)) for field in (planted.down, -planted.up))
    found = deconvolve(planted.gather.with_components(P=down), {"P": up}, Design(BAND, 1e-5))
    assert error(found, 0.15 * (DEPTHS / (1640 - DEPTHS))[:, None] * reflection(820)) < 0.03


def test_a_level_without_a_pick_or_a_downgoing_wave_gives_zeros():
    planted = plant()
    planted.down[2], planted.gather.levels["first_break"][5] = 0, np.nan
    found = deconvolve(planted.gather.with_components(P=planted.down), {"P": planted.up}, Design(BAND, 1e-4))
    assert np.flatnonzero(~found.live).tolist() == [2, 5]
    assert np.isfinite(found.samples).all()


def test_noise_narrows_the_band_and_raises_the_whitening():
    planted = plant()
    noise = np.random.default_rng(0).normal(0, 2e-5, planted.up.shape)
    (quiet, little), (noisy, more) = (
        design_from_noise([planted.gather.with_components(P=planted.down)], [planted.gather.with_components(P=up)])
        for up in (planted.up, planted.up + noise)
    )
    assert noisy[1] < 35 < noisy[2] < quiet[2] < 70
    assert more > 10 * little


def test_decay_is_what_spreading_leaves():
    planted = plant()
    faded = planted.down * np.exp(-3 * planted.gather.levels["first_break"])[:, None]
    assert decay_rate([planted.gather.with_components(P=faded)], MODEL, BAND) == pytest.approx(3, rel=0.02)


def test_inverse_filter_restores_each_reflection_by_its_own_path_and_keeps_to_its_limit():
    def lossy(depth):
        lag = (2 * (depth - DEPTHS) / VP)[:, None]
        return filtered(reflection(depth), lambda f: np.exp(-lag * (0.5 + 0.05 * causal_decay(f, 40))))

    gather = plant(0.01).gather.with_components(P=lossy(800) + lossy(1200))
    losses, truth = AttenuationModel(*np.array([[0.5], [0.05], [0], [0]]), 40), reflection(800) + reflection(1200)
    assert error(gather, truth) > 0.5
    assert error(compensate_deconvolved(gather, MODEL, losses, 40), truth) < 0.12
    assert np.linalg.norm(compensate_deconvolved(gather, MODEL, losses, 6).samples) < 2 * np.linalg.norm(gather.samples)
