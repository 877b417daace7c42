import numpy as np
import pandas as pd
import pytest
import scipy

from monitor.attenuation.compensation import compensate_downgoing, compensate_upgoing
from monitor.attenuation.model import AttenuationModel
from monitor.gather import Gather, level_records
from monitor.physics.rays import LayerModel, direct_rays, reflected_rays

UNIFORM = LayerModel(*np.array([[1000.0], [2000.0], [1000.0], [2200.0]]))
LOSSY = AttenuationModel(*np.array([[1.0], [0.06], [-2.0], [0.1]]), frequency=40.0)
DT, COUNT = 0.002, 1024
FREQUENCIES = scipy.fft.rfftfreq(COUNT, DT)
RICKER = (FREQUENCIES / 30) ** 2 * np.exp(-((FREQUENCIES / 30) ** 2))


def arrival(rays):
    delay = np.exp(-2j * np.pi * rays.time[..., None] * FREQUENCIES)
    return scipy.fft.irfft(RICKER * LOSSY.response(rays, FREQUENCIES) * delay)


def test_a_direct_ray_loses_what_the_equation_says():
    response = LOSSY.response(direct_rays(UNIFORM, 0.0, 400.0, 300.0), [40.0])
    assert response == pytest.approx(np.exp(-0.25 * (1 + 0.06 * 40 + (-2 + 0.1 * 40) * 0.36)) / 500)


def test_the_shear_leg_takes_its_own_time_and_ratio():
    model = AttenuationModel(*np.array([[0.0], [0.06], [0.0], [0.0]]), frequency=40.0, shear_ratio=1.5)
    _, kappa = model.path_sums(reflected_rays(UNIFORM, 0.0, 800.0, 0.0, 1000.0, "PS"))
    assert kappa == pytest.approx(0.06 * (0.5 + 1.5 * 0.2))


def test_the_response_is_causal():
    pulse = scipy.fft.irfft(LOSSY.response(direct_rays(UNIFORM, 0.0, 1500.0, 0.0), FREQUENCIES))
    peak = np.roll(pulse, 100).argmax()
    before, after = np.roll(pulse, 100)[[peak - 15, peak + 15]] / pulse.max()
    assert abs(before) < 0.002 < 0.1 < after


def test_gaps_in_the_table_continue_the_nearest_layer_or_correct_nothing():
    gaps = [np.nan] * 3
    table = pd.DataFrame(
        {"bottom": [100, 500, 900], "gamma1": [None, 1, 2], "kappa1": [None, 0.1, 0.2], "gamma3": gaps, "kappa3": gaps}
    )
    model = AttenuationModel.from_table(table.assign(frequency=40.0))
    assert model.kappa1.tolist() == [0.1, 0.1, 0.2]
    assert model.gamma3.tolist() == [0, 0, 0]


def test_the_gain_limit_caps_the_inverse():
    rays = direct_rays(UNIFORM, 0.0, 2000.0, 0.0)
    inverse = LOSSY.inverse_response(rays, FREQUENCIES, gain_limit=20.0)
    assert np.abs(inverse / inverse[0]).max() == pytest.approx(10)
    assert (inverse * LOSSY.response(rays, FREQUENCIES))[FREQUENCIES < 38] == pytest.approx(1)


def test_compensation_restores_the_wavelet_of_direct_and_reflected_waves():
    depth = np.array([200.0, 500.0])
    direct = direct_rays(UNIFORM, 0.0, depth, 300.0)
    levels = level_records({"depth": depth, "source_x": 300.0, "first_break": direct.time})
    echoes = [reflected_rays(UNIFORM, 0.0, depth, 300.0, reflector) for reflector in (650.0, 1000.0)]
    for compensate, events in ((compensate_downgoing, [direct]), (compensate_upgoing, echoes)):
        gather = Gather(1, sum(map(arrival, events))[:, None].astype(np.float32), ("P",), DT, 0.0, levels)
        delays = sum(np.exp(-2j * np.pi * np.outer(rays.time, FREQUENCIES)) for rays in events)
        lossless = scipy.fft.irfft(RICKER * delays)
        restored = compensate(gather, UNIFORM, LOSSY, 40.0).component("P")
        assert np.abs(restored - lossless).max() < 0.05 * lossless.max()
