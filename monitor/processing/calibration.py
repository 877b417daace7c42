"""Bring a VSP-CDP image to the times and amplitudes of a surface-seismic volume (Ahmadi 2016, section 2.4)."""

from dataclasses import dataclass, replace

import numpy as np
import scipy

from monitor.arrays import Floats, Traces
from monitor.errors import NotPossible
from monitor.processing.image import Image
from monitor.processing.tie import advance, common_band, correlation, local_shifts, rotate_phase, shift_and_phase

_MOST_TRACES = 400  # the best-lit bins are enough to measure on


@dataclass(frozen=True)
class Calibration:
    """One for the whole image, found on the baseline and applied to every survey, so that it makes no change."""

    shift: Floats  # s by which the image is later, at each of the volume's times
    gain: Floats
    phase: float  # degrees by which the image is rotated against the volume
    correlation_before: float
    correlation_after: float

    def apply(self, image: Image) -> Image:
        source = np.rint(np.arange(len(self.shift)) + self.shift / image.dt).astype(int).clip(0, len(self.shift) - 1)
        moved = advance(rotate_phase(image.amplitude, -self.phase), self.shift, image.dt)
        amplitude = (moved * self.gain * (image.amplitude[:, source] != 0)).astype(np.float32)
        return replace(image, amplitude=amplitude, fold=image.fold[:, source])


def calibrate(image: Image, surface: Traces, largest_shift: float, window: float) -> Calibration:
    """Compare the image with the volume's traces [bin, time] in the same bins; a bin that it lacks holds zeros.

    The shift and the gain vary smoothly with time, over `window` s.
    """
    shared = (image.amplitude != 0) & (surface != 0)
    best = np.argsort(-(image.fold * shared).sum(axis=1), kind="stable")[:_MOST_TRACES]
    if not shared[best].any():
        raise NotPossible("the surface-seismic volume has no live trace where the VSP has an image")
    own, other = (traces[best].astype(float) * shared[best] for traces in (image.amplitude, surface))
    reference, matched = common_band(other, own, image.dt)
    bulk, phase = shift_and_phase(reference, matched, image.dt, largest_shift)
    matched = rotate_phase(matched, -phase)
    shift = local_shifts(reference, matched, image.dt, window, bulk)

    moved = advance(rotate_phase(own, -phase), shift, image.dt) * shared[best]
    wanted, held = (scipy.ndimage.gaussian_filter1d((t**2).sum(axis=0), window / image.dt) for t in (other, moved))
    slight = 1e-3  # of the mean power; where nothing is lit, the gain tends to the overall one
    gain = np.sqrt((wanted + slight * wanted.mean()) / (held + slight * held.mean()))
    return Calibration(shift, gain, phase, correlation(own, other), correlation(moved * gain, other))
