"""Inverse filtering of separated wavefields with the gamma/kappa model."""

from collections.abc import Iterator

import numpy as np
import scipy

from monitor.arrays import Traces
from monitor.attenuation.direct_wave import trace_rays
from monitor.attenuation.model import AttenuationModel, causal_decay, limit_gain
from monitor.gather import Gather, offsets
from monitor.physics.rays import LayerModel, Mode, Rays, reflected_rays

_REFLECTOR_SPACING = 0.04  # s of two-way time; the filters of reflectors so near differ little enough to be blended
_EMPTY = 0.01  # of the spectrum's peak; above the deconvolution's band there is only leakage


def compensate_downgoing(gather: Gather, layers: LayerModel, model: AttenuationModel, gain_limit: float) -> Gather:
    """Undo the direct ray's losses in the whole of each trace, which leaves the source's wavelet at every level."""
    rays = trace_rays(layers, gather.levels)
    return gather.with_components(P=model.inverse_filter(gather.samples[:, 0], gather.dt, rays, gain_limit))


def compensate_upgoing(gather: Gather, layers: LayerModel, model: AttenuationModel, gain_limit: float) -> Gather:
    """Undo at each time the losses of the primary PP reflection that arrives then."""
    traces = gather.samples[:, 0]
    parts = _reflections(gather, layers, "PP")
    compensated = sum(share * model.inverse_filter(traces, gather.dt, rays, gain_limit) for rays, share in parts)
    return gather.with_components(P=np.nan_to_num(compensated))


def compensate_deconvolved(gather: Gather, layers: LayerModel, model: AttenuationModel, gain_limit: float) -> Gather:
    """Undo exp(-(X_reflected - X_direct)) in P and SV, with at most `gain_limit` dB of gain. Spreading is left.

    Deconvolution has already taken out what the direct wave lost.
    """
    count, direct = gather.samples.shape[-1], model.path_sums(trace_rays(layers, gather.levels))
    length = scipy.fft.next_fast_len(count + count // 4, real=True)
    decay = causal_decay(scipy.fft.rfftfreq(length, gather.dt), model.frequency)
    compensated = {name: np.zeros_like(gather.component(name)) for name in gather.components}
    for name, total in compensated.items():
        spectra = scipy.fft.rfft(gather.component(name), length)
        size = np.abs(spectra).sum(axis=0)
        band = np.flatnonzero(size >= _EMPTY * size.max())[-1] + 1
        for rays, share in _reflections(gather, layers, "PP" if name == "P" else "PS"):
            gamma, kappa = np.subtract(model.path_sums(rays), direct)[..., None]
            inverse = np.nan_to_num(limit_gain(np.exp(gamma + kappa * decay[:band]), gain_limit))
            total += share * scipy.fft.irfft(spectra[:, :band] * inverse, length)[:, :count]
    return gather.with_components(**compensated)


def _reflections(gather: Gather, layers: LayerModel, mode: Mode) -> Iterator[tuple[Rays, Traces]]:
    """Rays to ever deeper reflectors, each with its share [level, time] of the samples around its arrival."""
    levels = gather.levels
    static = np.nan_to_num(levels["first_break"] - trace_rays(layers, levels).time)
    count = int(gather.times[-1] / _REFLECTOR_SPACING) + 2
    depths = np.append(layers.bottom[:-1], layers.bottom[-1] + layers.vp[-1] * gather.times[-1])
    depths = np.union1d(depths, [levels["depth"].min(), levels["depth"].max()])
    one_way = layers.vertical_time(np.maximum(levels["depth"], levels["source_z"] + 1))
    one_way = one_way + _REFLECTOR_SPACING / 2 * np.arange(count)[:, None]
    reflectors = np.maximum(np.interp(one_way, layers.vertical_time(depths), depths), levels["depth"])
    geometry = layers, levels["source_z"], levels["depth"], offsets(levels)
    fans = [reflected_rays(*geometry, depth, mode) for depth in reflectors]

    # Each sample's place among the reflectors' arrivals gives the two filters that share it.
    arrivals = np.maximum.accumulate([rays.time + static for rays in fans]).T
    place = np.array([np.interp(gather.times, times, np.arange(count)) for times in arrivals])
    for number, rays in enumerate(fans[: int(np.nanmax(place)) + 2]):
        yield rays, np.maximum(1 - np.abs(place - number), 0)
