"""The bins of an image: the site's grid, a walkaway line, or those of a surface-seismic volume."""

from dataclasses import dataclass, replace

import numpy as np

from monitor.arrays import Floats, Integers
from monitor.errors import NotPossible
from monitor.grid import Grid

_LINE_ASPECT = 0.1  # points whose scatter across their main direction is less than this of that along it form a line
_LEAST_AREA = 1e-3  # m2, of a bin


@dataclass(frozen=True)
class Bins:
    """A lattice in x and y. Inline i and crossline j meet at origin + i inline_step + j crossline_step."""

    origin: tuple[float, float]
    inline_step: tuple[float, float]
    crossline_step: tuple[float, float]
    inlines: range
    crosslines: range

    @classmethod
    def of_grid(cls, grid: Grid) -> "Bins":
        """Inlines run east, and are numbered from 1 in the south-west."""
        origin = (float(grid.x[0] - grid.cell), float(grid.y[0] - grid.cell))
        return cls(origin, (0.0, grid.cell), (grid.cell, 0.0), range(1, grid.rows + 1), range(1, grid.columns + 1))

    @classmethod
    def along_line(cls, x: Floats, y: Floats, cell: float) -> "Bins":
        """One inline along the points' main direction, wide enough to take them all."""
        centre, along, across = _axes(x, y)
        relative = np.column_stack([x, y]) - centre
        first, last = round((relative @ along).min() / cell), round((relative @ along).max() / cell)
        width = 2 * np.abs(relative @ across).max() + 2 * cell
        origin = centre + (first - 1) * cell * along - width * across
        return cls(_pair(origin), _pair(width * across), _pair(cell * along), range(1, 2), range(1, last - first + 2))

    @classmethod
    def of_volume(cls, inline: Floats, crossline: Floats, x: Floats, y: Floats) -> "Bins":
        """The lattice on which a volume's traces lie, with the volume's own numbers."""
        known = np.nan_to_num(np.column_stack([np.ones(len(x)), inline, crossline, x, y]))
        (origin, *steps), _, rank, _ = np.linalg.lstsq(known[:, :3], known[:, 3:])
        if rank < 3 or abs(np.linalg.det(steps)) < _LEAST_AREA:
            raise NotPossible(
                "the surface seismic is no volume: that takes several inlines and crosslines, with their coordinates "
                "(bytes 181-196)"
            )
        numbers = (np.unique(values).astype(int) for values in known[:, 1:3].T)
        inlines, crosslines = (range(n[0], n[-1] + 1, np.gcd.reduce(np.diff(n))) for n in numbers)
        return cls(_pair(origin), _pair(steps[0]), _pair(steps[1]), inlines, crosslines)

    @classmethod
    def from_array(cls, values: Floats) -> "Bins":
        origin, inline_step, crossline_step = map(_pair, values[:6].reshape(3, 2))
        inlines, crosslines = (range(*map(int, numbers)) for numbers in values[6:].reshape(2, 3))
        return cls(origin, inline_step, crossline_step, inlines, crosslines)

    def to_array(self) -> Floats:
        numbers = [(lines.start, lines.stop, lines.step) for lines in (self.inlines, self.crosslines)]
        return np.concatenate([self.origin, self.inline_step, self.crossline_step, *numbers])

    def around(self, x: Floats, y: Floats) -> "Bins | None":
        """The smallest part of the lattice that holds those of the points that lie in it, if any do."""
        index = self.index(x, y)
        rows, columns = np.divmod(index[index >= 0], len(self.crosslines))
        if not len(rows):
            return None
        inlines, crosslines = (
            self.inlines[rows.min() : rows.max() + 1],
            self.crosslines[columns.min() : columns.max() + 1],
        )
        return replace(self, inlines=inlines, crosslines=crosslines)

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.inlines), len(self.crosslines)

    @property
    def size(self) -> int:
        return len(self.inlines) * len(self.crosslines)

    @property
    def spacing(self) -> tuple[float, float]:
        """Metres from one inline to the next, and from one crossline to the next."""
        return (
            float(np.hypot(*self.inline_step)) * self.inlines.step,
            float(np.hypot(*self.crossline_step)) * self.crosslines.step,
        )

    def narrowed(self, width: float) -> "Bins":
        """A line's bins about the same centres, but `width` m across."""
        step = np.array(self.inline_step) * width / self.spacing[0]
        origin = self.origin + self.inlines.start * (self.inline_step - step)
        return replace(self, origin=_pair(origin), inline_step=_pair(step))

    def numbers(self) -> tuple[Integers, Integers]:
        """Inline and crossline of every bin, in the order of a flattened image."""
        return np.repeat(self.inlines, len(self.crosslines)), np.tile(self.crosslines, len(self.inlines))

    def centres(self) -> tuple[Floats, Floats]:
        x, y = (self.origin + np.column_stack(self.numbers()) @ np.array([self.inline_step, self.crossline_step])).T
        return x, y

    def index(self, x: Floats, y: Floats) -> Integers:
        """Each point's place in a flattened image, or -1 if it lies outside."""
        inverse = np.linalg.inv([self.inline_step, self.crossline_step])
        east, north = x - self.origin[0], y - self.origin[1]
        row, column = (
            np.rint((east * by_east + north * by_north - numbers.start) / numbers.step)
            for (by_east, by_north), numbers in zip(inverse.T, (self.inlines, self.crosslines), strict=True)
        )
        inside = (row >= 0) & (row < len(self.inlines)) & (column >= 0) & (column < len(self.crosslines))
        return np.where(inside, row * len(self.crosslines) + column, -1).astype(np.int32)


def lie_along_a_line(x: Floats, y: Floats) -> bool:
    centre, along, across = _axes(x, y)
    relative = np.column_stack([x, y]) - centre
    return bool((relative @ across).std() < _LINE_ASPECT * (relative @ along).std())


def _axes(x: Floats, y: Floats) -> tuple[Floats, Floats, Floats]:
    """The points' centre, their main direction (eastward, if it has any such part), and the direction across it."""
    along = np.linalg.eigh(np.cov(x, y, bias=True))[1][:, -1]
    along = along * np.sign(along[0] if abs(along[0]) > 1e-9 else along[1])
    return np.array([x.mean(), y.mean()]), along, np.array([-along[1], along[0]])


def _pair(values: Floats) -> tuple[float, float]:
    return float(values[0]), float(values[1])
