"""How far the S velocities of the overburden model are out, measured on the baseline's converted reflection.

Direct P waves say nothing of S velocity, and an error of a few percent is a whole cycle at the shallow levels. But rays
of one slowness share their way down and their reflection coefficient, so they must agree whichever level records them.
"""

import numpy as np

from monitor.timelapse.spectral_rows import SpectralRows, grouping

LARGEST = 0.3  # drift: a sixth of the S time, where Vp / Vs is 2
SLOWNESS_BINS = 10
RISE_BIN = 0.01  # s
CLEAR = 1.1  # gain in the power of the stack for which a drift is believed


def shear_drift(rows: SpectralRows, dominant: float) -> float:
    """The delay of the PS reflection for each second of `rise` that lines the levels up; 0 if none clearly does."""
    slowness = SLOWNESS_BINS * rows.slowness / (rows.slowness.max() * 1.001 + 1e-12)
    # Each trace counts alike unless it is noisy, or the strong reflections at wide angles would decide alone.
    weights = 1 / (rows.variance + np.median(np.abs(rows.spectra), axis=1, keepdims=True) ** 2)
    bins = grouping(slowness, rows.rise / RISE_BIN)
    stacks, first = bins @ (np.sqrt(weights) * rows.spectra), bins.indices[bins.indptr[:-1]]
    rise, by_slowness = bins @ rows.rise / np.diff(bins.indptr), grouping(slowness[first])

    steps = int(16 * LARGEST * np.ptp(rise) * dominant) + 1
    drifts = np.linspace(-LARGEST, LARGEST, 2 * steps + 1)
    turns = 2j * np.pi * np.outer(rise, rows.frequency)
    power = np.array([np.sum(np.abs(by_slowness @ (stacks * np.exp(turns * drift))) ** 2) for drift in drifts])
    best = power.argmax()
    return float(drifts[best]) if power[best] > CLEAR * power[steps] and 0 < best < 2 * steps else 0.0
