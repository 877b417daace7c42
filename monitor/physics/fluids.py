"""Pore fluids: brine, oil and gas after Batzle and Wang (1992), and CO2 after Span and Wagner (1996).

Pressures are in MPa, temperatures in degrees Celsius and salinities in ppm of NaCl.
"""

import functools
import os
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval2d

from monitor.arrays import Floats

ZERO_CELSIUS = 273.15
GAS_CONSTANT = 8.31446  # J / (mol K)
AIR_MOLAR_MASS = 28.8  # g / mol, as Batzle and Wang round it

# Batzle and Wang's table 1: the velocity of pure water is the sum of w[i, j] T**i P**j.
WATER_VELOCITY_TERMS = np.array(
    [
        [1402.85, 1.524, 3.437e-3, -1.197e-5],
        [4.871, -0.0111, 1.739e-4, -1.628e-6],
        [-0.04783, 2.747e-4, -2.135e-6, 1.237e-8],
        [1.487e-4, -6.503e-7, -1.455e-8, 1.327e-10],
        [-2.197e-7, 7.987e-10, 5.230e-11, -4.614e-13],
    ]
)


class Fluid(NamedTuple):
    """Adiabatic bulk modulus (GPa) and density (kg/m3)."""

    modulus: Floats
    density: Floats

    @classmethod
    def from_velocity(cls, velocity: Floats, density: Floats) -> "Fluid":
        return cls(density * velocity**2 / 1e9, density)

    @property
    def velocity(self) -> Floats:
        return np.sqrt(1e9 * self.modulus / self.density)


def brine(pressure: Floats, temperature: float, salinity: float) -> Fluid:
    """Gas-free brine (equations 27 to 29).

    >>> brine(np.array(0.1), 20.0, 0.0).velocity.round()
    np.float64(1482.0)
    """
    p, t, s = pressure, temperature, salinity / 1e6
    water_density = 1 + 1e-6 * (
        (-80 * t - 3.3 * t**2 + 0.00175 * t**3)
        + p * (489 - 2 * t + 0.016 * t**2 - 1.3e-5 * t**3)
        - p**2 * (0.333 + 0.002 * t)
    )
    salt_density = s * (
        0.668 + 0.44 * s + 1e-6 * (300 * p - 2400 * p * s + t * (80 + 3 * t - 3300 * s - 13 * p + 47 * p * s))
    )
    water_velocity = polyval2d(np.full(np.shape(p), t), p, WATER_VELOCITY_TERMS)
    salt_velocity = (
        s * (1170 - 9.6 * t + 0.055 * t**2 - 8.5e-5 * t**3 + 2.6 * p - 0.0029 * t * p - 0.0476 * p**2)
        + s**1.5 * (780 - 10 * p + 0.16 * p**2)
        - 820 * s**2
    )
    return Fluid.from_velocity(water_velocity + salt_velocity, 1000 * (water_density + salt_density))


def gas(pressure: Floats, temperature: float, gravity: float) -> Fluid:
    """Hydrocarbon gas, whose `gravity` is its density over that of air (equations 9 to 11)."""
    kelvin = temperature + ZERO_CELSIUS
    p, t = pressure / (4.892 - 0.4048 * gravity), kelvin / (94.72 + 170.75 * gravity)  # pseudo-reduced
    slope = 0.03 + 0.00527 * (3.5 - t) ** 3
    decay = (0.45 + 8 * (0.56 - 1 / t) ** 2) / t
    excess = 0.109 * (3.85 - t) ** 2 * np.exp(-decay * p**1.2)
    z = slope * p + (0.642 * t - 0.007 * t**4 - 0.52) + excess
    z_slope = slope - 1.2 * decay * p**0.2 * excess
    heat_capacity_ratio = 0.85 + 5.6 / (p + 2) + 27.1 / (p + 3.5) ** 2 - 8.7 * np.exp(-0.65 * (p + 1))
    return Fluid(
        modulus=pressure * heat_capacity_ratio / (1 - p / z * z_slope) / 1000,
        density=1000 * AIR_MOLAR_MASS * gravity * pressure / (z * GAS_CONSTANT * kelvin),
    )


def oil(pressure: Floats, temperature: float, api: float, gas_oil_ratio: float = 0, gas_gravity: float = 0.6) -> Fluid:
    """Dead oil, or live oil with `gas_oil_ratio` litres of gas to the litre (equations 18 to 24).

    Below its bubble point the oil keeps only the gas that it can hold.
    """
    surface_density = 141.5 / (api + 131.5)  # g/cm3
    if gas_oil_ratio == 0:
        density = _compressed(surface_density, pressure) / (0.972 + 3.81e-4 * (temperature + 17.78) ** 1.175)
        return Fluid.from_velocity(_oil_velocity(surface_density, pressure, temperature), 1000 * density)
    capacity = 2.03 * gas_gravity * (pressure * np.exp(0.02878 * api - 0.00377 * temperature)) ** 1.205
    dissolved = np.minimum(gas_oil_ratio, capacity)
    swelling = 0.972 + 3.8e-4 * (2.4 * dissolved * np.sqrt(gas_gravity / surface_density) + temperature + 17.8) ** 1.175
    pseudo_density = surface_density / swelling / (1 + 0.001 * dissolved)
    # The swelling already holds the effect of temperature, so only that of pressure is left to apply.
    density = _compressed((surface_density + 0.0012 * gas_gravity * dissolved) / swelling, pressure)
    return Fluid.from_velocity(_oil_velocity(pseudo_density, pressure, temperature), 1000 * density)


def _compressed(density: Floats | float, pressure: Floats) -> Floats:
    return density + (0.00277 * pressure - 1.71e-7 * pressure**3) * (density - 1.15) ** 2 + 3.49e-4 * pressure


def _oil_velocity(density: Floats | float, pressure: Floats, temperature: float) -> Floats:
    cross_term = 0.0115 * (4.12 * np.sqrt(1.08 / density - 1) - 1) * temperature * pressure
    return 2096 * np.sqrt(density / (2.6 - density)) - 3.7 * temperature + 4.64 * pressure + cross_term


def co2(pressure: Floats, temperature: float) -> Fluid:
    """Pure CO2, as gas, liquid or supercritical fluid."""
    state = ("T", temperature + ZERO_CELSIUS, "P", 1e6 * np.ravel(pressure), "CO2")
    velocity, density = (np.reshape(_coolprop()(quantity, *state), np.shape(pressure)) for quantity in ("A", "D"))
    return Fluid.from_velocity(velocity, density)


@functools.cache
def _coolprop() -> Callable[..., Floats]:
    """CoolProp's PropsSI, without the saturation tables of its 120 other fluids, which take 2 s to load.

    Its C++ core announces their absence on standard output, which is shut for that moment.
    """
    os.environ.setdefault("COOLPROP_DISABLE_SUPERANCILLARIES_ENTIRELY", "1")
    with open(os.devnull, "w") as nowhere, open(os.dup(1), "w") as output:  # noqa: PTH123
        os.dup2(nowhere.fileno(), 1)
        try:
            from CoolProp.CoolProp import PropsSI
        finally:
            os.dup2(output.fileno(), 1)
    return PropsSI
