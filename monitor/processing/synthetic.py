"""The normal-incidence response of the logs, in two-way time, with and without multiples."""

import numpy as np
import pandas as pd
import scipy

from monitor.arrays import Complexes, Floats
from monitor.errors import NotPossible
from monitor.processing.layer_properties import assumed_density
from monitor.processing.shifts import tukey
from monitor.processing.tie import resample
from monitor.processing.time_depth import TimeDepth
from monitor.processing.wavelets import Corners, convolve, ormsby, wavelet_times

_LAYERS_PER_SAMPLE = 4  # beds thinner than a sample still scatter, and must not alias
_LONGEST_GAP = 5.0  # m; across a longer one the curve is not called logged
_REFLECTION_DURATION = 0.06  # s
_FAINTEST = 0.005  # reflection coefficient that can be recognised
_WRAPPED = 1e-3  # what is left of a reverberation that outlasts the transform


def log_response(logs: pd.DataFrame, curve: TimeDepth, dt: float) -> pd.DataFrame:
    """A row for each multiple of `dt` within the sonic log: its rock, and its impulse responses.

    `reflectivity` holds the primaries alone, with no transmission loss. `response` holds every internal multiple and
    loss too. Both are positive where impedance rises. Gaps are bridged in a straight line, which reflects next to
    nothing, and `logged` is false there. Where density alone is missing it follows the sonic by Gardner's rule, scaled
    to meet the density log, and `density_logged` is false.
    """
    sonic = logs.dropna(subset=["depth", "vp"]).sort_values("depth")
    depth, vp, measured = (sonic[name].to_numpy(float, na_value=np.nan) for name in ("depth", "vp", "density"))
    time = curve.time_at(depth)
    if len(depth) < 2 or time[-1] - time[0] < 4 * dt:
        raise NotPossible("the logs have no sonic curve, or one too short to make a seismic trace")
    gardner, known = assumed_density(vp), np.isfinite(measured)
    density = gardner * np.interp(depth, depth[known], (measured / gardner)[known]) if known.any() else gardner

    samples = dt * np.arange(np.ceil(time[0] / dt), np.floor(time[-1] / dt) + 1)
    step = dt / _LAYERS_PER_SAMPLE
    edges = samples[0] + step * np.arange(-1, (len(samples) - 1) * _LAYERS_PER_SAMPLE + 2)
    coefficients = np.tanh(np.diff(_means(np.log(vp * density), time, edges)) / 2)
    primaries, everything = impulse_responses(coefficients, _LAYERS_PER_SAMPLE)

    cells, depths = np.r_[samples - dt / 2, samples[-1] + dt / 2], curve.depth_at(samples)
    return pd.DataFrame(
        {
            "time": samples,
            "depth": depths,
            "vp": _means(vp, time, cells),
            "density": _means(density, time, cells),
            "logged": _covered(depths, depth),
            "density_logged": _covered(depths, depth[known]),
            "reflectivity": primaries,
            "response": everything,
        }
    )


def expected_reflection(logs: pd.DataFrame, curve: TimeDepth, depth: float, band: Corners, dt: float) -> Floats | None:
    """The tapered synthetic, multiples and all, centred on a depth's time; None unless the logs cross that depth.

    The strongest peak of a stack of thin beds may lie anywhere in it. This is what finds its top.
    """
    times = curve.time_at(depth) + wavelet_times(_REFLECTION_DURATION, dt)
    near = logs[logs["depth"].between(*curve.depth_at(times[[0, -1]] + [-0.1, 0.1]))]
    try:
        table = log_response(near, curve, dt)
    except NotPossible:
        return None
    synthetic = convolve(table["response"].to_numpy(), ormsby(wavelet_times(0.3, dt), band))
    trace = resample(table["time"].to_numpy(), np.where(table["logged"], synthetic, np.nan), times)
    crossed = np.isfinite(trace[np.abs(times - times.mean()) < 0.01]).all() and np.nanmax(np.abs(trace)) > _FAINTEST
    return np.nan_to_num(trace) * tukey(len(times), 0.5) if crossed else None


def impulse_responses(coefficients: Floats, per_sample: int = 1) -> tuple[Floats, Floats]:
    """The primaries and the full response of interfaces equally spaced in time, `per_sample` of them to a sample.

    From the bottom up, R = (r + R z) / (1 + r R z), where z is the delay through a layer and back.

    >>> impulse_responses(np.array([0.5, 0.5, 0.0]))[1].round(4)
    array([ 0.5   ,  0.375 , -0.0938])
    """
    count = (len(coefficients) - 1) // per_sample + 1
    length = scipy.fft.next_fast_len(4 * count, real=True)
    # A little damping keeps late multiples from wrapping around; it is taken out again below.
    decay = np.log(_WRAPPED) / length
    z = np.exp((decay - 2j * np.pi * scipy.fft.rfftfreq(length)) / per_sample)
    primaries: Complexes = np.zeros_like(z)
    full: Complexes = np.zeros_like(z)
    for coefficient in coefficients[::-1]:
        below = full * z
        primaries, full = coefficient + primaries * z, (coefficient + below) / (1 + coefficient * below)
    first, second = scipy.fft.irfft([primaries, full], length)[:, :count] * np.exp(-decay * np.arange(count))
    return first, second


def _means(values: Floats, time: Floats, edges: Floats) -> Floats:
    """The mean of a curve between each edge and the next; beyond its ends it keeps its last value."""
    nodes = np.union1d(time, edges)
    curve = np.interp(nodes, time, values)
    integral = np.r_[0.0, np.cumsum(np.diff(nodes) * (curve[1:] + curve[:-1]) / 2)]
    return np.diff(np.interp(edges, nodes, integral)) / np.diff(edges)


def _covered(wanted: Floats, logged: Floats) -> np.ndarray:
    padded = np.r_[-np.inf, logged, np.inf]
    below = np.searchsorted(padded, wanted)
    return np.asarray(padded[below] - padded[below - 1] <= _LONGEST_GAP)
