"""Layout files, which say where a contractor put each field in the trace headers."""

from pathlib import Path
from typing import Literal, TypeAlias

from pydantic import Field

from monitor.site.loading import read_settings_file
from monitor.site.section import Section

Component: TypeAlias = Literal["Z", "H1", "H2", "DAS", "PILOT", "MONITOR", "skip"]


class Word(Section):
    """A place in the trace header. Its type and scalar are by default those of the standard for that byte."""

    byte: int = Field(ge=1)
    type: (
        Literal["int8", "uint8", "int16", "uint16", "int32", "uint32", "int64", "float32", "float64", "ibm"] | None
    ) = None
    scalar: int | None = Field(default=None, ge=0)  # byte of a SEG-Y scalar to apply, or 0 for none
    scale: float | None = None  # a factor, in place of the standard's scalar
    sign: Literal[1, -1] = 1


class Layout(Section):
    """How a delivery departs from the standard."""

    units: Literal["m", "ft"] | None = None
    sample_format: int | None = None
    origin: Literal["site", "well"] = "site"
    component_order: tuple[Component, ...] | None = Field(default=None, min_length=1)
    component_codes: dict[int, Component] = Field(default_factory=dict)

    shot: Word | None = None
    source_point: Word | None = None
    component: Word | None = None
    delay: Word | None = None
    depth: Word | None = None
    md: Word | None = None
    receiver_elevation: Word | None = None
    receiver_x: Word | None = None
    receiver_y: Word | None = None
    source_x: Word | None = None
    source_y: Word | None = None
    source_elevation: Word | None = None
    source_depth: Word | None = None
    offset: Word | None = None


FIELDS = tuple(name for name, field in Layout.model_fields.items() if field.annotation == Word | None)
LEVEL_FIELDS = ("depth", "md", "receiver_elevation")
COORDINATE_FIELDS = ("source_x", "source_y", "receiver_x", "receiver_y")
LENGTH_FIELDS = (*LEVEL_FIELDS, *COORDINATE_FIELDS, "source_elevation", "source_depth", "offset")


def read_layout(path: Path | None) -> Layout:
    """The layout in a TOML file, or the standard one."""
    return read_settings_file(path, Layout) if path else Layout()
