"""Q from kappa = pi / Q, which is what every method measures, with a flag that says whether it can be used."""

import numpy as np
from numpy.typing import NDArray

from monitor.arrays import Floats

_BAND_SPAN = 2.0  # factors of e in frequency that a seismic band covers
_TIMING = 0.01  # share by which picks may stretch the time between levels, as the pulse changes shape


def vagueness(kappa: Floats | float) -> Floats:
    """The error in kappa that perfect spectra would leave, since it is a loss per second of travel.

    The travel time itself changes by 1 / (pi Q) for each factor e in frequency.
    """
    return np.abs(kappa) * np.hypot(_BAND_SPAN * kappa / np.pi**2, _TIMING)


def quality_factor(kappa: Floats, kappa_sd: Floats) -> tuple[Floats, Floats, NDArray[np.str_]]:
    """Q, its standard deviation and its flag. A negative Q keeps its value; an unresolved one is NaN.

    An even error in kappa reaches farther toward high Q than toward low. The farther side is the one given.

    >>> q, q_sd, flag = quality_factor(np.array([np.pi / 50, -0.1, 0.01]), np.array([np.pi / 500, 0.01, 0.02]))
    >>> print(q.round(1), q_sd.round(1), flag)
    [ 50.  -31.4   nan] [5.5 3.5 nan] ['ok' 'negative' 'unresolved']
    """
    kappa = np.where(np.abs(kappa) > kappa_sd, kappa, np.nan)
    q, share = np.pi / kappa, kappa_sd / np.abs(kappa)
    flag = np.select([np.isnan(q), q < 0, share > 0.5], ["unresolved", "negative", "weak"], "ok")
    return q, np.abs(q) * share * (1 + share), flag
