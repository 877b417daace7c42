"""Tube waves: slow, low in frequency, and of one speed from end to end of the well's fluid column."""

import numpy as np
import scipy

from monitor.arrays import Complexes, Floats

SPEEDS = (950.0, 1650.0)  # m/s, from an open hole in soft rock to steel casing full of brine
_LEAST_LEVELS = 12  # with fewer, any slow event lines up with some speed
_FREQUENCIES = 20
_TRIALS = 128
_STANDS_OUT = 8.0  # power of the best slant stack over that of the median one
_LEAST_SHARE = 0.05  # of the power that no body wave explains


def find_tube_waves(unexplained: Complexes, step: float, md: Floats) -> list[float]:
    """Slownesses along the well, s/m, of the downgoing (+) and upgoing (-) tube wave, if slant stacks show them.

    `unexplained` [level, frequency] is the motion along the well that is left once the body waves are fitted, scaled
    to the direct wave at each level. Frequencies are `step` Hz apart from 0.
    """
    last = unexplained.shape[1]
    if len(md) < _LEAST_LEVELS or last < 2 or np.ptp(md) == 0:
        return []
    columns = np.unique(np.linspace(1, last - 1, _FREQUENCIES).astype(int))
    # Slant stacks of unevenly spaced levels, by one transform of a grid that is fine against the shortest wave.
    spacing = SPEEDS[0] / (last * step) / 5
    node = np.rint((md - md.min()) / spacing).astype(int)
    gridded = np.zeros((scipy.fft.next_fast_len(4 * (int(node.max()) + 1)), len(columns)), np.complex64)
    np.add.at(gridded, node, unexplained[:, columns])
    transform = scipy.fft.ifft(gridded, axis=0, norm="forward")
    most = len(md) * (np.abs(unexplained[:, columns]) ** 2).sum()

    found = []
    for direction in (1, -1):
        slowness = direction * np.linspace(1 / SPEEDS[1], 1 / SPEEDS[0], _TRIALS)
        rows = np.rint(np.outer(slowness, columns * step) * spacing * len(gridded)).astype(int)
        power = (np.abs(transform[rows, np.arange(len(columns))]) ** 2).sum(axis=1)
        if power.max() > max(_STANDS_OUT * np.median(power), _LEAST_SHARE * most):
            found.append(float(slowness[power.argmax()]))
    return found
