"""The course of a well, by minimum curvature: a circular arc from each survey station to the next."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from monitor.arrays import Floats

_STEP = 0.25  # m; a chord this long leaves the tightest drilled curve by less than 0.1 mm
_LEVEL = 1e-3  # a well that descends less than this per metre reaches no greater depth


@dataclass(frozen=True)
class WellPath:
    """Stations along a well, from md 0 down. Past the last one the well goes straight on.

    Vectors are [station, (north, east, down)], and positions are relative to the wellhead.

    >>> path = WellPath.from_survey([0, 1000], inclination=[0, 90], azimuth=[90, 90])
    >>> path.at([500, 1000])[["depth", "east", "inclination"]].round(1).to_numpy().tolist()
    [[450.2, 186.5, 45.0], [636.6, 636.6, 90.0]]
    """

    md: Floats
    tangents: Floats
    positions: Floats

    @classmethod
    def vertical(cls) -> Self:
        """A well that goes straight down."""
        return cls.from_survey([0.0], [0.0], [0.0])

    @classmethod
    def from_survey(cls, md: ArrayLike, inclination: ArrayLike, azimuth: ArrayLike) -> Self:
        """The path through stations of rising md, with angles in degrees. An unsurveyed wellhead is vertical."""
        along, tilt, bearing = np.asarray(md, float), np.radians(inclination), np.radians(azimuth)
        if along[0] > 0:
            along, tilt, bearing = (np.append(0.0, values) for values in (along, tilt, bearing))
        tangents = np.column_stack([np.sin(tilt) * np.cos(bearing), np.sin(tilt) * np.sin(bearing), np.cos(tilt)])
        steps = _chord(tangents[:-1], tangents[1:], np.diff(along))
        return cls(along, tangents, np.vstack([np.zeros(3), np.cumsum(steps, axis=0)]))

    @classmethod
    def from_frame(cls, stations: pd.DataFrame) -> Self:
        """The path whose `stations` these are."""
        stations = stations.sort_values("md")
        return cls.from_survey(stations["md"], stations["inclination"].to_numpy(), stations["azimuth"].to_numpy())

    @property
    def stations(self) -> pd.DataFrame:
        return self.at(self.md)

    def at(self, md: ArrayLike) -> pd.DataFrame:
        """`md`, `depth`, `north`, `east`, `inclination` and `azimuth` (degrees) at each measured depth."""
        along = np.atleast_1d(np.asarray(md, float))
        above = np.clip(np.searchsorted(self.md, along, side="right") - 1, 0, None)
        below = np.minimum(above + 1, len(self.md) - 1)
        run = along - self.md[above]
        share = np.clip(run / np.where(below > above, self.md[below] - self.md[above], np.inf), 0, 1)
        tangents = _turn(self.tangents[above], self.tangents[below], share)
        north, east, depth = (self.positions[above] + _chord(self.tangents[above], tangents, run)).T
        inclination = np.degrees(np.arctan2(np.hypot(tangents[:, 0], tangents[:, 1]), tangents[:, 2]))
        azimuth = np.where(inclination == 0, 0.0, np.degrees(np.arctan2(tangents[:, 1], tangents[:, 0])) % 360)
        return pd.DataFrame(
            {"md": along, "depth": depth, "north": north, "east": east, "inclination": inclination, "azimuth": azimuth}
        )

    def md_at(self, depth: ArrayLike) -> Floats:
        """The measured depth at which the well first reaches each vertical depth; NaN if it never does."""
        depth = np.asarray(depth, float)
        along, reached = self._descent
        slope = self.tangents[-1, 2]
        beyond = self.md[-1] + (depth - self.positions[-1, 2]) / slope if slope > _LEVEL else np.nan
        return np.where(depth > reached[-1], beyond, np.where(depth < 0, depth, np.interp(depth, reached, along)))

    @cached_property
    def _descent(self) -> tuple[Floats, Floats]:
        """md and depth at close points, wherever the well is deeper than it has been."""
        along = np.union1d(np.arange(0, self.md[-1], _STEP), self.md)
        depth = self.at(along)["depth"].to_numpy()
        deepest = np.append(True, np.diff(np.maximum.accumulate(depth)) > 0)
        return along[deepest], depth[deepest]


def dogleg(first: Floats, second: Floats) -> Floats:
    """The angle in radians between pairs of unit vectors, in a form that is exact for small ones."""
    return 2 * np.arctan2(np.linalg.norm(second - first, axis=1), np.linalg.norm(second + first, axis=1))


def _chord(first: Floats, second: Floats, length: Floats) -> Floats:
    """The step along an arc between two tangents: length (t1 + t2) / 2 * tan(b / 2) / (b / 2), for a dogleg b."""
    half = dogleg(first, second) / 2
    return (first + second) * (length / 2 * np.sinc(half / np.pi) / np.cos(half))[:, None]


def _turn(first: Floats, second: Floats, share: Floats) -> Floats:
    """The tangent at a share s of the way along the arc: (sin((1 - s) b) t1 + sin(s b) t2) / sin b."""
    turns = dogleg(first, second) / np.pi
    weights = [(part * np.sinc(part * turns) / np.sinc(turns))[:, None] for part in (1 - share, share)]
    return weights[0] * first + weights[1] * second
