"""Porous rock: Gassmann's equation, the mixing of pore fluids, and the moduli of minerals. Moduli are in GPa."""

from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from monitor.arrays import Floats
from monitor.physics.reflection import Medium

Mixing: TypeAlias = Literal["uniform", "patchy", "brie"]


class PoreFill(NamedTuple):
    """What the pores hold: a liquid (brine and oil) and a gas (CO2 and hydrocarbon gas), each finely mixed."""

    liquid_modulus: Floats
    gas_modulus: Floats
    gas_saturation: Floats
    density: Floats


def moduli(medium: Medium) -> tuple[Floats, Floats]:
    """Bulk and shear modulus."""
    shear = medium.density * medium.vs**2 / 1e9
    return medium.density * medium.vp**2 / 1e9 - 4 / 3 * shear, shear


def from_moduli(bulk: Floats, shear: Floats, density: Floats) -> Medium:
    return Medium(np.sqrt(1e9 * (bulk + 4 / 3 * shear) / density), np.sqrt(1e9 * shear / density), density)


def gassmann(dry: Floats, mineral: Floats, fluid: Floats, porosity: Floats) -> Floats:
    """Saturated bulk modulus: Kdry + (1 - Kdry/Km)^2 / (porosity/Kf + (1 - porosity)/Km - Kdry/Km^2)."""
    return dry + (1 - dry / mineral) ** 2 / (porosity / fluid + (1 - porosity) / mineral - dry / mineral**2)


def wood(liquid: Floats, gas: Floats, gas_saturation: Floats) -> Floats:
    """Modulus of fluids at one pressure: 1/K = (1 - S)/Kliquid + S/Kgas. No mixture is softer."""
    return 1 / ((1 - gas_saturation) / liquid + gas_saturation / gas)


def saturated_modulus(
    dry: Floats, shear: Floats, mineral: Floats, porosity: Floats, fill: PoreFill, mixing: Mixing, brie_exponent: float
) -> Floats:
    """Bulk modulus of a rock with liquid and gas in its pores.

    - `uniform`: Gassmann's equation with Wood's fluid.
    - `brie`: with Kf = (Kliquid - Kgas) (1 - S)^exponent + Kgas, but never softer than Wood's.
    - `patchy`: Hill's harmonic mean of the P-wave moduli of patches that are full of either fluid.
    """
    liquid, gas, saturation, _ = fill
    if mixing == "patchy":
        wet, gassy = (gassmann(dry, mineral, fluid, porosity) + 4 / 3 * shear for fluid in (liquid, gas))
        return wood(wet, gassy, saturation) - 4 / 3 * shear
    fluid = wood(liquid, gas, saturation)
    if mixing == "brie":
        fluid = np.maximum(fluid, (liquid - gas) * (1 - saturation) ** brie_exponent + gas)
    return gassmann(dry, mineral, fluid, porosity)


def dry_modulus(
    bulk: Floats, shear: Floats, mineral: Floats, porosity: Floats, fill: PoreFill, mixing: Mixing, brie_exponent: float
) -> Floats:
    """The inverse of `saturated_modulus`, by bisection, as patchy mixing has no closed form.

    It is exactly 0 for a rock that is softer than loose grains in that fluid would be.
    """
    low, step = np.zeros_like(bulk), mineral
    for _ in range(np.finfo(float).nmant):
        step = step / 2
        low += step * (saturated_modulus(low + step, shear, mineral, porosity, fill, mixing, brie_exponent) <= bulk)
    return low


def shaly_mineral_modulus(mineral: Floats | float, clay: float, shale: Floats | float) -> Floats:
    """Hill's average of a mineral and clay; `shale` is the clay's share of the solid.

    >>> shaly_mineral_modulus(80.0, 20.0, np.array([0.0, 0.5, 1.0]))
    array([80., 41., 20.])
    """
    return np.asarray((1 - shale) * mineral + shale * clay + 1 / ((1 - shale) / mineral + shale / clay)) / 2


def fit_mineral_modulus(bulk: Floats, porosity: Floats, shale: Floats, clay: float, candidates: Floats) -> float:
    """The candidate modulus of the clean mineral that makes a log's compressibility most nearly linear in porosity.

    Ahmadi (section 5.4.3) asks this of the dry rock. The line must reach the mineral at no porosity, 1/Kdry = 1/Km +
    porosity/Kpore, and by Gassmann's equation the saturated rock then follows 1/K = 1/Km + porosity/(Kpore + a
    constant of the fluid). So the logged modulus `bulk` serves as it is, and the fluid need not be known.
    """
    excess = 1 / bulk - 1 / shaly_mineral_modulus(candidates[:, None], clay, shale)
    slope = excess @ porosity / (porosity @ porosity)
    return float(candidates[np.argmin(np.sum((excess - slope[:, None] * porosity) ** 2, axis=1))])


def backus(samples: Medium) -> Medium:
    """The one medium that long, vertical waves see in equally thick layers, which run along the last axis."""
    density = samples.density.mean(axis=-1)
    vp, vs = (1 / np.sqrt(density * np.mean(1 / (samples.density * v**2), axis=-1)) for v in (samples.vp, samples.vs))
    return Medium.of(vp, vs, density)
