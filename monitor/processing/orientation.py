"""Which way each tool faces, from the direct wave's particle motion, and the rotation to radial and transverse.

In a deviated well Z lies along the tool, down the hole. H1's azimuth is the one it would have if the tool were swung
upright in the vertical plane of the well: the well's azimuth plus H1's clockwise angle from the high side.

Horizontal vectors are complex numbers here, north + i east or H1 + i H2, so that turning clockwise is a product.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from monitor.arrays import Complexes, Flags, Floats, Integers, Traces
from monitor.gather import Levels, bearings
from monitor.robust import biweights

_STRAY_MOTION = 0.04  # share of the direct wave's amplitude that dip and scattering put on any component
_LEAST_AXIAL = 0.35  # a ray nearer the horizontal than this cosine does not show the polarity of Z
_DISAGREEMENT = 3.5  # standard deviations
_STRAY_RECORDS = 0.08  # so few records that disagree with the rest are bad records, not another tool setting
_MIRROR_EVIDENCE = 25.0  # fall in chi-squared needed to call a horizontal geophone reversed


def upright_axes(levels: Levels | pd.DataFrame) -> Floats:
    """Unit vectors [level, (Z, H1, H2), (north, east, down)] of a tool whose H1 azimuth is 0.

    >>> upright_axes(pd.DataFrame({"inclination": [90.0], "azimuth": [90.0]}))[0].round(9) + 0
    array([[ 0.,  1.,  0.],
           [ 1.,  0.,  0.],
           [ 0.,  0., -1.]])
    """
    tilt, lean = (np.radians(np.asarray(levels[name]))[:, None] for name in ("inclination", "azimuth"))
    toward, down = np.hstack([np.cos(lean), np.sin(lean), 0 * lean]), np.array([0.0, 0.0, 1.0])
    change = (np.cos(tilt) - 1) * toward - np.sin(tilt) * down
    along = np.sin(tilt) * toward + np.cos(tilt) * down
    return np.stack([along, np.eye(3)[0] + np.cos(lean) * change, np.eye(3)[1] + np.sin(lean) * change], axis=1)


def in_tool_frame(levels: Levels | pd.DataFrame, radial: Floats, down: Floats) -> Floats:
    """A vector in the plane of source and receiver, as [level, (Z, H1, H2)] of a tool whose H1 azimuth is 0."""
    bearing = bearings(levels)
    vector = np.column_stack([radial * np.cos(bearing), radial * np.sin(bearing), down])
    return np.asarray(np.einsum("lcd,ld->lc", upright_axes(levels), vector))


def rotate(samples: Traces, levels: Levels, h1_azimuth: Floats) -> Traces:
    """Turn [level, (Z, H1, H2), time] into (down, radial, transverse); transverse is 90 degrees clockwise of radial.

    An output that needs a dead trace, or an azimuth that is NaN, is all zeros.
    """
    spin, bearing = np.radians(np.nan_to_num(h1_azimuth))[:, None], bearings(levels)
    along, north, east = np.moveaxis(upright_axes(levels), 1, 0)
    tool = np.stack([along, np.cos(spin) * north + np.sin(spin) * east, np.cos(spin) * east - np.sin(spin) * north], 1)
    cosine, sine, zero = np.cos(bearing), np.sin(bearing), np.zeros(len(levels))
    wanted = np.moveaxis(np.array([[zero, zero, zero + 1], [cosine, sine, zero], [-sine, cosine, zero]]), -1, 0)
    matrix = wanted @ tool.swapaxes(1, 2)
    missing = ~samples.any(axis=-1)
    missing[:, 1:] |= np.isnan(h1_azimuth)[:, None]
    lacking = np.einsum("loc,lc->lo", matrix**2, missing)
    matrix *= (lacking < 0.1**2)[..., None] & ~missing[:, None]  # a tenth of a missing component can be spared
    return np.asarray(matrix.astype(np.float32) @ samples)


@dataclass(frozen=True)
class FirstMotions:
    """The direct wave at each level of each record."""

    gather: Integers
    shot: Integers
    level: Integers  # equal where the receivers' places are
    measured: Floats  # [pick, (Z, H1, H2)]; NaN on a dead trace. Its sign is the same throughout a gather
    expected: Floats  # the ray's unit vector, from `in_tool_frame`
    snr: Floats


def array_positions(shot: Integers, level: Integers) -> Integers:
    """Number the sets of levels that records occupy, for each row. A record that lacks some traces joins its like."""
    held = pd.Series(level).groupby(shot).agg(frozenset)
    positions: list[frozenset[int]] = []
    numbers = {}
    for levels in sorted(dict.fromkeys(held), key=len, reverse=True):
        shared = [len(levels & other) > 0.75 * len(levels) for other in positions]
        numbers[levels] = shared.index(True) if any(shared) else len(positions)
        positions += [] if any(shared) else [levels]
    return np.asarray(held.map(numbers.get).loc[shot])


def reversed_verticals(motions: FirstMotions, geophone: Integers) -> Flags:
    """For each row, whether its geophone's Z moves against those of the other levels, by a vote of all shots."""
    votes = _axial_votes(motions) * _gather_signs(motions.gather, _axial_votes(motions))
    total, size = np.bincount(geophone, votes), np.bincount(geophone, np.abs(votes))
    return np.asarray((total < -0.5 * size)[geophone] & (size[geophone] > 0.2))


def orient_tools(motions: FirstMotions, position: Integers) -> pd.DataFrame:
    """For each row: its tool `setting`, and that tool's `h1_azimuth`, `h1_azimuth_sd` and `mirrored`.

    A setting is the records, at one of the array's positions, that agree on the azimuths. `mirrored` says that H2
    lies anticlockwise of H1, which shots on several bearings reveal. Reversing H1 gives the same records as reversing
    H2 in a tool turned half round, so H1 is taken to be right.
    """
    unit = _directions(motions)
    seen, ray = unit[:, 1] + 1j * unit[:, 2], motions.expected[:, 1] + 1j * motions.expected[:, 2]
    usable = ~np.isnan(motions.measured[:, 1:]).any(axis=1)
    variance = _STRAY_MOTION**2 + 1 / np.maximum(motions.snr, 1e-3) ** 2
    weight = usable * np.minimum(np.abs(seen), np.abs(ray)) ** 2 / variance  # 1 / variance of the angle, rad
    seen = seen * _gather_signs(motions.gather, _axial_votes(motions, least=0.0))

    found = pd.DataFrame({"setting": 0, "h1_azimuth": np.nan, "h1_azimuth_sd": np.nan, "mirrored": False}, range(len(ray)))
    columns = {name: found[name].to_numpy().copy() for name in found}
    count = 0
    for rows in pd.Series(position).groupby(position).indices.values():
        shot, level = (np.unique(values[rows], return_inverse=True)[1] for values in (motions.shot, motions.level))
        for members, fit in _settings(_Hodograms(shot, level, seen[rows], ray[rows], weight[rows])):
            count += 1
            at, tool = rows[members], level[members]
            columns["setting"][at], columns["mirrored"][at] = count, fit.mirrored[tool]
            columns["h1_azimuth"][at] = np.where(np.isnan(fit.sd), np.nan, np.degrees(fit.azimuth) % 360)[tool]
            columns["h1_azimuth_sd"][at] = np.degrees(fit.sd)[tool]
    return pd.DataFrame(columns)


def _directions(motions: FirstMotions) -> Floats:
    """Measured unit vectors. A dead component is given the size it should have, so that the others keep theirs."""
    dead, measured = np.isnan(motions.measured), np.nan_to_num(motions.measured)
    live_share = np.maximum(1 - dead[:, 0] * motions.expected[:, 0] ** 2, 1e-6)
    return np.asarray(measured * (np.sqrt(live_share) / (np.linalg.norm(measured, axis=1) + 1e-30))[:, None])


def _axial_votes(motions: FirstMotions, least: float = _LEAST_AXIAL) -> Floats:
    axial = motions.expected[:, 0]
    return np.asarray(_directions(motions)[:, 0] * axial * (np.abs(axial) > least) * np.minimum(motions.snr / 5, 1))


def _gather_signs(gather: Integers, votes: Floats) -> Floats:
    """+1 or -1 for each row, so that most of its gather's levels move along their rays, as a P wave pushes."""
    index = np.unique(gather, return_inverse=True)[1]
    return np.where(np.bincount(index, votes) < 0, -1.0, 1.0)[index]


@dataclass(frozen=True)
class _Fit:
    azimuth: Floats  # rad, by level
    sd: Floats
    mirrored: Flags


@dataclass(frozen=True)
class _Hodograms:
    """The rows of one array position, with shots and levels numbered from 0."""

    shot: Integers
    level: Integers
    seen: Complexes
    ray: Complexes
    weight: Floats

    def misfit(self, fit: _Fit) -> Floats:
        seen = np.where(fit.mirrored[self.level], self.seen.conj(), self.seen)
        return np.asarray(np.angle(self.ray * seen.conj() * np.exp(-1j * fit.azimuth[self.level])))

    def fit(self, rows: Flags) -> _Fit:
        """A robust circular mean for each level, in whichever handedness fits better."""
        weight = self.weight * rows
        plain, mirror = (np.exp(1j * np.angle(self.ray * seen)) for seen in (self.seen.conj(), self.seen))
        plain_length, mirror_length = (np.abs(self._sum(weight * turn)) for turn in (plain, mirror))
        total = self._sum(weight).real
        mirrored = (2 * (mirror_length - plain_length) > _MIRROR_EVIDENCE) & (total - mirror_length < (total - plain_length) / 4)
        turn, kept = np.where(mirrored[self.level], mirror, plain), weight
        for _ in range(4):
            azimuth = np.angle(self._sum(kept * turn))
            miss = np.angle(turn * np.exp(-1j * azimuth[self.level])) * np.sqrt(weight)
            scale = np.maximum(self._sum(np.abs(miss)).real / np.maximum(self._sum(weight > 0).real, 1), 1)
            kept = weight * biweights(miss, scale[self.level])
        precision = self._sum(kept).real
        sd = scale / np.sqrt(np.where(precision > 1e-3, precision, np.nan))
        return _Fit(azimuth, np.minimum(sd, np.pi), mirrored)

    def agrees(self, fit: _Fit) -> Flags:
        """For each row, whether its record fits. One that says little, such as a zero-offset shot, fits anything."""
        spread = np.sqrt(1 / (self.weight + 1e-9) + np.nan_to_num(fit.sd, nan=np.pi)[self.level] ** 2)
        wrong = np.abs(self.misfit(fit)) > _DISAGREEMENT * spread
        say = np.minimum(self.weight, 50)
        return np.asarray((np.bincount(self.shot, say * wrong) <= 0.5 * np.bincount(self.shot, say))[self.shot])

    def _sum(self, values: Complexes | Floats | Flags) -> Complexes:
        return np.asarray(np.bincount(self.level, np.real(values)) + 1j * np.bincount(self.level, np.imag(values + 0)))


def _settings(hodograms: _Hodograms) -> list[tuple[Flags, _Fit]]:
    """Peel off groups of records that agree, until all are placed."""
    settings, left = [], np.ones(len(hodograms.shot), bool)
    while left.any():
        members = left
        if (left & ~hodograms.agrees(hodograms.fit(left))).sum() > _STRAY_RECORDS * left.sum():
            seed = hodograms.shot == np.bincount(hodograms.shot, (hodograms.weight + 1e-9) * left).argmax()
            members = seed
            for _ in range(2):
                members = seed | left & hodograms.agrees(hodograms.fit(members))
            if (left & ~members).sum() <= _STRAY_RECORDS * len(left):
                members = left
        settings.append((members, hodograms.fit(members)))
        left = left & ~members
    return settings
