"""First breaks: recognise a survey's wavelet, then pick each gather and judge the picks."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from monitor.arrays import Flags, Traces
from monitor.errors import NotPossible
from monitor.gather import Gather, distances
from monitor.processing import pulse as shape
from monitor.processing.arrivals import find_arrivals, mix_fibre
from monitor.processing.pulse_matching import match_pulse

REASONS = (None, "no live trace", "no arrival above the noise", "at the edge of the record", "unlike the other levels")

_LEAST_SNR = 1.2
_NOISE_CLARITY = 0.75  # the best path through pure noise stays below it, if there are many levels
_LONGEST_PERIOD = 0.3  # s
_CLEAN_PULSE = 0.01  # noise, as a share of the main lobe, that does not hide a pulse's shape
_LEAST_NEAR = 6  # levels
_TRIAL_PERIODS = 0.004 * 2.0 ** np.arange(6)  # s


@dataclass(frozen=True)
class Source:
    """What the picker needs to know of a survey's wavelet."""

    period: float  # s
    zero_phase: bool


def pick_gather(
    gather: Gather, source: Source, least_quality: float = 0.5, wanted: Flags | None = None
) -> NDArray[Any]:
    """A record for each level of a gather whose rows run down the well.

    - `time`, s after the shot: the onset, or the centre of a zero-phase pulse. If it is NaN, `REASONS[reason]` is why.
    - `quality`: the correlation with the gather's mean pulse.
    - `motion`: that pulse's amplitude on each component, NaN on a dead one. Its sign is common to the gather.
    - `snr`: that amplitude over the RMS noise before the arrival.
    """
    fields = [("time", "f8"), ("quality", "f8"), ("snr", "f8"), ("motion", "f8", (len(gather.components),))]
    picks = np.full(len(gather.levels), np.array((np.nan,) * 4 + (1,), [*fields, ("reason", "i1")]))
    live = gather.live
    rows = np.asarray(live.any(axis=1) & (True if wanted is None else wanted))
    if not rows.any():
        return picks
    match = match_pulse(gather if rows.all() else gather.take(rows), source.period, source.zero_phase)
    weak = (match.snr < _LEAST_SNR) | (match.clarity < _NOISE_CLARITY + 1.1 / np.sqrt(len(match.snr)))
    outside = (match.time < gather.start - source.period / 4) | (match.time > gather.times[-1] - source.period / 4)
    reason = np.where(weak, 2, np.where(outside, 3, 4 * (match.quality < least_quality)))
    picks["reason"][rows], picks["quality"][rows], picks["snr"][rows] = reason, match.quality, match.snr
    picks["time"][rows] = np.where(reason == 0, match.time, np.nan)
    picks["motion"][rows] = np.where(live[rows] & (reason == 0)[:, None], match.motion, np.nan)
    return picks


def recognise_source(gather: Gather) -> Source | None:
    """The period of a gather's direct wave, and whether it is symmetric about its main lobe. None if all is dead."""
    gather = gather.take(np.flatnonzero(gather.live.any(axis=1)))
    if not len(gather.levels):
        return None
    period = _refined_period(gather, _rough_period(gather))
    # The nearest levels show the source best, since attenuation has changed the pulse least there.
    near = gather.take(np.sort(np.argsort(distances(gather.levels))[: max(len(gather.levels) // 3, _LEAST_NEAR)]))
    pulse, noise = _centred_pulse(near, _refined_period(near, period))
    if noise > _CLEAN_PULSE:
        pulse, noise = _centred_pulse(gather, period)
    return Source(period, shape.is_zero_phase(pulse, noise))


def typical_source(sources: Sequence[Source | None]) -> Source:
    """The median period and the majority's kind."""
    known = [source for source in sources if source]
    if not known:
        raise NotPossible("the traces are all dead")
    return Source(
        float(np.median([source.period for source in known])), 2 * sum(s.zero_phase for s in known) > len(known)
    )


def _rough_period(gather: Gather) -> float:
    """The shortest period at which an arrival stands out clearly; longer ones may see only the tube wave."""
    periods = np.unique(np.maximum(_TRIAL_PERIODS, 5 * gather.dt))
    clarity = np.array([find_arrivals(mix_fibre(gather, period)[0], period)[1].mean() for period in periods])
    return float(periods[np.argmax(clarity >= min(max(0.6 * clarity.max(), 1.5), clarity.max()))])


def _refined_period(gather: Gather, period: float) -> float:
    for _ in range(3):
        pulse = match_pulse(gather, period, zero_phase=False).pulse
        period = min(
            max(period * shape.dominant_period(pulse) / shape.POINTS_PER_PERIOD, 3 * gather.dt), _LONGEST_PERIOD
        )
    return period


def _centred_pulse(gather: Gather, period: float) -> tuple[Traces, float]:
    """The mean pulse about its main lobe, and its RMS noise, measured long before any side lobe."""
    match = match_pulse(gather, period, zero_phase=True)
    long_before = shape.cut_pulses(gather, match.time - 6 * period, period)[0]
    noise = long_before.std(axis=(1, 2)) / (np.linalg.norm(match.motion, axis=1) + 1e-30)
    return match.pulse, float(np.median(noise) / np.sqrt(len(noise)))
