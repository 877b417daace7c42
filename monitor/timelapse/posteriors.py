"""Each cell's posterior of pressure and saturation, from five numbers and one curve."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import scipy

from monitor.arrays import Floats

# Where saturation has changed at all, its prior density falls as (1 - |ds|) to this power: trapped brine and a poor
# sweep make a large change rare. A steeper fall makes saturation read low wherever the error bars are wide.
FALL_OFF = 2
STEPS = 200  # of saturation
RESOLVED = 0.7  # the data resolve a value if they leave less than this share of its prior standard deviation
BLOCK = 4096  # cells at a time


@dataclass(frozen=True)
class Posteriors:
    """The smooth maps' Gaussian for dp and the effect of CO2 in each cell, and the curve that ties effect to ds.

    That Gaussian lets the effect take any value, where saturation is bounded and mostly does not change at all. So
    each cell's Gaussian prior on the effect is exchanged for such a prior on ds.
    """

    x: Floats
    y: Floats
    mean: Floats  # [cell, (dp, effect)]
    covariance: Floats  # [cell, 2, 2]
    narrowed: Floats  # [cell, (dp, effect)], the variance over that of the prior, before doubts of the rock are added
    noise: Floats  # [cell], the effect's variance where nothing has changed, as the other errors grow with the change
    changed: Floats  # [cell], the prior probability that saturation has changed at all
    ds: Floats
    effect: Floats  # at each ds
    dp_range: Floats

    @property
    def arrays(self) -> dict[str, Any]:
        return dataclasses.asdict(self)

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Any]) -> "Posteriors":
        return cls(**{field.name: arrays[field.name] for field in dataclasses.fields(cls)})

    def summary(self, threshold: float) -> pd.DataFrame:
        """The mean of dp, the median of ds, the rms spread about each, and the chance that ds exceeds `threshold`.

        Where more CO2 would hardly change the waveforms, the posterior of ds has a long tail, which drags its mean.
        """
        blocks = (slice(first, first + BLOCK) for first in range(0, len(self.x), BLOCK))
        return pd.concat([self._summarise(cells, threshold) for cells in blocks], ignore_index=True)

    def density(self, x: float, y: float, count: int = 81) -> tuple[Floats, Floats, Floats]:
        """Axes of dp and ds, and probabilities [dp, ds] that sum to 1, for the cell nearest to a place."""
        cell = int(np.hypot(self.x - x, self.y - y).argmin())
        ds, _, probability, centre, variance = self._given_saturation(slice(cell, cell + 1))
        dp = np.linspace(self.dp_range[0], self.dp_range[1], count)
        spread = np.sqrt(variance[0] + (dp[1] - dp[0]) ** 2 / 12)
        given = scipy.special.softmax(-0.5 * ((dp[:, None] - centre) / spread) ** 2, axis=0)
        joint, unchanged = given * probability, np.abs(ds[1:]).argmin()
        joint[:, 1 + unchanged] += joint[:, 0]
        return dp, ds[1:], joint[:, 1:]

    def _summarise(self, cells: slice, threshold: float) -> pd.DataFrame:
        ds, width, probability, centre, variance = self._given_saturation(cells)
        median, mean_dp = _median(ds, width, probability), (probability * centre).sum(axis=1)
        above = np.clip((ds - threshold) / width + 0.5, 0, 1) * (ds != 0)
        return pd.DataFrame(
            {
                "x": self.x[cells],
                "y": self.y[cells],
                "dp": np.clip(mean_dp, *self.dp_range),
                "ds": median,
                "dp_sd": np.sqrt(variance + (probability * (centre - mean_dp[:, None]) ** 2).sum(axis=1)),
                "ds_sd": np.sqrt((probability * (ds - median[:, None]) ** 2).sum(axis=1) + width**2 / 12),
                "p_co2": np.clip(probability @ above, 0, 1),
                "dp_resolved": self.narrowed[cells, 0] < RESOLVED**2,
                "ds_resolved": self.narrowed[cells, 1] < RESOLVED**2,
            }
        )

    def _given_saturation(self, cells: slice) -> tuple[Floats, float, Floats, Floats, Floats]:
        """Values of ds, their spacing and probabilities [cell, ds], and dp's mean [cell, ds] and variance given each.

        The first value is exactly 0; the others are the middles of equal intervals.
        """
        edges = np.linspace(self.ds[0], self.ds[-1], STEPS + 1)
        ds, bounds = (edges[1:] + edges[:-1]) / 2, np.interp(edges, self.ds, self.effect)
        prior = (1 - np.abs(ds)) ** FALL_OFF
        prior = np.column_stack([1 - self.changed[cells], np.outer(self.changed[cells], prior / prior.sum())])
        low, high = np.r_[0, bounds[:-1]], np.r_[0, bounds[1:]]

        mean, covariance = self.mean[cells], self.covariance[cells]
        information = np.maximum(1 - self.narrowed[cells, 1:], 1e-3)  # the share that is the data's, not the prior's
        measured, whole, noise = (v / information for v in (mean[:, 1:], covariance[:, 1, 1:], self.noise[cells, None]))
        # An interval of ds may span more effect than the data allow, so it is taken as a Gaussian of its own width.
        middle, blur = (low + high) / 2, (high - low) ** 2 / 12
        # Errors of gain are shares of the true effect, not of the measured one. So more CO2 is likelier than less.
        relative = np.minimum(self._relative_variance(), np.maximum(whole - noise, 0) / (measured**2 + 1e-12))
        spread = blur + np.where(np.arange(STEPS + 1) == 0, noise, whole + relative * (middle**2 - measured**2))
        log_likelihood = -0.5 * ((middle - measured) ** 2 / spread + np.log(spread))
        probability = scipy.special.softmax(log_likelihood + np.log(prior), axis=1)

        effect = middle + (measured - middle) * blur / spread
        slope = covariance[:, 0, 1] / covariance[:, 1, 1]
        centre = mean[:, :1] + slope[:, None] * (effect - mean[:, 1:])
        variance = np.maximum(covariance[:, 0, 0] - slope * covariance[:, 0, 1], 0)
        return np.r_[0, ds], float(edges[1] - edges[0]), probability, centre, variance

    def _relative_variance(self) -> float:
        """The part of the effect's variance that grows with it, over its square; from the cells where it is strong."""
        square = self.mean[:, 1] ** 2
        return float(np.maximum(self.covariance[:, 1, 1] - self.noise, 0) @ square / (square @ square + 1e-30))


def _median(ds: Floats, width: float, probability: Floats) -> Floats:
    """Of probabilities [cell, ds], each spread over `width` but for the first, which lies at 0."""
    order = np.argsort(ds)
    cumulative, cells = np.cumsum(probability[:, order], axis=1), np.arange(len(probability))
    place = (cumulative < 0.5).sum(axis=1)
    index = order[place]
    return ds[index] + width * (index > 0) * (0.5 - (cumulative[cells, place] - 0.5) / probability[cells, index])
