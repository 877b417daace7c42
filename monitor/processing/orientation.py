"""Which way each tool faces, from the direct wave's particle motion.

Horizontal vectors are complex numbers here, north + i east or H1 + i H2, so that turning clockwise is a product.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from monitor.arrays import Complexes, Flags, Floats, Integers
from monitor.robust import biweights

_STRAY_MOTION = 0.04  # share of the direct wave's amplitude that dip and scattering put on any component
_LEAST_AXIAL = 0.35  # a ray nearer the horizontal than this cosine does not show the polarity of Z
_DISAGREEMENT = 3.5  # standard deviations
_STRAY_RECORDS = 0.08  # so few records that disagree with the rest are bad records, not another tool setting
_MIRROR_EVIDENCE = 25.0  # fall in chi-squared needed to call a horizontal geophone reversed


@dataclass(frozen=True)
class FirstMotions:
    """The direct wave at each level of each record."""

    gather: Integers
    shot: Integers
    level: Integers  # equal where the receivers' places are
    measured: Floats  # [pick, (Z, H1, H2)] or Z alone; NaN where unknown. Its sign is the same throughout a gather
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

    blank = {"setting": 0, "h1_azimuth": np.nan, "h1_azimuth_sd": np.nan, "mirrored": False}
    columns, count = {name: np.full(len(ray), value) for name, value in blank.items()}, 0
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
    precision: Floats  # 1 / rad^2, as the weights give it
    sd: Floats  # wider than that where the shots scatter more; NaN if none has any weight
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
        mirrored = (2 * (mirror_length - plain_length) > _MIRROR_EVIDENCE) & (
            total - mirror_length < (total - plain_length) / 4
        )
        turn, kept = np.where(mirrored[self.level], mirror, plain), weight
        for _ in range(4):
            azimuth = np.angle(self._sum(kept * turn))
            miss = np.angle(turn * np.exp(-1j * azimuth[self.level])) * np.sqrt(weight)
            scale = np.maximum(self._sum(np.abs(miss)).real / np.maximum(self._sum(weight > 0).real, 1), 1)
            kept = weight * biweights(miss, scale[self.level])
        precision = self._sum(kept).real
        sd = scale / np.sqrt(np.where(precision > 1e-3, precision, np.nan))
        return _Fit(azimuth, precision, np.minimum(sd, np.pi), mirrored)

    def agrees(self, fit: _Fit) -> Flags:
        """For each row, whether its record fits. One that says little, such as a zero-offset shot, fits anything."""
        spread = np.sqrt(1 / (self.weight + 1e-9) + 1 / (fit.precision[self.level] + 1e-9))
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
