"""How a product is declared. Its table, SQL view, export and documentation all follow from that."""

from dataclasses import dataclass
from typing import Any, Literal

import sqlalchemy as sa

metadata = sa.MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_N_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        "ck": "ck_%(table_name)s_%(constraint_name)s",
        "ix": "ix_%(table_name)s_%(column_0_N_name)s",
    }
)

# A map has a row per cell (and perhaps per method) at `x`, `y` on the site's grid; points have `x` and `y` anywhere;
# shapes have a `wkt` column; waveforms are gathers in the array store.
Kind = Literal["table", "map", "points", "shapes", "waveforms"]


@dataclass(frozen=True)
class Product:
    name: str
    summary: str
    kind: Kind
    columns: tuple[sa.Column[Any], ...] = ()
    public: bool = True  # if not, it serves other jobs and the app, has no export or view, and is free to change

    @property
    def table(self) -> sa.Table:
        return metadata.tables[self.name]


PRODUCTS: dict[str, Product] = {}


def public_products() -> dict[str, Product]:
    return {name: product for name, product in PRODUCTS.items() if product.public}


def result_table(name: str, summary: str, *columns: sa.Column[Any], kind: Kind = "table", public: bool = True) -> None:
    """Declare a table of results. Its SQL view adds `survey`, `date`, `well` and `version`, so those are taken."""
    sa.Table(
        name,
        metadata,
        version_key(),
        sa.Column("row_order", sa.Integer, primary_key=True),
        *columns,
        sqlite_with_rowid=False,
    )
    PRODUCTS[name] = Product(name, summary, kind, columns, public)


def waveforms(name: str, summary: str) -> None:
    """Declare a product that is a set of gathers."""
    PRODUCTS[name] = Product(name, summary, "waveforms")


def version_key() -> sa.Column[int]:
    """The column that ties a row to its version, and removes the row with it."""
    return sa.Column("version_key", sa.Integer, sa.ForeignKey("versions.key", ondelete="CASCADE"), primary_key=True)


def real(name: str, meaning: str, *, null: bool = False) -> sa.Column[float]:
    """A number. `meaning` gives its unit, and if `null` allows NaN, when it is absent."""
    return sa.Column(name, sa.Double, nullable=null, doc=meaning)


def whole(name: str, meaning: str, *, null: bool = False) -> sa.Column[int]:
    return sa.Column(name, sa.BigInteger, nullable=null, doc=meaning)


def words(name: str, meaning: str, *, null: bool = False) -> sa.Column[str]:
    return sa.Column(name, sa.Text, nullable=null, doc=meaning)


def flag(name: str, meaning: str, *, null: bool = False) -> sa.Column[bool]:
    return sa.Column(name, sa.Boolean, nullable=null, doc=meaning)


def position(place: str = "cell's centre") -> tuple[sa.Column[float], sa.Column[float]]:
    """The columns `x` and `y`."""
    return real("x", f"Easting of the {place}, m"), real("y", f"Northing of the {place}, m")
