"""A rough look at the first arrivals nearest the well, to settle what headers leave open."""

import numpy as np
import pandas as pd

from ingest.readers.survey_files import SurveyFiles
from monitor.arrays import Floats, Integers, Traces

_MOST_LEVELS = 100
_FEWEST_LEVELS = 4
_ONSET_POWER = 0.1  # of a level's peak
_DIRECT_WAVE = 0.03  # s after the onset
_CLEAR_MAJORITY = 0.8
# The average velocity down to the array, over that along it. Rock gets faster with depth, but not without bound.
_VELOCITY_RATIO = (0.35, 1.3)


def source_distance(traces: pd.DataFrame, files: SurveyFiles) -> pd.Series:
    """The horizontal distance from the wellhead to each trace's source."""
    distance: pd.Series = np.hypot(traces["source_x"] - files.well.x, traces["source_y"] - files.well.y)
    return distance.fillna(traces["offset"].abs())


def arrivals_fit(traces: pd.DataFrame, depth: pd.Series, files: SurveyFiles) -> bool:
    """Whether the first arrivals could be those of a direct wave to receivers at these depths."""
    near = _nearest(traces.assign(level=depth), files).drop_duplicates(["level", "component"])
    levels, which = np.unique(near["level"], return_inverse=True)
    if len(levels) < _FEWEST_LEVELS:
        return False
    power = np.zeros((len(levels), files.sample_count))
    np.add.at(power, which, _power(files, near.index.to_numpy()))
    time = near["delay"].median() + files.dt * _onsets(power)
    path = np.hypot(source_distance(near, files).median(), levels)
    half = len(levels) // 2
    with np.errstate(divide="ignore", invalid="ignore"):
        slowness_along = np.median((time[-half:] - time[:half]) / (path[-half:] - path[:half]))
        ratio = slowness_along / np.median((time / path)[: max(3, half // 3)])
    return bool(slowness_along > 0 and _VELOCITY_RATIO[0] < ratio < _VELOCITY_RATIO[1])


def vertical_place(traces: pd.DataFrame, files: SurveyFiles) -> int | None:
    """Which of a level's three traces, by their `place`, clearly holds the steep direct wave."""
    near = _nearest(traces, files).drop_duplicates(["level", "place"]).sort_values(["level", "place"])
    near = near[near["level"] > source_distance(near, files)]
    if len(near) < 3 * _FEWEST_LEVELS:
        return None
    power = _power(files, near.index.to_numpy()).reshape(-1, 3, files.sample_count)
    since_onset = np.arange(files.sample_count) - _onsets(power.sum(axis=1))[:, None]
    direct = (since_onset >= 0) & (since_onset * files.dt <= _DIRECT_WAVE)
    energy = (power * direct[:, None]).sum(axis=2)
    votes = np.bincount(energy.argmax(axis=1)[energy.any(axis=1)], minlength=3)
    return int(votes.argmax()) if votes.max() >= _CLEAR_MAJORITY * len(power) else None


def _nearest(traces: pd.DataFrame, files: SurveyFiles) -> pd.DataFrame:
    """The traces of the source nearest the well, at evenly chosen levels."""
    distance = source_distance(traces, files)
    near = traces[distance <= distance.min() + 1]
    levels = np.unique(near["level"])
    return near[near["level"].isin(levels[:: -(-len(levels) // _MOST_LEVELS)])]


def _power(files: SurveyFiles, rows: Integers) -> Floats:
    samples: Traces = np.nan_to_num(files.read(rows), posinf=0, neginf=0).astype(np.float64)
    samples /= np.abs(samples).max() or 1
    return (samples - np.median(samples, axis=1, keepdims=True)) ** 2


def _onsets(power: Floats) -> Integers:
    return np.asarray(np.argmax(power > _ONSET_POWER * power.max(axis=1, keepdims=True), axis=1))
