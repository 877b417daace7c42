"""Q by pulse broadening (Munadi, section V): tau = tau0 + C t / Q, with tau the first peak over the steepest slope.

C = 0.53 holds for a source that is much shorter than the pulse it becomes. A band-limited wavelet broadens more slowly,
and not evenly. So C is also found for the shot's own wavelet, by sending that through a little more constant-Q loss.
"""

import numpy as np
import pandas as pd
import scipy

from monitor.arrays import Complexes, Floats
from monitor.attenuation.direct_wave import LEAST_LEVELS, DirectWave
from monitor.attenuation.intervals import interval_q
from monitor.attenuation.pulses import Pulses
from monitor.errors import NotPossible
from monitor.physics.rays import LayerModel
from monitor.processing.pulse import vertex

GLADWIN_STACEY = 0.53
_STRONG_LOBE = 0.4  # of the largest; a weaker lobe before it is a side lobe, not the first peak
_LEADING_LOBE = 0.8  # of the largest; the first lobe so strong sets the polarity
_LEAST_CONSTANT = 0.01  # a pulse that broadens less says nothing of Q
_NEAR_FIELD = 5.0  # a rise time feels it so many times more than a spectral slope, which can avoid low frequencies
_SAMPLES_PER_CYCLE = 16  # at the highest usable frequency, where peak and inflection are sought


def rise_time_q(
    waves: list[DirectWave], model: LayerModel, boundaries: Floats, constant: float, calibrate: bool
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Interval Q with the wavelet's own C, or else with `constant`; and the rise time at each level.

    The intervals carry the `constant` in effect, and `q_fixed_constant`, which the one that was given would yield.
    """
    traces = pd.concat([_rise_table(wave) for wave in waves], ignore_index=True).dropna(subset="rise_time")
    if traces.depth.nunique() < LEAST_LEVELS:
        raise NotPossible("too few first arrivals have a clear first peak that broadens with depth")
    per_rise = np.pi / constant
    nominal = traces.assign(loss=per_rise * traces.rise_time, loss_variance=(per_rise * traces.rise_time_sd) ** 2)
    fixed = interval_q(nominal, model, boundaries)[0]
    per_rise = np.pi / traces.constant
    variance = (per_rise * traces.rise_time_sd) ** 2 + (_NEAR_FIELD * traces.near_field) ** 2
    own = traces.assign(loss=traces.loss + per_rise * traces.excess, loss_variance=variance)
    intervals = interval_q(own, model, boundaries)[0] if calibrate else fixed
    intervals = intervals.assign(constant=constant * fixed.kappa / intervals.kappa, q_fixed_constant=fixed.q)
    return intervals, traces.assign(time=traces.first_break)[["shot", "depth", "time", "rise_time", "rise_time_sd"]]


def _rise_table(wave: DirectWave) -> pd.DataFrame:
    """Rise times, and their `excess` over those that the wavelet would have after each level's spectral loss."""
    pulses, windows = wave.pulses, wave.pulses.windows
    frequencies = windows.frequencies
    whole = pulses.wavelet * pulses.filters
    modelled = windows.retaper(whole)
    # Noise would steepen the steepest slope. A Wiener filter takes it out, of the recorded and the modelled alike.
    power = np.abs(modelled) ** 2
    smoothing = power / (power + windows.noise + np.finfo(float).tiny)
    modelled = modelled * smoothing
    peak, steepest, sign = _first_lobe(pulses, modelled)

    # Peak and slope are stationary at these instants, so reading the trace there is exact to first order.
    at_peak = sign[:, None] * np.exp(2j * np.pi * np.outer(peak, frequencies))
    at_steepest = sign[:, None] * np.exp(2j * np.pi * np.outer(steepest, frequencies)) * 2j * np.pi * frequencies
    at_peak[:, 0] /= 2  # zero frequency has no mirror image

    def read(spectra: Complexes) -> Floats:
        return np.stack([(spectra * at_peak).real.sum(axis=-1), (spectra * at_steepest).real.sum(axis=-1)])

    with np.errstate(divide="ignore", invalid="ignore"):
        expected, recorded = read(modelled), read(windows.transform(windows.segments) * smoothing)
        expected_rise = expected[0] / expected[1]
        change = read(windows.retaper(-frequencies * whole) * smoothing) / expected
        constant = np.pi * expected_rise * (change[0] - change[1])
        gain = smoothing * np.abs(at_peak / expected[0, :, None] - at_steepest / expected[1, :, None])
        sd = expected_rise * np.sqrt((gain**2 * windows.noise).sum(axis=-1) / 2 * windows.oversampling)
        clear = (recorded > 0).all(axis=0) & (expected > 0).all(axis=0) & (constant > _LEAST_CONSTANT)
        # The record's start may cut a zero-phase pulse's rise. In a very shallow survey there are no better levels.
        clear &= windows.complete | (windows.complete.mean() < 0.5)
        rise = np.where(clear, recorded[0] / recorded[1], np.nan)
        excess = expected_rise * np.log(rise / expected_rise)
    found = pd.DataFrame({"rise_time": rise, "rise_time_sd": sd, "constant": constant, "excess": excess})
    return wave.table().join(found)


def _first_lobe(pulses: Pulses, modelled: Complexes) -> tuple[Floats, Floats, Floats]:
    """When the first strong lobe peaks and when it rises fastest, s into the segment; and that lobe's sign."""
    windows = pulses.windows
    count = windows.segments.shape[-1]
    highest = windows.frequencies[pulses.weights.any(axis=0)].max()
    finer = int(np.ceil(_SAMPLES_PER_CYCLE * highest * windows.dt))
    fine = scipy.fft.irfft(modelled, finer * count) * np.repeat(windows.taper > 0, finer, axis=-1)
    # All levels take the lobe that comes first at most of them, allowing for reversed geophones.
    polarity = np.where(np.cos(pulses.phase - np.angle(np.exp(2j * pulses.phase).sum()) / 2) < 0, -1.0, 1.0)
    rows, index = np.arange(len(fine)), np.arange(fine.shape[-1])
    leading = (np.abs(fine) >= _LEADING_LOBE * np.abs(fine).max(axis=-1, keepdims=True)).argmax(axis=-1)
    sign = polarity * (1 if np.sign(fine[rows, leading] * polarity)[pulses.usable].sum() >= 0 else -1)
    fine = fine * sign[:, None]

    slope = np.gradient(fine, axis=-1)
    strong = fine >= _STRONG_LOBE * fine.max(axis=-1, keepdims=True)
    peak = (strong & (np.roll(fine, -1, axis=-1) <= fine)).argmax(axis=-1)
    foot = np.where((slope <= 0) & (index < peak[:, None] - 1), index, 0).max(axis=-1)
    steepest = np.where((index >= foot[:, None]) & (index <= peak[:, None]), slope, -np.inf).argmax(axis=-1)
    return vertex(fine, peak) * windows.dt / finer, vertex(slope, steepest) * windows.dt / finer, sign
