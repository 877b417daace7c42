"""Inverse filtering of separated wavefields with the gamma/kappa model."""

import numpy as np

from monitor.arrays import Traces
from monitor.attenuation.direct_wave import trace_rays
from monitor.attenuation.model import AttenuationModel
from monitor.gather import Gather, offsets
from monitor.physics.rays import LayerModel, reflected_rays

_REFLECTOR_SPACING = 0.04  # s of two-way time; the filters of reflectors so near differ little enough to be blended


def compensate_downgoing(gather: Gather, layers: LayerModel, model: AttenuationModel, gain_limit: float) -> Gather:
    """Undo the direct ray's losses in the whole of each trace, which leaves the source's wavelet at every level."""
    rays = trace_rays(layers, gather.levels)
    return gather.with_components(P=model.inverse_filter(gather.samples[:, 0], gather.dt, rays, gain_limit))


def compensate_upgoing(gather: Gather, layers: LayerModel, model: AttenuationModel, gain_limit: float) -> Gather:
    """Undo at each time the losses of the primary PP reflection that arrives then."""
    levels, traces = gather.levels, gather.samples[:, 0]
    static = np.nan_to_num(levels["first_break"] - trace_rays(layers, levels).time)
    count = int(gather.times[-1] / _REFLECTOR_SPACING) + 2
    depths = np.append(layers.bottom[:-1], layers.bottom[-1] + layers.vp[-1] * gather.times[-1])
    depths = np.union1d(depths, [levels["depth"].min(), levels["depth"].max()])
    one_way = layers.vertical_time(np.maximum(levels["depth"], levels["source_z"] + 1))
    one_way = one_way + _REFLECTOR_SPACING / 2 * np.arange(count)[:, None]
    reflectors = np.maximum(np.interp(one_way, layers.vertical_time(depths), depths), levels["depth"])
    fans = [reflected_rays(layers, levels["source_z"], levels["depth"], offsets(levels), depth) for depth in reflectors]

    # Each sample's place among the reflectors' arrivals gives the two filters that share it.
    arrivals = np.maximum.accumulate([rays.time + static for rays in fans]).T
    place = np.array([np.interp(gather.times, times, np.arange(count)) for times in arrivals])
    compensated: Traces = np.zeros_like(traces)
    for number, rays in enumerate(fans[: int(np.nanmax(place)) + 2]):
        share = np.maximum(1 - np.abs(place - number), 0)
        compensated = compensated + share * model.inverse_filter(traces, gather.dt, rays, gain_limit)
    return gather.with_components(P=np.nan_to_num(compensated))
