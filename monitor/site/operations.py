"""The [operations] section of site.toml: what the operator did and expects, to hold the plume against."""

import datetime
from typing import Self

from pydantic import Field, model_validator

from monitor.site.section import FileName, Section


class Place(Section):
    """A named point in the reservoir."""

    name: str = Field(min_length=1, description="Name, as in the `well` column of its table if that has one")
    x: float = Field(description="Easting at the reservoir's depth, m")
    y: float = Field(description="Northing at the reservoir's depth, m")


class Injected(Section):
    """One point of an injector's history."""

    date: datetime.date = Field(description="YYYY-MM-DD, without quotes")
    tonnes: float = Field(ge=0, description="CO2 injected in all, up to that date")


class Injector(Place):
    """A well that injects CO2."""

    injected: tuple[Injected, ...] = Field((), description="Running total by date")
    table: FileName | None = Field(None, description="The same as a file, with the columns `date` and `tonnes`")

    @model_validator(mode="after")
    def _has_one_history(self) -> Self:
        if self.injected and self.table:
            raise ValueError(f"injector {self.name!r} has both `injected` and `table`. Keep one of them")
        return self


class Reading(Section):
    """One reading of a gauge."""

    date: datetime.date = Field(description="YYYY-MM-DD, without quotes")
    pressure: float = Field(gt=0, le=400, description="Pore pressure, MPa")


class Gauge(Place):
    """A pressure gauge."""

    readings: tuple[Reading, ...] = Field((), description="Pore pressure by date")
    table: FileName | None = Field(None, description="The same as a file, with the columns `date` and `pressure`")

    @model_validator(mode="after")
    def _has_one_history(self) -> Self:
        if bool(self.readings) == bool(self.table):
            raise ValueError(f"gauge {self.name!r} needs either `readings` or `table`")
        return self


class Prediction(Section):
    """Where a reservoir model expects the plume to be."""

    name: str = Field("model", min_length=1, description="Of the model; each model is compared on its own")
    date: datetime.date = Field(description="For which the outline holds")
    outline: FileName = Field(description="Polygons, in any file that GeoPandas reads")


class Operations(Section):
    """What the plume figures are compared with. All of it is optional."""

    permit_boundary: FileName | None = Field(default=None, description="Polygons, in any file that GeoPandas reads")
    injectors: tuple[Injector, ...] = ()
    gauges: tuple[Gauge, ...] = ()
    predictions: tuple[Prediction, ...] = ()

    @model_validator(mode="after")
    def _entries_differ(self) -> Self:
        for kind, keys in (
            ("injectors are named", [repr(well.name) for well in self.injectors]),
            ("gauges are named", [repr(gauge.name) for gauge in self.gauges]),
            ("predictions are for", [f"{each.name!r} on {each.date}" for each in self.predictions]),
        ):
            if repeated := [key for key in keys if keys.count(key) > 1]:
                raise ValueError(f"two {kind} {repeated[0]}. Give each its own name")
        return self
