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
_SUSPECTS = 12  # traces searched for hum, by each of two rankings
_NEGLIGIBLE = 3e-4  # noise below this share of a trace's peak harms nothing, however quiet the neighbours
_HISS = 8.0  # noise alone swings less than so many times the RMS of its quietest part
_TINY = 1e-300


def edit_gather(
    gather: Gather, mains: tuple[float, ...] = MAINS, noise_limit: float = 8.0
) -> tuple[Gather, NDArray[Any]]:
    """Bridge gaps, subtract offsets and hum, and blank dead traces and those `noise_limit` times noisier than the rest.

    Returns the gather and a record for each finding. Clipped traces are only flagged: their times are still good.
    """
    shape = gather.samples.shape
    traces = np.array(gather.samples, np.float32).reshape(-1, shape[-1])
    sizes = _mend_samples(traces)
    highest, lowest = traces.max(axis=1), traces.min(axis=1)
    swing = (highest.astype(float) - lowest) / 2
    sizes["clipped"] = _clipped_samples(traces, np.maximum(highest, -lowest))

    offset, noise = _quietest(traces)
    for row in np.flatnonzero(np.abs(offset) > 2 * noise + _NEGLIGIBLE * swing):
        traces[row] -= np.median(traces[row])
    usual = _of_neighbours(noise, shape[1])
    # Hum raises a trace's quietest part, so the search for it needs only the traces where that is loudest.
    suspects = np.union1d(*(np.argsort(-noise / (scale + _TINY))[:_SUSPECTS] for scale in (usual, swing)))
    if frequency := find_hum(traces[suspects], gather.dt, mains):
        hum = fit_hum(traces, gather.dt, frequency)
        traces -= hum
        sizes["hum"], noise = np.sqrt(np.einsum("tn,tn->t", hum, hum) / shape[-1]), _quietest(traces)[1]
        usual, swing = _of_neighbours(noise, shape[1]), np.ptp(traces, axis=1).astype(float) / 2

    sizes["dead"] = 1.0 * (_dead(swing, noise, shape[1]) & (sizes["nan"] == 0))
    loudness = noise / np.maximum(usual, _NEGLIGIBLE * swing / noise_limit + _TINY)
    sizes["noisy"] = loudness * ((loudness > noise_limit) & _swamped(swing, noise, shape[1]))
    traces[(sizes["dead"] > 0) | (sizes["noisy"] > 0)] = 0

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


def _mend_samples(traces: Traces) -> dict[str, Floats]:
    """Bridge, in place, samples that are not numbers and lone spikes. Returns the counts of `gaps` and of `nan`."""
    counts: dict[str, Floats] = {"gaps": np.zeros(len(traces)), "nan": np.zeros(len(traces))}
    peak = np.maximum(traces.max(axis=1), -traces.min(axis=1))
    ordinary = min(_SPIKE * float(np.median(np.nan_to_num(peak, posinf=0))), _ABSURD)
    for row in np.flatnonzero(~(peak <= ordinary)):
        size = np.nan_to_num(np.abs(traces[row]), posinf=_ABSURD)
        rest = float(scipy.ndimage.median_filter(size, 3).max())
        traces[row, size >= (min(_SPIKE * rest, _ABSURD) or _ABSURD)] = np.nan
        if missing := np.count_nonzero(np.isnan(traces[row])):
            counts["gaps" if bridge_gaps(traces[row]) else "nan"][row] = missing
    return counts


def _clipped_samples(traces: Traces, peak: Floats) -> Floats:
    """How many samples of each trace lie on a flat top at its `peak` amplitude; 0 if too few to be sure."""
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


def _of_neighbours(values: Floats, components: int) -> Floats:
    """For each trace, the median value among the live traces of its component at nearby levels."""
    typical = np.zeros(len(values))
    for component in range(components):
        live = component + components * np.flatnonzero(values[component::components])
        if len(live):
            size = min(_NEIGHBOURS, (len(live) - 1) // 2 * 2 + 1)
            typical[live] = scipy.ndimage.median_filter(values[live], size, mode="mirror")
    return typical


def _dead(swing: Floats, noise: Floats, components: int) -> Flags:
    """Constant traces, and axial ones that hold only hiss. A sound horizontal geophone may well hear nothing."""
    dead, axial = swing == 0, slice(None, None, components)
    dead[axial] |= (swing[axial] < _HISS * noise[axial]) & (swing[axial] < _of_neighbours(swing[axial], 1) / 10)
    return np.asarray(dead)


def _swamped(swing: Floats, noise: Floats, components: int) -> Flags:
    """Where noise is high against the level's own signal, as it is not on a trace that merely has more gain."""
    share = noise / (np.repeat(swing.reshape(-1, components).max(axis=1), components) + _TINY)
    return np.asarray((share > 3 * _of_neighbours(share, components)) | (share > 1 / _HISS))
