import numpy as np
import pytest

from monitor.physics.reflection import Medium, zoeppritz
from monitor.physics.thin_beds import thin_bed_response

STACK = Medium.of(
    np.array([3200, 5600, 2700, 4100, 4600]),
    np.array([1650, 3000, 1500, 2300, 2400]),
    np.array([2400, 2900, 2200, 2500, 2600]),
)
THICKNESS = np.array([4.0, 11.0, 17.0])


def propagated(stack, thickness, p, frequency):
    """The same by another road: carry displacement and traction up with the elastic equations' matrix exponential."""
    from scipy.linalg import expm

    def system(vp, vs, density):
        """d/dz of (ux, uz, txz, tzz) is -i omega times this, with tractions divided by -i omega."""
        mu, m = density * vs**2, density * vp**2
        coupling, plate = -p * (m - 2 * mu) / m, density - 4 * p**2 * mu * (m - mu) / m
        return np.array([[0, -p, 1 / mu, 0], [coupling, 0, 0, 1 / m], [plate, 0, 0, coupling], [0, density, -p, 0]])

    def waves(vp, vs, density, down):
        mu, qp, qs = density * vs**2, *(down * np.conj(np.sqrt(v**-2.0 - p**2 + 0j)) for v in (vp, vs))
        motions = ((qp, vp * p, vp * qp), (qs, down * vs * qs, -down * vs * p))
        lame = density * vp**2 - 2 * mu
        return np.array(
            [[x, z, mu * (q * x + p * z), lame * (p * x + q * z) + 2 * mu * q * z] for q, x, z in motions]
        ).T

    below = waves(*stack.layer(-1), down=1)
    for bed in reversed(range(len(thickness))):
        below = expm(2j * np.pi * frequency * thickness[bed] * system(*stack.layer(bed + 1))) @ below
    above = stack.layer(0)
    return np.linalg.solve(np.hstack([-waves(*above, down=-1), below]), waves(*above, down=1)[:, 0])[:2]


@pytest.mark.parametrize("p", [0, 1e-4, 1 / 5600, 2e-4, 2.9e-4])
@pytest.mark.parametrize("frequency", [0.0, 23.0, 90.0])
def test_it_solves_the_elastic_wave_equation_even_where_waves_tunnel(p, frequency):
    found = thin_bed_response(STACK, THICKNESS, np.array([p]), np.array([frequency]))
    assert np.ravel(found) == pytest.approx(
        propagated(STACK, THICKNESS, p, frequency), abs=2e-3 if p == 1 / 5600 else 1e-5
    )


def test_without_beds_it_is_zoeppritz():
    p = np.linspace(0, 3e-4, 7)
    pp, ps = thin_bed_response(STACK.layer(slice(2)), np.empty(0), p, np.array([10.0, 50.0]))
    exact, _ = zoeppritz(STACK.layer(0), STACK.layer(1), p)
    assert pp[:, 1] == pytest.approx(exact.pp, abs=1e-6)
    assert ps[:, 0] == pytest.approx(exact.ps, abs=1e-6)


def test_numpys_inverse_fft_puts_a_deep_reflection_at_its_time():
    stack = Medium.of(np.array([2000, 2000, 3000]), np.array([1000, 1000, 1500]), 2000)
    pp, _ = thin_bed_response(stack, np.array([40.0]), np.zeros(1), np.fft.rfftfreq(64, 0.002))
    assert np.fft.irfft(pp[0]) == pytest.approx(0.2 * np.eye(64)[20], abs=1e-5)


def test_states_are_independent_of_how_they_are_blocked():
    scale = np.linspace(0.8, 1.2, 60)[:, None]
    p, frequency = np.linspace(0, 2e-4, 9), np.arange(50.0)
    together, _ = thin_bed_response(STACK, scale * THICKNESS, p, frequency)
    alone, _ = thin_bed_response(STACK, scale[-1] * THICKNESS, p, frequency)
    assert together[-1] == pytest.approx(alone, abs=1e-6)


def test_a_thick_evanescent_bed_does_not_overflow():
    pp, _ = thin_bed_response(STACK, np.array([5000.0, 11, 17]), np.array([3e-4]), np.array([200.0]))
    assert 0 < abs(pp.item()) <= 1
