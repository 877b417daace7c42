"""The direct P wave of one gather, as ground motion along its ray, whatever the sensors were."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from monitor.arrays import Flags, Floats, Traces
from monitor.attenuation.lines import Lines
from monitor.attenuation.pulses import Pulses, measure_pulses
from monitor.attenuation.windows import cut_direct_wave
from monitor.gather import Gather, Levels, offsets
from monitor.physics.fibre import fibre_response
from monitor.physics.rays import LayerModel, Rays, direct_rays
from monitor.processing.shifts import delay
from monitor.processing.tool_frame import in_tool_frame

LEAST_LEVELS = 4
_LEAST_COSINE = 0.5  # between the ray and a lone sensor; beyond it an error in the angle spoils the amplitude
_LEAST_USABLE = 0.5  # share of a fibre's channels; with fewer, they are stacked
_STACK_LENGTH = 20.0  # m of fibre; about the usual spacing of geophones
_STEEP_COSINE = 0.95  # a steeper ray can do without a dead radial component


@dataclass(frozen=True)
class Selection:
    """Which traces are measured, and how."""

    max_angle: float  # degrees from the vertical, anywhere along the ray
    cycles: float  # dominant periods in the window
    gauge_length: float = 0.0  # m, of a fibre


@dataclass(frozen=True)
class DirectWave:
    gather: int
    levels: Levels
    rays: Rays
    pulses: Pulses

    def table(self) -> pd.DataFrame:
        """A row for each level that has a usable band, with what the layer fits need to know of it."""
        pulses, frequencies = self.pulses, self.pulses.windows.frequencies
        lines = Lines.through(frequencies - pulses.centre, pulses.weights)
        amplitude_variance, loss_variance = lines.variances(pulses.variance)
        near_field = lines.fit(pulses.windows.near_field)[1]
        columns: dict[str, Floats | float] = {
            "amplitude": pulses.amplitude,
            "amplitude_variance": amplitude_variance,
            "loss": pulses.loss,
            "loss_variance": loss_variance + near_field**2,
            "near_field": near_field,
            "interference": pulses.interference,
            "phase_time": pulses.phase_time,
            "centre": pulses.centre,
            **band_columns(frequencies, pulses.weights),
        }
        return ray_table(self.gather, self.levels, self.rays, **columns)[pulses.usable]


def ray_table(gather: int, levels: Levels, rays: Rays, **measured: Floats | float) -> pd.DataFrame:
    """Where each level's ray starts and ends, and what was measured there."""
    columns = {name: levels[name] for name in ("shot", "depth", "source_z", "first_break")}
    geometry = {"offset": offsets(levels), "sine": rays.incidence_sine, "ray_time": rays.time}
    return pd.DataFrame({"gather": gather, **columns, **geometry, **measured})


def trace_rays(model: LayerModel, levels: Levels) -> Rays:
    return direct_rays(model, levels["source_z"], levels["depth"], offsets(levels))


def retrace(model: LayerModel, traces: pd.DataFrame) -> Rays:
    """The rays of the rows of a `ray_table`."""
    return direct_rays(model, *(traces[name].to_numpy() for name in ("source_z", "depth", "offset")))


def band_columns(frequencies: Floats, weights: Floats) -> dict[str, Floats]:
    """The ends, which leave out a twentieth of the weight each, and the mean of the bands [..., frequency], Hz."""
    share = weights / np.maximum(weights.sum(axis=-1, keepdims=True), np.finfo(float).tiny)
    low, high = (frequencies[(share.cumsum(axis=-1) >= end).argmax(axis=-1)] for end in (0.05, 0.95))
    return {"frequency_low": low, "frequency": share @ frequencies, "frequency_high": high}


def thinned(values: NDArray[Any], most: int) -> NDArray[Any]:
    """Every so many of the values, for work that would be too much on each channel of a fibre.

    >>> thinned(np.arange(10), 4)
    array([0, 3, 6, 9])
    """
    return values[:: max(math.ceil(len(values) / most), 1)]


def steep_enough(rays: Rays, max_angle: float) -> Flags:
    """Which rays go down, and nowhere lie more than `max_angle` degrees from the vertical."""
    return (rays.leg_sine.max(axis=(-2, -1)) <= np.sin(np.radians(max_angle))) & (rays.polarisation[..., 1] > 0)


def measure_direct_wave(gather: Gather, model: LayerModel, selection: Selection) -> DirectWave | None:
    """Measure an oriented gather; None if too few of its levels have a pick, a steep enough ray and a usable band."""
    wave = _measure(gather, model, selection)
    if "DAS" in gather.components and (wave is None or wave.pulses.usable.mean() < _LEAST_USABLE):
        return _measure(_stack_channels(gather), model, selection) or wave
    return wave


def _stack_channels(gather: Gather) -> Gather:
    """A fibre's channels, too noisy one by one, aligned on their picks and averaged over short stretches."""
    gather = gather.take(gather.live[:, 0] & np.isfinite(gather.levels["first_break"]))
    if not len(gather.levels):
        return gather
    _, first, count = np.unique(gather.levels["md"] // _STACK_LENGTH, return_index=True, return_counts=True)
    middle, picks = first + count // 2, gather.levels["first_break"]
    aligned = delay(gather.samples[:, 0], np.repeat(picks[middle], count) - picks, gather.dt)
    return gather.take(middle).with_components(DAS=np.add.reduceat(aligned, first) / count[:, None])


def _measure(gather: Gather, model: LayerModel, selection: Selection) -> DirectWave | None:
    rays = trace_rays(model, gather.levels)
    traces = along_ray(gather, model, rays)
    kept = steep_enough(rays, selection.max_angle) & np.isfinite(gather.levels["first_break"]) & traces.any(axis=-1)
    kept &= gather.levels["first_break"] < gather.times[-1]  # the record may end before the wave arrives
    if kept.sum() < LEAST_LEVELS:
        return None
    levels = gather.levels[kept]
    rays = trace_rays(model, levels)
    windows = cut_direct_wave(traces[kept], levels["first_break"], gather.dt, gather.start, selection.cycles)
    response: Floats = np.ones((len(levels), 1))
    if "DAS" in gather.components:
        cosine, velocity = _well_cosine(levels, rays), model.vp[model.layer_at(levels["depth"])]
        response = fibre_response(cosine, cosine, velocity, windows.frequencies, selection.gauge_length)
    pulses = measure_pulses(windows, response)
    return DirectWave(gather.number, levels, rays, pulses) if pulses.usable.sum() >= LEAST_LEVELS else None


def shear_blind_direction(shear_sine: Floats, radial: Floats, down: Floats) -> Floats:
    """Weights [(radial, down), level] that return a P wave moving along (radial, down) whole, and no downgoing S.

    S waves converted just above a level overlap its direct wave. Looking along their ray hides them.
    """
    look = np.stack([shear_sine, np.sqrt(np.maximum(1 - shear_sine**2, 0))])
    return look / np.maximum(look[0] * radial + look[1] * down, np.finfo(np.float32).eps)


def along_ray(gather: Gather, model: LayerModel, rays: Rays) -> Traces:
    """Traces [level, time] of the P wave, zero where it cannot be had. A fibre's are left as they were recorded."""
    if "R" not in gather.components:
        cosine = _well_cosine(gather.levels, rays)
        seen = np.abs(cosine) >= _LEAST_COSINE
        gain = seen if "DAS" in gather.components else seen / np.where(seen, cosine, 1)
        return gather.samples[:, 0] * gain.astype(np.float32)[:, None]
    radial, down = rays.polarisation.T
    live_z, live_r = (gather.component(name).any(axis=-1) for name in "ZR")
    look = shear_blind_direction(
        rays.slowness * model.vs[model.layer_at(gather.levels["depth"])] * live_r, radial, down
    )
    to_r, to_z = (look * (live_z & (live_r | (down >= _STEEP_COSINE)))).astype(np.float32)[..., None]
    return gather.component("R") * to_r + gather.component("Z") * to_z


def _well_cosine(levels: Levels, rays: Rays) -> Floats:
    return in_tool_frame(levels, *rays.polarisation.T)[:, 0]
