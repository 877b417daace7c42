"""The public surface: all that a program may rely on. Running this adds what is new to interface.txt."""

import inspect
from pathlib import Path

import typer

import monitor
from ingest.cli.main import build_app
from ingest.exporting import formats_of
from ingest.job import all_jobs
from monitor.opened_site import Site
from monitor.site.loading import model_within
from monitor.site.settings import SiteSettings
from monitor.store.schema import views
from monitor.store.tables.declare import PRODUCTS, public_products

RELEASED = Path(__file__).with_name("interface.txt")


def keys_of(model, path):
    for name, field in model.model_fields.items():
        if inner := model_within(field.annotation):
            yield from keys_of(inner, f"{path}.{name}".lstrip("."))
    yield f"settings [{path}]", list(model.model_fields)


def surface():
    """What each command, product, view, section and function offers."""
    offers = {"python monitor": monitor.__all__}
    for name, command in typer.main.get_command(build_app()).commands.items():
        offers[f"command {name}"] = [word for option in command.params for word in option.opts]
    for name, product in public_products().items():
        offers[f"product {name}"] = [*formats_of(product), *(column.name for column in product.columns)]
    for name, view in views().items():
        offers[f"view {name}"] = [] if name.removeprefix("current_") in PRODUCTS else view.selected_columns.keys()
    for name, model in {"": SiteSettings, **{name: job.parameters for name, job in all_jobs().items()}}.items():
        offers.update(keys_of(model, name))
    for name, method in inspect.getmembers(Site, inspect.isfunction):
        if not name.startswith("_"):
            offers[f"python Site.{name}"] = list(inspect.signature(method).parameters)[1:]
    return offers


def released():
    lines = (line.partition(":") for line in RELEASED.read_text().splitlines())
    return {thing: words.split() for thing, _, words in lines}


if __name__ == "__main__":
    merged = released()
    for thing, words in surface().items():
        merged[thing] = list(dict.fromkeys([*merged.get(thing, ()), *words]))
    RELEASED.write_text(
        "".join(f"{thing}: {' '.join(words)}".rstrip() + "\n" for thing, words in sorted(merged.items()))
    )
