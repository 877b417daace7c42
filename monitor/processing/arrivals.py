"""Find the direct wave on a gather, to within half a period, from its energy alone."""

from dataclasses import replace

import numpy as np
import scipy

from monitor.arrays import Floats, Integers, Traces
from monitor.gather import Gather, distances
from monitor.kernel import kernel

_BLOCKS_PER_PERIOD = 6  # samples are averaged in blocks, which also removes noise far above the signal's band
_AFTER, _BEFORE = 4, 12  # blocks whose energies are compared
_DYNAMIC_RANGE = 0.003  # amplitudes below this share of a trace's largest are no arrival, however quiet the trace
_FORERUNNER = 0.15  # nor are those below this share of what soon follows: side lobes and head waves
_SOON_PERIODS, _SOON_SHARE = 1.5, 0.15  # "soon" is so many periods or this share of the travel time, if that is more
_DOUBTFUL, _CERTAIN = 1.3, 2.7  # ln of energy ratios: noise reaches the first, and only an arrival the second
_SLOW_VELOCITY, TYPICAL_VELOCITY, _FASTEST_VELOCITY = 2000.0, 3000.0, 8000.0  # m/s
_MOVEOUT_COST = 0.25  # of a certain arrival's score, for a step between levels that is off by its own typical size


def mix_fibre(gather: Gather, period: float) -> tuple[Gather, int]:
    """Average the fibre channels within an eighth of a wavelength of each other, and say how many that is."""
    if gather.components != ("DAS",) or not np.ptp(gather.levels["md"]):
        return gather, 1
    count = 2 * int(_SLOW_VELOCITY * period / 8 / np.median(np.diff(np.unique(gather.levels["md"])))) + 1
    size = np.abs(gather.samples).mean(axis=-1, keepdims=True)
    return replace(gather, samples=size * scipy.ndimage.uniform_filter1d(gather.samples / size, count, axis=0)), count


def find_arrivals(gather: Gather, period: float, stiffness: float = 1.0) -> tuple[Floats, Floats]:
    """The time of the first clear rise in energy at each level, and ln of the ratio of the energies around it.

    All components count, and the levels are followed together, so one noisy level leans on its neighbours. A stronger
    wave that comes later, such as a tube wave, does not draw the path away. Raise `stiffness` where neighbouring
    levels are not independent.
    """
    width = max(round(period / _BLOCKS_PER_PERIOD / gather.dt), 1)
    step = width * gather.dt
    energy = _block_energy(np.ascontiguousarray(gather.samples, np.float32), width)
    # For Gaussian noise on one component the lower quartile of the energy is a tenth of its mean.
    some = energy[:, :: max(energy.shape[1] // 100, 1)]
    noise = 5 * np.partition(some, some.shape[1] // 4, axis=1)[:, some.shape[1] // 4]
    floor = noise + _DYNAMIC_RANGE**2 * energy.max(axis=1) + np.finfo(np.float32).tiny

    # Nothing can arrive before `earliest`, though every channel may pick up the firing pulse. Nor can the first
    # arrival come after the largest.
    distance = distances(gather.levels)
    earliest = (distance / _FASTEST_VELOCITY - gather.start) / step - _AFTER
    loudest = energy.argmax(axis=1)
    count = min(loudest.max() + _BEFORE, energy.shape[1]) if np.all(loudest > earliest) else energy.shape[1]
    rise, score = np.empty((2, len(energy), count), np.float32)
    _energy_rise(energy, floor.astype(float), gather.start / step, rise)
    _score_first_rises(np.log(rise, out=rise), earliest, score)

    typical_step = np.abs(np.diff(gather.levels["md"])) / TYPICAL_VELOCITY + period / 20
    path = best_path(score, distance / TYPICAL_VELOCITY / step, stiffness * _MOVEOUT_COST * step / typical_step)
    return gather.start + step * (path + _AFTER / 2), rise[np.arange(len(path)), path]


def best_path(score: Floats, guide: Floats, cost: Floats) -> Integers:
    """The column in each row that makes the summed score largest, less `cost` for each column of departure.

    The departure between two rows is how far the path's step differs from that of `guide`.

    >>> best_path(np.array([[0, 1, 0, 0], [0, 0, 0.9, 0], [0, 1, 0, 0.0]]), np.zeros(3), np.ones(2))
    array([1, 1, 1])
    """
    steps = np.diff(np.rint(guide)).astype(np.int64)
    return _viterbi(np.ascontiguousarray(score, np.float32), steps, np.ascontiguousarray(cost, float))


@kernel
def _block_energy(samples: Traces, width: int) -> Floats:
    """Energy [level, block] of block means, each less the mean of the period before it, which removes swell."""
    levels, components, count = samples.shape
    energy = np.zeros((levels, max(count // width, 1)), np.float32)
    for level in range(levels):
        for component in range(components):
            trace, swell = samples[level, component], 0.0
            for block in range(count // width):
                total = 0.0
                for sample in range(width):
                    total += trace[block * width + sample]
                swell += (total - swell) * (1 / (2 * _BLOCKS_PER_PERIOD))
                energy[level, block] += (total - swell) ** 2
    return energy


@kernel
def _energy_rise(energy: Floats, floor: Floats, start: float, rise: Floats) -> None:
    """Fill `rise` with 1 + the mean energy just after each block over that before it. `start` is in blocks."""
    levels, count = rise.shape
    total, after, leaders = np.zeros(count + 1), np.zeros(count), np.zeros(count, np.int64)
    for level in range(levels):
        for block in range(count):
            total[block + 1] = total[block] + energy[level, block]
        head = tail = ahead = 0
        for block in range(count):
            # `leaders` queues the blocks soon to come in falling order of energy, so its head is their loudest.
            reach = _SOON_PERIODS * _BLOCKS_PER_PERIOD
            if _SOON_SHARE * (start + block) > reach:
                reach = _SOON_SHARE * (start + block)
            while ahead < count and ahead <= block + reach:
                after[ahead] = (total[min(ahead + _AFTER, count)] - total[ahead]) * (1 / _AFTER)
                while tail > head and after[leaders[tail - 1]] <= after[ahead]:
                    tail -= 1
                leaders[tail] = ahead
                tail, ahead = tail + 1, ahead + 1
            if leaders[head] < block:
                head += 1
            before = (total[block] - total[max(block - _BEFORE, 0)]) / max(min(block, _BEFORE), 1)
            rise[level, block] = 1 + after[block] / (before + floor[level] + _FORERUNNER**2 * after[leaders[head]])


@kernel
def _score_first_rises(rise: Floats, earliest: Floats, score: Floats) -> None:
    """Fill `score`, which is high at a certain arrival unless another came a period or more before it."""
    for level in range(rise.shape[0]):
        earlier = 0.0
        for block in range(rise.shape[1]):
            if block < earliest[level]:
                rise[level, block] *= 0.3
            if block >= _BLOCKS_PER_PERIOD:
                earlier = max(earlier, _certainty(rise[level, block - _BLOCKS_PER_PERIOD]))
            score[level, block] = (_certainty(rise[level, block]) + 0.15 * rise[level, block]) * (1 - 0.8 * earlier)


@kernel
def _certainty(rise: float) -> float:
    return min(max((rise - _DOUBTFUL) * (1 / (_CERTAIN - _DOUBTFUL)), 0.0), 1.0)


@kernel
def _viterbi(score: Floats, steps: Integers, cost: Floats) -> Integers:
    rows, count = score.shape
    origin, nearest = np.zeros((rows, count), np.int32), np.zeros(count, np.int32)
    best, reached = np.zeros(count), np.zeros(count)
    for column in range(count):
        best[column] = score[0, column]
    for row in range(1, rows):
        price = cost[row - 1]
        for column in range(count):  # the best way to each column, by a sweep from the left and one from the right
            reached[column], nearest[column] = best[column], column
            if column and reached[column - 1] - price > reached[column]:
                reached[column], nearest[column] = reached[column - 1] - price, nearest[column - 1]
        for column in range(count - 2, -1, -1):
            if reached[column + 1] - price > reached[column]:
                reached[column], nearest[column] = reached[column + 1] - price, nearest[column + 1]
        for column in range(count):
            wanted = column - steps[row - 1]
            source = min(max(wanted, 0), count - 1)
            best[column] = reached[source] - price * abs(wanted - source) + score[row, column]
            origin[row, column] = nearest[source]
    path = np.zeros(rows, np.int64)
    for column in range(count):
        if best[column] > best[path[-1]]:
            path[-1] = column
    for row in range(rows - 1, 0, -1):
        path[row - 1] = origin[row, path[row]]
    return path
