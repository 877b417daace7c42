"""Time-variant inverse filtering of deconvolved reflections with the gamma/kappa model."""

from dataclasses import replace

import numpy as np
import scipy

from monitor.attenuation.model import AttenuationModel, causal_decay, limit_gain
from monitor.gather import Gather, offsets
from monitor.physics.rays import LayerModel, Mode, direct_rays, reflected_rays

_REFLECTORS = 10  # below each level; between their arrival times the filtered traces are blended
_MODES: dict[str, Mode] = {"P": "PP", "SV": "PS"}


def inverse_filter(deconvolved: Gather, model: LayerModel, losses: AttenuationModel, gain_limit: float) -> Gather:
    """Undo exp(-(X_reflected - X_direct)), and its dispersion, with at most `gain_limit` dB of gain.

    Deconvolution has already taken out what the direct wave lost. Spreading is left as it is.
    """
    levels, offset, count = deconvolved.levels, offsets(deconvolved.levels), deconvolved.samples.shape[-1]
    direct = direct_rays(model, levels["source_z"], levels["depth"], offset)
    direct_gamma, direct_kappa = losses.path_sums(direct)
    lag = deconvolved.times - np.nan_to_num(levels["first_break"])[:, None]
    below = np.linspace(0, 1, _REFLECTORS) ** 2 * model.vp.max() * count * deconvolved.dt / 2
    reflectors = np.maximum(levels["depth"], levels["source_z"])[:, None] + 0.01 + below
    length = scipy.fft.next_fast_len(count + count // 4, real=True)
    decay = causal_decay(scipy.fft.rfftfreq(length, deconvolved.dt), losses.frequency).astype(np.complex64)
    most = gain_limit / 20 * np.log(10) + 1

    filtered = np.zeros_like(deconvolved.samples)
    for index, name in enumerate(deconvolved.components):
        geometry = levels["source_z"][:, None], levels["depth"][:, None], offset[:, None]
        rays = reflected_rays(model, *geometry, reflectors, _MODES[name])
        gamma, kappa = losses.path_sums(rays)
        arrivals = np.maximum.accumulate(rays.time - direct.time[:, None], axis=1)
        place = np.array([np.interp(*row, np.arange(_REFLECTORS)) for row in zip(lag, arrivals, strict=True)])
        spectra = scipy.fft.rfft(deconvolved.component(name), length)
        for knot in range(_REFLECTORS):
            loss = (gamma[:, knot] - direct_gamma)[:, None] + (kappa[:, knot] - direct_kappa)[:, None] * decay
            inverse = limit_gain(np.exp(np.minimum(loss.real, most) + 1j * loss.imag), gain_limit)
            share = np.maximum(1 - np.abs(place - knot), 0)
            filtered[:, index] += share * scipy.fft.irfft(spectra * inverse, length)[:, :count]
    return replace(deconvolved, samples=filtered)
