"""How well a monitor shot repeats its baseline: by level and window, after each stage of matching."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import pandas as pd
import scipy

from monitor.arrays import Complexes, Floats, Traces
from monitor.gather import Gather, offsets
from monitor.physics.rays import LayerModel, direct_rays, reflected_rays
from monitor.processing.shifts import delay_phases
from monitor.timelapse import matching
from monitor.timelapse.likeness import likeness, nrms
from monitor.timelapse.matching import Windows

STAGES = ("raw", "scaled", "aligned", "matched")
WINDOWS = ("direct", "overburden", "reservoir")
COMPARED = ("Z", "R", "DAS")  # the transverse component holds no signal over flat layers
LEAST_SHOTS_FOR_COUPLING = 5  # with fewer, a gain for each level would be a gain for each trace
_ROLL_OFF = 1.15  # the band is flat to its highest frequency, and closed at this multiple of it
_PREDICTABILITY_LAG = 0.012  # s
_LEAST_WINDOW = 0.02  # s


@dataclass(frozen=True)
class Plan:
    """Where to compare and how to match. Times are in seconds and frequencies in Hz."""

    before: float = 0.02  # the `direct` and `reservoir` windows open this long before their arrival
    after: float = 0.08  # and close this long after it
    overburden: float = 0.3  # the longest that the window between the two may be
    design: float = 0.12  # the filter is designed up to this long after the first arrival
    filter_length: float = 0.12
    highest_frequency: float | None = None  # by default, the signal's


@dataclass(frozen=True)
class Comparison:
    """One shot pair. The arrays of `measures` are [stage, window, level], and NaN where there is no such window."""

    shot: np.ndarray  # the monitor's record number at each level
    depth: Floats  # the monitor's
    baseline_depth: Floats
    energy_ratio: Floats
    correlation: Floats
    predictability: Floats
    level_delay: Floats  # s by which each matched direct wave is still late
    gain: float  # negative for a reversed polarity
    delay: float
    highest_frequency: float


def compare_shot(
    baseline: Gather, monitor: Gather, model: LayerModel | None, top: float | None, plan: Plan
) -> Comparison | None:
    """Match two gathers of paired levels and measure what is left; None if they have no usable level in common.

    With a velocity `model`, the time differences that come of the two geometries are taken out, and with the depth of
    the reservoir's `top` as well, there is a `reservoir` window.
    """
    first_break = baseline.levels["first_break"]
    (direct, reflected), (other_direct, other_reflected) = (_ray_times(g, model, top) for g in (baseline, monitor))
    reflection = first_break + reflected - direct
    opens, closes = _windows(first_break, reflection, plan)
    design_end = np.fmin(first_break + plan.design, reflection - plan.before)
    if top is not None:
        design_end[baseline.levels["depth"] >= top] = np.nan
    lateness = monitor.levels["first_break"] - first_break - (other_direct - direct)
    if np.isnan(lateness).all():
        return None
    static = float(np.nanmedian(lateness))

    pair = _SpectralPair(baseline, monitor, np.nanmax([*closes, design_end]) + abs(static) + plan.filter_length)
    windows = [pair.windows(*ends) for ends in zip(opens, closes, strict=True)]
    design = pair.windows(opens[0], design_end)
    if not len(design.used):
        return None
    highest = plan.highest_frequency or pair.highest_signal_frequency(design, static)
    pair.keep_below(highest)
    reference, raw = pair.traces(pair.baseline), pair.traces(pair.monitor)

    # Waves that go down and waves that come up are moved in opposite senses by a change in a receiver's depth.
    down = pair.advanced(other_direct - direct)
    up = down if np.isnan(reflected).all() else pair.advanced(np.nan_to_num(other_reflected - reflected))
    rest, sign = matching.delay_and_sign(reference, pair.traces(down * pair.advance(static)), design, pair.dt)
    align = sign * pair.advance(static + rest)
    aligned = [pair.traces(waves * align) for waves in (down, up)]
    shaping = matching.design_filter(reference, aligned[0], design, pair.dt, plan.filter_length, _ROLL_OFF * highest)
    match = align * shaping.response(pair.step, len(align))
    matched = [pair.traces(waves * match) for waves in (down, up)]
    gain, matched_gain = (matching.gain(reference, shots[0], design) for shots in (aligned, matched))

    lags = max(round(_PREDICTABILITY_LAG / pair.dt), 1)
    unmoved, moved, filtered = (
        [likeness(reference, traces, window, lags) for traces, window in zip(shots, windows, strict=True)]
        for shots in ([raw] * 3, [*aligned, aligned[1]], [*matched, matched[1]])
    )
    stages = (unmoved, unmoved, moved, filtered)
    gains = np.array([1, sign * gain, gain, matched_gain])[:, None, None]
    return Comparison(
        shot=monitor.levels["shot"],
        depth=monitor.levels["depth"],
        baseline_depth=baseline.levels["depth"],
        energy_ratio=(gains**2 * [[window.energy_ratio for window in stage] for stage in stages]),
        correlation=np.sign(gains) * [[window.correlation for window in stage] for stage in stages],
        predictability=np.array([[window.predictability for window in stage] for stage in stages], np.float32),
        level_delay=filtered[0].delay * pair.dt,
        gain=sign * gain,
        delay=static + rest,
        highest_frequency=highest,
    )


def repeatability_table(comparisons: list[Comparison]) -> pd.DataFrame:
    """A row for each shot, level, window and stage. `matched` also has a gain for each level, common to all shots."""
    shot, depth, baseline_depth, energy_ratio, correlation, predictability = (
        np.concatenate([getattr(comparison, name) for comparison in comparisons], axis=-1)
        for name in ("shot", "depth", "baseline_depth", "energy_ratio", "correlation", "predictability")
    )
    by_level = pd.Series(energy_ratio[-1, 0]).groupby([depth, baseline_depth])
    coupling = by_level.transform("median").where(by_level.transform("count") >= LEAST_SHOTS_FOR_COUPLING, 1)
    energy_ratio[-1] /= coupling.to_numpy()
    values = nrms(energy_ratio, correlation)
    row, window, stage = np.nonzero(np.isfinite(values.T))
    return pd.DataFrame(
        {
            "shot": shot[row],
            "depth": depth[row],
            "window": pd.Categorical.from_codes(window, WINDOWS),
            "stage": pd.Categorical.from_codes(stage, STAGES),
            "nrms": values[stage, window, row],
            "predictability": predictability[stage, window, row],
        }
    )


def _ray_times(gather: Gather, model: LayerModel | None, top: float | None) -> tuple[Floats, Floats]:
    """Times of the direct wave (0 without a model) and of the reservoir's reflection (NaN where there is none)."""
    geometry = gather.levels["source_z"], gather.levels["depth"], offsets(gather.levels)
    nothing = np.full(len(gather.levels), np.nan)
    if model is None:
        return np.zeros_like(nothing), nothing
    return direct_rays(model, *geometry).time, nothing if top is None else reflected_rays(model, *geometry, top).time


def _windows(first_break: Floats, reflection: Floats, plan: Plan) -> tuple[Floats, Floats]:
    """When each of `WINDOWS` opens and closes at each level."""
    direct_end, reservoir_start = first_break + plan.after, reflection - plan.before
    opens = np.stack([first_break - plan.before, direct_end, reservoir_start])
    closes = np.stack([direct_end, np.fmin(direct_end + plan.overburden, reservoir_start), reflection + plan.after])
    return opens, closes


class _SpectralPair:
    """The components that two gathers share, up to the time `end`, as spectra on one clock: the coarser one."""

    def __init__(self, baseline: Gather, monitor: Gather, end: float) -> None:
        gathers = baseline, monitor
        self.dt, self.start = max(baseline.dt, monitor.dt), min(baseline.start, monitor.start)
        self._recorded = max(baseline.start, monitor.start), min(baseline.times[-1], monitor.times[-1])
        whole = Fraction(self.dt / min(baseline.dt, monitor.dt)).limit_denominator(100).denominator
        samples = max(int((end - self.start) / self.dt), 0) + 1
        self._length = whole * scipy.fft.next_fast_len(samples // whole + 16, real=True)
        self.step = 1 / (self._length * self.dt)

        names = [name for name in COMPARED if name in baseline.components and name in monitor.components]
        shots = [
            g.samples[:, [g.components.index(name) for name in names], : max(int((end - g.start) / g.dt), 0) + 1]
            for g in gathers
        ]
        live = shots[0].any(axis=-1) & shots[1].any(axis=-1)
        self._live = live.any(axis=1)
        self.baseline, self.monitor = (
            self._spectra(shot * live[..., None], g.dt, g.start) for shot, g in zip(shots, gathers, strict=True)
        )

    def _spectra(self, samples: Traces, dt: float, start: float) -> Complexes:
        count = self._length // 2 + 1
        spectra = scipy.fft.rfft(samples, round(self._length * self.dt / dt))[..., :count]
        return spectra * (dt / self.dt * delay_phases(start - self.start, self.step, count))

    def windows(self, opens: Floats, closes: Floats) -> Windows:
        """The parts of these spans of time that both surveys recorded."""
        opens, closes = np.maximum(opens, self._recorded[0]), np.minimum(closes, self._recorded[1])
        usable = self._live & (closes - opens >= _LEAST_WINDOW)
        first, stop = (np.where(usable, np.rint((time - self.start) / self.dt), 0) for time in (opens, closes))
        return Windows(first.astype(np.int64), stop.astype(np.int64))

    def highest_signal_frequency(self, windows: Windows, static: float) -> float:
        """That of whichever shot has the wider band."""
        shots = self.baseline, self.monitor * self.advance(static)
        highest = max(matching.highest_signal_frequency(self.traces(shot), windows, self.dt) for shot in shots)
        return max(highest, self.step)

    def keep_below(self, highest: float) -> None:
        frequency = self.step * np.arange(self.baseline.shape[-1])
        closing = np.clip((_ROLL_OFF - frequency / highest) / (_ROLL_OFF - 1), 0, 1)
        taper = (np.sin(np.pi / 2 * closing[closing > 0]) ** 2).astype(np.float32)
        self.baseline, self.monitor = (spectra[..., : len(taper)] * taper for spectra in (self.baseline, self.monitor))

    def advance(self, seconds: Floats | float) -> Complexes:
        return delay_phases(-seconds, self.step, self.monitor.shape[-1])

    def advanced(self, seconds: Floats) -> Complexes:
        """The monitor with each level moved earlier."""
        return self.monitor * self.advance(seconds)[:, None]

    def traces(self, spectra: Complexes) -> Traces:
        return scipy.fft.irfft(spectra, self._length)
