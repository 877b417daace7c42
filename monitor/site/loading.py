"""Read site.toml, and explain its mistakes."""

import difflib
import re
import tomllib
import typing
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from monitor.errors import InputError
from monitor.site.section import NamedFile, Section, leaves
from monitor.site.settings import SiteSettings
from monitor.text import read_text

SITE_FILE = "site.toml"

Model = TypeVar("Model", bound=Section)


@dataclass(frozen=True)
class SiteFile:
    """A site's folder, and what its site.toml says."""

    folder: Path
    settings: SiteSettings
    parameters: Mapping[str, Section]  # by job

    def named_files(self) -> list[tuple[str, NamedFile]]:
        """Each setting that names a file, and that name."""
        values = leaves({**dict(self.settings), **self.parameters}, "")
        return [(key, value) for key, value in values if isinstance(value, NamedFile)]


def read_site_file(folder: Path, job_sections: Mapping[str, type[Section]] | None = None) -> SiteFile:
    """Validate site.toml. Without `job_sections`, the jobs' own sections are passed over, and so are missing files."""
    path = folder / SITE_FILE
    document = _parse(path)
    others = {key: document.pop(key) for key in list(document) if key not in SiteSettings.model_fields}
    for key, value in others.items():
        if not (isinstance(value, dict) if job_sections is None else key in job_sections):
            known = [*SiteSettings.model_fields, *(job_sections or ())]
            raise InputError(f"{path}: {_unknown_key(key, known)}")
    settings = _validate(path, SiteSettings, document, ())
    if job_sections is None:
        return SiteFile(folder.resolve(), settings, {})

    if settings.crs is not None:
        _check_crs(path, settings.crs)
    parameters = {name: _validate(path, model, others.get(name, {}), (name,)) for name, model in job_sections.items()}
    site = SiteFile(folder.resolve(), settings, parameters)
    for key, value in site.named_files():
        if not (folder / value).is_file():
            raise InputError(
                f"{path}: {key} names {folder / value}, and there is no such file. "
                "Correct the name, which is relative to the site folder, or remove the line."
            )
    return site


def read_settings_file(path: Path, model: type[Model]) -> Model:
    """Validate another TOML file, with its mistakes explained in the same way."""
    return _validate(path, model, _parse_text(path), ())


def suggestion(word: str, known: Iterable[str]) -> str:
    """The nearest known word, or else all of them.

    >>> suggestion("pics", ["picks", "tools"])
    "Did you mean 'picks'?"
    """
    known = list(known)
    nearest = difflib.get_close_matches(word.lower(), known, n=1)
    return f"Did you mean {nearest[0]!r}?" if nearest else f"Use one of: {', '.join(known)}."


def _parse(path: Path) -> dict[str, Any]:
    if not path.is_file():
        raise InputError(f"{path} does not exist. Give the site's folder with --site, or start one with `vspmon init`.")
    return _parse_text(path)


def _parse_text(path: Path) -> dict[str, Any]:
    text = read_text(path, exact=True).replace("\N{NO-BREAK SPACE}", " ")
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        place = re.search(r"at line (\d+)", str(error))
        line = text.split("\n")[int(place[1]) - 1] if place else text.rstrip().rpartition("\n")[2]
        raise InputError(f"{path}: {error}.\n    {line.strip()}\n{_syntax_cure(line)}") from None


def _check_crs(path: Path, name: str) -> None:
    import pyproj

    try:
        crs = pyproj.CRS(name)
    except pyproj.exceptions.CRSError:
        raise InputError(f'{path}: crs = {name!r} is not known. Give its code, such as "EPSG:32613".') from None
    if not crs.is_projected or crs.axis_info[0].unit_conversion_factor != 1:
        raise InputError(
            f"{path}: crs = {name!r} is in units of {crs.axis_info[0].unit_name}, and vspmon needs a projected one in "
            "metres, such as the site's UTM zone. Or leave crs out, and give positions in metres on a local grid."
        )


def _syntax_cure(line: str) -> str:
    if "\\" in line:
        return "Write paths with / in place of \\, or put them in 'single quotes'."
    if re.search("[\u2018\u2019\u201c\u201d]", line):
        return 'Use straight quotes (") in place of curly ones.'
    if re.search(r"=\s*-?\d+,\d", line):
        return "Write numbers with a decimal point and no commas."
    return 'Each line is a [section] or key = value, each key stands once, and text goes in "quotes".'


def _validate(path: Path, model: type[Model], values: Any, section: tuple[str, ...]) -> Model:
    try:
        return model.model_validate(values)
    except ValidationError as error:
        # A misspelt key is also a missing one; the misspelling is the cause.
        problem = min(error.errors(), key=lambda problem: problem["type"] != "extra_forbidden")
        raise InputError(f"{path}: {_explain(model, problem, section, values)}") from None


def _explain(model: type[BaseModel], problem: Mapping[str, Any], section: tuple[str, ...], values: Any) -> str:
    place = "".join(f".{part}" for part in section)
    for depth, part in enumerate(problem["loc"], start=1):
        last = depth == len(problem["loc"])
        if isinstance(part, int):
            values = values[part] if isinstance(values, list) and part < len(values) else None
            named = isinstance(values, dict) and isinstance(values.get("name"), str)
            place += f"[{values['name']!r}]" if named else f"[{part + 1}]"
        elif last and problem["type"] == "extra_forbidden":
            return (f"in {place[1:]}, " if place else "") + _unknown_key(part, model.model_fields)
        elif part in model.model_fields:
            values = values.get(part) if isinstance(values, dict) else None
            place += f".{part}"
            model = model_within(model.model_fields[part].annotation) or model
    place, cause = place[1:], problem["msg"].removeprefix("Value error, ").rstrip(".")
    if problem["type"] == "missing":
        return f"{place} is missing. Add it; docs/parameters.md describes every key."
    if problem["type"] == "tuple_type" and isinstance(problem["input"], dict):
        return f"{place} is a list of tables. Write [[{place}]], with double brackets."
    if problem["type"] == "model_type":
        return f"{place} must be a section. Write [{place}] on a line of its own, with its keys below."
    if isinstance(problem["input"], dict):
        return f"in {place}, {cause}." if place else f"{cause}."
    cause = cause.replace("Input should", "it must").replace("a valid tuple", "a list in [brackets]")
    return f"{place} = {problem['input']!r}: {cause}."


def model_within(annotation: Any) -> type[BaseModel] | None:
    """The section that a field holds, if it holds one or a list of them."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(model_within, typing.get_args(annotation))), None)


def _unknown_key(key: str, known: Iterable[str]) -> str:
    return f"{key!r} is not a known key. {suggestion(key, known)}"
