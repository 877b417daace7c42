"""Two-point rays through flat, isotropic layers."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from monitor.arrays import Floats, Integers
from monitor.gather import Levels
from monitor.kernel import kernel

Mode = Literal["PP", "PS"]

_DIRECT, _P, _S = -1, 0, 1  # the wave that comes back from the reflector
_OFFSET_TOLERANCE = 1e-6  # m
_MOST_STEPS = 100
_LEAST_COSINE = 1e-8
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
    return _rays(model, _DIRECT, source_z, depth, offset, np.nan)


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
    return _rays(model, _P if mode == "PP" else _S, source_z, depth, offset, reflector)


def _rays(model: LayerModel, returning: int, *ends: ArrayLike) -> Rays:
    shape = np.broadcast(*ends).shape
    geometry = np.empty((len(ends), *shape))
    for row, values in enumerate(ends):
        geometry[row] = values
    layers = np.array([model.bottom, model.vp, model.vs, model.density], float)
    count = geometry[0].size
    figures, legs = np.full((7, count), np.nan), np.zeros((2, count, 2, len(model.vp)))
    _trace(layers, returning, geometry.reshape(len(ends), count), figures, legs)
    slowness, time, spreading, incidence, reach = figures[:5].reshape(5, *shape)
    leg_time, leg_sine = legs.reshape(2, *shape, *legs.shape[2:])
    return Rays(slowness, time, leg_time, leg_sine, spreading, figures[5:].T.reshape(*shape, 2), incidence, reach)


@kernel
def _trace(layers: Floats, returning: int, geometry: Floats, figures: Floats, legs: Floats) -> None:
    """Fill `figures` [quantity, ray] and `legs` [(time, sine), ray, wave, layer], in the order that `_rays` unpacks.

    G0 = sqrt(Z_source / Z_receiver) v_source / sqrt((X / p) (dX / dp) cos i_source cos i_receiver).
    """
    bottom, speed, density = layers[0], layers[1:3], layers[3]
    count, wave = len(bottom), max(returning, _P)
    thickness, rising = np.empty((2, count)), np.zeros(count)
    for ray in range(geometry.shape[1]):
        source_z, depth, offset, turn = geometry[0, ray], geometry[1, ray], geometry[2, ray], geometry[3, ray]
        possible = returning == _DIRECT or (depth <= turn and source_z < turn)
        if not possible or np.isnan(source_z + depth + offset):
            legs[:, ray] = np.nan
            continue
        if returning == _DIRECT:
            turn = max(source_z, depth)
            start, cap = _cross(bottom, min(source_z, depth, turn - _LEAST_DROP), turn, thickness[_P])
            start, end = (start, cap) if depth >= source_z else (cap, start)
        else:
            start, cap = _cross(bottom, source_z, turn, thickness[_P])
            end = _cross(bottom, depth, turn, rising)[0]
        for layer in range(count):
            thickness[_S, layer] = 0.0
            thickness[wave, layer] += rising[layer]

        fastest, tangent = _aim(thickness, speed, offset)
        secant = math.sqrt(1 + tangent**2)
        slowness = tangent / (secant * fastest)
        time = width = growth = reach = 0.0
        for mode in range(2):
            for layer in range(count):
                if thickness[mode, layer] > 0:
                    velocity = speed[mode, layer]
                    cosine = math.sqrt(1 + (1 - (velocity / fastest) ** 2) * tangent**2) / secant
                    path = thickness[mode, layer] / cosine
                    legs[0, ray, mode, layer], legs[1, ray, mode, layer] = path / velocity, slowness * velocity
                    time += path / velocity
                    width += path * velocity
                    growth += path * velocity / cosine**2
                    reach += rising[layer] * slowness * velocity / cosine if mode == wave else 0.0

        first, last = speed[_P, start], speed[wave, end]
        sine, cosine = slowness * last, _cosine(slowness * last)
        area = width * growth * _cosine(slowness * first) * cosine
        energy = density[start] * first / (density[end] * last * area)
        if returning == _S:
            # Spreading conserves energy flux, which a displacement coefficient does not when the wave changes type.
            converted, incident = speed[_S, cap], speed[_P, cap]
            energy *= converted * _cosine(slowness * converted) / (incident * _cosine(slowness * incident))
        downward = returning == _DIRECT and depth >= source_z
        figures[0, ray], figures[1, ray], figures[2, ray] = slowness, time, first * math.sqrt(energy)
        figures[3, ray], figures[4, ray] = sine if returning == _DIRECT else slowness * speed[_P, cap], reach
        figures[5, ray], figures[6, ray] = (
            (cosine, sine) if returning == _S else (sine, cosine if downward else -cosine)
        )


@kernel
def _cross(bottom: Floats, upper: float, lower: float, thickness: Floats) -> tuple[int, int]:
    """Fill in how much of each layer lies between two depths, and return the first and the last of those layers."""
    first = last = 0
    for layer in range(len(bottom)):
        top = bottom[layer - 1] if layer > 0 else -np.inf
        base = bottom[layer] if layer < len(bottom) - 1 else np.inf
        thickness[layer] = max(min(lower, base) - max(upper, top), 0.0)
        first += base <= upper
        last += base < lower
    return min(first, last), last


@kernel
def _aim(thickness: Floats, speed: Floats, offset: float) -> tuple[float, float]:
    """The highest velocity on a ray, and x, the tangent of its angle there.

    offset = sum of h r x / sqrt(1 + (1 - r^2) x^2), for legs of thickness h whose velocity is r times the highest.
    That rises and is concave in x, so Newton's steps from zero never overshoot.
    """
    fastest = tangent = 0.0
    for mode in range(2):
        for layer in range(speed.shape[1]):
            if thickness[mode, layer] > 0:
                fastest = max(fastest, speed[mode, layer])
    for _ in range(_MOST_STEPS):
        run = slope = 0.0
        for mode in range(2):
            for layer in range(speed.shape[1]):
                if thickness[mode, layer] > 0:
                    ratio = speed[mode, layer] / fastest
                    shrink = 1 / (1 + (1 - ratio**2) * tangent**2)
                    part = thickness[mode, layer] * ratio * math.sqrt(shrink)
                    run += part
                    slope += part * shrink
        miss = offset - tangent * run
        tangent += miss / slope
        if abs(miss) < _OFFSET_TOLERANCE:
            break
    return fastest, tangent


@kernel
def _cosine(sine: float) -> float:
    return math.sqrt(max(1 - sine**2, _LEAST_COSINE**2))
