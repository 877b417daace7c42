"""The [reservoir] section of site.toml."""

from typing import Literal

from pydantic import Field

from monitor.site.section import Section


class Bed(Section):
    name: str
    thickness: float = Field(gt=0)
    vp: float | None = None
    vs: float | None = None
    density: float | None = None
    porosity: float | None = None
    mineral_modulus: float | None = None
    bulk_exponent: float = 0.0
    shear_exponent: float = 0.0


class Reservoir(Section):
    top: float = Field(gt=0)
    temperature: float
    pore_pressure: float
    confining_pressure: float
    salinity: float
    mixing: Literal["uniform", "patchy", "brie"] = "uniform"
    brie_exponent: float = 3.0
    beds: tuple[Bed, ...] = ()
