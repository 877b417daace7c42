"""Tube waves: slow, low in frequency, moving along the well, and of one speed from end to end of its fluid column."""

from dataclasses import replace

import numpy as np
import scipy

from monitor.arrays import Complexes, Floats
from monitor.gather import Gather
from monitor.processing.body_waves import DOWN_P, BodyWaves
from monitor.processing.moveouts import Moveouts, well_axis
from monitor.processing.shifts import delay_phases
from monitor.processing.wave_fit import Neighbourhood, Wave, fit_waves, recorded

SPEEDS = (950.0, 1650.0)  # m/s, from an open hole in soft rock to steel casing full of brine
_LEAST_LEVELS = 12  # with fewer, any slow event lines up with some speed
_BAND = 0.4  # the lowest part of the direct wave's band, in which tube waves are sought
_FREQUENCIES, _TRIALS = 20, 96
_STANDS_OUT = 8.0  # power of the best slant stack over that of the median one
_LEAST_SHARE = 0.05  # of the power that no body wave explains
_MOST_ACROSS = 0.25  # power across the well over that along it; with more, the wave is an S wave
_APERTURES = 5  # a tube wave keeps its shape over this many times the levels that a body wave does
_DAMPING = 0.01
_PASSES = 4
_REFINEMENTS = np.linspace(0.98, 1.02, 21)


def find_tube_waves(body: BodyWaves) -> list[float]:
    """Slownesses along the well, s/m, of the downgoing (+) and upgoing (-) tube wave, if there are such.

    They are sought by slant stacks of what the body waves leave unexplained.
    """
    md, count = body.gather.levels["md"], int(_BAND * body.spectra.shape[-1])
    if len(md) < _LEAST_LEVELS or count < 2:
        return []
    along, across = _in_well_axes(body, body.without(*range(len(body.waves)), count=count))
    found = (_refined(rough, along, body) for rough in _slant_stack_peaks(along, body.step, md))
    return [s for s in found if _stacked_power(s, across, body) < _MOST_ACROSS * _stacked_power(s, along, body)]


def remove_tube_waves(body: BodyWaves, slownesses: list[float], moveouts: Moveouts) -> tuple[BodyWaves, float]:
    """The body waves alone, and the first tube wave's speed. Each is fitted by turns, the latter over more levels."""
    gather, whole, aperture = body.gather, body.spectra, body.direct.aperture
    md, wide = gather.levels["md"], Neighbourhood.of_levels(gather.levels["md"], _APERTURES * aperture)
    for turn in range(_PASSES):
        # At first the body waves' fit holds much of the tube waves, so it is not yet taken out.
        spectra = whole
        if turn:
            count = min(whole.shape[-1], body.fitted.shape[-1])
            spectra = whole[..., :count] - recorded(body.waves, body.fitted[..., :count])
            slownesses = [_refined(slowness, _in_well_axes(body, spectra)[0], body) for slowness in slownesses]
        motion = _along_the_well(gather) * body.direct.coupling[:, None]
        tubes = [Wave(slowness * md, motion, _DAMPING) for slowness in slownesses]
        fitted = fit_waves(spectra, body.step, [*tubes, *body.waves], body.direct.weights, wide)[: len(tubes)]
        samples = (gather.samples - body.in_time(recorded(tubes, fitted))) * gather.live[..., None]
        body = BodyWaves.fit(replace(gather, samples=samples), moveouts, aperture)
    return body, 1 / abs(slownesses[0])


def _in_well_axes(body: BodyWaves, spectra: Complexes) -> tuple[Complexes, Complexes]:
    """Motion [level, frequency] along the well and across it, against the direct wave at each level."""
    size = np.abs(body.fitted[DOWN_P]).max(axis=1, keepdims=True)
    faint = np.finfo(np.float32).eps * np.abs(spectra).max()
    weights, axis = np.sqrt(body.direct.weights) / np.where(size > faint, size, np.inf), _along_the_well(body.gather)
    normal = axis[:, ::-1] * [1, -1] if axis.shape[1] > 1 else 0 * axis
    turned = np.matmul(
        (np.stack([axis, normal], axis=1) * weights[:, None]).astype(np.float32), spectra.view(np.float32)
    )
    return turned[:, 0].view(np.complex64), turned[:, 1].view(np.complex64)


def _along_the_well(gather: Gather) -> Floats:
    """What each trace [level, component] records of a unit motion along the well."""
    if "R" in gather.components:
        return np.column_stack(well_axis(gather.levels)[::-1])
    return np.ones((len(gather.levels), 1))


def _slant_stack_peaks(spectra: Complexes, step: float, md: Floats) -> list[float]:
    """Rough slownesses, from one transform of a grid that is fine against the shortest wave."""
    columns = np.unique(np.linspace(1, spectra.shape[1] - 1, _FREQUENCIES).astype(int))
    spacing = SPEEDS[0] / (spectra.shape[1] * step) / 5
    node = np.rint((md - md.min()) / spacing).astype(int)
    gridded = np.zeros((len(columns), scipy.fft.next_fast_len(3 * (int(node.max()) + 1))), np.complex64)
    starts = np.flatnonzero(np.diff(node, prepend=-1))
    gridded[:, node[starts]] = np.add.reduceat(spectra[:, columns], starts).T
    transform = scipy.fft.ifft(gridded, norm="forward", overwrite_x=True)

    slowness = np.outer([1, -1], np.linspace(1 / SPEEDS[1], 1 / SPEEDS[0], _TRIALS))
    wavenumbers = np.rint(slowness[..., None] * (columns * step * spacing * gridded.shape[1])).astype(int)
    power = (np.abs(transform[np.arange(len(columns)), wavenumbers]) ** 2).sum(axis=-1)
    most = len(md) * (np.abs(spectra[:, columns]) ** 2).sum()
    threshold = np.maximum(_STANDS_OUT * np.sort(power)[:, _TRIALS // 2], _LEAST_SHARE * most)
    return list(slowness[[0, 1], power.argmax(axis=1)][power.max(axis=1) > threshold])


def _refined(slowness: float, spectra: Complexes, body: BodyWaves) -> float:
    return float(max(slowness * _REFINEMENTS, key=lambda trial: _stacked_power(trial, spectra, body)))


def _stacked_power(slowness: float, spectra: Complexes, body: BodyWaves) -> float:
    phases = delay_phases(-slowness * body.gather.levels["md"], body.step, spectra.shape[1])
    return float((np.abs((spectra * phases).sum(axis=0)) ** 2).sum())
