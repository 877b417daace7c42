"""The plume in a map of estimates: its cells, outline, area and mass."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import scipy

from monitor.arrays import Flags, Floats
from monitor.grid import Grid
from monitor.physics.reservoir_model import ReservoirModel

if TYPE_CHECKING:
    from shapely import MultiPolygon

SURE, LIKELY, POSSIBLE = 0.9, 0.5, 0.1  # levels of p_co2
TOUCHING = np.ones((3, 3), bool)  # cells that share a corner belong together


@dataclass(frozen=True)
class Plume:
    """Maps [row, column]. Within `seen`, a gap that no ray reached takes the values of the nearest cell."""

    grid: Grid
    seen: Flags  # where the survey can tell whether there is CO2
    cells: Flags
    p_co2: Floats
    dp: Floats
    ds: Floats
    dp_sd: Floats
    ds_sd: Floats

    def area(self, cells: Flags) -> float:
        return float(cells.sum() * self.grid.cell**2)

    def centres(self, cells: Flags) -> tuple[Floats, Floats]:
        rows, columns = np.nonzero(cells)
        return self.grid.x[columns], self.grid.y[rows]

    @property
    def possible(self) -> Flags:
        """The plume, and the ground joined to it where CO2 is not ruled out."""
        return scipy.ndimage.binary_propagation(self.cells, TOUCHING, self.seen & (self.p_co2 > POSSIBLE))

    @property
    def at_edge_of_sight(self) -> Flags:
        """The plume's cells beyond which nothing is known."""
        return self.cells & scipy.ndimage.binary_dilation(~self.seen)

    def outline(self) -> "MultiPolygon":
        """The plume's edge, through the middle of each outer side of its cells, so that steps become slopes."""
        import shapely

        def rounded(ring: shapely.LinearRing) -> Floats:
            corners = shapely.get_coordinates(ring)
            return (corners[:-1] + corners[1:]) / 2

        (x, y), half = self.centres(self.cells), self.grid.cell / 2
        # Whole numbers, so that rounding cannot open a crack between two cells
        column, row = np.rint(x / half), np.rint(y / half)
        blocks = shapely.get_parts(shapely.union_all(shapely.box(column - 1, row - 1, column + 1, row + 1)))
        parts = [
            shapely.Polygon(half * rounded(block.exterior), [half * rounded(hole) for hole in block.interiors])
            for block in blocks
        ]
        return shapely.MultiPolygon([part.simplify(0) for part in parts])


def find_plume(estimates: pd.DataFrame, cell: float, least_area: float) -> Plume:
    """Patches in which CO2 is likely, of at least `least_area` m2, and with a cell in which it is sure.

    A cell whose saturation is unresolved shows mostly its prior, and counts only if it is sure of CO2 even so.
    """
    grid = Grid.covering(estimates.x, estimates.y, cell, margin=cell)
    telling = estimates[estimates.ds_resolved.astype(bool) | (estimates.p_co2 >= SURE)]
    columns = ("p_co2", "dp", "ds", "dp_sd", "ds_sd")
    maps = {name: grid.rasterise(telling.x, telling.y, telling[name]) for name in columns}
    known = np.isfinite(maps["p_co2"])
    nearest = tuple(scipy.ndimage.distance_transform_edt(~known, return_distances=False, return_indices=True))
    maps = {name: np.nan_to_num(values[nearest]) for name, values in maps.items()}
    # A gap of a cell or two lies between rays; a wider one is ground that the survey does not see.
    seen = known | scipy.ndimage.binary_closing(known, TOUCHING)
    patches, _ = scipy.ndimage.label(seen & (maps["p_co2"] > LIKELY), TOUCHING)
    large = np.bincount(patches.ravel()) * cell**2 >= least_area
    cells = large[patches] & np.isin(patches, patches[(patches > 0) & (maps["p_co2"] >= SURE)])
    return Plume(grid, seen, cells, **maps)


@dataclass(frozen=True)
class MassDoubt:
    """How the errors of the cells hang together, and what the estimates' own errors leave out."""

    shared: float  # the part of each cell's variance that is common to all cells
    correlation_length: float  # m, of the rest: its correlation is exp(-(distance / length)^2 / 2)
    pore_volume: float  # relative standard deviation of porosity times thickness


def plume_mass(plume: Plume, reservoir: ReservoirModel, doubt: MassDoubt) -> tuple[Floats, float]:
    """Tonnes of CO2 gained in each cell, and the standard deviation of their sum.

    The plume is summed with a rim of one cell, where saturation tails off below the threshold. Ground further out is
    not: there the estimates are noise that cannot go below zero, and would add up to CO2 that is not there.
    """
    counted = plume.seen & scipy.ndimage.binary_dilation(plume.cells, TOUCHING)

    def tonnes(dp: Floats, ds: Floats) -> Floats:
        return plume.grid.cell**2 * reservoir.co2_mass(dp, ds)

    mass = counted * tonnes(plume.dp, plume.ds)
    per_saturation = tonnes(plume.dp, np.ones(1)) - tonnes(plume.dp, -np.ones(1))  # from none to full pores
    # Pressure acts through the density of CO2. Its errors are smooth, so they are taken as wholly shared.
    higher, lower = (counted * tonnes(plume.dp + sign * plume.dp_sd, plume.ds) for sign in (1, -1))
    variance = (
        _variance_of_sum(counted * per_saturation * plume.ds_sd, doubt, plume.grid.cell)
        + ((higher - lower).sum() / 2) ** 2
        + (doubt.pore_volume * mass.sum()) ** 2
    )
    return mass, float(np.sqrt(variance))


def _variance_of_sum(sd: Floats, doubt: MassDoubt, cell: float) -> float:
    """The sum over all pairs of cells of sd_i sd_j correlation_ij."""
    down, across = (
        np.exp(-0.5 * (np.subtract.outer(steps, steps) * cell / doubt.correlation_length) ** 2)
        for steps in map(np.arange, sd.shape)
    )
    return float(doubt.shared * sd.sum() ** 2 + (1 - doubt.shared) * np.sum(sd * (down @ sd @ across)))


def plume_figures(plume: Plume, mass: Floats, mass_sd: float) -> dict[str, float | bool]:
    """The plume's size and place. With no plume, it has no centroid and its mass no error."""
    found, (x, y) = plume.cells.any(), plume.centres(plume.cells)
    weight = np.abs(mass[plume.cells])
    return {
        "area": plume.area(plume.cells),
        "area_low": plume.area(plume.cells & (plume.p_co2 >= SURE)),
        "area_high": plume.area(plume.possible),
        "mass": float(mass.sum()),
        "mass_sd": mass_sd if found else np.nan,
        "x": float(np.average(x, weights=weight)) if found else np.nan,
        "y": float(np.average(y, weights=weight)) if found else np.nan,
        "patches": scipy.ndimage.label(plume.cells, TOUCHING)[1],
        "lit_area": plume.area(plume.seen),
        "beyond_lit_area": bool(plume.at_edge_of_sight.any()),
    }
