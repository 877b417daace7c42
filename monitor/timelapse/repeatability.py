"""How well a monitor shot repeats its baseline: by level and window, after each stage of matching."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from monitor.arrays import Floats, Integers
from monitor.gather import Gather, offsets
from monitor.physics.rays import LayerModel, direct_rays, reflected_rays
from monitor.timelapse.likeness import Likeness, nrms
from monitor.timelapse.matching import delay_and_sign, design_filter, highest_signal_frequency
from monitor.timelapse.shot_pair import ROLL_OFF, ShotPair

STAGES = ("raw", "scaled", "aligned", "matched")
WINDOWS = ("direct", "overburden", "reservoir")
LEAST_SHOTS_FOR_COUPLING = 5  # with fewer, a gain for each level would be a gain for each trace
_LARGEST_LAG = 0.012  # s, of the correlations


@dataclass(frozen=True)
class Plan:
    """Where to compare and how to match, in seconds and Hz."""

    before: float  # the `direct` and `reservoir` windows open this long before their arrival
    after: float  # and close this long after it
    overburden: float  # the longest that the window between the two may be
    design: float  # the filter is designed up to this long after the first arrival
    filter_length: float
    highest_frequency: float | None  # None for the signal's


@dataclass(frozen=True)
class Comparison:
    """One pair of shots. The three measures are [stage, window, level], and NaN where there is no such window."""

    number: int  # of the monitor's gather
    shot: Integers  # the monitor's record number at each level
    depth: Floats
    baseline_depth: Floats
    energy_ratio: Floats
    correlation: Floats
    predictability: Floats
    level_delay: Floats  # s by which each matched direct wave is still late; NaN near the reservoir
    gain: float  # negative for a reversed polarity
    delay: float
    highest_frequency: float


def compare_shot(
    baseline: Gather, monitor: Gather, model: LayerModel | None, top: float | None, plan: Plan
) -> Comparison | None:
    """Match two gathers of paired levels and measure what is left; None if no level can be matched on.

    With a velocity `model`, the time differences that come of the two geometries are taken out, and with the depth of
    the reservoir's `top` as well, there is a `reservoir` window.
    """
    first_break = baseline.levels["first_break"]
    direct, reflected = _ray_times(baseline, monitor, model, top)
    # A change in a receiver's depth moves the waves that go down and those that come up in opposite senses.
    down = direct[1] - direct[0]
    up = np.where(np.isnan(reflected).any(axis=0), down, reflected[1] - reflected[0])
    lateness = monitor.levels["first_break"] - first_break - down
    if np.isnan(lateness).all():
        return None
    guess = float(np.nanmedian(lateness))

    reflection = first_break + reflected[0] - direct[0]
    opens = first_break - plan.before, first_break + plan.after, reflection - plan.before
    closes = opens[1], np.fmin(opens[1] + plan.overburden, opens[2]), reflection + plan.after
    untouched = np.where(baseline.levels["depth"] < (top or np.inf), np.fmin(opens[2], np.inf), -np.inf)
    highest = plan.highest_frequency or max(
        highest_signal_frequency(gather, plan.before, plan.after) for gather in (baseline, monitor)
    )
    end = np.nanmax([*closes, first_break + plan.design]) + abs(guess) + plan.filter_length / 2
    pair = ShotPair(baseline, monitor, end, highest)
    design = pair.windows(opens[0], np.minimum(first_break + plan.design, untouched))
    if not len(design.used):
        return None

    reference, raw = pair.traces(pair.baseline), pair.traces(pair.monitor)
    delay, sign = delay_and_sign(reference, raw, design, pair.dt, guess, down)
    moved = [pair.monitor * (sign * pair.advance(delay + known)) for known in (down, up)]
    aligned = [pair.traces(spectra) for spectra in moved]
    shaping = design_filter(reference, aligned[0], design, pair.dt, plan.filter_length, ROLL_OFF * highest)
    response = shaping.response(pair.step, pair.monitor.shape[-1])
    matched = [pair.traces(spectra * response) for spectra in moved]
    gain, matched_gain = (
        float(np.nanmedian(Likeness(reference, shots[0], design).energy_ratio)) ** -0.5 for shots in (aligned, matched)
    )

    lags = max(round(_LARGEST_LAG / pair.dt), 1)
    windows = [pair.windows(*ends) for ends in zip(opens, closes, strict=True)]
    unmoved, shifted, filtered = (
        [
            Likeness(reference, traces, span, lags)
            for traces, span in zip((falling, rising, rising), windows, strict=True)
        ]
        for falling, rising in ((raw, raw), aligned, matched)
    )
    stages, gains = (unmoved, unmoved, shifted, filtered), np.array([1, sign * gain, gain, matched_gain])[:, None, None]
    pulse_end = first_break + plan.after / 2
    pulse = pair.windows(opens[0], np.where(pulse_end <= untouched, pulse_end, np.nan))
    return Comparison(
        number=monitor.number,
        shot=monitor.levels["shot"],
        depth=monitor.levels["depth"],
        baseline_depth=baseline.levels["depth"],
        energy_ratio=gains**2 * [[window.energy_ratio for window in stage] for stage in stages],
        correlation=np.sign(gains) * [[window.correlation for window in stage] for stage in stages],
        predictability=np.array([[window.predictability for window in stage] for stage in stages], np.float32),
        level_delay=Likeness(reference, matched[0], pulse, lags).delay * pair.dt,
        gain=sign * gain,
        delay=delay,
        highest_frequency=highest,
    )


def repeatability_tables(comparisons: list[Comparison]) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """The measures by shot, level, window and stage; each shot's matching; and the delays of the direct waves.

    Stage `matched` is given one more gain here: that of each level's coupling, which all shots share.
    """
    shot, depth, baseline_depth, energy_ratio, correlation, predictability, level_delay = (
        np.concatenate([getattr(comparison, name) for comparison in comparisons], axis=-1)
        for name in ("shot", "depth", "baseline_depth", "energy_ratio", "correlation", "predictability", "level_delay")
    )
    by_level = pd.Series(energy_ratio[-1, 0]).groupby([depth, baseline_depth])
    coupling = by_level.transform("median").where(by_level.transform("count") >= LEAST_SHOTS_FOR_COUPLING, 1)
    energy_ratio[-1] /= coupling.to_numpy()
    values = nrms(energy_ratio, correlation)
    row, window, stage = np.nonzero(np.isfinite(values.T))
    measures = pd.DataFrame(
        {
            "shot": shot[row],
            "depth": depth[row],
            "window": np.array(WINDOWS, object)[window],
            "stage": np.array(STAGES, object)[stage],
            "nrms": values[stage, window, row],
            "predictability": predictability[stage, window, row],
        }
    )
    number = np.concatenate([np.full(len(each.depth), each.number) for each in comparisons])
    shots = pd.DataFrame(
        [(each.number, each.gain, each.delay, each.highest_frequency) for each in comparisons],
        columns=["shot", "gain", "delay", "highest_frequency"],
    )
    shots["nrms"] = shots["shot"].map(pd.Series(values[-1, 0]).groupby(number).median())
    return measures, shots, pd.DataFrame({"shot": number, "depth": depth, "delay": level_delay}).dropna()


def _ray_times(baseline: Gather, monitor: Gather, model: LayerModel | None, top: float | None) -> tuple[Floats, Floats]:
    """Times [survey, level] of the direct wave (0 without a model) and of the reservoir's reflection (NaN if none)."""
    levels = np.stack([baseline.levels, monitor.levels])
    geometry, nothing = (levels["source_z"], levels["depth"], offsets(levels)), np.full(levels.shape, np.nan)
    if model is None:
        return np.zeros(levels.shape), nothing
    return direct_rays(model, *geometry).time, nothing if top is None else reflected_rays(model, *geometry, top).time
