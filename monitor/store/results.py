"""Read the tables, gathers and arrays of stored versions."""

from collections.abc import Sequence

import pandas as pd
import sqlalchemy as sa

from monitor.errors import InputError
from monitor.site.loading import suggestion
from monitor.store import rows
from monitor.store.array_files import StoredArray, StoredGather, gather_array_names
from monitor.store.database import Store
from monitor.store.tables import core
from monitor.store.tables.declare import PRODUCTS, Product, public_products
from monitor.store.versions import Version, select_versions


def find_product(name: str) -> Product:
    if name not in public_products():
        raise InputError(
            f"There is no product named {name!r}. {suggestion(name, [*sorted(public_products()), 'versions'])}"
        )
    return PRODUCTS[name]


def _key_of(version_id: str) -> sa.ScalarSelect[int]:
    return sa.select(core.versions.c.key).where(core.versions.c.id == version_id).scalar_subquery()


def versions_holding(store: Store, product: str, *, current_only: bool = True) -> list[Version]:
    """The versions that hold a product: by their survey's date, then by job, then oldest first."""
    held = core.version_products.c
    query = select_versions().join(core.version_products, held.version_key == core.versions.c.key)
    query = query.where(held.product == product).order_by(None)
    query = query.order_by(core.surveys.c.date, core.surveys.c.id, core.versions.c.job, core.versions.c.key)
    if current_only:
        query = query.where(core.versions_in_use.c.version_key.is_not(None))
    with store.read() as connection:
        return [Version(**row._asdict()) for row in connection.execute(query)]


def products_of(store: Store, version_id: str) -> dict[str, str | None]:
    """The products that a version holds, with the checksums of their rows."""
    held = core.version_products.c
    query = sa.select(held.product, held.checksum).where(held.version_key == _key_of(version_id))
    with store.read() as connection:
        return {row.product: row.checksum for row in connection.execute(query.order_by(held.product))}


def read_table(
    store: Store, product: str, version_id: str, columns: Sequence[str] | None = None, **equal_to: object
) -> pd.DataFrame:
    """One version's rows of a product, in the order in which its job gave them; perhaps only some, as `shot=12`."""
    table = PRODUCTS[product].table
    chosen = PRODUCTS[product].columns if columns is None else [table.c[name] for name in columns]
    query = sa.select(*chosen).where(table.c.version_key == _key_of(version_id)).order_by(table.c.row_order)
    with store.read() as connection:
        return rows.read_frame(connection, query.where(*(table.c[name] == value for name, value in equal_to.items())))


def stored_arrays(store: Store, version_id: str) -> dict[str, StoredArray]:
    query = sa.select(core.arrays.c.name, core.arrays.c.checksum).where(
        core.arrays.c.version_key == _key_of(version_id)
    )
    folder = store.array_folder / version_id
    with store.read() as connection:
        return {name: StoredArray(folder, name, checksum) for name, checksum in connection.execute(query)}


def stored_gathers(store: Store, product: str, version_id: str) -> list[StoredGather]:
    """One version's gathers of a product, by rising number."""
    gather, arrays = core.gathers.c, stored_arrays(store, version_id)
    query = sa.select(gather.number, gather.components, gather.dt, gather.start).order_by(gather.number)
    with store.read() as connection:
        found = connection.execute(query.where(gather.version_key == _key_of(version_id), gather.product == product))
        return [
            StoredGather(
                product,
                number,
                tuple(components.split(",")),
                dt,
                start,
                *(arrays[name] for name in gather_array_names(product, number)),
            )
            for number, components, dt, start in found
        ]
