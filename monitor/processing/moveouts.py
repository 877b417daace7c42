"""How the waves of one shot move along the well: the picks, completed by rays through the layered model."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from monitor.arrays import Floats
from monitor.gather import Gather, Levels, bearings, offsets
from monitor.physics.rays import LayerModel, direct_rays, reflected_rays
from monitor.processing.wave_fit import Wave

# The direct wave is by far the strongest, and it is safer to leave a weak wave unfitted than to fit it to noise.
DIRECT_DAMPING = 0.001
REFLECTED_DAMPING = 0.02
CONVERTED_DAMPING = 0.05


def sensor_response(components: tuple[str, ...], levels: Levels, polarisation: Floats, shear: bool = False) -> Floats:
    """What each trace [level, component] records of a unit wave that moves along [level, (radial, down)].

    A lone geophone and a fibre lie along the well. A fibre records strain, and so takes the cosine twice.
    """
    if "R" in components:
        return polarisation[..., ::-1]
    radial, down = well_axis(levels)
    along = polarisation[..., 0] * radial + polarisation[..., 1] * down
    if components == ("DAS",):
        along = along * (polarisation[..., 0] * down - polarisation[..., 1] * radial if shear else along)
    return along[..., None]


def well_axis(levels: Levels) -> tuple[Floats, Floats]:
    """The radial and downward parts of the unit vector down the well."""
    inclination = np.radians(levels["inclination"])
    return np.sin(inclination) * np.cos(np.radians(levels["azimuth"]) - bearings(levels)), np.cos(inclination)


def uniform_model(levels: Levels) -> LayerModel:
    """One layer with the picks' overall speed, for a survey that has no better model."""
    picked = levels[np.isfinite(levels["first_break"])]
    distance = np.hypot(offsets(picked), picked["depth"] - picked["source_z"])
    vp = np.clip(distance.std() / max(picked["first_break"].std(), 1e-9), 1500, 6000)
    return LayerModel(*np.array([[levels["depth"].max()], [vp], [vp / 2], [1.0]]))


@dataclass(frozen=True)
class Moveouts:
    """The model's times and motions [level] for the direct wave, its conversions, and the reflections from a target."""

    direct_time: Floats
    reflected_time: Floats
    obliquity: Floats  # cosine of the direct ray over that of the reflected one, between each level and the next
    direct_motion: Floats
    reflected_motion: Floats
    converted: tuple[Wave, Wave]  # downgoing and upgoing SV

    @classmethod
    def trace(cls, gather: Gather, model: LayerModel, target: float) -> "Moveouts":
        """`target` is the depth of the reflector, m, which must lie below the source and every level."""
        levels, offset = gather.levels, offsets(gather.levels)
        direct = direct_rays(model, levels["source_z"], levels["depth"], offset)
        reflected = reflected_rays(model, levels["source_z"], levels["depth"], offset, target)
        converted = reflected_rays(model, levels["source_z"], levels["depth"], offset, target, "PS")

        # Downgoing S is taken to be made a little above each level, and so to share the direct wave's slowness.
        sine = direct.slowness * model.vs[model.layer_at(levels["depth"])]
        slowness = _between(direct.slowness)
        vertical = np.sqrt(np.maximum(model.vs**-2 - slowness[:, None] ** 2, 0))
        crossed = np.diff(model.thickness_between(levels["depth"].min(), levels["depth"]), axis=0)
        down_time = _accumulate(slowness * np.diff(offset) + (vertical * crossed).sum(axis=1))
        down_motion = np.column_stack([np.sqrt(1 - sine**2), -sine])
        recorded = partial(sensor_response, gather.components, levels)
        return cls(
            direct.time,
            reflected.time,
            _between(np.clip(direct.polarisation[:, 1] / -reflected.polarisation[:, 1], 0, 1)),
            recorded(direct.polarisation),
            recorded(reflected.polarisation),
            (
                Wave(down_time, recorded(down_motion, shear=True), CONVERTED_DAMPING),
                Wave(converted.time, recorded(converted.polarisation, shear=True), CONVERTED_DAMPING),
            ),
        )

    def complete(self, picks: Floats) -> Floats:
        """The picks, with those that are missing filled in along the model's curve."""
        index, known = np.arange(len(picks)), np.isfinite(picks)
        return self.direct_time + np.interp(index, index[known], (picks - self.direct_time)[known])

    def companions(self, arrival: Floats, coupling: Floats) -> list[Wave]:
        """Upgoing P, downgoing SV and upgoing SV, given the direct wave's true times and each level's coupling.

        Rock that is slower than the model, or levels farther apart than declared, delay the direct wave at the lower
        level and the reflection at the upper one. At zero offset this makes its moveout the picks' mirror image.
        """
        delay = self.reflected_time - _accumulate(self.obliquity * np.diff(arrival - self.direct_time))
        waves = [Wave(delay, self.reflected_motion, REFLECTED_DAMPING), *self.converted]
        return [Wave(wave.delay, wave.motion * coupling[:, None], wave.damping) for wave in waves]


def _between(values: Floats) -> Floats:
    return (values[1:] + values[:-1]) / 2


def _accumulate(steps: Floats) -> Floats:
    return np.concatenate([[0.0], np.cumsum(steps)])
