"""Pressure and saturation from the changes of intercept and gradient, after Landro (2001) and Ahmadi 5.15.

For a rise dp in pore pressure and ds in CO2 saturation, the PP amplitude changes by

    dR(angle) = a(angle) ds + b(angle) dp + c(angle) dp^2.

Landro takes a, b and c from weak contrasts at one interface. Here they are fitted to the exact response of the site's
beds, as its wavelet sees them. A cell's line through them, over the angles at which that cell is seen, gives

    dI = a_I ds + b_I dp + c_I dp^2,    dG = a_G ds + b_G dp + c_G dp^2.

These two equations are nearly the same one wherever the angles are few, so they are not solved but weighed: every
(dp, ds) of a mesh gets its probability, and the mean and spread of that are the estimate and its error.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from monitor.arrays import Flags, Floats
from monitor.errors import NotPossible
from monitor.timelapse.ava import lines_of
from monitor.timelapse.crossplot import AmplitudeModel

RESOLVED = 0.5  # an estimate is resolved if its error is at most this share of the prior's spread
_MESH = 35
_UNEXPLAINED = 3.5  # standard deviations
_BLOCK = 1024  # cells weighed at once
_UNCHANGED = 0.75  # prior probability that the saturation of a cell did not change


@dataclass(frozen=True)
class Prior:
    """What is believed before the data: normal distributions about no change, cut to what the rocks allow."""

    dp_sd: float
    ds_sd: float
    dp_range: tuple[float, float]
    ds_range: tuple[float, float]

    def mesh(self) -> tuple[Floats, Floats, Floats]:
        """dp, ds and the probability of each state."""
        dp, dp_weight = _normal_axis(self.dp_sd, self.dp_range)
        ds, ds_weight = _normal_axis(self.ds_sd, self.ds_range)
        ds, ds_weight = np.append(ds, 0.0), np.append((1 - _UNCHANGED) * ds_weight, _UNCHANGED)
        return np.repeat(dp, len(ds)), np.tile(ds, len(dp)), np.outer(dp_weight, ds_weight).ravel()


@dataclass(frozen=True)
class Coefficients:
    """a, b and c [3, angle], and the rms error in ds that comes of taking the response as linear in it."""

    angle: Floats
    terms: Floats
    linearity_error: float

    def at(self, angle: Floats) -> Floats:
        return np.array([np.interp(angle, self.angle, term) for term in self.terms])


def coefficients(model: AmplitudeModel, prior: Prior, largest_angle: float) -> Coefficients:
    """Fit the modelled changes, from saturation alone and from pressure alone, over the values that are likely."""
    angle, zero = np.linspace(0, largest_angle, 21), np.zeros(1)
    dp, dp_weight = _normal_axis(prior.dp_sd, prior.dp_range)
    ds, ds_weight = _normal_axis(prior.ds_sd, prior.ds_range)
    unchanged = model(zero, zero, angle)
    by_saturation, by_pressure = model(zero, ds, angle) - unchanged, model(dp, zero, angle) - unchanged
    a = (ds_weight * ds) @ by_saturation / (ds_weight @ ds**2)
    if not np.abs(a).max() > 1e-6:
        raise NotPossible("CO2 would not change the reflection from these beds: check their porosity in site.toml")
    root = np.sqrt(dp_weight)[:, None]
    b, c = np.linalg.lstsq(root * np.column_stack([dp, dp**2]), root * by_pressure)[0]
    apparent = by_saturation @ a / (a @ a)
    return Coefficients(angle, np.stack([a, b, c]), float(np.sqrt(ds_weight @ (apparent - ds) ** 2)))


def estimate(changes: pd.DataFrame, law: Coefficients, prior: Prior, threshold: float, doubt: float) -> pd.DataFrame:
    """dp and ds of each cell of the binned amplitude `changes`, with their errors and the probability of CO2.

    `doubt` is the relative error of the coefficients, and `threshold` the rise in saturation that counts as CO2.
    """
    cells, lines = lines_of(changes)

    def whitened(values: Floats) -> Floats:
        """The cells' lines [cell, 2] as two numbers with independent errors of 1."""
        return np.column_stack([lines.mean(values) * np.sqrt(lines.total), lines.slope(values) * np.sqrt(lines.moment)])

    seen = whitened(changes.amplitude.to_numpy())
    design = np.stack([whitened(term) for term in law.at(changes.angle.to_numpy())], axis=-1)
    dp, ds, probability = prior.mesh()
    asked = np.column_stack([dp, ds, dp**2, ds**2, ds > threshold, ds != 0])
    states = np.stack([ds, dp, dp**2])
    blocks = [slice(first, first + _BLOCK) for first in range(0, len(cells), _BLOCK)]
    weighed = (_posterior(seen[rows], design[rows] @ states, probability, doubt) for rows in blocks)
    parts = [(posterior @ asked, fits) for posterior, fits in weighed]
    moments, explained = (np.concatenate(part) for part in zip(*parts, strict=True))

    variance = np.maximum(moments[:, 2:4] - moments[:, :2] ** 2, 0) + (np.ptp(asked[:, :2], axis=0) / _MESH) ** 2 / 12
    bent = moments[:, 5] * law.linearity_error**2
    # Whether the data could have told is a matter of the noise and the angles, not of the value that was found.
    scaled = design[..., :2] * [prior.ds_sd, prior.dp_sd]
    ds_left, dp_left = np.linalg.inv(np.eye(2) + scaled.swapaxes(1, 2) @ scaled).diagonal(axis1=1, axis2=2).T
    return cells[["x", "y"]].assign(
        dp=moments[:, 0],
        ds=moments[:, 1],
        dp_sd=np.sqrt(variance[:, 0]),
        ds_sd=np.sqrt(variance[:, 1] + bent),
        p_co2=moments[:, 4].clip(0, 1),
        dp_resolved=explained & (dp_left <= RESOLVED**2),
        ds_resolved=explained & (ds_left + bent / prior.ds_sd**2 <= RESOLVED**2),
    )


def _posterior(seen: Floats, predicted: Floats, probability: Floats, doubt: float) -> tuple[Floats, Flags]:
    """Probability [cell, state] given the data [cell, 2], when each prediction [cell, 2, state] is off by `doubt`.

    Also, whether any state explains a cell's mean change. Where none does, the cell keeps its prior.
    """
    variance = 1 + (doubt * predicted) ** 2
    squares = (seen[..., None] - predicted) ** 2 / variance
    explained = squares[:, 0].min(axis=1) <= _UNEXPLAINED**2
    misfit = (squares + np.log(variance)).sum(axis=1) * explained[:, None]
    weight = probability * np.exp((misfit.min(axis=1, keepdims=True) - misfit) / 2)
    return weight / weight.sum(axis=1, keepdims=True), explained


def _normal_axis(sd: float, limits: tuple[float, float]) -> tuple[Floats, Floats]:
    """Evenly spaced values within three deviations of 0 and within the limits, and their probabilities."""
    edges = np.linspace(max(limits[0], -3 * sd), min(limits[1], 3 * sd), _MESH + 1)
    values = (edges[1:] + edges[:-1]) / 2
    density = np.exp(-0.5 * (values / sd) ** 2)
    return values, density / density.sum()
