"""The gamma/kappa model of what a wave loses along its ray (Ahmadi, chapter 3), and its inverse filter."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from monitor.arrays import Complexes, Flags, Floats, Integers, Traces
from monitor.physics.rays import Rays

TERMS = ("gamma1", "kappa1", "gamma3", "kappa3")


def causal_decay(frequencies: ArrayLike, reference: float) -> Complexes:
    """f (1 - (2i / pi) ln(f / reference)): exp(-kappa t times this) is the causal filter of a constant Q = pi / kappa.

    Its real part attenuates. Its imaginary part lets frequencies above `reference` arrive early, and those below late.

    >>> causal_decay([0.0, 40.0], 40.0).real
    array([ 0., 40.])
    """
    frequencies = np.asarray(frequencies, float)
    return frequencies - 2j / np.pi * scipy.special.xlogy(frequencies, frequencies / reference)


def nearest_known(known: Flags) -> Integers:
    """For each layer, the index of the nearest known one; on a tie, the upper.

    >>> nearest_known(np.array([False, True, False, True, False]))
    array([1, 1, 1, 3, 3])
    """
    rows = np.flatnonzero(known)
    return rows[np.abs(np.arange(len(known))[:, None] - rows).argmin(axis=1)]


@dataclass(frozen=True)
class AttenuationModel:
    """Terms for each layer of the velocity model that the rays are traced in: gamma in 1/s, kappa without unit."""

    gamma1: Floats
    kappa1: Floats
    gamma3: Floats
    kappa3: Floats
    frequency: float  # Hz; the one that travels at the layers' velocities
    shear_ratio: float = 1.0  # kappa1 of S waves over that of P waves, which direct P waves cannot measure

    @classmethod
    def from_table(cls, layers: pd.DataFrame, shear_ratio: float = 1.0) -> "AttenuationModel":
        """From the `attenuation` table, with its gaps filled just as the fit assumed.

        A layer with no term at all continues the nearest measured one. Any other unresolved term corrects nothing.
        """
        terms = layers.sort_values("bottom")[list(TERMS)].to_numpy(float, na_value=np.nan)
        measured = np.isfinite(terms).any(axis=1)
        if measured.any():
            terms = terms[nearest_known(measured)]
        gamma1, kappa1, gamma3, kappa3 = np.nan_to_num(terms).T
        return cls(gamma1, kappa1, gamma3, kappa3, float(layers["frequency"].iloc[0]), shear_ratio)

    def path_sums(self, rays: Rays) -> tuple[Floats, Floats]:
        """The sums of gamma t (no unit) and of kappa t (s) along each ray, so that X = first + second f (eq. 3.11)."""
        oblique = (rays.leg_time * rays.leg_sine**2).sum(axis=-2)
        as_p, as_s = rays.leg_time[..., 0, :], rays.leg_time[..., 1, :]
        gamma = (as_p + as_s) @ self.gamma1 + oblique @ self.gamma3
        kappa = (as_p + self.shear_ratio * as_s) @ self.kappa1 + oblique @ self.kappa3
        return gamma, kappa

    def response(self, rays: Rays, frequencies: ArrayLike) -> Complexes:
        """G0 exp(-X) with causal dispersion, [..., frequency] in 1/m, to multiply NumPy's forward transform by.

        It leaves out the delay `rays.time`, any reflection coefficient and the receiver's coupling.
        """
        gamma, kappa = self.path_sums(rays)
        return (rays.spreading * np.exp(-gamma))[..., None] * self._filter(kappa, frequencies)

    def inverse_response(self, rays: Rays, frequencies: ArrayLike, gain_limit: float) -> Complexes:
        """1 / `response`, except that no frequency is raised by more than `gain_limit` dB against zero frequency."""
        gamma, kappa = self.path_sums(rays)
        inverse = limit_gain(self._filter(-kappa, frequencies), gain_limit)
        return (np.exp(gamma) / rays.spreading)[..., None] * inverse

    def inverse_filter(self, traces: Traces, dt: float, rays: Rays, gain_limit: float) -> Traces:
        """Undo in each trace the losses along its one ray. A trace without a ray comes back as zeros."""
        count = traces.shape[-1]
        length = scipy.fft.next_fast_len(count + count // 4, real=True)
        inverse = np.nan_to_num(self.inverse_response(rays, scipy.fft.rfftfreq(length, dt), gain_limit))
        return scipy.fft.irfft(scipy.fft.rfft(traces, length) * inverse, length)[..., :count].astype(traces.dtype)

    def _filter(self, kappa_time: Floats, frequencies: ArrayLike) -> Complexes:
        return np.exp(-kappa_time[..., None] * causal_decay(frequencies, self.frequency))


def limit_gain(response: Complexes, decibels: float) -> Complexes:
    """Keep a filter's phase, and cap its amplitude.

    >>> limit_gain(np.array([2j, 500j]), 20.0)
    array([0. +2.j, 0.+10.j])
    """
    return response / np.maximum(np.abs(response) / 10 ** (decibels / 20), 1)
