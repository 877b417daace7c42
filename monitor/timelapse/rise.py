"""What the overburden model gets wrong on the way up from the reservoir, measured on the baseline's reflection.

Rays of one slowness share their way down and their reflection coefficient, whichever level records them. So the way
the reflection changes from level to level belongs to the way up, and can be measured with no rock physics. This matters
most for converted waves, since direct P waves say nothing of S velocity or of S attenuation.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from monitor.arrays import Complexes, Floats
from monitor.attenuation.model import causal_decay
from monitor.timelapse.reflections import Reflections
from monitor.timelapse.spectral_rows import summing_matrix

SLOWNESS_BINS, RISE_BINS, KNOTS = 12, 24, 6
# What may be expected before measuring, for each second of the way up:
DELAY_SD, GAMMA_SD, KAPPA_SD = 0.1, 3.0, 0.05
BEND = 0.25  # share of that by which the rate may change from one stretch of the way to the next
SHARED = 8.0  # neighbouring bins and frequencies share their errors: about this many count as one
WIDEST_ANGLES = 0.8  # quantile of slowness beyond which rays are left out, as some are past a critical angle


@dataclass(frozen=True)
class RiseCorrection:
    """The factor exp(-loss(t) - kappa t f - 2 pi i f delay(t)) on a wave that rises for t s; 1 at the reservoir."""

    knots: Floats
    delay: Floats  # s, at the knots
    loss: Floats
    kappa: float
    dominant: float  # Hz, at which `delay` and `loss` hold

    def factor(self, rise: Floats, frequency: Floats) -> Complexes:
        """[row, frequency], with causal dispersion."""
        delay, loss = (np.interp(rise, self.knots, values)[:, None] for values in (self.delay, self.loss))
        tilt = self.kappa * rise[:, None] * (causal_decay(frequency, self.dominant) - self.dominant)
        return np.exp((-loss - tilt - 2j * np.pi * frequency * delay).astype(np.complex64))


def fit_rise(rows: Reflections, dominant: float) -> RiseCorrection:
    """Fit the correction to baseline reflections of one mode."""
    knots = np.linspace(0, rows.rise.max(), KNOTS + 1)
    rise, stacks, weights = _stacks(rows.take(rows.slowness <= np.quantile(rows.slowness, WIDEST_ANGLES)))

    def correction(rates: Floats) -> RiseCorrection:
        delay, loss = np.cumsum(np.c_[np.zeros(2), rates[:-1].reshape(2, KNOTS)], axis=1) * knots[1]
        return RiseCorrection(knots, DELAY_SD * delay, GAMMA_SD * loss, KAPPA_SD * rates[-1], dominant)

    def misfit(rates: Floats) -> Floats:
        factor = correction(rates).factor(rise, rows.frequency).astype(complex)
        power = (weights * np.abs(factor) ** 2).sum(axis=1, keepdims=True) + 1e-30
        reflection = (weights * stacks * factor.conj()).sum(axis=1, keepdims=True) / power
        return np.ravel((stacks - reflection * factor) * np.sqrt(weights)).view(float)

    # A delay of half a period or more would trap a local search, so a steady rate of delay is scanned first.
    steps = max(int(8 * 2 * DELAY_SD * knots[-1] * dominant), 1)
    trials = np.outer(np.linspace(-2, 2, 2 * steps + 1), np.arange(2 * KNOTS + 1) < KNOTS)
    costs = np.array([np.sum(misfit(rates) ** 2) for rates in trials])
    noise = np.sqrt(SHARED * costs.min() / (2 * np.count_nonzero(weights) + 1)) + 1e-30

    def with_prior(rates: Floats) -> Floats:
        bends = np.diff(rates[:-1].reshape(2, KNOTS)).ravel() / BEND
        return np.r_[misfit(rates) / noise, rates[:-1] / np.sqrt(KNOTS), rates[-1], bends]

    start = trials[np.argmin(costs / noise**2 + trials[:, 0] ** 2)]
    found = scipy.optimize.least_squares(
        lambda step: with_prior(start + step - 1), np.ones_like(start), diff_step=1e-3, ftol=1e-4
    )
    return correction(start + found.x - 1)


def _stacks(rows: Reflections) -> tuple[Floats, Complexes, Floats]:
    """Each rise bin's mean time, and the stack and its weight [slowness bin, rise bin, frequency]."""
    slowness, rise = (
        np.minimum(count * values / (values.max() + 1e-30), count - 1).astype(int)
        for values, count in ((rows.slowness, SLOWNESS_BINS), (rows.rise, RISE_BINS))
    )
    # Geology and overburden events blur a stack by a share of the reflection itself, however quiet the site.
    typical = np.median(np.abs(rows.spectra[np.isfinite(rows.variance)])) ** 2
    weights = 1 / (rows.variance + typical)
    adding = summing_matrix(slowness * RISE_BINS + rise, SLOWNESS_BINS * RISE_BINS)
    shape = SLOWNESS_BINS, RISE_BINS, -1
    total = (adding @ weights).reshape(shape)
    times = np.bincount(rise, rows.rise, RISE_BINS) / np.maximum(np.bincount(rise, minlength=RISE_BINS), 1)
    return times, (adding @ (weights * rows.spectra)).reshape(shape) / (total + 1e-30), total
