"""Q from kappa = pi / Q, which is what every method measures, with a flag that says whether it can be used."""

import numpy as np
from numpy.typing import NDArray

from monitor.arrays import Floats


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
