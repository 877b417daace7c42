"""The VSP-CDP transform (Wyatt and Wyatt, 1981): each sample's two-way time and reflection point, by ray tracing."""

from dataclasses import dataclass

import numpy as np
import scipy

from monitor.arrays import Floats, Traces
from monitor.gather import Gather, offsets
from monitor.physics.rays import LayerModel, direct_rays, reflected_rays
from monitor.processing.moveouts import sensor_response
from monitor.processing.time_depth import TimeDepth

_KNOTS = 12  # reflectors traced below each level; they lie closest just under it, where the moveout curves most
_RECORD_END = 0.06  # s that are left out, as the cut end rings through the filters
_LARGEST_GAIN = 20.0  # against decay; more would only raise the noise at the end of the record
_NEIGHBOURS, _LOUD = 15, 2.0  # a level with more than this times their median power is noisy
_LEAST_RESPONSE = 0.05  # keeps the ratio finite where the direct wave crosses a lone sensor at right angles


@dataclass(frozen=True)
class Overburden:
    """All that the transform knows of the earth. Every survey is given the baseline's."""

    model: LayerModel
    curve: TimeDepth
    decay_rate: float = 0.0  # 1/s, beyond spreading
    sensor: str = "P"  # or "Z" or "DAS", where one component is all there is


@dataclass(frozen=True)
class TwoWayGather:
    """Arrays [level, two-way time]. A sample above its level or past the record's end has no weight."""

    amplitude: Traces  # of the deconvolved upgoing wave
    expected: Traces  # what a reflection coefficient of 1 would give there
    weight: Traces
    delay: Traces  # s of two-way time behind the level's first break
    incidence_sine: Traces
    x: Floats
    y: Floats

    @property
    def reflectivity(self) -> Traces:
        return np.where(self.weight > 0, self.amplitude / self.expected, 0)


def to_two_way(deconvolved: Gather, earth: Overburden, times: Floats) -> TwoWayGather:
    """Move the P component to these two-way times.

    A reflection is found by its delay after the level's own first break, so no static is needed.
    """
    levels, model, offset = deconvolved.levels, earth.model, offsets(deconvolved.levels)
    depths = earth.curve.depth_at(times)
    top = np.maximum(levels["depth"], levels["source_z"])[:, None] + 0.01
    span = np.maximum(depths[-1] - top, 1.0)
    reflectors = top + span * np.linspace(0, 1, _KNOTS) ** 2
    direct = direct_rays(model, levels["source_z"], levels["depth"], offset)
    rays = reflected_rays(model, levels["source_z"][:, None], levels["depth"][:, None], offset[:, None], reflectors)

    # The layers give the moveout. The vertical time comes from the time-depth curve, which has the detail.
    lag = rays.time - direct.time[:, None]
    moveout = lag - 2 * (model.vertical_time(reflectors) - model.vertical_time(top))
    expected = (
        rays.spreading / direct.spreading[:, None] * np.maximum(np.exp(-earth.decay_rate * lag), 1 / _LARGEST_GAIN)
    )
    if earth.sensor != "P":
        arriving = np.abs(sensor_response((earth.sensor,), levels, direct.polarisation))
        leaving = np.abs(sensor_response((earth.sensor,), levels[:, None], rays.polarisation)[..., 0])
        expected *= np.maximum(leaving, _LEAST_RESPONSE) / np.maximum(arriving, _LEAST_RESPONSE)
    known = np.array([moveout, np.log(expected), rays.incidence_sine, rays.reach], np.float32)
    below = ((depths - top) / span).astype(np.float32)
    moveout, expected, sine, reach = _between_knots(known, below)

    delay = (times - earth.curve.time_at(top)).astype(np.float32)
    first = np.nan_to_num(levels["first_break"] - deconvolved.start, nan=-1e3).astype(np.float32)
    position = (first[:, None] + delay + moveout) / np.float32(deconvolved.dt)
    traces = deconvolved.component("P")
    last = traces.shape[1] - 2 - _RECORD_END / deconvolved.dt
    trust = _trust(traces)[:, None]
    usable = (below >= 0) & (position >= 1) & (position < last) & (trust > 0)
    expected = np.exp(expected)
    # A reflection that should outdo the direct wave lies in that wave's shadow, where it made a poor wavelet.
    weight = np.minimum(expected, 1 / expected) * usable * trust
    east, north = ((levels[f"source_{axis}"] - levels[f"receiver_{axis}"]) / np.maximum(offset, 1e-6) for axis in "xy")
    x, y = levels["receiver_x"][:, None] + east[:, None] * reach, levels["receiver_y"][:, None] + north[:, None] * reach
    return TwoWayGather(_cubic(traces, position) * usable, expected, weight, delay, sine, x, y)


def _trust(traces: Traces) -> Floats:
    """1 for a sound level, 0 for a dead one, and the inverse of its excess power for one that rings or is swamped."""
    power, trust = np.einsum("lt,lt->l", traces, traces), np.zeros(len(traces), np.float32)
    live = power > 0
    if live.any():
        usual = scipy.ndimage.median_filter(power[live], _NEIGHBOURS, mode="mirror")
        trust[live] = np.minimum(_LOUD * usual / power[live], 1)
    return trust


def _between_knots(known: Floats, below: Floats) -> Floats:
    """Interpolate values [quantity, level, knot] at fractions [level, time] of the way to the deepest reflector."""
    knots = np.linspace(0, 1, _KNOTS, dtype=np.float32) ** 2
    below = below.clip(0, 1)
    index = np.minimum((np.sqrt(below) * (_KNOTS - 1)).astype(np.intp), _KNOTS - 2)
    slope = np.diff(known, append=known[..., -1:]) / np.diff(knots, append=np.float32(2))
    lines = np.stack([known - slope * knots, slope]).reshape(2, len(known), -1)
    intercept, slope = lines.take(index + _KNOTS * np.arange(len(index))[:, None], axis=-1)
    return np.asarray(intercept + slope * below)


def _cubic(traces: Traces, position: Floats) -> Traces:
    """Four-point Lagrange interpolation of each trace at its own fractional sample numbers."""
    position = position.clip(1, traces.shape[1] - 2.01)
    whole = np.floor(position)
    index, part = whole.astype(np.intp) + traces.shape[1] * np.arange(len(traces))[:, None], position - whole
    before, here, after, last = (np.ravel(traces).take(index + step) for step in (-1, 0, 1, 2))
    bend = (part - 2) * (before - 2 * here + after) - (part + 1) * (here - 2 * after + last)
    return np.asarray(here + part * (after - here + (1 - part) * bend / 6))
