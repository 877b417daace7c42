"""Weighted straight lines along the last axis of an array."""

from dataclasses import dataclass

import numpy as np

from monitor.arrays import Floats

_TINY = np.finfo(float).tiny


@dataclass(frozen=True)
class Lines:
    """The linear operators [..., point] that give each line's intercept and slope from its values."""

    x: Floats
    weights: Floats
    to_intercept: Floats
    to_slope: Floats

    @classmethod
    def through(cls, x: Floats, weights: Floats) -> "Lines":
        """A row with fewer than two weighted points gets a slope of zero.

        >>> np.round(Lines.through(np.arange(3.0), np.ones(3)).fit(np.array([1.0, 3.0, 5.0])), 9)
        array([1., 2.])
        """
        share = weights / np.maximum(weights.sum(axis=-1, keepdims=True), _TINY)
        mean = (share * x).sum(axis=-1, keepdims=True)
        spread = (share * (x - mean) ** 2).sum(axis=-1, keepdims=True)
        to_slope = share * (x - mean) / np.where((share > 0).sum(axis=-1, keepdims=True) > 1, spread, np.inf)
        return cls(np.broadcast_to(x, weights.shape), weights, share - mean * to_slope, to_slope)

    def fit(self, values: Floats) -> tuple[Floats, Floats]:
        """Intercept at x = 0, and slope."""
        return (self.to_intercept * values).sum(axis=-1), (self.to_slope * values).sum(axis=-1)

    def residuals(self, values: Floats) -> Floats:
        intercept, slope = self.fit(values)
        return values - intercept[..., None] - slope[..., None] * self.x

    def variances(self, variance: Floats) -> tuple[Floats, Floats]:
        """Of intercept and slope, for independent values of this variance."""
        return (self.to_intercept**2 * variance).sum(axis=-1), (self.to_slope**2 * variance).sum(axis=-1)

    @property
    def leverage(self) -> Floats:
        """The weighted sum of squares of x about its mean: 1 / the slope's variance, for weights of 1 / variance."""
        share = self.weights / np.maximum(self.weights.sum(axis=-1, keepdims=True), _TINY)
        return (self.weights * (self.x - (share * self.x).sum(axis=-1, keepdims=True)) ** 2).sum(axis=-1)

    def common_curve(self, values: Floats) -> Floats:
        """The one curve [point] that, taken from every row of values [row, point], leaves them straightest.

        This is how a source's spectrum is projected out. A straight line could be added to it freely, so only
        differences between the rows' intercepts and slopes mean anything afterwards.
        """
        total = self.weights.sum(axis=0)
        normal = np.diag(total) - self.weights.T @ self.to_intercept - (self.weights * self.x).T @ self.to_slope
        ridge = np.diag(1e-4 * total + (total == 0))
        return np.linalg.solve(normal + ridge, (self.weights * self.residuals(values)).sum(axis=0))
