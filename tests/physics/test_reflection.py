import numpy as np
import pytest
from bruges import reflection as bruges
from hypothesis import given
from hypothesis import strategies as st

from monitor.physics.reflection import Medium, aki_richards, shuey, vertical_slowness, zoeppritz

SHALE, SAND, ANHYDRITE = (2900.0, 1400.0, 2350.0), (3000.0, 1500.0, 2300.0), (5900.0, 3250.0, 2900.0)


def slowness(angle, medium):
    return np.sin(np.radians(angle)) / medium[0]


@pytest.mark.parametrize("angle", [0, 10, 25, 35, 60, 85])
def test_all_sixteen_coefficients_agree_with_bruges_also_past_the_critical_angles(angle):
    upper, lower, p = Medium.of(*SHALE), Medium.of(*ANHYDRITE), slowness(angle, SHALE)
    blocks = [np.reshape(modes, (2, 2)) for modes in (*zoeppritz(upper, lower, p), *zoeppritz(lower, upper, p))]
    ours = np.block([[blocks[0], blocks[1]], [blocks[3], blocks[2]]])
    assert ours == pytest.approx(np.squeeze(bruges.scattering_matrix(*SHALE, *ANHYDRITE, angle)), abs=1e-9)


media = st.builds(
    lambda vp, ratio, density: Medium.of(vp, vp / ratio, density),
    st.floats(1600, 6500),
    st.floats(1.45, 4),
    st.floats(1800, 3000),
)


@given(media, media, st.floats(0, 85))
def test_energy_is_conserved(near, far, angle):
    p = slowness(angle, near)
    reflected, transmitted = zoeppritz(near, far, p)

    def flux(medium, velocity, amplitude):
        return medium.density * velocity**2 * vertical_slowness(velocity, p).real * abs(amplitude) ** 2

    leaving = sum(flux(m, m.vp, r.pp) + flux(m, m.vs, r.ps) for m, r in ((near, reflected), (far, transmitted)))
    assert leaving == pytest.approx(flux(near, near.vp, 1), rel=1e-9)


def test_the_approximations_hold_for_a_weak_contrast():
    above, below, angle = Medium.of(*SHALE), Medium.of(*SAND), np.arange(0.0, 21, 5)
    exact = zoeppritz(above, below, slowness(angle, SHALE))[0].pp.real
    intercept, gradient = shuey(above, below)
    assert aki_richards(above, below, angle) == pytest.approx(exact, abs=2e-4)
    assert intercept + gradient * np.sin(np.radians(angle)) ** 2 == pytest.approx(exact, abs=3e-4)


def test_shuey_agrees_with_bruges():
    expected = bruges.shuey(*SHALE, *SAND, 0, return_gradient=True)
    assert shuey(Medium.of(*SHALE), Medium.of(*SAND)) == pytest.approx(np.ravel(expected), abs=2e-4)
