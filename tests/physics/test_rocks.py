import numpy as np
import pytest
from bruges import rockphysics as bruges
from hypothesis import given
from hypothesis import strategies as st

from monitor.physics.reflection import Medium
from monitor.physics.rocks import PoreFill, backus, dry_modulus, gassmann, saturated_modulus, shaly_mineral_modulus

SHEAR, MINERAL, POROSITY = 9.0, 37.0, 0.22


def modulus(dry, saturation, mixing, exponent=3.0):
    return saturated_modulus(dry, SHEAR, MINERAL, POROSITY, PoreFill(2.7, 0.08, saturation, 0), mixing, exponent)


def test_gassmann_agrees_with_bruges():
    assert gassmann(8.0, MINERAL, 2.7, POROSITY) == pytest.approx(bruges.smith_gassmann(8.0, MINERAL, 2.7, POROSITY))


def test_the_shale_correction_is_hills_average():
    expected = bruges.hill_average(np.array([0.8, 0.2]), np.array([83.0, 21.0]))
    assert shaly_mineral_modulus(83.0, 21.0, 0.2) == pytest.approx(expected)


@pytest.mark.parametrize("mixing", ["uniform", "patchy", "brie"])
def test_with_one_fluid_every_mixing_law_is_gassmann(mixing):
    expected = gassmann(8.0, MINERAL, np.array([2.7, 0.08]), POROSITY)
    assert modulus(8.0, np.array([0.0, 1.0]), mixing) == pytest.approx(expected)


def test_brie_lies_between_uniform_and_patchy_and_becomes_uniform():
    saturation = np.linspace(0.05, 0.7, 9)
    uniform, brie, patchy = (modulus(8.0, saturation, mixing) for mixing in ("uniform", "brie", "patchy"))
    assert np.all(uniform < brie)
    assert np.all(brie < patchy)
    assert modulus(8.0, saturation, "brie", 100) == pytest.approx(uniform)


@given(st.floats(0.1, 30), st.floats(0, 1), st.sampled_from(["uniform", "patchy", "brie"]))
def test_the_dry_modulus_is_recovered(dry, saturation, mixing):
    bulk, fill = np.array([modulus(dry, saturation, mixing)]), PoreFill(2.7, 0.08, saturation, 0)
    assert dry_modulus(bulk, SHEAR, MINERAL, POROSITY, fill, mixing, 3.0) == pytest.approx(dry)


def test_backus_averages_compliance_not_velocity():
    found = backus(Medium.of(np.array([2000.0, 4000.0]), np.array([1000.0, 2000.0]), 2000.0))
    assert found == pytest.approx((np.sqrt(6.4e6), np.sqrt(1.6e6), 2000))
