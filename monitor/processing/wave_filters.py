"""The classic filters that keep what is flat in a gather [level, time] that is aligned on its first breaks."""

import numpy as np
import scipy

from monitor.arrays import Floats, Traces


def median_filter(flat: Traces, levels: int) -> Traces:
    """The median of the nearest levels. At either end of the array the window stops, and does not shrink.

    >>> median_filter(np.array([[1.0], [9.0], [1.0], [1.0]]), 3).ravel()
    array([1., 1., 1., 1.])
    """
    levels = min(levels, len(flat))
    if levels == len(flat):
        return np.broadcast_to(np.median(flat, axis=0), flat.shape)
    centres = np.arange(len(flat)).clip(levels // 2, len(flat) - 1 - (levels - 1) // 2)
    return scipy.ndimage.median_filter(flat, size=(levels, 1))[centres]


def karhunen_loeve_filter(flat: Traces, levels: int, rank: int = 1) -> Traces:
    """Each level's part in the `rank` strongest eigenimages of the levels around it."""
    levels = min(levels, len(flat))
    kept = np.empty_like(flat)
    for level in range(len(flat)):
        first = min(max(level - levels // 2, 0), len(flat) - levels)
        window = flat[first : first + levels]
        strongest = np.linalg.eigh(window.astype(float) @ window.T)[1][:, -rank:]
        kept[level] = strongest @ strongest[level - first] @ window
    return kept


def fk_filter(flat: Traces, dt: float, upgoing_lead: Floats, levels: int) -> Traces:
    """Pass the wavenumbers that lie nearer the flat events than the upgoing ones, aliased or not.

    `upgoing_lead` [level] is how much earlier, s, an upgoing event comes in the flat gather than at the first level.
    The levels are resampled at equal steps of it, which makes such events straight whatever the spacing and velocity.
    The pass band is never narrower than `levels` levels can resolve.
    """
    steps = np.maximum(np.diff(upgoing_lead), 0)
    step = max(float(np.median(steps)), float(steps.mean()) / 4, dt / 100)
    position = np.concatenate([[0], np.cumsum(np.maximum(steps / step, 0.01))])
    regular = _interpolate(flat, position, np.arange(np.ceil(position[-1]) + 1))
    ends = [np.broadcast_to(end.mean(axis=0), (levels, flat.shape[1])) for end in (regular[:levels], regular[-levels:])]
    padded = np.concatenate([ends[0], regular, ends[1]])

    wavenumber = scipy.fft.fftfreq(len(padded))[:, None]  # cycles per step
    to_upgoing = np.abs((step * scipy.fft.rfftfreq(flat.shape[1], dt) + 0.5) % 1 - 0.5)
    edge = np.clip(0.75 * to_upgoing, 0.5 / levels, 2 / levels)
    passed = np.cos(np.pi / 2 * np.clip(1.5 * np.abs(wavenumber) / edge - 0.5, 0, 1)) ** 2
    filtered = scipy.fft.irfft2(scipy.fft.rfft2(padded) * passed, padded.shape)[levels:-levels]
    return _interpolate(filtered, np.arange(len(filtered), dtype=float), position).astype(flat.dtype)


def _interpolate(traces: Traces, known: Floats, wanted: Floats) -> Traces:
    place = np.interp(wanted, known, np.arange(len(known)))
    above = np.minimum(place.astype(int), len(known) - 2)
    return traces[above] + (place - above)[:, None] * (traces[above + 1] - traces[above])
