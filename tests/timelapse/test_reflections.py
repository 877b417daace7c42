import dataclasses

import numpy as np
import pytest

from monitor.timelapse.corrections import Receivers, dominant_frequency, measure_receivers
from monitor.timelapse.reflections import extract_reflections
from tests.timelapse.planted_gathers import DEPTHS, OVERBURDEN, WINDOW, coefficient, planted_gather, reflections_of


def survey(**how):
    return [planted_gather(offset, number=number, **how) for number, offset in enumerate((150, 350, 550))]


def errors(rows):
    """Of the levels clear of the direct wave, in the middle of the band."""
    error = np.abs(rows.spectra - coefficient(rows.frequency, rows.converted[:, None]))
    return error[rows.depth < 880][:, (rows.frequency > 15) & (rows.frequency < 60)]


@pytest.mark.parametrize("how", [{}, {"inclination": 30}, {"dt": 0.001}, {"dt": 0.004}], ids=str)
def test_planted_coefficients_come_back_whatever_the_source_and_the_couplings(how):
    rows = reflections_of(survey(coupling=np.random.default_rng(0).uniform(0.6, 1.4, len(DEPTHS)), **how))
    assert rows.converted.sum() == (~rows.converted).sum() == 3 * len(DEPTHS)
    assert rows.frequency == pytest.approx(np.arange(12, 73, 6))
    assert np.median(errors(rows)) < 0.001
    assert errors(rows).max() < 0.02  # beside the interface, where the waves change within the aperture


@pytest.mark.parametrize("component", ["Z", "DAS"])
@pytest.mark.parametrize("inclination", [0, 20])
def test_one_component_gives_pp_alone(component, inclination):
    rows = reflections_of(survey(components=(component,), inclination=inclination))
    assert not rows.converted.any()
    assert np.quantile(errors(rows), 0.9) < 0.01


def test_the_reflection_does_not_bias_the_couplings_of_the_levels_just_above_it():
    receivers = Receivers.from_sums(measure_receivers(gather, OVERBURDEN) for gather in survey())
    assert np.ptp(receivers.coupling[:, 0]) < 0.002  # 0.011 if the pulse were not shortened


def test_a_level_at_the_wrong_depth_is_put_right_by_its_direct_wave():
    true_depths = DEPTHS + 2.0 * (DEPTHS == 700)
    rows = reflections_of(survey(true_depths=true_depths))
    assert errors(rows.take((rows.depth == 700) & ~rows.converted)).max() < 0.012  # 0.04 if it were not


def test_variance_is_that_of_the_noise():
    rows = reflections_of(survey(noise=0.01))
    rows = rows.take(rows.depth < 850)
    power = np.abs(rows.spectra - coefficient(rows.frequency, rows.converted[:, None])) ** 2
    assert np.mean(power / rows.variance) == pytest.approx(1, abs=0.3)


def test_levels_that_cannot_see_the_reflection_get_no_row():
    gathers = survey(coupling=np.where(DEPTHS == 700, 0.05, 1))
    for gather in gathers:
        gather.samples[DEPTHS == 520, 1] = 0
        gather.levels["depth"][-1] = 1020
    assert set(DEPTHS) - set(reflections_of(gathers).depth) == {520, 700, DEPTHS[-1]}


def test_a_record_that_ends_early_gives_only_the_reflections_within_it():
    whole = planted_gather(150)
    rows = reflections_of([dataclasses.replace(whole, samples=whole.samples[..., :300])])
    assert 0 < rows.converted.sum() < (~rows.converted).sum() < len(DEPTHS)
    assert rows.depth.max() == DEPTHS[-1]


def test_a_dead_gather_gives_nothing():
    gather = planted_gather(150)
    gather.samples[:] = 0
    receivers = Receivers.from_sums([measure_receivers(gather, OVERBURDEN)])
    assert extract_reflections(gather, OVERBURDEN, receivers, WINDOW) == []
    assert np.isnan(dominant_frequency(gather, OVERBURDEN.top))


@pytest.mark.parametrize("scale", [1e-12, 1e9])
def test_the_units_of_the_samples_do_not_matter(scale):
    gather = planted_gather(350, noise=1e-3)
    scaled = dataclasses.replace(gather, samples=gather.samples * np.float32(scale))
    plain, other = reflections_of([gather]), reflections_of([scaled])
    np.testing.assert_allclose(other.spectra, plain.spectra, atol=1e-3)
    np.testing.assert_allclose(other.variance, plain.variance, rtol=1e-2)


def test_the_dominant_frequency_follows_the_data_and_not_the_sampling():
    fine, coarse = planted_gather(150, dt=0.001), planted_gather(150)
    slow = dataclasses.replace(fine, dt=0.0015, levels=fine.levels.copy())
    slow.levels["first_break"] *= 1.5
    found = [dominant_frequency(gather, OVERBURDEN.top) for gather in (fine, coarse, slow)]
    assert found == pytest.approx(found[0] * np.array([1, 1, 1 / 1.5]), rel=0.08)
