"""What every part of site.toml has in common."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field


class Section(BaseModel):
    """A table of site.toml: it is frozen, and refuses unknown keys and numbers that are not finite."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)


class _NamesAFile:
    """Marks a setting as a file's name, relative to the site folder."""


NAMES_A_FILE = _NamesAFile()

# The file must exist, and its content, not its name, counts in the identity of whatever uses the setting.
FileName = Annotated[str, Field(min_length=1), NAMES_A_FILE]
