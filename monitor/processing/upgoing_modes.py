"""Time-variant rotation of the upgoing wavefield to P and SV (Ahmadi 2016, section 2.2.4; Hinds et al.)."""

import numpy as np

from monitor.arrays import Floats, Traces
from monitor.gather import Gather, offsets
from monitor.physics.rays import LayerModel, Mode, reflected_rays

_REFLECTORS = (0.2, 0.35, 0.5, 0.65, 0.8, 1.0, 1.3, 2.0, 4.0)  # depths, in units of the target's
_KNOT = 16  # samples between the times at which the angles are worked out


def arrival_sines(gather: Gather, model: LayerModel, target: float, mode: Mode, times: Floats) -> Floats:
    """Sine of the angle from the vertical [level, time] at which a reflection arrives at these times after the shot."""
    levels = gather.levels
    source_z, depth = levels["source_z"][:, None], levels["depth"][:, None]
    reflectors = np.maximum(target * np.array(_REFLECTORS), np.maximum(depth, source_z) + 1)
    rays = reflected_rays(model, source_z, depth, offsets(levels)[:, None], reflectors, mode)
    sine = rays.polarisation[..., 0 if mode == "PP" else 1]
    # At wide angles a deep reflection can overtake a shallow one. The deep one is then the one that is wanted.
    time = np.minimum.accumulate(rays.time[:, ::-1], axis=1)[:, ::-1]
    return np.array([np.interp(times, *known) for known in zip(time, sine, strict=True)])


def split_modes(gather: Gather, model: LayerModel, target: float, static: float) -> tuple[Traces, Traces]:
    """P and SV [level, time] from the Z and R components of an upgoing wavefield that is `static` s behind the model.

    For arrival angles p and s, each time's pair of equations is solved:

        Z = P cos p + SV sin s        R = -P sin p + SV cos s

    So P keeps the sign that it has on Z, and SV the sign that it has on R.
    """
    count = gather.samples.shape[-1]
    knots = gather.start - static + gather.dt * _KNOT * np.arange(count // _KNOT + 2)
    sin_p, sin_s = (arrival_sines(gather, model, target, mode, knots) for mode in ("PP", "PS"))
    cos_p, cos_s = np.sqrt(1 - sin_p**2), np.sqrt(1 - sin_s**2)
    inverse = (np.array([cos_s, -sin_s, sin_p, cos_p]) / (cos_p * cos_s + sin_p * sin_s)).astype(np.float32)
    ramp = np.arange(_KNOT, dtype=np.float32) / _KNOT
    ends = np.stack([inverse[..., :-1], inverse[..., 1:]], axis=-1)
    inverse = (ends.reshape(-1, 2) @ np.array([1 - ramp, ramp])).reshape(4, len(sin_p), -1)[..., :count]
    down, radial = gather.component("Z"), gather.component("R")
    return inverse[0] * down + inverse[1] * radial, inverse[2] * down + inverse[3] * radial
