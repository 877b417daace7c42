"""The part of site.toml that describes the site. Each job declares its own section."""

from typing import Literal, Self

from pydantic import Field, model_validator

from monitor.errors import InputError
from monitor.site.operations import Operations
from monitor.site.reservoir import Reservoir
from monitor.site.section import FileName, Section


class Well(Section):
    """A well in which surveys are recorded."""

    name: str = Field(min_length=1, description="Name, as given to --well")
    x: float = Field(description="Easting of the wellhead, m")
    y: float = Field(description="Northing of the wellhead, m")
    elevation: float = Field(0.0, description="Height of the level from which depths are measured, m")
    logs: FileName | None = Field(None, description="LAS file with the sonic, shear and density logs")
    deviation: FileName | None = Field(None, description="Deviation survey; without it the well is vertical")
    deviation_units: Literal["m", "ft"] | None = Field(None, description="Unit of a deviation table that names none")
    checkshots: FileName | None = Field(None, description="Table of depths and vertical times")
    seismic: FileName | None = Field(None, description="Surface seismic as SEG-Y: the trace at the well, or a volume")


class GridSettings(Section):
    """The grid of every map."""

    cell: float = Field(default=20.0, ge=1, le=1000, description="Side of a map cell, m")


class FibreSettings(Section):
    """How fibre-optic (DAS) surveys were recorded."""

    gauge_length: float = Field(default=10.0, ge=0, le=200, description="Length of fibre that each channel averages, m")


class SiteSettings(Section):
    """The site as a whole."""

    name: str = Field(min_length=1, description="Name shown in the app and the report")
    crs: str | None = Field(None, description="Projected coordinate system, in metres; leave out for a local grid")
    baseline: str | None = Field(None, description="Name of the baseline survey; by default the earliest")
    overlays: tuple[FileName, ...] = Field((), description="Files drawn on maps: anything that GeoPandas reads")
    wells: tuple[Well, ...] = Field(min_length=1)
    grid: GridSettings = GridSettings()
    fibre: FibreSettings = FibreSettings()
    reservoir: Reservoir | None = None
    operations: Operations = Operations()

    @model_validator(mode="after")
    def _wells_differ(self) -> Self:
        names = [well.name for well in self.wells]
        if repeated := [name for name in names if names.count(name) > 1]:
            raise ValueError(f"two wells are named {repeated[0]!r}. Give each its own name")
        return self

    def well(self, name: str | None = None) -> Well:
        """The well of that name, or the only one."""
        names = ", ".join(repr(well.name) for well in self.wells)
        if name is None and len(self.wells) > 1:
            raise InputError(f"site.toml has several wells. Choose one of {names} with --well.")
        for well in self.wells:
            if name in (None, well.name):
                return well
        raise InputError(f"site.toml has no well named {name!r}; it has {names}. Use one of those, or add the well.")
