"""The [reservoir] section of site.toml."""

from itertools import pairwise
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import Field, PositiveFloat, model_validator

from monitor.errors import NotPossible
from monitor.site.section import Section

HIGHEST_PORE_PRESSURE = 100.0  # MPa: where Batzle and Wang's measurements end
FRESHEST_BRINE = 100.0  # ppm; a smaller salinity, other than 0, is in another unit
FROM_LOGS = "logs"


class Laboratory(Section):
    """Dry moduli measured on a core. Their change with pressure is added to the bed's own moduli."""

    effective_pressure: tuple[PositiveFloat, ...] = Field(min_length=2, description="Rising pressures, MPa")
    bulk_modulus: tuple[PositiveFloat, ...] = Field(description="Dry bulk modulus at each pressure, GPa")
    shear_modulus: tuple[PositiveFloat, ...] = Field(description="Dry shear modulus at each pressure, GPa")

    @model_validator(mode="after")
    def _is_a_table(self) -> Self:
        if not len(self.effective_pressure) == len(self.bulk_modulus) == len(self.shear_modulus):
            raise ValueError("the three lists differ in length. Give both moduli at every pressure")
        if any(later <= earlier for earlier, later in pairwise(self.effective_pressure)):
            raise ValueError("effective_pressure must rise from each value to the next")
        return self


class Bed(Section):
    """One bed, as it was at the baseline."""

    name: str = Field(min_length=1, description="Name, for tables and messages")
    thickness: float = Field(gt=0, le=2000, description="True vertical thickness, m")
    vp: float | None = Field(None, ge=300, le=9000, description="P velocity, m/s; by default from the logs")
    vs: float | None = Field(None, ge=50, le=6000, description="S velocity, m/s; by default from the logs")
    density: float | None = Field(None, ge=1000, le=5500, description="Density, kg/m3; by default from the logs")
    layers: int = Field(1, ge=1, le=100, description="Split the bed into this many layers, which follow the logs")
    porosity: Annotated[float, Field(ge=0, le=0.6)] | Literal["logs"] = Field(
        0.0, description='Effective porosity as a fraction, or "logs". A bed without it does not change'
    )
    shale: Annotated[float, Field(ge=0, le=1)] | Literal["logs"] = Field(
        0.0, description='Share of the solid that is clay, or "logs"; it softens the mineral modulus'
    )
    mineral_modulus: float | None = Field(
        None, ge=1, le=300, description="Bulk modulus of the clean grains, GPa; by default fitted to the logs"
    )
    bulk_exponent: float = Field(
        0.0, ge=0, le=1, description="The dry bulk modulus grows as (effective pressure) ** exponent"
    )
    shear_exponent: float = Field(0.0, ge=0, le=1, description="The same for the shear modulus")
    laboratory: Laboratory | None = Field(None, description="Measured dry moduli, in place of the exponents")
    oil_saturation: float = Field(0.0, ge=0, lt=1, description="Share of the pores that holds oil")
    gas_saturation: float = Field(0.0, ge=0, lt=1, description="Share that holds free hydrocarbon gas")
    co2_saturation: float = Field(0.0, ge=0, lt=1, description="Share that holds CO2 already; the rest is brine")

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        if self.oil_saturation + self.gas_saturation + self.co2_saturation >= 1:
            raise ValueError(f"the saturations of bed {self.name!r} add up to 1 or more. Leave room for some brine")
        if self.laboratory and (self.bulk_exponent or self.shear_exponent):
            raise ValueError(f"bed {self.name!r} has both exponents and a laboratory table. Keep one of them")
        return self


class Conditions(NamedTuple):
    """What the fluids and the rock frames depend on, in the units of `Reservoir`."""

    temperature: float
    pore_pressure: float
    confining_pressure: float
    salinity: float


class Reservoir(Section):
    """The storage reservoir. `top` alone gives reflection maps; pressure and saturation need a porous bed."""

    top: float = Field(gt=0, le=15000, description="Depth of the first bed's top, m")
    temperature: float | None = Field(None, ge=0, le=250, description="Degrees Celsius")
    pore_pressure: float | None = Field(None, ge=1, lt=HIGHEST_PORE_PRESSURE, description="At the baseline, MPa")
    confining_pressure: float | None = Field(None, gt=0, le=400, description="Stress of the overburden, MPa")
    salinity: float | None = Field(None, ge=0, le=400_000, description="Of the brine, ppm of NaCl")
    mixing: Literal["uniform", "patchy", "brie"] = Field("uniform", description="How CO2 and liquid share the pores")
    brie_exponent: float = Field(3.0, ge=1, le=100, description="For Brie mixing: 1 is patchy, and large is uniform")
    oil_gravity: float | None = Field(None, ge=5, le=80, description="Degrees API; needed where a bed holds oil")
    gas_oil_ratio: float = Field(0.0, ge=0, le=1000, description="Litres of gas dissolved in a litre of oil")
    gas_gravity: float = Field(0.6, ge=0.55, le=1.8, description="Density of the hydrocarbon gas over that of air")
    clay_modulus: float = Field(21.0, ge=1, le=100, description="Bulk modulus of clay, GPa")
    beds: tuple[Bed, ...] = Field((), max_length=100, description="From `top` down")

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        porous = [bed for bed in self.beds if bed.porosity]
        if not porous:
            return self
        names = ", ".join(repr(bed.name) for bed in porous)
        if missing := [name for name in Conditions._fields if getattr(self, name) is None]:
            raise ValueError(f"the porous beds ({names}) need {' and '.join(missing)}. Add that to [reservoir]")
        _, pore, confining, salinity = self.conditions()
        if 0 < salinity < FRESHEST_BRINE:
            raise ValueError(f"salinity ({salinity:g}) is fresher than rivers. Give it in ppm: sea water has 35000")
        if pore >= confining:
            raise ValueError(
                f"pore_pressure ({pore:g} MPa) is not below confining_pressure ({confining:g} MPa), so the porous "
                f"beds ({names}) would burst. The overburden weighs about 0.023 MPa for each metre of depth"
            )
        for bed in porous:
            if bed.oil_saturation and self.oil_gravity is None:
                raise ValueError(f"bed {bed.name!r} holds oil. Add its oil_gravity, in degrees API, to [reservoir]")
        return self

    def conditions(self) -> Conditions:
        """The state of the porous beds at the baseline."""
        if not any(bed.porosity for bed in self.beds):
            raise NotPossible("no bed in [[reservoir.beds]] of site.toml has a porosity")
        return Conditions(*(getattr(self, name) for name in Conditions._fields))
