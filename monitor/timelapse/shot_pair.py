"""Two gathers on one clock, whatever their sample intervals, start times, lengths and components."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import scipy

from monitor.arrays import Complexes, Floats, Integers, Traces
from monitor.gather import Gather
from monitor.processing.shifts import cut_whole_samples, delay_phases

COMPARED = ("Z", "R", "DAS")  # the transverse component holds no signal over flat layers
ROLL_OFF = 1.15  # the band is flat to its highest frequency, and closed at this multiple of it
_LEAST_WINDOW = 0.02  # s
_GUARD = 16  # samples of padding


@dataclass(frozen=True)
class Windows:
    """Samples `first` to `stop` (exclusive) of each level. An empty window leaves its level out."""

    first: Integers
    stop: Integers

    @property
    def used(self) -> Integers:
        return np.flatnonzero(self.stop > self.first)

    def cut(self, traces: Traces, before: int = 0, after: int = 0) -> Traces:
        """The used levels' windows, all as long as the longest, with further samples `before` and `after`."""
        count = int((self.stop - self.first).max())
        return cut_whole_samples(traces[self.used], self.first[self.used, None] - before, before + count + after)

    def inside(self) -> Floats:
        """1 for the samples of `cut` [level, 1, time] that belong to their level's window, and 0 for the rest."""
        lengths = (self.stop - self.first)[self.used]
        return (np.arange(lengths.max()) < lengths[:, None, None]).astype(np.float32)


def shared_components(baseline: tuple[str, ...], monitor: tuple[str, ...]) -> list[str]:
    return [name for name in COMPARED if name in baseline and name in monitor]


class ShotPair:
    """Spectra [level, component, frequency] of two gathers of paired levels, up to the time `end` and to `highest` Hz.

    The clock is the coarser of the two. A trace that is dead in one gather is left out of both.
    """

    def __init__(self, baseline: Gather, monitor: Gather, end: float, highest: float) -> None:
        gathers = baseline, monitor
        self.dt, self._start = max(baseline.dt, monitor.dt), min(baseline.start, monitor.start)
        self._recorded = max(baseline.start, monitor.start), min(baseline.times[-1], monitor.times[-1])
        # The transform must span a whole number of samples on both clocks.
        whole = Fraction(self.dt / min(baseline.dt, monitor.dt)).limit_denominator(100).denominator
        samples = max(int((end - self._start) / self.dt), 0) + _GUARD
        self._length = whole * scipy.fft.next_fast_len(samples // whole + 1, real=True)
        self.step = 1 / (self._length * self.dt)
        closing = np.minimum((ROLL_OFF - scipy.fft.rfftfreq(self._length, self.dt) / highest) / (ROLL_OFF - 1), 1)
        self._band = (np.sin(np.pi / 2 * closing[closing > 0]) ** 2).astype(np.float32)

        names = shared_components(baseline.components, monitor.components)
        shots = [
            g.samples[:, [g.components.index(name) for name in names], : max(int((end - g.start) / g.dt), 0) + 1]
            for g in gathers
        ]
        live = np.asarray(shots[0].any(axis=-1) & shots[1].any(axis=-1))
        self._live = live.any(axis=1)
        shots[0][~live], shots[1][~live] = 0, 0
        self.baseline, self.monitor = (
            self._spectra(shot, g.dt, g.start) for shot, g in zip(shots, gathers, strict=True)
        )

    def windows(self, opens: Floats, closes: Floats) -> Windows:
        """The parts of these spans of time that both surveys recorded."""
        opens, closes = np.maximum(opens, self._recorded[0]), np.minimum(closes, self._recorded[1])
        usable = self._live & (closes - opens >= _LEAST_WINDOW)
        first, stop = (np.where(usable, np.rint((time - self._start) / self.dt), 0) for time in (opens, closes))
        return Windows(first.astype(np.int64), stop.astype(np.int64))

    def advance(self, seconds: Floats | float) -> Complexes:
        """The factor that moves spectra earlier: all alike, or each level by its own time."""
        return delay_phases(-np.asarray(seconds)[..., None], self.step, len(self._band))

    def traces(self, spectra: Complexes) -> Traces:
        return scipy.fft.irfft(spectra, self._length)

    def _spectra(self, samples: Traces, dt: float, start: float) -> Complexes:
        spectra = scipy.fft.rfft(samples, round(self._length * self.dt / dt))[..., : len(self._band)]
        return spectra * (float(dt / self.dt) * self._band * self.advance(self._start - start))
