"""The shape of the direct wave: its lobes, onset, period and symmetry.

A pulse is a window of `WINDOW` points, `POINTS_PER_PERIOD` to a period whatever the survey's sample interval.
"""

import functools

import numpy as np

from monitor.arrays import Floats, Integers, Traces
from monitor.gather import Gather
from monitor.kernel import kernel

POINTS_PER_PERIOD = 20
CENTRE = 5 * POINTS_PER_PERIOD // 2
WINDOW = 2 * CENTRE + 1
QUIET = slice(0, CENTRE - POINTS_PER_PERIOD)  # the part of a window that lies before the wave

_SINC_REACH = 6  # zero crossings on each side of the interpolating filter
_WEAKEST_LOBE = 0.12  # a lobe below this share of the main one is ringing of the recording filter, not the wave
# The most `asymmetry` of a zero-phase pulse, by what leads its main lobe. Turning its phase by 35 degrees gives 0.065.
_SKEW = {"anything": 0.015, "narrow": 0.065, "broad": 0.115, "precursors": 0.2}
_HIGHEST_SIDE_LOBE = 0.65  # of a zero-phase pulse with only one on each side; Ricker's is 0.45
_PRECURSOR = 0.05  # share of the main lobe
_ONSET_HEIGHTS = 0.05, 0.2  # shares of the first lobe's height: the onset is where their chord meets zero


def cut_pulses(gather: Gather, times: Floats, period: float) -> tuple[Traces, Floats]:
    """Windows [level, component, point] centred on the sample nearest each time, and the times of those samples."""
    resampler = _resampler(period / POINTS_PER_PERIOD / gather.dt)
    nearest = np.rint((times - gather.start) / gather.dt).astype(int)
    samples = windows(gather.samples, nearest - len(resampler) // 2, len(resampler))
    pulses = samples.reshape(-1, len(resampler)) @ resampler
    return pulses.reshape(*samples.shape[:2], WINDOW), gather.start + nearest * gather.dt


def windows(values: Traces, first: Integers, count: int) -> Traces:
    """`count` points of [level, component, point] from each level's `first` on, with zeros beyond the ends.

    The picker cuts so many small windows that the overhead of `shifts.cut_whole_samples` would double its time.
    """
    cut = np.zeros((*values.shape[:2], count), np.float32)
    _copy_windows(np.ascontiguousarray(values, np.float32), first, cut)
    return cut


@kernel
def _copy_windows(values: Traces, first: Integers, cut: Traces) -> None:
    for level in range(cut.shape[0]):
        for component in range(cut.shape[1]):
            low, high = max(-first[level], 0), max(min(cut.shape[2], values.shape[2] - first[level]), 0)
            source, target = values[level, component, first[level] + low :], cut[level, component, low:high]
            for point in range(len(target)):
                target[point] = source[point]


@functools.lru_cache(maxsize=16)
def _resampler(step: float) -> Floats:
    """The matrix [sample, point] of a Lanczos filter that gives points `step` samples apart, without aliasing."""
    stretch = max(step, 1)
    half = int(CENTRE * step + _SINC_REACH * stretch) + 1
    apart = (np.arange(-half, half + 1)[:, None] - step * (np.arange(WINDOW) - CENTRE)) / stretch
    weights = np.sinc(apart) * np.sinc(apart / _SINC_REACH) * (np.abs(apart) < _SINC_REACH)
    return (weights / weights.sum(axis=0)).astype(np.float32)


def main_lobes(pulses: Traces, reach: float = 1.0) -> Integers:
    """The point of largest amplitude in each row, from half a period before the centre to `reach` after."""
    first = CENTRE - POINTS_PER_PERIOD // 2
    return np.asarray(first + np.abs(pulses[..., first : CENTRE + int(reach * POINTS_PER_PERIOD)]).argmax(axis=-1))


def first_lobe(pulse: Traces) -> int:
    """The crest of the earliest lobe that leads without a gap into the main one, and stands above the noise."""
    lobe = int(main_lobes(pulse))
    least = max(_WEAKEST_LOBE * abs(pulse[lobe]), 4 * _noise(pulse))
    starts = np.flatnonzero(np.diff(np.signbit(pulse[: lobe + 1]), prepend=pulse[0] >= 0))
    for start, end in zip(starts[-2::-1], starts[:0:-1], strict=True):
        extreme = int(start + np.abs(pulse[start:end]).argmax())
        narrow = end - start < POINTS_PER_PERIOD / 4  # as the ripple before a sharp onset is
        if abs(pulse[extreme]) < least * (2 if narrow else 1) or lobe - extreme > POINTS_PER_PERIOD:
            break
        lobe = extreme
    return lobe


def onset(pulse: Traces, lobe: int) -> float:
    """The point at which the lobe that peaks at `lobe` leaves zero.

    >>> round(onset(np.maximum(np.arange(WINDOW) - 40.0, 0), 50), 6)
    40.0
    """
    rising = pulse[: lobe + 1] / pulse[lobe]
    low = min(max(2 * _noise(pulse) / abs(pulse[lobe]), _ONSET_HEIGHTS[0]), 0.4)
    high = _ONSET_HEIGHTS[1] + 2 * (low - _ONSET_HEIGHTS[0])

    def crossing(height: float) -> float:
        below = np.flatnonzero(rising < height)
        if not len(below):
            return 0.0
        last = below[-1]
        return float(last + (height - rising[last]) / (rising[last + 1] - rising[last]))

    early, late = crossing(low), crossing(high)
    return float(early - (late - early) * low / (high - low))


def vertex(values: Floats, index: Integers) -> Floats:
    """Where the parabola through each row's `index` and its two neighbours peaks; at most one point from `index`."""
    inner = np.minimum(np.maximum(index, 1), values.shape[-1] - 2)
    flat = inner + values.shape[-1] * np.arange(inner.size).reshape(np.shape(inner))
    before, at, after = (values.take(flat + away) for away in (-1, 0, 1))
    bend = before - 2 * at + after
    return np.asarray(inner + np.clip((before - after) / np.where(bend < 0, 2 * bend, -np.inf), -1, 1))


def dominant_period(pulse: Traces) -> float:
    """In points: the reciprocal of the mean frequency, weighted by squared power so that white noise counts little."""
    from_main = (np.arange(WINDOW) - main_lobes(pulse)) / (2 * POINTS_PER_PERIOD)
    weight = np.abs(np.fft.rfft(pulse * np.cos(np.pi / 2 * np.clip(from_main, -1, 1)) ** 2, 4 * WINDOW)) ** 4
    return float(weight.sum() / (weight @ np.fft.rfftfreq(4 * WINDOW)))


def asymmetry(pulse: Traces) -> float:
    """The share of the energy within a period and a quarter of the main lobe that is odd about its centre."""
    centre = vertex(np.abs(pulse), main_lobes(pulse))
    away, points = np.arange(1, 1.25 * POINTS_PER_PERIOD), np.arange(WINDOW)
    before, after = np.interp(centre - away, points, pulse), np.interp(centre + away, points, pulse)
    return float(((before - after) ** 2).sum() / (2 * (before**2 + after**2).sum()))


def is_zero_phase(pulse: Traces, noise: float) -> bool:
    """Whether a pulse with that RMS noise is as symmetric about its main lobe as a recorded one can be.

    Attenuation skews a zero-phase pulse, raising and broadening its leading lobe. Much skew is allowed where side
    lobes run well ahead, as a correlated sweep's do. A causal pulse can be nearly symmetric too, but its leading lobe
    is then narrower than the main one, or is outgrown by the trailing one, or is too high for so short a wavelet.
    """
    lobe, skew = int(main_lobes(pulse)), asymmetry(pulse)
    pulse, noise = pulse / (pulse[lobe] or 1), noise / abs(pulse[lobe] or 1)
    first = lobe - POINTS_PER_PERIOD + int(pulse[lobe - POINTS_PER_PERIOD : lobe].argmin())
    leading, trailing = -pulse[first], -pulse[lobe : lobe + POINTS_PER_PERIOD].min()
    ahead = np.abs(pulse[max(lobe - 2 * POINTS_PER_PERIOD, 0) : lobe - 5 * POINTS_PER_PERIOD // 4]).max()
    if skew < _SKEW["anything"] or leading < _WEAKEST_LOBE:
        return skew < _SKEW["anything"]
    if _PRECURSOR + 3.5 * noise < ahead < leading:
        return skew < _SKEW["precursors"]
    begins, ends = lobe - np.argmax(pulse[lobe::-1] < 0) + 0.5, lobe + np.argmax(pulse[lobe:] < 0) - 0.5
    broad = begins - onset(pulse, first) > 1.08 * (ends - begins)
    return bool(skew < _SKEW["broad" if broad else "narrow"] and 0.85 * trailing < leading < _HIGHEST_SIDE_LOBE)


def _noise(pulse: Traces) -> float:
    early = pulse[:POINTS_PER_PERIOD]
    return float(np.sqrt(early @ early / len(early)))
