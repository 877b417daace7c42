"""Q from velocity dispersion in uncorrelated Vibroseis records (Haase).

Narrow parts of the pilot sweep are correlated with each record, and their envelopes' peaks give travel times t(f).
Haase's V(f2) / V(f1) = 1 + ln(f2 / f1) / (pi Q) says that t falls against ln f with the slope t / (pi Q).
A Gaussian bell on a sweep is a Gaussian in frequency, and is applied as that, so any sweep law will do.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd
import scipy

from monitor.arrays import Complexes, Floats, Traces
from monitor.attenuation.direct_wave import LEAST_LEVELS, band_columns
from monitor.attenuation.intervals import interval_q
from monitor.attenuation.lines import Lines
from monitor.errors import NotPossible
from monitor.physics.rays import LayerModel

_SWEPT = 0.3  # share of the pilot's largest amplitude at which its band ends
_BELL_REACH = 4.5  # standard deviations
_LEAST_BANDS = 3
_LEAST_SIGNAL_TO_NOISE = 4.0  # of an envelope's peak, in amplitude
_LEAST_SHARPNESS = 0.25  # of an envelope's peak, as a share of a lone arrival's
_MOST_TILT = 2.0  # standard deviations of the bell, by which the earth may lower its frequency
_MOST_DISPERSION = 0.06  # share of the travel time by which a band may arrive off the pick
_PICK_DOUBT = 0.06  # s; a pick may lie on a side lobe
_INTERFERENCE = 0.005  # share of an envelope's length by which other arrivals are taken to move its peak
_COHERENCE = 10.0  # the near field averages out over neither bands nor levels, so it counts this many times
_NEAR_FIELD_PRIOR = (0.5, 0.7)  # mean and sd: from none, as in a plane wave, to all of a point source's


@dataclass(frozen=True)
class BandTimes:
    """Arrivals [trace, band] of the parts of a sweep; a part that is lost in noise has no weight."""

    centres: Floats  # Hz, of the bells
    frequency: Floats  # Hz; lower than the centre, since the earth tilts the band
    time: Floats
    variance: Floats  # from noise alone
    weights: Floats


def band_times(
    records: Traces, pilot: Floats, dt: float, start: Floats | float, first_break: Floats, width: float
) -> BandTimes:
    """Time each part of the sweep in uncorrelated records [trace, time], with bells `width` times their frequency."""
    # Haase found that single precision jitters. The correlation is left circular, so that all lags hold equal noise.
    count = max(records.shape[-1], len(pilot))
    sweep, frequencies = scipy.fft.rfft(np.asarray(pilot, float), count), scipy.fft.rfftfreq(count, dt)
    swept = frequencies[np.abs(sweep) >= _SWEPT * np.abs(sweep).max()]
    low, high = max(swept[0], frequencies[1]) / (1 - 2.5 * width), swept[-1] / (1 + 2.5 * width)
    if (bands := 1 + int(np.log(high / low) / (2 * width))) < _LEAST_BANDS:
        raise NotPossible(f"the sweep, {swept[0]:.0f}-{swept[-1]:.0f} Hz, is too narrow to show dispersion")
    centres = np.geomspace(low, high, bands)
    cross = scipy.fft.rfft(np.asarray(records, float), count) * sweep.conj()
    found = [_time_band(cross, frequencies, centre, width * centre, first_break - start) for centre in centres]
    frequency, time, variance = np.moveaxis(np.array(found), 0, -1)

    seen = np.isfinite(variance)
    frequency, variance = np.where(seen, frequency, centres), np.nan_to_num(variance)
    time = np.where(seen, time + np.reshape(start, (-1, 1)), 0)
    shifts = (_INTERFERENCE / (2 * np.pi * width * centres)) ** 2
    shifts = shifts + (_COHERENCE * _near_field(first_break, centres)) ** 2
    return BandTimes(centres, frequency, time, variance, seen / (variance + shifts))


def _near_field(travel_time: Floats, frequencies: Floats) -> Floats:
    """How far the near field of a point source, 1 + 1 / (i k r), advances an envelope [trace, band], s."""
    return 1 / np.outer(np.maximum(travel_time, 1e-3), (2 * np.pi * frequencies) ** 2)


def _time_band(cross: Complexes, frequencies: Floats, centre: float, width: float, expected: Floats) -> Floats:
    """Frequency, time and its variance, [3, trace], of the envelope's peak near `expected`; the last NaN if unseen."""
    inside = np.abs(frequencies - centre) <= _BELL_REACH * width
    shift = 2 * np.pi * (frequencies[inside] - centre)
    packet = cross[:, inside] * np.exp(-0.5 * ((frequencies[inside] - centre) / width) ** 2)
    length = scipy.fft.next_fast_len(2 * len(shift))
    power = np.abs(scipy.fft.ifft(packet, length, norm="forward")) ** 2
    noise = np.median(power, axis=-1) / np.log(2)
    duration, spread = 1 / frequencies[1], 1 / (2 * np.pi * width)
    off = (np.arange(length) * duration / length - expected[:, None] + duration / 2) % duration - duration / 2
    reach = 1.5 * spread + _PICK_DOUBT + _MOST_DISPERSION * np.abs(expected)
    time = expected + off[np.arange(len(off)), np.where(np.abs(off) <= reach[:, None], power, -1).argmax(axis=-1)]

    with np.errstate(divide="ignore", invalid="ignore"):
        for _ in range(3):  # Newton's steps on the envelope's logarithm need no finer sampling
            turned = packet * np.exp(1j * np.outer(time, shift))
            value = turned.sum(axis=-1)
            first, second = 1j * (turned @ shift) / value, -(turned @ shift**2) / value
            bend = -(second - first**2).real
            time = time + np.nan_to_num(first.real / bend).clip(-spread, spread)
        variance = noise / (2 * np.abs(value) ** 2) * (0.5 / spread**2 + first.imag**2) / bend**2
    seen = (np.abs(value) ** 2 > _LEAST_SIGNAL_TO_NOISE**2 * noise) & (np.abs(time - expected) <= reach)
    seen &= (bend * spread**2 > _LEAST_SHARPNESS) & (np.abs(first.imag) * spread < _MOST_TILT)
    return np.stack([centre + first.imag / (2 * np.pi), time, np.where(seen, variance, np.nan)])


def dispersion_q(
    shots: list[tuple[pd.DataFrame, BandTimes]], model: LayerModel, boundaries: Floats
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Interval Q from each shot's `ray_table` and band times, and the first shot's V(f) in each interval."""
    traces = pd.concat([_loss_table(rays, bands) for rays, bands in shots], ignore_index=True)
    if traces.depth.nunique() < LEAST_LEVELS:
        raise NotPossible(f"too few levels have {_LEAST_BANDS} parts of the sweep above the noise")
    intervals = interval_q(traces, model, boundaries, clock="group_time")[0]
    return intervals, _velocity_curves(*shots[0], [*intervals.top, intervals.bottom.iloc[-1]])


def _loss_table(rays: pd.DataFrame, bands: BandTimes) -> pd.DataFrame:
    usable = (bands.weights > 0).sum(axis=-1) >= _LEAST_BANDS
    lines = Lines.through(np.log(bands.frequency), bands.weights * usable[:, None])
    near_field = -_near_field(rays.ray_time.to_numpy(), bands.centres)
    # The common curve holds the vibrator's and the ground's own delays.
    time, near_field = (values - lines.common_curve(values) for values in (bands.time, near_field))
    share, doubt = _near_field_share(lines, time, near_field)
    time = time - share * near_field
    misfit = (lines.weights * lines.residuals(time) ** 2).sum(axis=-1) / np.maximum((lines.weights > 0).sum(axis=-1), 1)
    intercept, slope = lines.fit(time)
    return rays.assign(
        loss=-(np.pi**2) * slope,
        group_time=intercept + slope * np.log(np.average(bands.centres, weights=bands.weights.sum(axis=0) + 1e-30)),
        loss_variance=np.pi**4 * (lines.variances(bands.variance)[1] + (doubt * lines.fit(near_field)[1]) ** 2),
        interference=np.sqrt(misfit),
        **band_columns(bands.centres, bands.weights),
    )[usable]


def _near_field_share(lines: Lines, time: Floats, near_field: Floats) -> tuple[float, float]:
    """How much of a point source's near field the bend of t against ln f shows, and the doubt in that."""
    left, shape = (np.sqrt(lines.weights) * lines.residuals(values) for values in (time, near_field))
    size = (shape**2).sum() + np.finfo(float).eps
    best = (left * shape).sum() / size
    variance = ((left - best * shape) ** 2).sum() / max(lines.weights.any(axis=-1).sum(), 1) / size
    mean, sd = _NEAR_FIELD_PRIOR
    trust = sd**2 / (sd**2 + variance)
    return float(mean + trust * (best - mean)), float(np.sqrt(trust * variance))


def _velocity_curves(rays: pd.DataFrame, bands: BandTimes, edges: list[float]) -> pd.DataFrame:
    distance, curves = np.hypot(rays.offset, rays.depth - rays.source_z).to_numpy(), []
    for top, bottom in pairwise(edges):
        weights = bands.weights.T * rays.depth.between(top, bottom).to_numpy()
        seen = (weights > 0).sum(axis=-1) >= LEAST_LEVELS
        lines, time = Lines.through(distance, weights[seen]), bands.time.T[seen]
        count = (lines.weights > 0).sum(axis=-1)
        misfit = (lines.weights * lines.residuals(time) ** 2).sum(axis=-1) / (count - 2)
        slowness, sd = lines.fit(time)[1], np.sqrt(misfit / lines.leverage)
        frequency = (lines.weights * bands.frequency.T[seen]).sum(axis=-1) / lines.weights.sum(axis=-1)
        columns = {"frequency": frequency, "velocity": 1 / slowness, "velocity_sd": sd / slowness**2}
        curves.append(pd.DataFrame({"top": top, "bottom": bottom, **columns}))
    return pd.concat(curves, ignore_index=True)
