"""How the waves of one shot move along the well: the picks, completed by rays through the layered model."""

from dataclasses import dataclass, replace

import numpy as np

from monitor.arrays import Floats
from monitor.gather import Gather, Levels, bearings, distances, offsets
from monitor.physics.fibre import fibre_directivity
from monitor.physics.rays import LayerModel, direct_rays
from monitor.processing.upgoing_modes import ReflectionFan, sine_and_cosine
from monitor.processing.wave_fit import Wave

# The direct wave is by far the strongest, and it is safer to leave a weak wave unfitted than to fit it to noise.
DIRECT_DAMPING = 0.001
REFLECTED_DAMPING = 0.02
CONVERTED_DAMPING = 0.05
LONE_CONVERTED_DAMPING = 0.1  # on one component only moveout tells S from P, and the model's may be wrong


def sensor_response(components: tuple[str, ...], levels: Levels, polarisation: Floats, shear: bool = False) -> Floats:
    """What each trace [level, component] records of a unit wave that moves along [level, (radial, down)].

    A lone geophone and a fibre lie along the well. A fibre records strain, and so takes the cosine twice.
    """
    if "R" in components:
        return polarisation[..., ::-1]
    radial, down = well_axis(levels)
    along = polarisation[..., 0] * radial + polarisation[..., 1] * down
    if components == ("DAS",):
        # An S wave's ray lies across its motion. That leaves open a sign, which all levels share.
        ray = polarisation[..., 0] * down - polarisation[..., 1] * radial if shear else along
        return fibre_directivity(along, ray)[..., None]
    return along[..., None]


def well_axis(levels: Levels) -> tuple[Floats, Floats]:
    """The radial and downward parts of the unit vector down the well."""
    inclination = np.radians(levels["inclination"])
    return np.sin(inclination) * np.cos(np.radians(levels["azimuth"]) - bearings(levels)), np.cos(inclination)


def uniform_model(levels: Levels) -> LayerModel:
    """One layer with the picks' overall speed, for a survey that has no better model."""
    picked = levels[np.isfinite(levels["first_break"])]
    vp = np.clip(distances(picked).std() / max(picked["first_break"].std(), 1e-9), 1500, 6000)
    return LayerModel(*np.array([[levels["depth"].max()], [vp], [vp / 2], [1.0]]))


@dataclass(frozen=True)
class Moveouts:
    """The model's direct wave, its conversion to S, and the reflections from a target, at each level."""

    direct: Wave  # its delay is the time from the shot
    reflected: Wave
    converted: tuple[Wave, Wave]  # downgoing and upgoing SV
    obliquity: Floats  # cosine of the direct ray over that of the reflected one, between each level and the next
    fans: tuple[ReflectionFan, ReflectionFan]  # PP and PS

    @classmethod
    def trace(cls, gather: Gather, model: LayerModel, target: float) -> "Moveouts":
        """`target` is the depth of the reflector, m, which must lie below the source and every level."""
        levels, offset, layer = gather.levels, offsets(gather.levels), model.layer_at(gather.levels["depth"])
        direct = direct_rays(model, levels["source_z"], levels["depth"], offset)
        pp, ps = ReflectionFan.trace(levels, model, target, "PP"), ReflectionFan.trace(levels, model, target, "PS")
        crossed = np.diff(model.thickness_between(levels["depth"].min(), levels["depth"]), axis=0)
        converted_damping = CONVERTED_DAMPING if len(gather.components) > 1 else LONE_CONVERTED_DAMPING

        def plane_wave(slowness: Floats, shear: bool, downward: int) -> Wave:
            velocity, between = model.vs if shear else model.vp, _between(slowness)
            vertical = np.sqrt(np.maximum(velocity**-2 - between[:, None] ** 2, 0))
            delay = _accumulate(between * np.diff(offset) + downward * (vertical * crossed).sum(axis=1))
            sine, cosine = sine_and_cosine(slowness, velocity[layer])
            polarisation = np.column_stack([cosine, -downward * sine] if shear else [sine, downward * cosine])
            motion = sensor_response(gather.components, levels, polarisation, shear)
            return Wave(delay, motion, converted_damping if shear else REFLECTED_DAMPING)

        return cls(
            Wave(direct.time, sensor_response(gather.components, levels, direct.polarisation), DIRECT_DAMPING),
            plane_wave(pp.target_slowness, shear=False, downward=-1),
            (  # Downgoing S is taken to be made a little above each level, and so to share the direct wave's slowness.
                plane_wave(direct.slowness, shear=True, downward=1),
                plane_wave(ps.target_slowness, shear=True, downward=-1),
            ),
            _between(
                np.clip(direct.polarisation[:, 1] / sine_and_cosine(pp.target_slowness, model.vp[layer])[1], 0, 1)
            ),
            (pp, ps),
        )

    def complete(self, picks: Floats) -> Floats:
        """The picks, with those that are missing filled in along the model's curve."""
        index, known = np.arange(len(picks)), np.isfinite(picks)
        return self.direct.delay + np.interp(index, index[known], (picks - self.direct.delay)[known])

    def companions(self, arrival: Floats, coupling: Floats) -> list[Wave]:
        """Upgoing P, downgoing SV and upgoing SV, given the direct wave's true times and each level's coupling.

        Rock that is slower than the model, or levels farther apart than declared, delay the direct wave at the lower
        level and the reflection at the upper one. At zero offset this makes its moveout the picks' mirror image.
        """
        delay = self.reflected.delay - _accumulate(self.obliquity * np.diff(arrival - self.direct.delay))
        waves = [replace(self.reflected, delay=delay), *self.converted]
        return [Wave(wave.delay, wave.motion * coupling[:, None], wave.damping) for wave in waves]


def _between(values: Floats) -> Floats:
    return (values[1:] + values[:-1]) / 2


def _accumulate(steps: Floats) -> Floats:
    return np.concatenate([[0.0], np.cumsum(steps)])
