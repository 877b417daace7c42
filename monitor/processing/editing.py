"""Mend what can be mended in raw traces, and blank what cannot."""

from dataclasses import replace
from typing import Any

import numpy as np
import scipy
from numpy.typing import NDArray

from monitor.arrays import Flags, Floats, Traces
from monitor.gather import Gather
from monitor.processing.hum import MAINS, find_hum, fit_hum

_FLAG_FIELDS = [("shot", "i8"), ("depth", "f8"), ("component", "U3"), ("flag", "U7"), ("size", "f8")]
_LONGEST_GAP = 2  # samples that interpolation can bridge
_SPIKE = 10.0  # times larger than the rest of its trace, and than the gather's median trace
_ABSURD = 1e17  # its square would overflow
_BLOCKS = 20  # a trace's noise is that of the quietest of so many parts
_NEIGHBOURS = 11  # levels whose noise is compared
_SUSPECTS = 12
_NEGLIGIBLE = 3e-4  # noise below this share of a trace's peak harms nothing, however quiet the neighbours
_FAINTEST = 1e-4  # a trace below this share of its neighbours' size is disconnected


def edit_gather(
    gather: Gather, mains: tuple[float, ...] = MAINS, noise_limit: float = 8.0
) -> tuple[Gather, NDArray[Any]]:
    """Bridge gaps, subtract offsets and hum, and blank dead traces and those `noise_limit` times noisier than the rest.

    Returns the gather and a record for each finding. Clipped traces are only flagged: their times are still good.
    """
    shape = gather.samples.shape
    traces = np.array(gather.samples, np.float32).reshape(-1, shape[-1])
    sizes = {"gaps": np.zeros(len(traces)), "nan": np.zeros(len(traces))}
    highest, lowest = traces.max(axis=1), traces.min(axis=1)
    peak = np.maximum(highest, -lowest)
    for row in np.flatnonzero(~(peak <= min(_SPIKE * float(np.median(np.nan_to_num(peak, posinf=0))), _ABSURD))):
        trace = traces[row]
        trace[_wild_samples(trace)] = np.nan
        if missing := np.count_nonzero(np.isnan(trace)):
            sizes["gaps" if bridge_gaps(trace) else "nan"][row] = missing
            highest[row], lowest[row] = trace.max(), trace.min()
    swing = (highest.astype(float) - lowest) / 2
    dead = swing <= _FAINTEST * _of_neighbours(swing, shape) if shape[1] == 1 else swing == 0
    traces[dead] = 0
    sizes["dead"] = 1.0 * (dead & (sizes["nan"] == 0))
    sizes["clipped"] = clipped_samples(traces, highest, lowest) * ~dead

    offset, noise = _quietest(traces)
    shifted = np.flatnonzero(np.abs(offset) > 2 * noise + _NEGLIGIBLE * swing)
    for row in shifted:
        traces[row] -= np.median(traces[row])
    usual = _of_neighbours(noise, shape)
    # Hum raises a trace's quietest part, so the search for it needs only the traces where that is loudest.
    suspects = np.union1d(*(np.argsort(-noise / (scale + 1e-300))[:_SUSPECTS] for scale in (usual, swing)))
    if frequency := find_hum(traces[suspects], gather.dt, mains):
        hum = fit_hum(traces, gather.dt, frequency)
        traces -= hum
        sizes["hum"], noise = np.sqrt(np.mean(hum.astype(float) ** 2, axis=1)), _quietest(traces)[1]
        usual = _of_neighbours(noise, shape)
    loudness = noise / np.maximum(usual, _NEGLIGIBLE * swing / noise_limit + 1e-300)
    sizes["noisy"] = np.where((loudness > noise_limit) & _stands_little_above(noise, swing, shape), loudness, 0)
    traces[sizes["noisy"] > 0] = 0

    kind, trace = np.nonzero(table := np.array(list(sizes.values())))
    flags, levels = np.zeros(len(trace), _FLAG_FIELDS), gather.levels[trace // shape[1]]
    flags["shot"], flags["depth"], flags["size"] = levels["shot"], levels["depth"], table[kind, trace]
    flags["component"], flags["flag"] = np.array(gather.components)[trace % shape[1]], np.array(list(sizes))[kind]
    return replace(gather, samples=traces.reshape(shape)), flags


def bridge_gaps(trace: Traces) -> bool:
    """Fill samples that are not numbers, in place. Where that cannot be done, blank the trace and return False."""
    known = np.flatnonzero(np.isfinite(trace))
    if len(known) < max(len(trace) / 2, 4) or np.diff(known).max() > _LONGEST_GAP + 1:
        trace[:] = 0
        return False
    missing = np.flatnonzero(~np.isfinite(trace))
    trace[missing] = np.nan_to_num(scipy.interpolate.CubicSpline(known, trace[known], extrapolate=False)(missing))
    return True


def _wild_samples(trace: Traces) -> Flags:
    """Those that no recorder gives, and spikes: a few lone samples far above all the rest of the trace."""
    size = np.nan_to_num(np.abs(trace), posinf=_ABSURD)
    rest = scipy.ndimage.median_filter(size, 3).max()
    return np.asarray(size >= (min(_SPIKE * float(rest), _ABSURD) if rest else _ABSURD))


def clipped_samples(traces: Traces, highest: Floats, lowest: Floats) -> Floats:
    """How many samples of each trace lie on a flat top at its largest amplitude; 0 if too few to be sure."""
    peak = np.maximum(highest, -lowest)
    at_limit = np.abs(traces) == peak[:, None]
    counts = np.bincount(np.flatnonzero(at_limit) // traces.shape[1], minlength=len(traces)).astype(float)
    for row in np.flatnonzero(counts >= 3):
        edges = np.flatnonzero(np.diff(at_limit[row]))
        # Rounding to whole counts also flattens a peak, but then the trace comes down by the smallest of steps.
        steps = np.abs(np.diff(traces[row]))
        rounded = len(edges) == 0 or steps[edges].max() <= 2 * steps[steps > 0].min()
        counts[row] *= (at_limit[row, 1:] & at_limit[row, :-1]).any() and not rounded
    return np.where(counts >= 3, counts, 0)


def _quietest(traces: Traces) -> tuple[Floats, Floats]:
    """The mean and the standard deviation of each trace's quietest part, muted parts aside."""
    width = max(traces.shape[1] // _BLOCKS, min(traces.shape[1], 8))
    blocks = traces[:, : traces.shape[1] // width * width].reshape(len(traces), -1, width)
    mean = blocks @ np.full(width, 1 / width, np.float32)
    centred = blocks - mean[..., None]
    spread = np.sqrt(np.einsum("tbn,tbn->tb", centred, centred) / width)
    quiet = np.where(spread > 0, spread, np.inf).argmin(axis=1)
    rows = np.arange(len(traces))
    return mean[rows, quiet], spread[rows, quiet].astype(float)


def _of_neighbours(values: Floats, shape: tuple[int, ...]) -> Floats:
    """For each trace, the median value among the live traces of its component at nearby levels."""
    table = values.reshape(shape[:2])
    typical = np.zeros(shape[:2])
    for component, column in enumerate(table.T):
        if (live := column > 0).any():
            size = min(_NEIGHBOURS, (live.sum() - 1) // 2 * 2 + 1)
            typical[live, component] = scipy.ndimage.median_filter(column[live], size, mode="mirror")
    return typical.ravel()


def _stands_little_above(noise: Floats, swing: Floats, shape: tuple[int, ...]) -> Flags:
    """Tells a noisy trace from one that is merely recorded with more gain, or lies much nearer the source."""
    share = noise / np.maximum(np.repeat(swing.reshape(shape[:2]).max(axis=1), shape[1]), 1e-300)
    return np.asarray(share > 3 * _of_neighbours(share, shape)) | (share > 0.1)
