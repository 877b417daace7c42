"""The monitor's image less the baseline's, and how the two differ at the reservoir."""

from dataclasses import replace

import numpy as np
import pandas as pd

from monitor.processing.image import Image, with_margins
from monitor.processing.tie import analytic_signal


def image_difference(baseline: Image, monitor: Image) -> Image:
    """Monitor less baseline where both are lit, with the lower of their folds. They share their bins and times."""
    both = (baseline.amplitude != 0) & (monitor.amplitude != 0)
    difference = np.where(both, monitor.amplitude - baseline.amplitude, np.float32(0))
    return replace(baseline, amplitude=difference, fold=np.minimum(baseline.fold, monitor.fold))


def change_map(baseline: Image, monitor: Image, window: slice) -> pd.DataFrame:
    """Amplitudes, NRMS and time shift within a window, indexed by the bins that both surveys light throughout it."""
    lit = np.flatnonzero(baseline.amplitude[:, window].all(axis=1) & monitor.amplitude[:, window].all(axis=1))
    before, after = (image.amplitude[lit, window].astype(float) for image in (baseline, monitor))
    old, new, change = (np.sqrt((traces**2).mean(axis=1)) for traces in (before, after, after - before))

    # A delay far below a period is the phase difference over the mean angular frequency.
    around = with_margins(window)
    inner = slice(window.start - around.start, window.stop - around.start)
    first, second = (analytic_signal(image.amplitude[lit, around])[:, inner] for image in (baseline, monitor))
    turn = sum((trace[:, 1:] * trace[:, :-1].conj()).sum(axis=1) for trace in (first, second))
    shift = np.angle((first * second.conj()).sum(axis=1)) / np.angle(turn) * baseline.dt
    fold = np.minimum(baseline.fold[lit, window], monitor.fold[lit, window]).mean(axis=1)
    columns = {
        "baseline_amplitude": old,
        "monitor_amplitude": new,
        "d_amplitude": new - old,
        "difference_amplitude": change,
        "nrms": 2 * change / (old + new),
        "time_shift": shift,
        "fold": np.rint(fold).astype(int),
    }
    return pd.DataFrame(columns, index=lit)
