"""Downgoing from upgoing waves in one gather, at recorded time and amplitude.

Every method estimates the downgoing waves and subtracts them, so the upgoing field is not smeared along the well.
"""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import scipy

from monitor.arrays import Complexes, Flags, Traces
from monitor.errors import NotPossible
from monitor.gather import Gather
from monitor.physics.rays import LayerModel
from monitor.processing.direct_wave import DirectWave, measure_direct_wave
from monitor.processing.moveouts import CONVERTED_DAMPING, Moveouts, uniform_model, well_axis
from monitor.processing.shifts import delay_phases
from monitor.processing.tube_waves import find_tube_waves
from monitor.processing.upgoing_modes import split_modes
from monitor.processing.wave_filters import fk_filter, karhunen_loeve_filter, median_filter
from monitor.processing.wave_fit import Neighbourhood, Wave, fit_waves, recorded

Method = Literal["least_squares", "median", "fk", "karhunen_loeve"]

USUAL_LEVELS: dict[Method, int] = {"least_squares": 7, "median": 13, "fk": 9, "karhunen_loeve": 9}
LEAST_LEVELS = 3
TOO_FEW_LEVELS = f"waves are told apart by their moveout, which takes picks on at least {LEAST_LEVELS} live levels"
_BELOW_THE_ARRAY = 1.02  # where reflections are taken to come from, if no target lies deeper
_PADDING = 0.15  # s after the record, so that no wave wraps around between neighbouring levels
_TUBE_APERTURES = 5  # a tube wave keeps its shape over this many times the levels that a body wave does
_TUBE_PASSES = 3
_TUBE_BAND = 0.4  # the lowest part of the direct wave's band, in which tube waves are sought


@dataclass(frozen=True)
class Wavefields:
    """Gathers with a row for every level, which is zero where the level cannot give that wave."""

    downgoing: Gather
    upgoing: Gather
    upgoing_sv: Gather | None  # None without horizontal components
    tube_velocity: float  # m/s of the tube wave that was removed, or NaN


def separate(
    gather: Gather,
    model: LayerModel | None,
    target: float | None = None,
    method: Method = "least_squares",
    levels: int | None = None,
    tube_waves: bool = True,
) -> Wavefields:
    """Separate an oriented gather (Z, R and T, or one component) that has its first breaks.

    `target` is the depth, m, of the reflector whose moveout the upgoing waves are expected to have. Without a
    `model`, rays are straight.
    """
    sensors = [name for name in gather.components if name != "T"]
    planar = replace(gather, samples=gather.samples[:, : len(sensors)], components=tuple(sensors))
    rows = planar.live.any(axis=1)
    if np.isfinite(gather.levels["first_break"][rows]).sum() < LEAST_LEVELS:
        raise NotPossible(TOO_FEW_LEVELS)
    used = planar if rows.all() else planar.take(rows)
    deepest = max(gather.levels["depth"].max(), gather.levels["source_z"].max())
    target = max(target or 0.0, _BELOW_THE_ARRAY * deepest, deepest + 1)
    model = model or uniform_model(used.levels)
    moveouts = Moveouts.trace(used, model, target)
    direct = measure_direct_wave(used, moveouts, levels or USUAL_LEVELS[method])

    count = gather.samples.shape[-1]
    length = scipy.fft.next_fast_len(count + round(_PADDING / gather.dt), real=True)
    step, waves = 1 / (length * gather.dt), direct.waves(moveouts)
    spectra = scipy.fft.rfft(used.samples, length)[..., : int(direct.highest_frequency / step) + 1]
    fitted = fit_waves(spectra, step, waves, direct.weights, direct.around)
    tubes = _tube_slownesses(used, spectra, step, waves, fitted, direct) if tube_waves else []
    if tubes:
        spectra, fitted = _without_tube_waves(used, spectra, step, waves, tubes, direct)
    dead = ~used.live
    if dead.any():  # a level's other component can then still be rotated
        spectra[dead] = recorded(waves, fitted)[dead]

    # The downgoing P wave is measured along its own motion, with the sign that the ray gives it.
    along = np.linalg.norm(direct.motion, axis=1) * np.sign((direct.motion * moveouts.direct.motion).sum(axis=1))
    along = along if len(sensors) > 1 else direct.motion[:, 0]
    if method == "least_squares":
        unwanted = [0, 2] if len(sensors) > 1 else [0, 2, 3]
        up = scipy.fft.irfft(spectra - recorded([waves[i] for i in unwanted], fitted[unwanted]), length)[..., :count]
        down = scipy.fft.irfft(fitted[0] * along[:, None].astype(np.float32), length)[:, :count]
    else:
        total = scipy.fft.irfft(spectra, length)[..., :count]
        flat = _filter_along_picks(total, gather.dt, direct, waves[1], method)
        up = total - flat
        down = np.einsum("lct,lc->lt", flat, direct.motion / np.where(along == 0, np.inf, along)[:, None])

    sv = None
    if len(sensors) > 1:
        static = float(np.median(direct.arrival - moveouts.direct.delay))
        p, shear = split_modes(replace(used, samples=up), model, moveouts.fans, static)
        sv = gather.with_components(SV=_at_all_levels(shear, rows, used.live[:, 1]))
    else:
        p = up[:, 0]
    strongest = used.live[np.arange(len(down)), np.abs(direct.motion).argmax(axis=1)]
    return Wavefields(
        gather.with_components(P=_at_all_levels(down, rows, strongest)),
        gather.with_components(P=_at_all_levels(p, rows, used.live[:, 0])),
        sv,
        1 / abs(tubes[0]) if tubes else np.nan,
    )


def empty_wavefields(gather: Gather) -> Wavefields:
    """What stands in for a gather that cannot be separated, so that every level keeps its row."""
    zeros = np.zeros_like(gather.samples[:, 0])
    sv = gather.with_components(SV=zeros) if "R" in gather.components else None
    return Wavefields(gather.with_components(P=zeros), gather.with_components(P=zeros), sv, np.nan)


def _along_the_well(gather: Gather) -> Traces:
    """What each trace [level, component] records of a unit motion along the well."""
    return np.column_stack(well_axis(gather.levels)[::-1]) if "R" in gather.components else np.ones(gather.live.shape)


def _tube_slownesses(
    gather: Gather, spectra: Complexes, step: float, waves: list[Wave], fitted: Complexes, direct: DirectWave
) -> list[float]:
    low = slice(int(_TUBE_BAND * spectra.shape[-1]) + 1)
    misfit = spectra[..., low] - recorded(waves, fitted[..., low])
    size = np.abs(fitted[0, :, low]).max(axis=1, keepdims=True)
    weights = _along_the_well(gather) * np.sqrt(direct.weights) / np.where(size > 0, size, np.inf)
    return find_tube_waves(np.einsum("lcf,lc->lf", misfit, weights.astype(np.complex64)), step, gather.levels["md"])


def _without_tube_waves(
    gather: Gather, spectra: Complexes, step: float, waves: list[Wave], slownesses: list[float], direct: DirectWave
) -> tuple[Complexes, Complexes]:
    """Fit the tube waves over many levels and the body waves over few, by turns; return the rest and its fit."""
    md, motion = gather.levels["md"], _along_the_well(gather) * direct.coupling[:, None]
    tubes = [Wave(slowness * md, motion, CONVERTED_DAMPING / _TUBE_APERTURES) for slowness in slownesses]
    wide = Neighbourhood.of_levels(md, _TUBE_APERTURES * direct.aperture)
    rest, misfit = spectra, spectra
    for _ in range(_TUBE_PASSES):
        rest = rest - recorded(tubes, fit_waves(misfit, step, [*tubes, *waves], direct.weights, wide)[: len(tubes)])
        fitted = fit_waves(rest, step, waves, direct.weights, direct.around)
        misfit = rest - recorded(waves, fitted)
    return rest, fitted


def _filter_along_picks(total: Traces, dt: float, direct: DirectWave, upgoing: Wave, method: Method) -> Traces:
    """The downgoing part of each component [level, component, time], by one of the classic filters."""
    lag = direct.arrival - direct.arrival.max()
    length = scipy.fft.next_fast_len(total.shape[-1] + round((_PADDING - lag.min()) / dt), real=True)
    phases = delay_phases(-lag, 1 / (length * dt), length // 2 + 1)[:, None]
    # Levels are evened out first, or the filters would take coupling and spreading for upgoing waves.
    size = np.sqrt((total**2).sum(axis=(1, 2)))
    trend = scipy.ndimage.median_filter(size / np.abs(direct.coupling), direct.aperture, mode="nearest")
    gain = (trend * np.copysign(np.maximum(np.linalg.norm(direct.motion, axis=1), 0.05), direct.coupling))[
        :, None, None
    ]
    flat = scipy.fft.irfft(scipy.fft.rfft(total / gain, length) * phases, length)
    for component in flat.transpose(1, 0, 2):
        if method == "median":
            component[:] = median_filter(component, direct.aperture)
        elif method == "karhunen_loeve":
            component[:] = karhunen_loeve_filter(component, direct.aperture)
        else:
            component[:] = fk_filter(component, dt, direct.arrival - upgoing.delay, direct.aperture)
    return scipy.fft.irfft(scipy.fft.rfft(flat) * phases.conj(), length)[..., : total.shape[-1]] * gain


def _at_all_levels(traces: Traces, rows: Flags, usable: Flags) -> Traces:
    traces[~usable] = 0
    if rows.all():
        return traces
    placed = np.zeros((len(rows), traces.shape[-1]), np.float32)
    placed[rows] = traces
    return placed
