"""Downgoing from upgoing waves in one gather, at recorded time and amplitude.

Every method estimates the downgoing waves and subtracts them, so the upgoing field is not smeared along the well.
"""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import scipy

from monitor.arrays import Flags, Integers, Traces
from monitor.errors import NotPossible
from monitor.gather import Gather
from monitor.physics.rays import LayerModel
from monitor.processing.body_waves import DOWN_P, DOWN_SV, PADDING, UP_P, UP_SV, BodyWaves
from monitor.processing.moveouts import Moveouts, uniform_model
from monitor.processing.shifts import delay_phases
from monitor.processing.tube_waves import find_tube_waves, remove_tube_waves
from monitor.processing.upgoing_modes import split_modes
from monitor.processing.wave_filters import fk_filter, karhunen_loeve_filter, median_filter

Method = Literal["least_squares", "median", "fk", "karhunen_loeve"]

USUAL_LEVELS: dict[Method, int] = {"least_squares": 7, "median": 13, "fk": 9, "karhunen_loeve": 9}
LEAST_LEVELS = 3
TOO_FEW_LEVELS = f"waves are told apart by their moveout, which takes picks on at least {LEAST_LEVELS} live levels"
_BELOW_THE_ARRAY = 1.02  # where reflections are taken to come from, if no target lies deeper
_LEAST_GAIN = 0.05  # of a level, against its neighbours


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
    rows = np.flatnonzero(planar.live.any(axis=1))
    rows = rows[np.argsort(gather.levels["md"][rows], kind="stable")]  # in a well that turns upward, not by depth
    if np.isfinite(gather.levels["first_break"][rows]).sum() < LEAST_LEVELS:
        raise NotPossible(TOO_FEW_LEVELS)
    used = planar.take(rows)
    live = used.live
    deepest = max(gather.levels["depth"].max(), gather.levels["source_z"].max())
    target = max(target or 0.0, _BELOW_THE_ARRAY * deepest, deepest + 1)
    model = model or uniform_model(used.levels)
    moveouts = Moveouts.trace(used, model, target)
    body = BodyWaves.fit(used, moveouts, levels or USUAL_LEVELS[method], widen=levels is None)
    tube_velocity = np.nan
    if tube_waves and (tubes := find_tube_waves(body)):
        body, tube_velocity = remove_tube_waves(body, tubes, moveouts)

    # On two components the downgoing wave is measured along its own motion, with the sign that its ray gives it.
    motion, alone = body.direct.motion, len(sensors) == 1
    forward = np.where((motion * moveouts.direct.motion).sum(axis=1) < 0, -1, 1)
    along = (motion[:, 0] if alone else forward * np.linalg.norm(motion, axis=1))[:, None]
    if method == "least_squares":
        up = body.in_time(body.without(DOWN_P, DOWN_SV, UP_SV) if alone else body.without(DOWN_P, DOWN_SV))
        down = body.in_time(body.fitted[DOWN_P] * along.astype(np.complex64))
    else:
        flat = _filter_along_picks(body, method)
        up = body.in_time(body.spectra) - flat
        down = np.einsum("lct,lc->lt", flat, motion / np.where(along == 0, np.inf, along))

    p, sv = up[:, 0], None
    if not alone:
        static = float(np.median(body.direct.arrival - moveouts.direct.delay))
        p, shear = split_modes(replace(used, samples=up), model, moveouts.fans, static)
        sv = _placed(gather, "SV", shear, rows, live[:, 1])
    strongest = live[np.arange(len(live)), np.abs(motion).argmax(axis=1)]
    return Wavefields(
        _placed(gather, "P", down, rows, strongest),
        _placed(gather, "P", p, rows, live[:, 0]),
        sv,
        tube_velocity,
    )


def empty_wavefields(gather: Gather) -> Wavefields:
    """What stands in for a gather that cannot be separated, so that every level keeps its row."""
    zeros = np.zeros_like(gather.samples[:, 0])
    sv = gather.with_components(SV=zeros) if "R" in gather.components else None
    return Wavefields(gather.with_components(P=zeros), gather.with_components(P=zeros), sv, np.nan)


def _filter_along_picks(body: BodyWaves, method: Method) -> Traces:
    """The downgoing part of each component [level, component, time], by one of the classic filters."""
    total, dt, direct = body.in_time(body.spectra), body.gather.dt, body.direct
    lag = direct.arrival - direct.arrival.max()
    length = scipy.fft.next_fast_len(total.shape[-1] + round((PADDING - lag.min()) / dt), real=True)
    phases = delay_phases(-lag, 1 / (length * dt), length // 2 + 1)[:, None]
    # Levels are evened out first, or the filters would take coupling and spreading for upgoing waves.
    size = np.linalg.norm(body.fitted[DOWN_P], axis=1) * np.maximum(np.linalg.norm(direct.motion, axis=1), _LEAST_GAIN)
    gain = np.copysign(np.where(size > 0, size, 1), direct.coupling)[:, None, None]
    flat = scipy.fft.irfft(scipy.fft.rfft(total / gain, length) * phases, length)
    for component in flat.transpose(1, 0, 2):
        if method == "median":
            component[:] = median_filter(component, direct.aperture)
        elif method == "karhunen_loeve":
            component[:] = karhunen_loeve_filter(component, direct.aperture)
        else:
            component[:] = fk_filter(component, dt, direct.arrival - body.waves[UP_P].delay, direct.aperture)
    return np.asarray(scipy.fft.irfft(scipy.fft.rfft(flat) * phases.conj(), length)[..., : total.shape[-1]] * gain)


def _placed(gather: Gather, name: str, traces: Traces, rows: Integers, usable: Flags) -> Gather:
    """The traces at their rows of the gather's levels, with zeros for the rest and for those that are not usable."""
    samples = np.zeros((len(gather.levels), 1, traces.shape[-1]), np.float32)
    samples[rows, 0] = traces
    samples[rows[~usable]] = 0
    return replace(gather, samples=samples, components=(name,))
