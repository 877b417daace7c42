from dataclasses import replace

import numpy as np
import pytest

from monitor.errors import NotPossible
from monitor.gather import Gather, level_records
from monitor.processing.separation import separate
from monitor.processing.wave_fit import Neighbourhood, Wave, fit_waves
from tests.processing.planted import DEPTHS, MODEL, error, plant, pulse


@pytest.mark.parametrize(
    ("method", "largest"), [("least_squares", 0.1), ("median", 0.25), ("fk", 0.3), ("karhunen_loeve", 0.35)]
)
@pytest.mark.parametrize("sensor", ["Z", "3C"])
def test_each_method_returns_both_fields_at_true_amplitude(method, largest, sensor):
    planted = plant(sensor=sensor)
    fields = separate(planted.gather, MODEL, 820, method)
    assert error(fields.upgoing, planted.up) < largest
    assert error(fields.downgoing, planted.down) < 0.03
    assert np.isnan(fields.tube_velocity)


@pytest.mark.parametrize(
    ("method", "largest"), [("least_squares", 0.15), ("median", 0.3), ("fk", 0.4), ("karhunen_loeve", 0.4)]
)
def test_uneven_levels_with_poor_picks_and_coupling(method, largest):
    random = np.random.default_rng(1)
    depths = np.delete(DEPTHS + random.uniform(-4, 4, len(DEPTHS)), [4, 11, 12, 13, 25])
    planted = plant(depths=depths, sensor="Z")
    gain = random.uniform(0.7, 1.3, (len(depths), 1))
    gain[8], gain[17] = 0, -1
    planted.gather.samples[:, 0] *= gain
    picks = planted.gather.levels["first_break"]
    picks += random.normal(0, 0.002, len(picks))
    picks[[3, 20]] = np.nan, picks[20] + 0.015

    fields = separate(planted.gather, MODEL, 820, method)
    assert error(fields.upgoing, planted.up * gain) < largest
    assert not fields.upgoing.samples[8].any()
    assert fields.upgoing.levels["depth"].tolist() == depths.tolist()


@pytest.mark.parametrize(("inclination", "bearing"), [(0, 90), (30, 270), (30, 0)])
def test_p_and_sv_part_at_an_offset(inclination, bearing):
    planted = plant(500, inclination=inclination, bearing=bearing, shear=0.1)
    fields = separate(planted.gather, MODEL, 820)
    assert error(fields.upgoing, planted.up) < 0.3
    assert error(fields.upgoing_sv, planted.sv) < 0.25
    assert error(fields.downgoing, planted.down) < 0.03


def test_a_dead_horizontal_costs_only_the_sv_wave():
    planted = plant(300, shear=0.05)
    planted.gather.samples[10, 1] = 0
    fields = separate(planted.gather, MODEL, 820)
    assert error(fields.upgoing.samples[10, 0], planted.up[10]) < 0.2
    assert not fields.upgoing_sv.samples[10].any()


def test_a_fibre_is_fitted_over_a_wavelength_not_seven_channels():
    planted = plant(150, np.arange(450.0, 750), "DAS")
    fields = separate(planted.gather, MODEL, 820)
    assert error(fields.upgoing, planted.up) < 0.15
    assert error(separate(planted.gather, MODEL, 820, levels=7).upgoing, planted.up) > 0.3
    assert fields.upgoing_sv is None


@pytest.mark.parametrize("direction", [1, -1])
def test_tube_waves_are_found_and_removed(direction):
    planted = plant()
    planted.gather.samples[:, 0] += 6e-4 * pulse(0.5 + direction * (DEPTHS - 500) / 1350, 18, echo=0)
    fields = separate(planted.gather, MODEL, 820)
    assert fields.tube_velocity == pytest.approx(1350, rel=0.005)
    kept = separate(planted.gather, MODEL, 820, tube_waves=False)
    assert error(fields.upgoing, planted.up) < 0.15 * error(kept.upgoing, planted.up)


def test_few_levels_no_model_and_a_recording_delay():
    planted = plant(depths=DEPTHS[-5:], sensor="Z")
    late = replace(planted.gather, samples=planted.gather.samples[..., 100:], start=0.2)
    assert error(separate(late, None).upgoing, planted.up[:, 100:]) < 0.15
    with pytest.raises(NotPossible, match="at least 3 live levels"):
        separate(late.take(np.arange(2)), None)


def test_the_fit_is_the_damped_least_squares_solution():
    random = np.random.default_rng(0)
    spectra = (random.normal(size=(6, 2, 5)) + 1j * random.normal(size=(6, 2, 5))).astype(np.complex64)
    waves = [Wave(random.uniform(0, 0.05, 6), random.normal(size=(6, 2)), damping) for damping in (0.01, 0.1, 0.3)]
    everywhere = Neighbourhood(np.arange(6.0), np.full(6, 1e6))
    fitted = fit_waves(spectra, 7.0, waves, np.ones((6, 2)), everywhere)

    phases = np.array([np.exp(-2j * np.pi * 21 * wave.delay) for wave in waves])
    design = np.column_stack(
        [(wave.motion * phase[:, None]).ravel() for wave, phase in zip(waves, phases, strict=True)]
    )
    normal = design.conj().T @ design + 6 * np.diag([wave.damping for wave in waves])
    amplitudes = np.linalg.solve(normal, design.conj().T @ spectra[..., 3].ravel())
    np.testing.assert_allclose(fitted[..., 3], amplitudes[:, None] * phases, atol=1e-5)


@pytest.mark.parametrize("shot", [5772, 5773])
def test_real_wavefields_even_with_picks_two_milliseconds_out(shared, shot):
    down, up = (np.load(shared / "field" / "separated" / f"{part}_{shot}.npy") for part in ("down", "up"))
    picks = 0.002 * (down.argmax(axis=1) + np.random.default_rng(shot).normal(size=len(down)))
    levels = level_records({"depth": 1000 + 20.0 * np.arange(len(down)), "first_break": picks})
    found = separate(Gather(shot, (down + up)[:, None], ("Z",), 0.002, 0.0, levels), None).upgoing
    assert np.corrcoef(found.samples.ravel(), up.ravel())[0, 1] > 0.94
