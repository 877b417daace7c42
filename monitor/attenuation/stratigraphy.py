"""What the logged beds alone would do to the direct waves at the survey's own levels and angles.

A receiver records the transmitted wave together with the reflections from the beds just below it. Those tilt its
spectrum as much as a hundred metres of scattering do, but the log predicts them, so they can be taken out as well.
"""

import numpy as np
import pandas as pd
import scipy

from monitor.arrays import Complexes, Floats, Integers
from monitor.attenuation.direct_wave import DirectWave, retrace, shear_blind_direction, thinned
from monitor.attenuation.lines import Lines
from monitor.attenuation.log_beds import LogBeds
from monitor.attenuation.pulses import Pulses
from monitor.attenuation.recursion import waves_within
from monitor.physics.rays import LayerModel
from monitor.physics.reflection import Medium, vertical_slowness

_MOST_LEVELS = 200
_SLOWNESSES = 8
_BEDS_PER_WAVELENGTH = 16  # of P waves at the highest frequency; thinner beds are averaged
_SLIVER = 1e-6  # m; a thinner bed's average would be all rounding
_WIDEST_SINE = 0.99
_BAND_MARGIN = 1.2  # the response is computed this far beyond the band, and faded out there
_PADDING = 4  # segments
_DIVISION_GUARD = 0.01
_DAMPING = 4.0  # nepers, by which an arrival that wraps around is weakened


def without_layering(
    traces: pd.DataFrame, wave: DirectWave, components: tuple[str, ...], log: LogBeds, model: LayerModel
) -> pd.DataFrame:
    """A table of direct waves, less the loss and amplitude that lossless beds like the log's would give them.

    Plane waves at a fan of slownesses are measured with the pulses, windows and bands of `wave`, the nearest shot's.
    """
    pulses, rows = wave.pulses, thinned(np.flatnonzero(wave.pulses.usable), _MOST_LEVELS)
    depths, windows = wave.levels["depth"][rows], pulses.windows
    length = _PADDING * windows.segments.shape[-1]
    step, highest = 1 / (length * windows.dt), windows.frequencies[pulses.weights.any(axis=0)].max()
    count = min(int(_BAND_MARGIN * highest / step), length // 2) + 1
    reach = model.vp.max() * windows.segments.shape[-1] * windows.dt / 4  # deeper reflections miss the window
    stack, thickness, beds = _blocks(log, model, depths, depths[-1] + reach, model.vp.min() / highest)

    slowness = retrace(model, traces).slowness
    fan = np.unique(np.linspace(slowness.min(), slowness.max(), _SLOWNESSES))
    effects = []
    for p in fan:
        waves = waves_within(stack, thickness, p, step, count, beds, _DAMPING * step)
        sensed = _sensed(waves, stack, beds, model, depths, p, components)
        # The shot's wavelet already holds what the beds do to all its levels alike.
        reached = depths <= max(traces.depth[slowness >= p].max(), np.median(depths))
        common = (sensed / np.abs(sensed).mean(axis=-1, keepdims=True))[reached].mean(axis=0)
        effects.append(_measure(pulses, rows, sensed * common.conj() / (np.abs(common) ** 2 + _DIVISION_GUARD), length))

    # Between the fan's slownesses and the levels, along straight lines.
    place = [np.interp(slowness, fan, np.arange(len(fan))), np.interp(traces.depth, depths, np.arange(len(depths)))]
    amplitude, loss = (
        scipy.ndimage.map_coordinates(grid, place, order=1, mode="nearest") for grid in np.stack(effects, 1)
    )
    amplitude = amplitude - loss * (traces.centre - pulses.centre)
    return traces.assign(amplitude=traces.amplitude - amplitude, loss=traces.loss - loss)


def _blocks(
    log: LogBeds, model: LayerModel, depths: Floats, bottom: float, wavelength: float
) -> tuple[Medium, Floats, Integers]:
    """The log in beds that start at each level, with the velocity model where it has none; and the levels' beds."""
    top = min([depths[0], *(piece.depth[0] for piece in log.pieces)])
    edges = np.union1d(np.arange(top, bottom, wavelength / _BEDS_PER_WAVELENGTH), [*depths, bottom])
    thickness = np.diff(edges)
    layer = model.layer_at(np.append(top, edges[1:] - thickness / 2))
    vp, vs, density = model.vp[layer], model.vs[layer], model.density[layer]
    for piece in log.pieces:
        inside = np.flatnonzero((edges[:-1] >= piece.depth[0]) & (edges[1:] <= piece.depth[-1]) & (thickness > _SLIVER))
        # Backus's average, from the running sums of mass and of the two compliances.
        rock, ends = piece.rock, np.append(piece.depth[0] - piece.thickness[0] / 2, piece.depth + piece.thickness / 2)
        per_metre = np.stack([rock.density, 1 / (rock.density * rock.vp**2), 1 / (rock.density * rock.vs**2)])
        sums = np.pad(np.cumsum(per_metre * np.diff(ends), axis=1), [(0, 0), (1, 0)])
        mass, p_give, s_give = (
            np.diff(np.interp(edges, ends, running))[inside] / thickness[inside] for running in sums
        )
        vp[inside + 1], vs[inside + 1], density[inside + 1] = (mass * p_give) ** -0.5, (mass * s_give) ** -0.5, mass
    stack = Medium(*(np.append(values, values[-1]) for values in (vp, vs, density)))
    return stack, thickness, np.searchsorted(edges, depths)


def _sensed(
    waves: Complexes,
    stack: Medium,
    beds: Integers,
    model: LayerModel,
    depths: Floats,
    p: float,
    components: tuple[str, ...],
) -> Complexes:
    """What the sensors record [level, frequency], as a share of what ray theory expects in the velocity model."""
    rock, layer = Medium(*(values[beds + 1] for values in stack)), model.layer_at(depths)
    velocity = np.column_stack([rock.vp, rock.vs])
    sine, vertical = velocity * p, vertical_slowness(velocity, np.array(p))
    cosine, sense = velocity * vertical, np.array([1, -1])[:, None]
    radial = np.column_stack([sine[:, 0], cosine[:, 1]])
    down = sense[..., None] * np.column_stack([cosine[:, 0], -sine[:, 1]])

    # Past the model's own critical angle no ray arrives, but its neighbours in the fan need a value to lean on.
    ray_sine = np.minimum(p * model.vp[layer], _WIDEST_SINE)
    ray_cosine = np.sqrt(1 - ray_sine**2)
    to_radial, to_down = shear_blind_direction(p * model.vs[layer] * ("R" in components), ray_sine, ray_cosine)
    gain = to_radial[:, None] * radial + to_down[:, None] * down
    if "DAS" in components:
        gain = gain * sense[..., None] * vertical * (model.vp[layer] / ray_cosine)[:, None]
    entering = stack.density[0] * stack.vp[0] ** 2 * abs(vertical_slowness(stack.vp[0], np.array(p)))
    expected = np.sqrt(entering / (model.density[layer] * model.vp[layer] * ray_cosine))
    return np.einsum("dlfw,dlw->lf", waves, gain) / expected[:, None]


def _measure(pulses: Pulses, rows: Integers, response: Complexes, length: int) -> Floats:
    """The changes [(amplitude, loss), level] that a damped response makes to the fitted pulses."""
    windows = pulses.windows
    count, taper = windows.segments.shape[-1], windows.taper[rows]
    modelled = (pulses.wavelet * pulses.filters)[rows]
    clean, damping = scipy.fft.irfft(modelled, count), np.exp(-_DAMPING * np.arange(count) / length)
    spectra = scipy.fft.rfft(clean * damping, length)
    fade = np.interp(np.linspace(0, _BAND_MARGIN, response.shape[-1]), [1, _BAND_MARGIN], [1, 0])
    spectra[:, : response.shape[-1]] *= 1 + (response - 1) * fade
    layered = scipy.fft.irfft(spectra, length)[:, :count] / damping

    weights = pulses.weights[rows]
    before = np.where(weights > 0, scipy.fft.rfft(clean * taper), np.inf)
    effective = (scipy.fft.rfft(scipy.fft.irfft(modelled * windows.frequencies, count) * taper) / before).real
    change = np.log(np.abs(scipy.fft.rfft(layered * taper) / before) + np.finfo(float).tiny)
    intercept, slope = Lines.through(effective - pulses.centre, weights).fit(change)
    return np.stack([intercept, -slope])
