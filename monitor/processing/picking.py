"""Time the direct P wave to a fraction of a sample, by matching each level to the gather's own mean pulse."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import scipy
from numpy.typing import NDArray

from monitor.arrays import Flags, Floats, Integers, Traces
from monitor.errors import NotPossible
from monitor.gather import Gather
from monitor.processing import pulse as shape
from monitor.processing.arrivals import best_path, find_arrivals
from monitor.processing.pulse import CENTRE, POINTS_PER_PERIOD, WINDOW
from monitor.processing.shifts import cut_whole_samples

REASONS = (None, "no live trace", "no arrival above the noise", "at the edge of the record", "unlike the other levels")

_LEAST_SNR = 1.2
_NOISE_CLARITY = 0.75  # the best path through pure noise stays below it, if there are many levels
_LAGS = np.arange(-POINTS_PER_PERIOD, POINTS_PER_PERIOD + 1)  # points by which the mean pulse may slide
_SKIP_COST = 0.4  # of a perfect match, for a step between two close levels that is off by a whole period
_REVERSAL_COST = 0.15  # of a perfect match, for taking a single geophone to be wired backwards
_FORERUNNER, _FORERUNNER_COST = 0.05, 0.15  # what exceeds this share of the first lobe, just before it, costs so much
_TRIAL_PERIODS = 0.004 * 2.0 ** np.arange(6)  # s
_TINY = 1e-30

_PERIODS_AWAY = ((np.arange(WINDOW) - CENTRE) / POINTS_PER_PERIOD).astype(np.float32)
_TAPER = np.cos(np.pi / 2 * np.minimum(_PERIODS_AWAY**2, 1)) ** 2  # the match covers a period on each side
_SLIDE = np.clip(np.arange(WINDOW)[:, None] - _LAGS, 0, WINDOW - 1)
_SLIDING_TAPER = _TAPER[_SLIDE]
_SMOOTHER = np.cos(np.pi / 2 * np.minimum(np.abs(_PERIODS_AWAY[:, None] - _PERIODS_AWAY) / 0.2, 1)) ** 2


@dataclass(frozen=True)
class Source:
    """What the picker needs to know of a survey's wavelet."""

    period: float  # s
    zero_phase: bool


@dataclass(frozen=True)
class _Match:
    """The direct wave at each level of a gather that has no dead level."""

    time: Floats
    quality: Floats
    motion: Floats
    snr: Floats
    clarity: float  # the mean over levels of ln(energy after the arrival / energy before it)
    pulse: Traces  # the mean pulse, its reference lobe centred and positive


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
    rows = live.any(axis=1) & (True if wanted is None else wanted)
    if not rows.any():
        return picks
    match = _match_gather(gather if rows.all() else gather.take(rows), source)
    weak = (match.snr < _LEAST_SNR) | (match.clarity < _NOISE_CLARITY + 1.1 / np.sqrt(len(match.snr)))
    outside = (match.time < gather.start - source.period / 4) | (match.time > gather.times[-1] - source.period / 4)
    reason = np.select([weak, outside, match.quality < least_quality], [2, 3, 4], 0)
    picks["reason"][rows], picks["quality"][rows], picks["snr"][rows] = reason, match.quality, match.snr
    picks["time"][rows] = np.where(reason == 0, match.time, np.nan)
    picks["motion"][rows] = np.where(live[rows] & (reason == 0)[:, None], match.motion, np.nan)
    return picks


def _match_gather(gather: Gather, source: Source) -> _Match:
    gather, mixed = _mix_fibre(gather, source.period)
    step = source.period / POINTS_PER_PERIOD
    times, rise = find_arrivals(gather, source.period, np.sqrt(mixed))
    pulses, centres = shape.cut_pulses(gather, times, source.period)
    if source.zero_phase:  # the energy rises with the side lobes, which in a narrow band come well before the centre
        power = np.einsum("lcp,lcp->lp", pulses, pulses)
        crest = shape.main_lobes(rise / (power.max(axis=1) + _TINY) @ power, reach=2.0)
        times = times + (crest - CENTRE - POINTS_PER_PERIOD / 4) * step
        pulses, centres = shape.cut_pulses(gather, times, source.period)
    scale = (
        np.sqrt((pulses[..., CENTRE - POINTS_PER_PERIOD : CENTRE + POINTS_PER_PERIOD] ** 2).sum(axis=(1, 2))) + _TINY
    )
    pulses /= scale[:, None, None]
    rows, power = np.arange(len(pulses)), np.einsum("lcp,lcp->lp", pulses, pulses)
    noise = np.sqrt(power[:, shape.QUIET].mean(axis=1))
    energy = power @ _SLIDING_TAPER
    energy += 1e-3 * energy.max(axis=1, keepdims=True) + _TINY  # a quiet stretch is a poor match, whatever its shape

    # The first mean pulse is blurred. It aligns the levels for the second, which shows where the wave begins.
    weight = rise**2
    peaks, motion = _rough_alignment(pulses, power, weight)
    for on_first_lobe in (False, not source.zero_phase):
        pulse = _mean_pulse(pulses, motion, peaks, weight, on_first_lobe)
        matches, likeness = _correlate(pulses, energy, pulse)
        score = likeness if len(gather.components) > 1 else _prefer_one_polarity(likeness * np.sign(matches[:, 0]))
        if on_first_lobe:
            score = score - _forerunner_cost(power, noise, matches, pulse)
        guide, cost = _expected_moveout(gather.levels["md"], times, source.period)
        lags = best_path(score, (guide - centres) / step, cost * mixed)
        peaks, motion, weight = CENTRE + _LAGS[lags], matches[rows, :, lags], likeness[rows, lags] ** 4 * rise
        times = centres + _LAGS[lags] * step

    # Later lobes carry reflections and broaden with distance, so the time itself comes from the reference lobe.
    lobes = np.vstack([np.einsum("lc,lcp->lp", motion, pulses), pulse]) @ _SMOOTHER
    near = np.abs(np.arange(WINDOW) - np.append(peaks, CENTRE)[:, None]) <= POINTS_PER_PERIOD // 5
    crests = shape.vertex(lobes, np.where(near, lobes, -np.inf).argmax(axis=1))
    mark = shape.vertex(pulse, np.array(CENTRE)) if source.zero_phase else shape.onset(pulse, CENTRE)
    return _Match(
        time=centres + (crests[:-1] - crests[-1] + mark - CENTRE) * step,
        quality=likeness[rows, lags],
        motion=motion * scale[:, None],
        snr=np.linalg.norm(motion, axis=1) / np.maximum(noise, 1e-7),
        clarity=float(rise.mean()),
        pulse=pulse,
    )


def recognise_source(gather: Gather) -> Source | None:
    """The period of a gather's direct wave, and whether it is symmetric about its main lobe. None if all is dead."""
    gather = gather.take(gather.live.any(axis=1))
    if not len(gather.levels):
        return None
    period = _rough_period(gather)
    for _ in range(3):
        pulse = _match_gather(gather, Source(period, zero_phase=False)).pulse
        period = max(period * shape.dominant_period(pulse) / POINTS_PER_PERIOD, 3 * gather.dt)
    match = _match_gather(gather, Source(period, zero_phase=True))
    long_before = shape.cut_pulses(gather, match.time - 6 * period, period)[0]
    noise = long_before.std(axis=(1, 2)) / (np.linalg.norm(match.motion, axis=1) + _TINY)
    return Source(period, shape.is_zero_phase(match.pulse, float(np.median(noise) / np.sqrt(len(noise)))))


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
    clarity = np.array([find_arrivals(_mix_fibre(gather, period)[0], period)[1].mean() for period in periods])
    return float(periods[np.argmax(clarity >= min(max(0.6 * clarity.max(), 1.5), clarity.max()))])


def _mix_fibre(gather: Gather, period: float) -> tuple[Gather, int]:
    """Average the fibre channels within an eighth of a slow P wavelength of each other, and say how many that is."""
    spacing = np.median(np.diff(gather.levels["md"])) if len(gather.levels) > 1 else 0
    if gather.components != ("DAS",) or spacing <= 0:
        return gather, 1
    count = 2 * int(2000 * period / 8 / spacing) + 1
    level = np.sqrt(np.mean(gather.samples**2, axis=-1, keepdims=True)) + _TINY
    return replace(gather, samples=level * scipy.ndimage.uniform_filter1d(gather.samples / level, count, axis=0)), count


def _rough_alignment(pulses: Traces, power: Floats, weight: Floats) -> tuple[Integers, Floats]:
    """The point by which a quarter of each level's energy has come, and its motion [level, component] around there.

    Unlike the largest swing, that point cannot jump from one lobe to the next. The motions are the loadings of the
    first principal component, so they have a common sign whichever way each geophone faces.
    """
    first = CENTRE - POINTS_PER_PERIOD
    arrived = np.cumsum(power[:, first : CENTRE + POINTS_PER_PERIOD], axis=1)
    points = first + (arrived < arrived[:, -1:] / 4).sum(axis=1)
    aligned = cut_whole_samples(pulses, points[:, None] - POINTS_PER_PERIOD // 2, 3 * POINTS_PER_PERIOD // 2)
    weighted = (aligned * np.sqrt(weight)[:, None, None]).reshape(-1, aligned.shape[-1])
    return points, aligned @ np.linalg.eigh(weighted.T @ weighted)[1][:, -1]


def _mean_pulse(pulses: Traces, motion: Floats, peaks: Integers, weight: Floats, on_first_lobe: bool) -> Traces:
    """The weighted mean along each level's own motion, with its reference lobe moved to the centre at height 1."""
    along = np.einsum("lc,lcp->lp", motion / (np.linalg.norm(motion, axis=1, keepdims=True) + _TINY), pulses)
    pulse = (weight + _TINY).astype(np.float32) @ cut_whole_samples(along, peaks - CENTRE, WINDOW)
    lobe = shape.leading_lobes(pulse)[-1 if on_first_lobe else 0]
    return np.asarray(cut_whole_samples(pulse[None], lobe - CENTRE, WINDOW)[0] / (pulse[lobe] or 1))


def _correlate(pulses: Traces, energy: Floats, pulse: Traces) -> tuple[Floats, Floats]:
    """The least-squares amplitude [level, component, lag] of the pulse, and the correlation [level, lag] it gives."""
    norm = max(float(_TAPER @ pulse**2), _TINY)
    amplitudes = (pulses.reshape(-1, WINDOW) @ (_SLIDING_TAPER * pulse[_SLIDE] / norm)).reshape(*pulses.shape[:2], -1)
    return amplitudes, np.sqrt(np.einsum("lck,lck->lk", amplitudes, amplitudes) * norm / energy)


def _prefer_one_polarity(correlation: Floats) -> Floats:
    """On three components either sign matches, but a single sensor is seldom reversed."""
    if correlation.max(axis=1).sum() < (-correlation).max(axis=1).sum():
        correlation = -correlation
    return np.maximum(correlation, -correlation - _REVERSAL_COST)


def _forerunner_cost(power: Floats, noise: Floats, amplitudes: Floats, pulse: Traces) -> Floats:
    """[level, lag]: grows with whatever comes just before the onset, which keeps a pick off a stronger reflection."""
    start = int(shape.onset(pulse, CENTRE))
    before = power @ ((_SLIDE < start) & (_SLIDE >= start - POINTS_PER_PERIOD // 2)).astype(np.float32)
    allowed = 4 * noise[:, None] ** 2 + _FORERUNNER**2 * np.einsum("lck,lck->lk", amplitudes, amplitudes) + _TINY
    return _FORERUNNER_COST * np.log1p(before / (POINTS_PER_PERIOD // 2) / allowed)


def _expected_moveout(md: Floats, times: Floats, period: float) -> tuple[Floats, Floats]:
    """Times that follow the local slope of rough ones, and the cost per point of stepping away from them."""
    spacing = np.diff(md)
    wavelength = 3000 * period
    low = np.minimum(np.searchsorted(md, md[:-1] - wavelength / 2), np.maximum(np.arange(len(spacing)) - 1, 0))
    high = np.maximum(
        np.searchsorted(md, md[1:] + wavelength / 2) - 1, np.minimum(np.arange(len(spacing)) + 2, len(spacing))
    )
    slope = (times[high] - times[low]) / np.maximum(md[high] - md[low], 1e-3)
    cost = _SKIP_COST / POINTS_PER_PERIOD / (0.1 + 4 * spacing / wavelength)
    return np.concatenate([[0], np.cumsum(slope * spacing)]), cost
