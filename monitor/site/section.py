"""What every part of site.toml has in common."""

from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, ConfigDict, Field


class Section(BaseModel):
    """A table of site.toml: it is frozen, and refuses unknown keys and numbers that are not finite."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)


class NamedFile(str):
    """A setting that names a file, relative to the site folder."""


# The file must exist, and its content, not its name, counts in the identity of whatever uses the setting.
FileName = Annotated[str, Field(min_length=1), AfterValidator(NamedFile)]


def leaves(value: Any, path: str) -> Iterator[tuple[str, Any]]:
    """Every plain value within a setting, under its dotted path. A list of numbers counts as one value.

    >>> dict(leaves({"beds": ({"vp": 3600},), "band": (10, 70)}, "reservoir"))
    {'reservoir.beds[1].vp': 3600, 'reservoir.band': (10, 70)}
    """
    if isinstance(value, BaseModel | dict):
        for key, part in dict(value).items():
            yield from leaves(part, f"{path}.{key}" if path else str(key))
    elif isinstance(value, list | tuple) and any(
        isinstance(v, BaseModel | dict | list | tuple | NamedFile) for v in value
    ):
        for number, part in enumerate(value, start=1):
            yield from leaves(part, f"{path}[{number}]")
    else:
        yield path, value
