"""What a fibre-optic cable (DAS) records of a passing wave."""

import numpy as np
from numpy.typing import ArrayLike

from monitor.arrays import Floats


def fibre_directivity(motion_cosine: ArrayLike, ray_cosine: ArrayLike) -> Floats:
    """Axial strain of a plane wave, relative to that of a wave that moves and travels along the fibre.

    The arguments are the cosines between the fibre and the particle motion, and between the fibre and the ray. This
    is cos^2 for a P wave, whichever way it travels, and sin cos for an S wave.

    >>> print(fibre_directivity(-0.5, -0.5))
    0.25
    """
    return np.asarray(np.multiply(motion_cosine, ray_cosine))


def gauge_response(axial_slowness: ArrayLike, frequency: ArrayLike, gauge_length: float) -> Floats:
    """sinc(f p L), [..., frequency]: the loss from averaging over the gauge length L, m, at a slowness p, s/m.

    >>> print(gauge_response(1 / 2000, [0.0, 200.0], 10.0).round(9))
    [1. 0.]
    """
    return np.sinc(gauge_length * np.multiply.outer(axial_slowness, frequency))


def fibre_response(
    motion_cosine: ArrayLike, ray_cosine: ArrayLike, velocity: ArrayLike, frequency: ArrayLike, gauge_length: float
) -> Floats:
    """Axial strain per unit particle velocity, s/m, [..., frequency], for a wave of that `velocity` at the fibre.

    Strain rate is its time derivative, a factor common to all levels which passes for part of the source's wavelet.
    """
    directivity = fibre_directivity(motion_cosine, ray_cosine) / np.asarray(velocity)
    return directivity[..., None] * gauge_response(np.divide(ray_cosine, velocity), frequency, gauge_length)
