"""The one map grid of a site, on which a place can be followed through every survey."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from monitor.arrays import Floats, Integers
from monitor.errors import InputError
from monitor.limits import MAX_MAP_CELLS


@dataclass(frozen=True)
class Grid:
    """A rectangle of square cells whose centres lie on whole multiples of `cell` m in the site's coordinates.

    Maps are indexed [row, column], from the south-west corner.
    """

    cell: float
    first_column: int
    first_row: int
    columns: int
    rows: int

    @classmethod
    def covering(cls, x: ArrayLike, y: ArrayLike, cell: float, margin: float = 0.0) -> "Grid":
        """The smallest rectangle that holds the points, and `margin` m around them. NaN is passed over.

        >>> Grid.covering([95.0, 161.0], [0.0, 9.0], 20.0).x
        array([100., 120., 140., 160.])
        """
        west, south = (round((np.nanmin(np.asarray(v)) - margin) / cell) for v in (x, y))
        east, north = (round((np.nanmax(np.asarray(v)) + margin) / cell) for v in (x, y))
        columns, rows = east - west + 1, north - south + 1
        if columns * rows > MAX_MAP_CELLS:
            raise InputError(
                f"site.toml: with [grid] cell = {cell:g} m the map would have {columns * rows:,} cells, "
                f"and the limit is {MAX_MAP_CELLS:,}. Use a larger cell."
            )
        return cls(cell, west, south, columns, rows)

    @property
    def shape(self) -> tuple[int, int]:
        return self.rows, self.columns

    @property
    def size(self) -> int:
        return self.rows * self.columns

    @property
    def x(self) -> Floats:
        """Easting of each column."""
        return (self.first_column + np.arange(self.columns)) * self.cell

    @property
    def y(self) -> Floats:
        """Northing of each row."""
        return (self.first_row + np.arange(self.rows)) * self.cell

    def centres(self) -> tuple[Floats, Floats]:
        """x and y of every cell, in the order of a flattened map."""
        return np.tile(self.x, self.rows), np.repeat(self.y, self.columns)

    def index(self, x: ArrayLike, y: ArrayLike) -> Integers:
        """Each point's place in a flattened map, or -1 if it lies outside or is NaN."""
        column = np.rint(np.asarray(x) / self.cell) - self.first_column
        row = np.rint(np.asarray(y) / self.cell) - self.first_row
        inside = (column >= 0) & (column < self.columns) & (row >= 0) & (row < self.rows)
        return np.where(inside, row * self.columns + column, -1).astype(np.int64)

    def rasterise(self, x: ArrayLike, y: ArrayLike, values: ArrayLike) -> Floats:
        """A map [row, column] of one value per cell, NaN where there is none."""
        index, flat = self.index(x, y), np.full(self.size, np.nan)
        flat[index[index >= 0]] = np.asarray(values, float)[index >= 0]
        return flat.reshape(self.shape)
