"""What is written from the declarations: the template of site.toml, and the reference pages of docs/.

`python -m ingest.reference docs` rewrites those pages.
"""

import json
import sys
import textwrap
import typing
from collections.abc import Iterable, Iterator
from importlib import resources
from pathlib import Path
from typing import Any

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from ingest.exporting import formats_of
from ingest.finding import jobs_making
from ingest.job import Job, all_jobs
from monitor.site.loading import model_within
from monitor.site.settings import SiteSettings
from monitor.store.tables.declare import Product, public_products

_GENERATED = "<!-- Written from the code by `make docs`. -->"
_SCOPES = {"well": "each well", "survey": "each survey", "baseline": "the baseline", "pair": "each monitor survey"}
_BOUNDS = {"gt": ">", "ge": "≥", "lt": "<", "le": "≤"}


def site_template() -> str:
    lines = [resources.files("ingest").joinpath("site_template.toml").read_text(encoding="utf-8")]
    for job in all_jobs().values():
        if job.parameters.model_fields:
            lines.append(f"# [{job.name}]")
            for name, field in job.parameters.model_fields.items():
                setting = f"# {name} = {_default(field) or '...'}"
                lines.append(
                    textwrap.fill(f"{setting:34}  # {field.description}", 120, subsequent_indent=f"{'#':36}# ")
                )
            lines.append("")
    return "\n".join(lines)


def parameters_page() -> str:
    parts = [
        f"# site.toml\n\n{_GENERATED}",
        "Every key, with its default. An unknown key is an error. File names are relative to the site folder.",
        "## The site",
        *_sections(SiteSettings, ""),
        "## The jobs",
        "A job's parameters go in the section of its name. Changing one makes new versions of that job and of those "
        "that need it, and of nothing else.",
    ]
    for job in all_jobs().values():
        parts += [f"### [{job.name}]", _describe(job), *_sections(job.parameters, job.name)]
    return "\n\n".join(parts) + "\n"


def products_page() -> str:
    parts = [
        f"# Products\n\n{_GENERATED}",
        "`vspmon export NAME` and `open_site().table(NAME)` give each table below. The SQL view `current_NAME` gives "
        "its current rows for all surveys, with the columns `survey`, `date`, `well` and `version`. A column marked * "
        "is empty where its value cannot be had. Waveforms have a row for each gather, level and component, in that "
        "order, and no view.",
        "The view `current_surveys` has `survey`, `date`, `well`, `dt` and `sample_count`. The export `versions` has a "
        "row for each version and product: `id`, `product`, `survey`, `created` (UTC), `current`, `job`, `well`, "
        "`verdict`, `package_version` and `notes`.",
    ]
    for product in sorted(public_products().values(), key=lambda product: product.name):
        parts += _product(product)
    return "\n\n".join(parts) + "\n"


PAGES = {"parameters.md": parameters_page, "products.md": products_page}


def _describe(job: Job) -> str:
    def listed(names: Iterable[str]) -> list[str]:
        when = dict.fromkeys(job.optional, " (if there)") | {name: f" (with `{key}`)" for name, key in job.switched}
        return [f"`{name}`{when.get(name, '')}" for name in names]

    needs = [
        *listed(job.needs),
        *(f"the baseline's {name}" for name in listed(job.baseline_needs)),
        *listed(job.settings),
    ]
    uses = f" Uses {', '.join(needs)}." if needs else ""
    gives = f" Gives {', '.join(listed(job.exports))}." if job.exports else ""
    return f"{job.summary.rstrip('.')}. For {_SCOPES[job.scope]}.{uses}{gives}"


def _sections(model: type[BaseModel], path: str) -> Iterator[str]:
    nested = {name: inner for name, field in model.model_fields.items() if (inner := model_within(field.annotation))}
    rows = [
        (f"`{name}`", _default_cell(field), _allowed(field), field.description or "")
        for name, field in model.model_fields.items()
        if name not in nested
    ]
    if rows:
        yield _table(("Key", "Default", "Allowed", "Meaning"), rows)
    for name, inner in nested.items():
        field, key = model.model_fields[name], f"{path}.{name}".lstrip(".")
        yield f"### [[{key}]]" if typing.get_origin(field.annotation) is tuple else f"### [{key}]"
        yield (field.description or inner.__doc__ or "").strip().rstrip(".") + "."
        yield from _sections(inner, key)


def _default(field: FieldInfo) -> str | None:
    absent = field.is_required() or field.default is None or isinstance(field.default, BaseModel)
    return None if absent else json.dumps(field.default)


def _default_cell(field: FieldInfo) -> str:
    return "required" if field.is_required() else f"`{_default(field)}`" if _default(field) else ""


def _allowed(field: FieldInfo) -> str:
    bounds = [
        f"{sign} {getattr(rule, name):g}"
        for rule in field.metadata
        for name, sign in _BOUNDS.items()
        if hasattr(rule, name)
    ]
    return ", ".join([*bounds, *(f"`{json.dumps(choice)}`" for choice in _choices(field.annotation))])


def _choices(annotation: Any) -> list[Any]:
    if typing.get_origin(annotation) is typing.Literal:
        return list(typing.get_args(annotation))
    return [choice for part in typing.get_args(annotation) for choice in _choices(part)]


def _product(product: Product) -> Iterator[str]:
    makers = ", ".join(f"`{job.name}`" for job in jobs_making(product.name)) or "`vspmon add`"
    yield f"## {product.name}"
    yield f"{product.summary.rstrip('.')}. From {makers}; to {', '.join(formats_of(product))}."
    if product.columns:
        rows = ((f"`{column.name}`{'*' if column.nullable else ''}", column.doc or "") for column in product.columns)
        yield _table(("Column", "Meaning"), rows)


def _table(header: tuple[str, ...], rows: Iterable[tuple[str, ...]]) -> str:
    lines = (header, ("---",) * len(header), *rows)
    return "\n".join("| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |" for line in lines)


if __name__ == "__main__":
    for file_name, page in PAGES.items():
        Path(sys.argv[1], file_name).write_text(page(), encoding="utf-8")
