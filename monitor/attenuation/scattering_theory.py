"""Two weak-scattering theories of the energy that thin beds transmit: cross-checks for the exact recursion."""

import numpy as np

from monitor.arrays import Floats
from monitor.physics.reflection import Medium


def odoherty_anstey(stack: Medium, thickness: Floats, frequencies: Floats) -> Floats:
    """Transmitted energy at normal incidence, exp(-|R(f)|^2), R being the spectrum of the primaries (Ahmadi eq. 4.14).

    `stack` holds the half-spaces as well as the beds.

    >>> stack = Medium.of(np.array([2000, 2200]), np.array([1000, 1100]), 2300)
    >>> odoherty_anstey(stack, np.array([]), np.array([30.0])).round(4)
    array([0.9977])
    """
    impedance = stack.vp * stack.density
    reflectivity = np.diff(impedance) / (impedance[1:] + impedance[:-1])
    two_way = 2 * np.cumsum(np.concatenate([[0.0], thickness / stack.vp[1:-1]]))
    return np.exp(-_power(reflectivity, two_way, 2 * np.pi * frequencies))


def localisation(beds: Medium, thickness: Floats, slowness: float, frequencies: Floats) -> Floats:
    """Transmitted energy exp(-2 alpha L) of a pressure wave, after Shapiro and others (Ahmadi eqs. 4.15-4.20).

    alpha = (K^2 / 4) * integral of C(x) cos(2 K x) dx over x > 0, where K is the vertical wavenumber and C the
    autocovariance of 2 rho - mu / cos^2, for the relative fluctuations rho of density and mu of squared slowness.
    The integral is half the power spectrum at 2 K, and is computed as that.
    """
    mean_density, mean_square = (np.average(values, weights=thickness) for values in (beds.density, beds.vp**-2))
    cosine_squared = 1 - slowness**2 / mean_square
    fluctuation = 2 * (beds.density / mean_density - 1) - (beds.vp**-2 / mean_square - 1) / cosine_squared
    wavenumber = 2 * np.pi * frequencies * np.sqrt(mean_square * cosine_squared)
    power = _power(fluctuation * thickness, np.cumsum(thickness) - thickness / 2, 2 * wavenumber)
    return np.exp(-(wavenumber**2) * power / 4)


def _power(values: Floats, places: Floats, angular: Floats) -> Floats:
    """|sum of values exp(i angular places)|^2, for places that are not evenly spaced."""
    phase = np.outer(angular, places).astype(np.float32)
    return (np.cos(phase) @ values) ** 2 + (np.sin(phase) @ values) ** 2
