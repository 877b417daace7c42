"""Make one gather of the records fired from one place: even out their strengths and timing, and stack the repeats."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import scipy

from monitor.arrays import Floats, Integers, Traces
from monitor.gather import Gather
from monitor.processing.pulse import vertex
from monitor.processing.shifts import cut_whole_samples, cut_windows, delay
from monitor.robust import huber_weights

_LEAST_MONITOR_MATCH = 0.7  # correlation below which a monitor trace is not of the same wave
_OVERSAMPLING = 8


@dataclass(frozen=True)
class _Scatter:
    """Standard deviations of the parts of a quantity that is measured on the direct wave."""

    measurement: float
    level: float  # of one level from the trend with depth
    bend: float  # of the change in the trend's slope, per metre, from one level to the next
    record: float  # a first guess


_TIMES = _Scatter(measurement=1.5e-4, level=1e-4, bend=2.5e-5, record=3e-3)  # s
_STRENGTHS = _Scatter(measurement=0.04, level=0.08, bend=1e-3, record=0.5)  # ln of amplitude


def to_common_start(traces: Traces, starts: Floats, dt: float, count: int) -> Traces:
    """`count` samples from time 0 of traces [trace, time] that begin at their own `starts`, s."""
    whole = np.rint(starts / dt).astype(int)
    if whole.any() or count != traces.shape[1]:
        traces = cut_whole_samples(traces, -whole, count)
    rest = starts - whole * dt
    return delay(traces, rest, dt) if np.abs(rest).max() > 1e-3 * dt else traces


def compare_monitors(monitors: Traces, dt: float) -> tuple[Floats, Floats]:
    """Each record's delay, s, and strength by its monitor geophone [record, time], relative to the middle ones.

    Both are NaN for a trace that is dead or unlike the others.
    """
    monitors = np.nan_to_num(monitors - np.median(monitors, axis=1, keepdims=True)).astype(float)
    size = np.linalg.norm(monitors, axis=1)
    length = scipy.fft.next_fast_len(2 * monitors.shape[1], real=True)
    spectra = scipy.fft.rfft(monitors / np.where(size > 0, size, 1)[:, None], length)
    typical = np.argmax(np.abs(spectra) @ np.median(np.abs(spectra), axis=0))
    fine = length * _OVERSAMPLING
    match = scipy.fft.fftshift(scipy.fft.irfft(spectra * spectra[typical].conj(), fine), axes=1) * _OVERSAMPLING
    good = match.max(axis=1) > _LEAST_MONITOR_MATCH
    if good.sum() < 2:
        return np.full(len(size), np.nan), np.full(len(size), np.nan)
    lag = np.where(good, vertex(match, match.argmax(axis=1)) * dt / _OVERSAMPLING, np.nan)
    strength = np.where(good, size, np.nan)
    return lag - np.nanmedian(lag), strength / np.nanmedian(strength)


def even_records(picks: pd.DataFrame, monitored: pd.DataFrame) -> pd.DataFrame:
    """The `delay`, s, and `strength` of each record of one gather, by `shot`, and what they are known from.

    `picks` has `shot`, `level`, `md`, `distance`, `time` and `amplitude`; `monitored` has the monitor geophone's
    `delay` and `strength` by shot. Without one, records are tied by the levels they share, and by the rule that times
    and amplitudes run on smoothly from one tool setting to the next.
    """
    shots, record = np.unique(picks.shot, return_inverse=True)
    monitored = monitored.reindex(shots).astype(float)
    level, md = np.unique(picks.level, return_inverse=True)[1], picks.groupby("level").md.mean().to_numpy()
    loudness = np.log(picks.amplitude * np.maximum(picks.distance, 1)).to_numpy()
    delays = _record_terms(picks.time.to_numpy(), record, level, md, monitored.delay.to_numpy(), _TIMES)
    strengths = _record_terms(loudness, record, level, md, np.log(monitored.strength.to_numpy()), _STRENGTHS)
    basis = np.where(monitored.delay.notna(), "monitor geophone", "direct wave")
    return pd.DataFrame({"shot": shots, "delay": delays, "strength": np.exp(strengths), "basis": basis})


def _record_terms(values: Floats, record: Integers, level: Integers, md: Floats, known: Floats, sd: _Scatter) -> Floats:
    """Solve value = trend[level] + own[level] + term[record] for the terms that are not `known`."""
    seen, unknown = np.isfinite(values), np.isnan(known)
    if not unknown.any() or seen.sum() < 2:
        return np.nan_to_num(known)
    sparse, levels, records = scipy.sparse, len(md), len(known)
    values, record, level = values[seen] - np.median(values[seen]), record[seen], level[seen]
    at_level, each = sparse.eye_array(levels, format="csr"), sparse.eye_array(records, format="csr")
    data = sparse.hstack([at_level[level], at_level[level], each[record]]) / sd.measurement
    slopes = sparse.diags_array(1 / np.diff(md)) @ (at_level[1:] - at_level[:-1]) if levels > 1 else at_level[:0]
    bends = (slopes[1:] - slopes[:-1]) / sd.bend
    smooth = bends.T @ bends + at_level * (1e-4 / sd.record) ** 2

    weights: Floats = np.ones(len(values))
    spread = sd.record
    for _ in range(6):
        pull = np.where(unknown, spread, sd.measurement / 100) ** -2
        weighted = data.T @ sparse.diags_array(weights)
        normal = weighted @ data + sparse.block_diag([smooth, at_level / sd.level**2, sparse.diags_array(pull)])
        wanted = weighted @ values / sd.measurement + np.append(np.zeros(2 * levels), pull * np.nan_to_num(known))
        solution = scipy.sparse.linalg.spsolve(normal.tocsc(), wanted)
        weights = huber_weights(values / sd.measurement - data @ solution, 2.0)
        # The terms' own scatter is the next round's prior, so records that differ by nothing are left alone.
        spread = max(float(np.sqrt(np.mean(solution[-records:] ** 2))), sd.measurement / 10)
    return np.asarray(solution[-records:])


def remove_delays(gather: Gather, delays: Floats) -> Gather:
    """Take each row's record delay out of its samples and its first break."""
    if not delays.any():
        return gather
    levels = gather.levels.copy()
    levels["first_break"] -= delays
    return replace(gather, samples=delay(gather.samples, -delays[:, None], gather.dt), levels=levels)


def stack_repeats(gather: Gather, level: Integers) -> Gather:
    """The mean of the live traces at each level. Rows come sorted by `level`; the first gives the geometry."""
    first = np.flatnonzero(np.diff(level, prepend=level[0] - 1))
    if len(first) == len(level):
        return gather
    fold = np.add.reduceat(gather.live, first, dtype=np.float32)
    levels = gather.levels[first]
    levels["first_break"] = pd.Series(gather.levels["first_break"]).groupby(level).mean()
    samples = np.add.reduceat(gather.samples, first) / np.maximum(fold, 1)[..., None]
    return replace(gather, samples=samples, levels=levels)


def compare_repeats(gather: Gather, level: Integers, period: float) -> pd.DataFrame | None:
    """Each later record of a level against the first: the difference of their picks, and how alike they are.

    Amplitudes are compared over the direct wave, on the components that are live in both.
    """
    picked = np.flatnonzero(np.isfinite(gather.levels["first_break"]))
    first = pd.Series(picked).groupby(level[picked]).transform("first").to_numpy()
    later, first = picked[picked != first], first[picked != first]
    if not len(later):
        return None
    times, live = gather.levels["first_break"], gather.live
    starts = (times[first] - period - gather.start)[:, None]
    both = (live[first] & live[later])[..., None]
    a, b = (
        cut_windows(gather.samples[rows], starts, round(3 * period / gather.dt), gather.dt) * both
        for rows in (first, later)
    )
    size_a, size_b, apart = (np.sqrt(np.sum(x.astype(float) ** 2, axis=(1, 2))) for x in (a, b, a - b))
    size_a = np.where(size_a > 0, size_a, np.nan)
    return pd.DataFrame(
        {
            "shot": gather.levels["shot"][later],
            "first_shot": gather.levels["shot"][first],
            "depth": gather.levels["depth"][later],
            "time_difference": times[later] - times[first],
            "amplitude_ratio": size_b / size_a,
            "nrms": 2 * apart / (size_a + size_b),
        }
    )
