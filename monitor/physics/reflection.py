"""Plane waves at one welded interface: Zoeppritz's coefficients and their approximations.

Coefficients are ratios of displacements, with Aki and Richards's signs. With x along the wave's horizontal travel and
z down, and angles i and j from the vertical, a positive wave moves the ground along

    downgoing P (sin i, cos i)     downgoing S (cos j, -sin j)
    upgoing P (sin i, -cos i)      upgoing S (cos j, sin j)

Complex values multiply the positive frequencies of NumPy's FFT, in which a delay t is exp(-2 pi i f t).
"""

from typing import NamedTuple

import numpy as np

from monitor.arrays import Complexes, Floats

GRAZING_COSINE = 1e-4  # at exactly 90 degrees the up- and downgoing waves are one, and the equations singular
CRITICAL_SHARE = 0.95  # of the critical slowness; nearer to it, a spherical wave does not reflect as its ray does


class Medium(NamedTuple):
    """Velocities (m/s) and density (kg/m3), as numbers or as arrays that broadcast together."""

    vp: Floats
    vs: Floats
    density: Floats

    @classmethod
    def of(cls, vp: Floats | float, vs: Floats | float, density: Floats | float) -> "Medium":
        return cls(*np.broadcast_arrays(*(np.asarray(values, float) for values in (vp, vs, density))))

    def layer(self, index: int | slice) -> "Medium":
        """Part of a stack, whose last axis runs over its layers."""
        return Medium(self.vp[..., index], self.vs[..., index], self.density[..., index])


class Modes(NamedTuple):
    """A coefficient for each pair of incident and scattered wave: `ps` is the S wave that a P wave makes."""

    pp: Complexes
    ps: Complexes
    sp: Complexes
    ss: Complexes


def vertical_slowness(velocity: Floats, slowness: Floats) -> Complexes:
    """cos(angle) / velocity; past the critical angle it is negative imaginary, so that the wave dies away."""
    cosine_squared = 1 - (velocity * slowness) ** 2
    size = np.maximum(np.sqrt(np.abs(cosine_squared)), GRAZING_COSINE) / velocity
    return np.where(cosine_squared >= 0, size, -1j * size)


def zoeppritz(near: Medium, far: Medium, slowness: Floats) -> tuple[Modes, Modes]:
    """Exact reflection and transmission of waves that arrive through `near`, from above or from below.

    `slowness` is horizontal: sin(angle) / velocity, in s/m. The letters are those of Aki and Richards's equation 5.39.

    >>> reflected, _ = zoeppritz(Medium.of(2000, 1000, 2000), Medium.of(3000, 1500, 2000), np.array(0.0))
    >>> reflected.pp.real.round(6)
    np.float64(0.2)
    """
    p, p2 = slowness, slowness**2
    qp1, qs1, qp2, qs2 = (vertical_slowness(velocity, p) for velocity in (near.vp, near.vs, far.vp, far.vs))
    d = 2 * (far.density * far.vs**2 - near.density * near.vs**2)
    a, b, c = far.density - near.density - d * p2, far.density - d * p2, near.density + d * p2
    e, f, g, h = b * qp1 + c * qp2, b * qs1 + c * qs2, a - d * qp1 * qs2, a - d * qp2 * qs1
    scale = 1 / (e * f + g * h * p2)
    converted = -2 * p * (a * b + c * d * qp2 * qs2) * scale
    reflected = Modes(
        pp=((b * qp1 - c * qp2) * f - (a + d * qp1 * qs2) * h * p2) * scale,
        ps=converted * qp1 * near.vp / near.vs,
        sp=converted * qs1 * near.vs / near.vp,
        ss=((a + d * qp2 * qs1) * g * p2 - (b * qs1 - c * qs2) * e) * scale,
    )
    from_p, from_s = 2 * near.density * near.vp * qp1 * scale, 2 * near.density * near.vs * qs1 * scale
    transmitted = Modes(
        pp=from_p * f / far.vp, ps=from_p * h * p / far.vs, sp=-from_s * g * p / far.vp, ss=from_s * e / far.vs
    )
    return reflected, transmitted


def aki_richards(above: Medium, below: Medium, angle: Floats) -> Floats:
    """PP reflection of a weak contrast at an incidence `angle` (degrees) short of critical:

    R = (1 - 4 p^2 vs^2) d(density) / (2 density) + d(vp) / (2 vp cos^2) - 4 p^2 vs^2 d(vs) / vs
    """
    slowness = np.sin(np.radians(angle)) / above.vp
    mean_angle = (np.radians(angle) + np.arcsin(slowness * below.vp)) / 2
    vp, vs, density = _contrasts(above, below)
    shear_term = (slowness * (above.vs + below.vs)) ** 2
    return (1 - shear_term) * density / 2 + vp / (2 * np.cos(mean_angle) ** 2) - shear_term * vs


def shuey(above: Medium, below: Medium) -> tuple[Floats, Floats]:
    """Intercept and gradient of R = I + G sin^2, with G = A0 I + d(sigma) / (1 - sigma)^2 for Poisson's ratio sigma."""
    vp, _, density = _contrasts(above, below)
    upper, lower = poisson_ratio(above), poisson_ratio(below)
    sigma = (upper + lower) / 2
    intercept = (vp + density) / 2
    # A0 I, multiplied out so that it stays finite where the intercept is 0
    trend = vp / 2 - 2 * (intercept + vp / 2) * (1 - 2 * sigma) / (1 - sigma)
    return intercept, trend + (lower - upper) / (1 - sigma) ** 2


def poisson_ratio(medium: Medium) -> Floats:
    return (medium.vp**2 - 2 * medium.vs**2) / (2 * (medium.vp**2 - medium.vs**2))


def _contrasts(above: Medium, below: Medium) -> list[Floats]:
    return [2 * (lower - upper) / (lower + upper) for upper, lower in zip(above, below, strict=True)]
