"""Q by spectral magnitude decay (Munadi, section IV): A = A0 x^-n exp(-alpha(f) x), and alpha = pi f / (Q V)."""

from itertools import pairwise

import numpy as np
import pandas as pd

from monitor.arrays import Flags, Floats
from monitor.attenuation.direct_wave import LEAST_LEVELS, DirectWave, band_columns
from monitor.attenuation.intervals import describe_interval, with_enough_levels, with_q
from monitor.attenuation.layer_fit import LayerFit
from monitor.attenuation.lines import Lines
from monitor.errors import NotPossible

_LEAST_FREQUENCIES = 3


def spectral_decay_q(
    waves: list[DirectWave], boundaries: Floats, exponent: float = 1.0
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Q of each interval, and its curve alpha(f) in 1/m. Each interval stands alone, with a band of its own.

    The spreading `exponent` n moves the whole curve up or down, and leaves Q as it is.
    """
    frequencies = waves[0].pulses.windows.frequencies
    traces = pd.concat([wave.table() for wave in waves], ignore_index=True)
    traces["distance"] = np.hypot(traces.offset, traces.depth - traces.source_z)
    spectra, weights, variance = np.concatenate([_resampled(wave, frequencies) for wave in waves], axis=1)
    spectra += exponent * np.log(traces[["distance"]].to_numpy())

    intervals, curves = [], []
    edges = [traces.depth.min(), *with_enough_levels(boundaries, traces.depth.to_numpy()), traces.depth.max()]
    for top, bottom in pairwise(edges):
        span = {"top": top, "bottom": bottom}
        rows, band = _common_band(weights, traces.depth.between(top, bottom).to_numpy())
        if band.sum() < _LEAST_FREQUENCIES or traces.depth[rows].nunique() < LEAST_LEVELS:
            intervals.append(span | {"kappa": np.nan, "kappa_sd": np.nan, "levels": 0})
            continue
        block = np.ix_(rows, band)
        lines = Lines.through(frequencies[band], 1 / (1 / weights[block]).mean(axis=0))
        interval, curve = _decay(traces[rows], lines, spectra[block], variance[block])
        intervals.append(span | interval)
        curves.append(curve.assign(**span))
    if not curves:
        raise NotPossible("in no interval do enough levels share a band of signal above the noise")
    return with_q(pd.DataFrame(intervals)), pd.concat(curves, ignore_index=True)


def _resampled(wave: DirectWave, frequencies: Floats) -> Floats:
    """Log spectra, weights and noise variances, [3, usable level, frequency], at another shot's frequencies."""
    pulses = wave.pulses
    own = pulses.windows.frequencies
    nearest = np.rint(frequencies / own[1]).astype(int).clip(max=len(own) - 1)
    spectra = pulses.log_spectra[:, nearest] - pulses.loss[:, None] * (frequencies - own[nearest])
    return np.stack([spectra, pulses.weights[:, nearest], pulses.variance[:, nearest]])[:, pulses.usable]


def _common_band(weights: Floats, inside: Flags) -> tuple[Flags, Flags]:
    """The levels among `inside`, and a band that all of them can use, that together tell most about a slope."""
    usable = (weights > 0) & inside[:, None]
    count = usable.sum(axis=0)
    bands = [count >= least for least in np.unique(count[count > 0])] or [count > 0]
    choices = [(usable[:, band].all(axis=1) & inside, band) for band in bands]
    # The information in a slope grows as the cube of its range, in distance and in frequency alike.
    return max(choices, key=lambda choice: float(choice[0].sum()) ** 2 * choice[1].sum())


def _decay(
    traces: pd.DataFrame, lines: Lines, spectra: Floats, variance: Floats
) -> tuple[dict[str, float], pd.DataFrame]:
    """Regress ln(x^n A) on x at each frequency, with the same weights at all, and draw a line through the slopes."""
    distance = traces[["distance"]].to_numpy()
    # Both fits are linear, so their order is free. Taken the other way round they show the error of the result.
    solution = LayerFit(traces, -lines.fit(spectra)[1], lines.variances(variance)[1], distance).solve(distance)
    alpha = -solution.response(spectra)[0]
    slowness = solution.response(traces[["phase_time"]].to_numpy())[0, 0]
    measured = traces.assign(**band_columns(lines.x, lines.weights))
    interval = describe_interval(measured, lines.fit(alpha)[1] / slowness, solution.sd[0] / abs(slowness))

    left = pd.DataFrame(spectra + distance * alpha)
    scatter = (left - left.groupby(traces.gather.to_numpy()).transform("mean")).std().to_numpy()
    alpha_sd = scatter / (distance.std() * np.sqrt(interval["levels"] - 2))
    return interval, pd.DataFrame({"frequency": lines.x, "alpha": alpha, "alpha_sd": alpha_sd})
