"""Time the direct wave to a fraction of a sample, by matching each level to the gather's own mean pulse."""

from dataclasses import dataclass

import numpy as np

from monitor.arrays import Floats, Integers, Traces
from monitor.gather import Gather
from monitor.processing import pulse as shape
from monitor.processing.arrivals import TYPICAL_VELOCITY, best_path, find_arrivals, mix_fibre
from monitor.processing.pulse import CENTRE, WINDOW
from monitor.processing.pulse import POINTS_PER_PERIOD as PERIOD

# Costs are in units of a perfect match, whose correlation is 1.
_SKIP_COST = 0.4  # of a step between two close levels that is off by a whole period
_REVERSAL_COST = 0.15  # of taking a single geophone to be wired backwards
_FORERUNNER, _FORERUNNER_COST = 0.05, 0.15  # of motion just before the onset, above that share of the first lobe
_EDGE_SHARE = 2 / 3  # of the leading edge in an impulsive pulse's time, against the crest
_EDGE_SNR = 15.0  # at which that share is halved
_LEAST_OVERLAP = 0.1  # share of the direct wave's amplitude from which another wave is worth steering away from
_TINY = 1e-30

_POINTS = np.arange(WINDOW)
_LAGS = np.arange(-PERIOD, PERIOD + 1)  # by which the mean pulse may slide
_AWAY = ((_POINTS - CENTRE) / PERIOD).astype(np.float32)
_TAPER = np.cos(np.pi / 2 * np.minimum(_AWAY**2, 1)) ** 2  # a match covers a period on each side of the centre
_SLIDE = np.clip(_POINTS[:, None] - _LAGS, 0, WINDOW - 1)
_SLIDING_TAPER = _TAPER[_SLIDE]
_NEAR_LOBE = _AWAY[: 5 * PERIOD // 4 + 1]
_SMOOTHER = np.cos(np.pi / 2 * np.minimum(np.abs(_NEAR_LOBE[:, None] - _NEAR_LOBE) / 0.2, 1)) ** 2  # over 0.2 periods


@dataclass(frozen=True)
class Match:
    """The direct wave at each level. `picking.pick_gather` describes the first four fields."""

    time: Floats
    quality: Floats
    motion: Floats
    snr: Floats
    clarity: float  # the mean over levels of ln(energy after the arrival / energy before it)
    pulse: Traces  # the mean pulse; its timed lobe is centred, at height 1


def match_pulse(gather: Gather, period: float, zero_phase: bool) -> Match:
    """Match a gather whose rows run down the well, and each have a live trace.

    The moveout is that of one lobe: the main lobe of a zero-phase pulse, else the first, since later lobes
    carry reflections. The mean pulse, which has little noise, then gives the time from that lobe to the onset.
    """
    gather, mixed = mix_fibre(gather, period)
    step, rows = period / PERIOD, np.arange(len(gather.levels))
    times, rise = find_arrivals(gather, period, np.sqrt(mixed))
    pulses, centres = shape.cut_pulses(gather, times, period)
    if zero_phase:  # the energy rises with the side lobes, which in a narrow band come well before the centre
        power = _power(pulses)
        crest = shape.main_lobes(rise / (power.max(axis=1) + _TINY) @ power, reach=2.0)
        pulses, centres = shape.cut_pulses(gather, times + (crest - CENTRE - PERIOD / 4) * step, period)
    scale = np.sqrt(_power(pulses) @ _TAPER) + _TINY
    pulses /= scale[:, None, None]
    power = _power(pulses)
    noise, energy = np.sqrt(power[:, shape.QUIET].mean(axis=1)), power @ _SLIDING_TAPER
    energy += 1e-3 * energy.max(axis=1, keepdims=True) + _TINY  # a quiet stretch is a poor match, whatever its shape

    # A first, blurred pulse aligns the levels for a second, which is sharp enough to show where the wave begins.
    points, motion = _rough_alignment(pulses, power, rise**2)
    guide, cost = _expected_moveout(gather.levels["md"], centres + points * step, period)
    guide, cost = (guide - centres) / step, cost * mixed
    amplitudes, likeness = _correlate(pulses, energy, _mean_pulse(pulses, motion, points, rise**2))
    lags = best_path(_allowing_reversals(likeness, amplitudes), guide, cost)
    points, motion = CENTRE + _LAGS[lags], amplitudes[rows, :, lags]
    pulse = _mean_pulse(pulses, motion, points, likeness[rows, lags] ** 4 * rise)
    lobe = int(shape.main_lobes(pulse)) if zero_phase else shape.first_lobe(pulse)
    pulse = (
        shape.windows(pulse[None, None], np.array([lobe - CENTRE]), WINDOW)[0, 0] / pulse[lobe]
        if pulse[lobe]
        else _TAPER
    )
    mark = float(shape.vertex(pulse, np.array(CENTRE))) if zero_phase else shape.onset(pulse, CENTRE)

    amplitudes, likeness = _correlate(pulses, energy, pulse)
    score = _allowing_reversals(likeness, amplitudes)
    if not zero_phase:
        score = score - _forerunner_cost(power, noise, amplitudes, int(mark))
    lags = best_path(score, guide, cost)
    motion = _at_best_match(amplitudes, likeness, lags)

    points, snr = CENTRE + _LAGS[lags], np.linalg.norm(motion, axis=1) / np.maximum(noise, 1e-7)
    along = _clearest_direction(pulses, points, pulse, motion)[:, None] @ pulses
    crests, edges = _lobe_positions(np.concatenate([along, pulse[None, None]]), np.append(points, CENTRE))
    # A reflection that follows closely moves the crest most; noise and broadening by attenuation move the edge most.
    share = 0.0 if zero_phase else _EDGE_SHARE / (1 + (_EDGE_SNR / (snr + 1e-3)) ** 2)
    moveout = (1 - share) * (crests[:-1] - crests[-1]) + share * (edges[:-1] - edges[-1])
    return Match(
        time=centres + (moveout + mark - CENTRE) * step,
        quality=likeness[rows, lags],
        motion=motion * scale[:, None],
        snr=snr,
        clarity=float(rise.mean()),
        pulse=pulse,
    )


def _clearest_direction(pulses: Traces, points: Integers, pulse: Traces, motion: Floats) -> Floats:
    """The direction [level, component] that passes the direct wave, and least of any wave that overlaps it.

    This is Capon's beam (C + e I)^-1 a, where a is the motion and C the covariance of what the mean pulse leaves
    unexplained in the period around the timed lobe. The loading e keeps the beam along a while C is small.
    """
    lobe = pulse[CENTRE - PERIOD // 2 : CENTRE + PERIOD // 2]
    others = shape.windows(pulses, points - PERIOD // 2, PERIOD) - motion[:, :, None] * lobe
    loading = _LEAST_OVERLAP**2 * (lobe @ lobe) * (motion**2).sum(axis=1) + 1e-6
    covariance = others @ others.swapaxes(1, 2) / loading[:, None, None] + np.eye(motion.shape[1], dtype=np.float32)
    return np.linalg.solve(covariance, motion[..., None])[..., 0]


def _lobe_positions(along: Traces, points: Integers) -> tuple[Floats, Floats]:
    """The crest near each row's point, and the steepest place on its leading edge."""
    first = points - 3 * PERIOD // 4
    lobes = shape.windows(along, first, len(_SMOOTHER))[:, 0] @ _SMOOTHER
    crest = PERIOD // 2 + lobes[:, PERIOD // 2 : PERIOD + 1].argmax(axis=1)
    slopes = np.diff(lobes, axis=1)
    edge = shape.vertex(slopes, np.where(np.arange(slopes.shape[1]) < crest[:, None], slopes, -np.inf).argmax(axis=1))
    return first + shape.vertex(lobes, crest), first + edge + 0.5


def _power(values: Traces) -> Floats:
    """The sum of squares over the components of [level, component, point]."""
    return np.asarray(np.einsum("lcp,lcp->lp", values, values))


def _rough_alignment(pulses: Traces, power: Floats, weight: Floats) -> tuple[Integers, Floats]:
    """The centroid of the first half of each level's energy, and its motion [level, component] around there.

    Unlike the largest swing or a quantile, that point cannot jump from one lobe to the next. The motions are the
    loadings of the first principal component, so their sign is common to all levels, whichever way each geophone faces.
    """
    arrived = np.cumsum(power[:, CENTRE - PERIOD : CENTRE + PERIOD], axis=1)
    to_come = np.maximum(1 - 2 * arrived / (arrived[:, -1:] + _TINY), 0)
    points = CENTRE - PERIOD + np.rint(to_come.sum(axis=1)).astype(int)
    aligned = shape.windows(pulses, points - PERIOD // 2, 3 * PERIOD // 2)
    weighted = (aligned * np.sqrt(weight)[:, None, None]).reshape(-1, aligned.shape[-1])
    covariance = weighted.T @ weighted
    dominant = np.linalg.matrix_power(covariance / (covariance.trace() + _TINY), 8)
    return points, aligned @ (dominant[dominant.diagonal().argmax()] / (dominant.max() + _TINY))


def _mean_pulse(pulses: Traces, motion: Floats, points: Integers, weight: Floats) -> Traces:
    """The weighted mean of the levels, each along its own motion and centred on its own point.

    A level that differs from the rest ahead of the centre counts for less. A few that were aligned on their second
    lobe would otherwise give the mean a leading lobe that no other level has.
    """
    direction = motion / (np.sqrt(np.einsum("lc,lc->l", motion, motion))[:, None] + 1e-15)
    aligned = shape.windows(direction[:, None] @ pulses, points - CENTRE, WINDOW)[:, 0]
    ahead = aligned[:, CENTRE - PERIOD : CENTRE - PERIOD // 4]
    misfit = ((ahead - weight @ ahead / (weight.sum() + _TINY)) ** 2).sum(axis=1) + _TINY
    weight = weight / np.maximum(misfit / (2 * np.sort(misfit)[len(misfit) // 2]), 1)
    return np.asarray(weight @ aligned / (weight.sum() + _TINY))


def _correlate(pulses: Traces, energy: Floats, pulse: Traces) -> tuple[Floats, Floats]:
    """The least-squares amplitude [level, component, lag] of the pulse, and the correlation [level, lag] it gives."""
    norm = max(float(_TAPER @ pulse**2), _TINY)
    amplitudes = (pulses.reshape(-1, WINDOW) @ (_TAPER * pulse / norm)[_SLIDE]).reshape(*pulses.shape[:2], -1)
    return amplitudes, np.sqrt(_power(amplitudes) * norm / energy)


def _at_best_match(amplitudes: Floats, likeness: Floats, lags: Integers) -> Floats:
    """Amplitudes [level, component] at the crest of the likeness. The nearest whole lag would lose up to 2 %."""
    inner, rows = np.clip(lags, 1, len(_LAGS) - 2), np.arange(len(lags))
    part = (shape.vertex(likeness, lags) - inner)[:, None]
    before, at, after = (amplitudes[rows, :, inner + away] for away in (-1, 0, 1))
    return np.asarray(at + part / 2 * (after - before + part * (before - 2 * at + after)), np.float32)


def _allowing_reversals(likeness: Floats, amplitudes: Floats) -> Floats:
    """On three components either sign matches, but a single sensor is seldom reversed."""
    if amplitudes.shape[1] > 1:
        return likeness
    correlation = likeness * np.sign(amplitudes[:, 0])
    if correlation.max(axis=1).sum() < (-correlation).max(axis=1).sum():
        correlation = -correlation
    return np.maximum(correlation, -correlation - _REVERSAL_COST)


def _forerunner_cost(power: Floats, noise: Floats, amplitudes: Floats, onset: int) -> Floats:
    """[level, lag]: grows with whatever comes just before the onset, which keeps a pick off a stronger reflection."""
    before = np.zeros(WINDOW, np.float32)
    before[max(onset - PERIOD // 2, 1) : max(onset, 1)] = 1 / (PERIOD // 2)
    allowed = 4 * noise[:, None] ** 2 + _FORERUNNER**2 * _power(amplitudes) + _TINY
    return np.asarray(_FORERUNNER_COST * np.log(1 + power @ before[_SLIDE] / allowed))


def _expected_moveout(md: Floats, times: Floats, period: float) -> tuple[Floats, Floats]:
    """Times that follow the local slope of rough ones, and the cost per point of stepping away from them."""
    spacing, wavelength = np.diff(md), TYPICAL_VELOCITY * period
    gaps = np.arange(len(spacing))
    low = np.minimum(np.searchsorted(md, md[:-1] - wavelength / 2), np.maximum(gaps - 1, 0))
    high = np.maximum(np.searchsorted(md, md[1:] + wavelength / 2) - 1, np.minimum(gaps + 2, len(gaps)))
    slope = (times[high] - times[low]) / np.maximum(md[high] - md[low], 1e-3)
    return np.append(0, np.cumsum(slope * spacing)), _SKIP_COST / PERIOD / (0.1 + 4 * spacing / wavelength)
