"""Two-point rays through flat, isotropic layers."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from monitor.arrays import Floats, Integers
from monitor.gather import Levels

Mode = Literal["PP", "PS"]

_OFFSET_TOLERANCE = 1e-6  # m
_LEAST_DROP = 1e-3  # m; a ray between equal depths is given this much, so that it lies in a layer


@dataclass(frozen=True)
class LayerModel:
    """Layers from the top down, in m, m/s and kg/m3. The first has no upper limit and the last no lower one."""

    bottom: Floats
    vp: Floats
    vs: Floats
    density: Floats

    @classmethod
    def from_table(cls, layers: pd.DataFrame) -> "LayerModel":
        layers = layers.sort_values("bottom")
        return cls(*(layers[name].to_numpy(float) for name in ("bottom", "vp", "vs", "density")))

    def layer_at(self, depth: ArrayLike) -> Integers:
        """Index of the layer at each depth; an interface belongs to the layer above it."""
        return np.asarray(np.searchsorted(self.bottom[:-1], depth))

    def thickness_between(self, upper: ArrayLike, lower: ArrayLike) -> Floats:
        """How much [..., layer] of each layer lies between two depths."""
        edges = np.concatenate([[-np.inf], self.bottom[:-1], [np.inf]])
        top = np.maximum(np.asarray(upper)[..., None], edges[:-1])
        return np.maximum(np.minimum(np.asarray(lower)[..., None], edges[1:]) - top, 0)

    def vertical_time(self, depth: ArrayLike) -> Floats:
        """One-way P time straight down from depth 0, s."""
        return self.thickness_between(0.0, depth) @ (1 / self.vp)


@dataclass(frozen=True)
class Rays:
    """One ray for each source and receiver. The last axis of `leg_time` and `leg_sine` is the layer.

    A unit source gives a displacement of `spreading` along the arriving wave's polarisation, times the displacement
    reflection coefficient if the ray reflects. Other interfaces transmit all the energy.
    """

    slowness: Floats  # horizontal, s/m
    time: Floats
    leg_time: Floats  # [..., (P, S), layer], s spent as each wave in each layer
    leg_sine: Floats  # [..., (P, S), layer], of the angle from the vertical; 0 where the ray does not go
    spreading: Floats  # G0, 1/m
    polarisation: Floats  # [..., (radial, down)], the unit motion at the receiver; radial points away from the source
    incidence_sine: Floats  # of the P wave at the reflector; for a direct ray, at the receiver
    reach: Floats  # m from the receiver, horizontally toward the source, to the reflection point; 0 for a direct ray

    def reflection_points(self, levels: Levels | pd.DataFrame) -> tuple[Floats, Floats]:
        """x and y of the reflection points of rays that were traced for these levels."""
        x, y = np.asarray(levels["receiver_x"]), np.asarray(levels["receiver_y"])
        east, north = np.asarray(levels["source_x"]) - x, np.asarray(levels["source_y"]) - y
        share = self.reach / np.maximum(np.hypot(east, north), _OFFSET_TOLERANCE)
        return x + share * east, y + share * north


def direct_rays(model: LayerModel, source_z: ArrayLike, depth: ArrayLike, offset: ArrayLike) -> Rays:
    """The transmitted P ray. The arguments are in metres, and broadcast against each other.

    >>> uniform = LayerModel(*np.array([[1000.0], [2000.0], [1000.0], [2200.0]]))
    >>> ray = direct_rays(uniform, 0.0, 400.0, 300.0)
    >>> print(ray.time.round(6), (1 / ray.spreading).round(3), ray.polarisation.round(6))
    0.25 500.0 [0.6 0.8]
    """
    source_z, depth, offset = np.broadcast_arrays(source_z, depth, offset)
    upper = np.minimum(np.minimum(source_z, depth), np.maximum(source_z, depth) - _LEAST_DROP)
    lower = np.maximum(source_z, depth)
    thickness = model.thickness_between(upper, lower)
    fan = _Fan(model, np.stack([thickness, np.zeros_like(thickness)], axis=-2), offset)

    downward = depth >= source_z
    upper_layer, lower_layer = model.layer_at(np.nextafter(upper, np.inf)), model.layer_at(lower)
    start, end = np.where(downward, upper_layer, lower_layer), np.where(downward, lower_layer, upper_layer)
    sine = fan.slowness * model.vp[end]
    polarisation = np.stack([sine, np.where(downward, 1, -1) * _cosine(sine)], axis=-1)
    spreading = fan.spreading(start, end, model.vp)
    return Rays(fan.slowness, fan.time, fan.leg_time, fan.sine, spreading, polarisation, sine, np.zeros_like(sine))


def reflected_rays(
    model: LayerModel,
    source_z: ArrayLike,
    depth: ArrayLike,
    offset: ArrayLike,
    reflector: ArrayLike,
    mode: Mode = "PP",
) -> Rays:
    """The ray that goes down as P to a flat reflector and returns as P or S; NaN unless both ends lie above it.

    An upgoing P wave moves along its ray, and an upgoing S wave away from the source and down, as in Aki and Richards.
    """
    source_z, depth, offset, reflector = np.broadcast_arrays(source_z, depth, offset, reflector)
    reflector = np.where((depth <= reflector) & (source_z < reflector), reflector, np.nan)
    down, up = model.thickness_between(source_z, reflector), model.thickness_between(depth, reflector)
    wave, velocity = (0, model.vp) if mode == "PP" else (1, model.vs)
    legs = np.stack([down, np.zeros_like(down)], axis=-2)
    legs[..., wave, :] += up
    fan = _Fan(model, legs, offset)

    start, cap = model.layer_at(np.nextafter(source_z, np.inf)), model.layer_at(reflector)
    end = np.minimum(model.layer_at(np.nextafter(depth, np.inf)), cap)
    sine, incidence = fan.slowness * velocity[end], fan.slowness * model.vp[cap]
    motion = (sine, -_cosine(sine)) if mode == "PP" else (_cosine(sine), sine)
    # Spreading conserves energy flux, which a displacement coefficient does not when the wave changes type.
    flux_ratio = velocity[cap] * _cosine(fan.slowness * velocity[cap]) / (model.vp[cap] * _cosine(incidence))
    spreading = fan.spreading(start, end, velocity) * np.sqrt(flux_ratio)
    reach = (up * fan.sine[..., wave, :] / fan.cosine[..., wave, :]).sum(axis=-1)
    return Rays(fan.slowness, fan.time, fan.leg_time, fan.sine, spreading, np.stack(motion, axis=-1), incidence, reach)


def _cosine(sine: Floats) -> Floats:
    return np.sqrt(np.maximum(1 - sine**2, np.finfo(float).eps))


class _Fan:
    """The rays that cover `offset` through legs of thickness [..., (P, S), layer]."""

    def __init__(self, model: LayerModel, legs: Floats, offset: Floats) -> None:
        self._model = model
        speeds = np.stack([model.vp, model.vs])
        velocity = np.where(legs == 0, 0.0, speeds)
        fastest = velocity.max(axis=(-2, -1))
        ratio = velocity / fastest[..., None, None]
        tangent = _fastest_tangent(legs, ratio, offset)
        secant = np.sqrt(1 + tangent**2)
        self.slowness = tangent / secant / fastest
        self.sine = self.slowness[..., None, None] * velocity
        self.cosine = np.sqrt(1 + (1 - ratio**2) * tangent[..., None, None] ** 2) / secant[..., None, None]
        self.leg_time = legs / (speeds * self.cosine)
        self.time = self.leg_time.sum(axis=(-2, -1))
        widening = legs * velocity / self.cosine
        self._tube = widening.sum(axis=(-2, -1)) * (widening / self.cosine**2).sum(axis=(-2, -1))

    def spreading(self, start: Integers, end: Integers, arriving_velocity: Floats) -> Floats:
        """G0 = sqrt(Z_source / Z_receiver) v_source / sqrt((X / p) (dX / dp) cos i_source cos i_receiver)."""
        first, last, density = self._model.vp[start], arriving_velocity[end], self._model.density
        area = self._tube * _cosine(self.slowness * first) * _cosine(self.slowness * last)
        return first * np.sqrt(density[start] * first / (density[end] * last * area))


def _fastest_tangent(legs: Floats, ratio: Floats, offset: Floats) -> Floats:
    """Solve offset = sum of h r x / sqrt(1 + (1 - r^2) x^2) for x, the tangent of the angle in the fastest leg.

    The sum rises and is concave in x, so Newton's steps from below never overshoot.
    """
    flat = (*offset.shape, legs.shape[-2] * legs.shape[-1])
    weight, bend = (legs * ratio).reshape(flat), (1 - ratio**2).reshape(flat)
    tangent = np.asarray(offset / weight.sum(axis=-1))
    for _ in range(100):
        stretch = 1 + bend * tangent[..., None] ** 2
        run = weight / np.sqrt(stretch)
        miss = offset - tangent * run.sum(axis=-1)
        tangent = np.asarray(tangent + miss / (run / stretch).sum(axis=-1))
        if not (np.abs(miss) > _OFFSET_TOLERANCE).any():
            break
    return tangent
