"""Questions across surveys and versions: a place's history, and a version's lineage."""

import json
from dataclasses import dataclass
from typing import Any

import pandas as pd
import sqlalchemy as sa

from monitor.store import rows, schema
from monitor.store.database import Store
from monitor.store.identity import Recipe
from monitor.store.results import find_product
from monitor.store.surveys import find_survey
from monitor.store.tables import core
from monitor.store.tables.declare import PRODUCTS, public_products
from monitor.store.versions import Version, all_versions, find_version, recipe_of, select_versions

HISTORY_PRODUCTS = ("ava", "differences", "estimates")


def rows_within(store: Store, product: str, west: float, south: float, east: float, north: float) -> pd.DataFrame:
    """A map's current rows in a rectangle, for all surveys by date, with `survey`, `date`, `well` and `version`."""
    declared = find_product(product)
    cell = declared.table.c
    query = schema.current_rows(declared).where(cell.x.between(west, east), cell.y.between(south, north))
    query = query.order_by(core.surveys.c.date, core.surveys.c.id, core.versions.c.job, cell.row_order)
    with store.read() as connection:
        return rows.read_frame(connection, query)


def rows_at(store: Store, product: str, x: float, y: float, cell: float) -> pd.DataFrame:
    """A map's current rows for the cell, `cell` m wide, that holds a point."""
    near = rows_within(store, product, x - cell / 2, y - cell / 2, x + cell / 2, y + cell / 2)
    # A point on an edge touches two cells, and maps made with a smaller cell put several in reach.
    distance = (near["x"] - x) ** 2 + (near["y"] - y) ** 2
    nearest = near.loc[distance.groupby(near["version"]).idxmin(), ["version", "x", "y"]]
    return near.merge(nearest)


def history_at(store: Store, x: float, y: float, cell: float) -> pd.DataFrame:
    """Attributes, differences and estimates at a place: a row for each survey and method of estimating."""
    place = ["survey", "date", "well", "x", "y"]
    tables = [rows_at(store, product, x, y, cell).drop(columns="version") for product in HISTORY_PRODUCTS]
    history = tables[0]
    for product, table in zip(HISTORY_PRODUCTS[1:], tables[1:], strict=True):
        history = history.merge(table, "outer", place, suffixes=("", f"_{product}"))
    return history.sort_values(["date", "survey", "method"], kind="stable", ignore_index=True)


def version_table(store: Store, survey: str | None = None, *, internal: bool = False) -> pd.DataFrame:
    """A row for each version and each product that it holds, oldest first; with `internal`, not only public ones."""
    version, review, held = core.versions.c, core.reviews.c, core.version_products.c
    verdict = sa.select(review.verdict).where(review.version_key == version.key).order_by(review.id.desc()).limit(1)
    listed = (held.version_key == version.key) & held.product.in_(PRODUCTS if internal else public_products())
    query = select_versions().outerjoin(core.version_products, listed)
    query = query.add_columns(held.product, verdict.scalar_subquery().label("verdict")).order_by(held.product)
    if survey is not None:
        query = query.where(version.survey_id == find_survey(store, survey).id)
    with store.read() as connection:
        table = rows.read_frame(connection, query).astype({"current": bool})
    table["product"] = table["product"].where(table["product"].notna(), table["job"])
    return table[
        ["id", "product", "survey", "created", "current", "job", "well", "verdict", "package_version", "notes"]
    ]


@dataclass(frozen=True)
class Ancestor:
    version: Version
    recipe: Recipe

    @property
    def settings(self) -> dict[str, Any]:
        return {name: json.loads(value) for name, value in self.recipe.settings.items()}


def lineage(store: Store, version_id: str) -> list[Ancestor]:
    """A version and all that it was made from, each before its inputs, down to the surveys as they were added."""
    stored, waiting = all_versions(store), [find_version(store, version_id).id]
    found: dict[str, Ancestor] = {}
    while waiting:
        if (name := waiting.pop()) in stored and name not in found:
            found[name] = Ancestor(stored[name], recipe_of(store, stored[name]))
            waiting += found[name].recipe.inputs.values()
    return sorted(found.values(), key=lambda ancestor: -ancestor.version.key)
