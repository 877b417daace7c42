"""Time-variant rotation of the upgoing wavefield to P and SV (Ahmadi 2016, section 2.2.4; Hinds et al.)."""

from dataclasses import dataclass

import numpy as np

from monitor.arrays import Floats, Traces
from monitor.gather import Gather, Levels, offsets
from monitor.physics.rays import LayerModel, Mode, reflected_rays

_REFLECTORS = (0.2, 0.35, 0.5, 0.65, 0.8, 1.0, 1.3, 2.0, 4.0)  # depths, in units of the target's
_TRACED_LEVELS = 16
_WIDEST_SINE = 0.98
_KNOT = 16  # samples between the times at which the angles are worked out


@dataclass(frozen=True)
class ReflectionFan:
    """Rays [traced level, reflector] to a few of the levels.

    Unlike its angle, a ray's horizontal slowness does not jump at an interface, and so can be interpolated to the rest.
    """

    time: Floats
    slowness: Floats
    shares: Floats  # [level, traced level]

    @classmethod
    def trace(cls, levels: Levels, model: LayerModel, target: float, mode: Mode) -> "ReflectionFan":
        traced = levels[np.unique(np.linspace(0, len(levels) - 1, _TRACED_LEVELS).round().astype(int)), None]
        reflectors = np.maximum(target * np.array(_REFLECTORS), np.maximum(traced["depth"], traced["source_z"]) + 1)
        rays = reflected_rays(model, traced["source_z"], traced["depth"], offsets(traced), reflectors, mode)
        place = np.interp(levels["md"], traced["md"][:, 0], np.arange(len(traced)))
        return cls(rays.time, rays.slowness, np.maximum(1 - np.abs(place[:, None] - np.arange(len(traced))), 0))

    @property
    def target_slowness(self) -> Floats:
        """At each level, of the reflection from the target."""
        return self.shares @ self.slowness[:, _REFLECTORS.index(1.0)]

    def slowness_at(self, times: Floats) -> Floats:
        """Of the reflection [level, time] that arrives at these times after the shot."""
        # At wide angles a deep reflection can overtake a shallow one. The deep one is then the one that is wanted.
        arrivals = np.minimum.accumulate(self.time[:, ::-1], axis=1)[:, ::-1]
        return self.shares @ [np.interp(times, *known) for known in zip(arrivals, self.slowness, strict=True)]


def sine_and_cosine(slowness: Floats, velocity: Floats) -> tuple[Floats, Floats]:
    """Of a ray's angle from the vertical, which is kept short of horizontal."""
    sine = np.minimum(slowness * velocity, _WIDEST_SINE).astype(np.float32)
    return sine, np.sqrt(1 - sine**2)


def split_modes(
    gather: Gather, model: LayerModel, fans: tuple[ReflectionFan, ReflectionFan], static: float
) -> tuple[Traces, Traces]:
    """P and SV [level, time] from the Z and R of an upgoing wavefield that is `static` s behind its PP and PS rays.

    For arrival angles p and s, each time's pair of equations is solved:

        Z = P cos p + SV sin s        R = -P sin p + SV cos s

    So P keeps the sign that it has on Z, and SV the sign that it has on R.
    """
    count, layer = gather.samples.shape[-1], model.layer_at(gather.levels["depth"])
    knots = gather.start - static + gather.dt * _KNOT * np.arange(count // _KNOT + 2)
    sin_p, cos_p = sine_and_cosine(fans[0].slowness_at(knots), model.vp[layer, None])
    sin_s, cos_s = sine_and_cosine(fans[1].slowness_at(knots), model.vs[layer, None])
    inverse = np.array([cos_s, -sin_s, sin_p, cos_p]) / (cos_p * cos_s + sin_p * sin_s)
    ramp = np.arange(_KNOT, dtype=np.float32) / _KNOT
    ends = np.stack([inverse[..., :-1], inverse[..., 1:]], axis=-1)
    terms = (ends.reshape(-1, 2) @ np.array([1 - ramp, ramp])).reshape(2, 2, len(layer), -1)[..., :count]
    p, sv = np.einsum("mclt,lct->mlt", terms, gather.samples)
    return p, sv
