"""The reservoir's beds, and what pressure and CO2 do to them."""

import dataclasses
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from monitor.arrays import Complexes, Floats
from monitor.physics.reflection import Medium
from monitor.physics.rocks import Mixing, PoreFill, dry_modulus, from_moduli, moduli, saturated_modulus, wood
from monitor.physics.thin_beds import thin_bed_response

STIFFEST_FRAME = 0.999  # of the mineral's modulus: no pressure makes a porous rock stiffer than its grains


@dataclass(frozen=True)
class ReservoirModel:
    """A stack of layers: the half-space above `top`, the beds, and the half-space below.

    `dp` is the rise in pore pressure (MPa) and `ds` the rise in CO2 saturation, the same in every porous bed. CO2
    displaces the other fluids in proportion. Values beyond `dp_range` and `ds_range` count as the nearest end.
    """

    top: float
    thickness: Floats  # [bed]
    baseline: Medium  # [layer]
    porosity: Floats  # [layer]; 0 where a layer does not change. The next four hold the porous layers alone.
    mineral_modulus: Floats
    saturation: dict[str, Floats]  # of brine, oil, gas and co2 at the baseline
    bulk_ratio: Floats  # [dp, porous layer]: the dry moduli over their baseline values, at each of `frame_dp`
    shear_ratio: Floats
    frame_dp: Floats
    fluids: dict[str, Floats]  # the columns of the `fluids` table
    pore_pressure: float
    mixing: Mixing
    brie_exponent: float

    @classmethod
    def from_tables(cls, rocks: pd.DataFrame, dry_frames: pd.DataFrame, fluids: pd.DataFrame) -> "ReservoirModel":
        """The model that the products of these names describe."""
        rocks = rocks.sort_values("layer")
        porous = rocks[rocks.porosity > 0]
        saturation = {name: porous[f"{name}_saturation"].to_numpy(float) for name in ("oil", "gas", "co2")}
        ratios = dry_frames.pivot(index="dp", columns="layer", values=["bulk_ratio", "shear_ratio"])
        return cls(
            top=float(rocks.top.iloc[1]),
            thickness=rocks.thickness.to_numpy(float)[1:-1],
            baseline=Medium(*rocks[["vp", "vs", "density"]].to_numpy(float).T),
            porosity=rocks.porosity.to_numpy(float),
            mineral_modulus=porous.mineral_modulus.to_numpy(float),
            saturation=saturation | {"brine": 1 - np.sum(list(saturation.values()), axis=0)},
            bulk_ratio=ratios["bulk_ratio"].to_numpy(float),
            shear_ratio=ratios["shear_ratio"].to_numpy(float),
            frame_dp=ratios.index.to_numpy(float),
            fluids={str(name): values.to_numpy() for name, values in fluids.sort_values("pressure").items()},
            pore_pressure=float(porous.pore_pressure.iloc[0]),
            mixing=porous.mixing.iloc[0],
            brie_exponent=float(porous.brie_exponent.iloc[0]),
        )

    @property
    def dp_range(self) -> tuple[float, float]:
        return float(self.frame_dp[0]), float(self.frame_dp[-1])

    @property
    def ds_range(self) -> tuple[float, float]:
        """Saturation can fall only where there was CO2 at the baseline."""
        return -float(self.saturation["co2"].max()), 1 - float(self.saturation["co2"].min())

    @cached_property
    def dry_modulus(self) -> Floats:
        """The porous layers' dry bulk modulus at the baseline (GPa)."""
        bulk, shear = moduli(self._porous)
        fill, porosity = self._fill(np.zeros(1), np.zeros(1)), self.porosity[self.porosity > 0]
        return dry_modulus(bulk, shear, self.mineral_modulus, porosity, fill, self.mixing, self.brie_exponent)

    def stack(self, dp: Floats | float, ds: Floats | float) -> Medium:
        """Velocities and density [..., layer] for `dp` and `ds`, which broadcast together."""
        rise, gained = np.clip(dp, *self.dp_range), np.asarray(ds, float)
        porous = self.porosity > 0
        porosity = self.porosity[porous]
        bulk_ratio, shear_ratio = (
            np.stack([np.interp(rise, self.frame_dp, curve) for curve in ratio.T], axis=-1)
            for ratio in (self.bulk_ratio, self.shear_ratio)
        )
        dry = np.minimum(self.dry_modulus * bulk_ratio, STIFFEST_FRAME * self.mineral_modulus)
        shear = moduli(self._porous)[1] * shear_ratio
        fill, before = self._fill(rise[..., None], gained[..., None]), self._fill(np.zeros(1), np.zeros(1))
        bulk = saturated_modulus(dry, shear, self.mineral_modulus, porosity, fill, self.mixing, self.brie_exponent)
        changed = from_moduli(bulk, shear, self._porous.density + porosity * (fill.density - before.density))
        stack = Medium(*(np.tile(values, (*bulk.shape[:-1], 1)) for values in self.baseline))
        for values, new in zip(stack, changed, strict=True):
            values[..., porous] = new
        return stack

    def response(
        self, dp: Floats | float, ds: Floats | float, slowness: Floats, frequency: Floats
    ) -> tuple[Complexes, Complexes]:
        """PP and PS reflection [..., slowness, frequency], with time zero at `top`; see `thin_bed_response`."""
        return thin_bed_response(self.stack(dp, ds), self.thickness, slowness, frequency)

    def co2_mass(self, dp: Floats | float, ds: Floats | float) -> Floats:
        """Tonnes of free CO2 gained under each square metre since the baseline."""
        before = self.saturation["co2"]
        after = np.clip(before + np.asarray(ds)[..., None], 0, 1)
        gained = after * self._fluid("co2_density", np.clip(dp, *self.dp_range)[..., None])
        gained = gained - before * self._fluid("co2_density", np.zeros(1))
        return gained @ (self.porosity[1:-1] * self.thickness)[self.porosity[1:-1] > 0] / 1000

    def perturbed(
        self,
        *,
        bulk_stress: float = 1.0,
        shear_stress: float = 1.0,
        thickness: Floats | float = 1.0,
        mixing: Mixing | None = None,
        brie_exponent: float | None = None,
    ) -> "ReservoirModel":
        """Another rock with the same baseline velocities and densities.

        The first three are factors: on the stress exponents (or on the logarithm of a laboratory curve), and on the
        porous beds' thickness, one for all or one each. Brie's law spans the others: an exponent of 1 is close to
        patchy mixing, and a large one is uniform.
        """
        stretch = np.ones_like(self.thickness)
        stretch[self.porosity[1:-1] > 0] = thickness
        return dataclasses.replace(
            self,
            bulk_ratio=self.bulk_ratio**bulk_stress,
            shear_ratio=self.shear_ratio**shear_stress,
            thickness=self.thickness * stretch,
            mixing=mixing or self.mixing,
            brie_exponent=brie_exponent or self.brie_exponent,
        )

    @property
    def _porous(self) -> Medium:
        return Medium(*(values[self.porosity > 0] for values in self.baseline))

    def _fluid(self, column: str, dp: Floats) -> Floats:
        return np.interp(self.pore_pressure + dp, self.fluids["pressure"], self.fluids[column])

    def _fill(self, dp: Floats, ds: Floats) -> PoreFill:
        before = self.saturation
        co2 = np.clip(before["co2"] + ds, 0, 1)
        share = {name: before[name] / (1 - before["co2"]) for name in ("brine", "oil", "gas")}  # of what is not CO2
        saturation = {name: part * (1 - co2) for name, part in share.items()} | {"co2": co2}
        present = [name for name in saturation if name in ("brine", "co2") or before[name].any()]
        modulus = {name: self._fluid(f"{name}_modulus", dp) for name in present}
        liquid, gas, gas_saturation = modulus["brine"], modulus["co2"], co2 + saturation["gas"]
        if "oil" in present:
            liquid = wood(liquid, modulus["oil"], share["oil"] / (share["oil"] + share["brine"]))
        if "gas" in present:
            gas = wood(gas, modulus["gas"], saturation["gas"] / np.maximum(gas_saturation, np.finfo(float).tiny))
        density = np.sum([saturation[name] * self._fluid(f"{name}_density", dp) for name in present], axis=0)
        return PoreFill(liquid, gas, gas_saturation, density)
