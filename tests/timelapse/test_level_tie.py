import dataclasses

import numpy as np
import pytest

from monitor.timelapse.level_tie import LevelTie
from tests.timelapse.test_joint import DOMINANT, planted


def with_echoes(changes, share):
    """Each band of levels has another arrival on top of the reflection, with its own waveform."""
    shapes = np.random.default_rng(1).normal(size=(11, len(changes.frequency), 2)) @ [1, 1j] / np.sqrt(2)
    echoes = share * shapes[(changes.rise / 0.02).astype(int)]
    return dataclasses.replace(changes, baseline=changes.baseline * (1 + echoes))


@pytest.mark.parametrize("gamma", [-1.0, 0.0, 2.0])
def test_a_planted_error_in_gamma_comes_back(gamma):
    changes = planted(gamma=gamma)
    mean, covariance = LevelTie.of(changes, DOMINANT).fit(-2 * 3.0 * changes.rise[:, None])
    assert 3.0 * mean.item() == pytest.approx(gamma, abs=0.05)
    assert 3.0 * np.sqrt(covariance.item()) < 0.05


def test_overlapping_arrivals_are_measured_and_widen_the_doubt():
    changes = planted()
    clean, cluttered = (LevelTie.of(with_echoes(changes, share), DOMINANT) for share in (0.0, 0.2))
    assert clean.interference < 0.01
    assert cluttered.interference == pytest.approx(0.2, rel=0.25)
    patterns = -2 * changes.rise[:, None]
    assert cluttered.fit(patterns)[1].item() > 25 * clean.fit(patterns)[1].item()


def test_the_echo_of_a_bed_just_above_the_reservoir_is_within_the_doubt_of_gamma():
    changes = with_echoes(planted(), 0.06)
    louder = dataclasses.replace(changes, baseline=changes.baseline * (1 + 0.05 * (changes.rise[:, None] > 0.035)))
    last_stretch = 2 * np.minimum(changes.rise, 0.07)[:, None]
    (plain, _), (echoed, covariance) = (LevelTie.of(each, DOMINANT).fit(last_stretch) for each in (changes, louder))
    assert abs((echoed - plain).item()) < 1.645 * np.sqrt(covariance.item())


@pytest.mark.parametrize("rise", [0.01, 0.11])
def test_levels_at_one_height_tell_nothing(rise):
    changes = planted(places=10)
    assert LevelTie.of(dataclasses.replace(changes, rise=np.full(len(changes), rise)), DOMINANT) is None
