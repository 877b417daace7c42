"""The body waves that reach the receivers, by ray theory with constant-Q losses and exact thin-bed reflections."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from monitor.arrays import Complexes, Floats, Integers
from monitor.attenuation.model import causal_decay
from monitor.gather import Levels, bearings, offsets
from monitor.physics.rays import LayerModel, Mode, Rays, direct_rays, reflected_rays
from monitor.physics.reflection import Medium, vertical_slowness, zoeppritz
from monitor.physics.thin_beds import thin_bed_response
from monitor.simulation.earth import LAYERS, Earth, Horizon

REFERENCE_FREQUENCY = 35.0  # Hz; it travels at the layers' velocities
SHEAR_Q_RATIO = 0.8  # Qs / Qp


@dataclass(frozen=True)
class Arrival:
    """One wave at some of the levels, for a unit source. Vectors are [row, (east, north, down)]."""

    rows: Integers
    time: Floats
    spectrum: Complexes  # [row, frequency], with the delay `time` in it
    motion: Floats
    slowness: Floats


def body_waves(earth: Earth, levels: Levels, frequency: Floats) -> Iterator[Arrival]:
    """The direct P wave first; then a converted downgoing S wave, and PP and PS from every horizon."""
    medium = _Medium(earth.layers, earth.horizons(), levels, frequency)
    yield medium.direct()
    yield medium.converted()
    for horizon in medium.horizons:
        for mode in ("PP", "PS"):
            if (levels["depth"] < horizon.top).any():
                yield medium.reflected(horizon, mode)


@dataclass(frozen=True)
class _Medium:
    layers: LayerModel
    horizons: list[Horizon]
    levels: Levels
    frequency: Floats

    def direct(self) -> Arrival:
        levels = self.levels
        rays = direct_rays(self.layers, levels["source_z"], levels["depth"], offsets(levels))
        late = self._lateness(levels, rays, "source", levels["depth"], "vp")
        return self._arrival(np.arange(len(levels)), rays, late, 1.0, rays.polarisation, self.layers.vp, 1)

    def converted(self) -> Arrival:
        """P down to the first interface, and S from there on."""
        layers = self.layers
        rows = np.flatnonzero(self.levels["depth"] > layers.bottom[0])
        levels, speed = self.levels[rows], np.r_[layers.vp[0], layers.vs[1:]]
        rays = direct_rays(replace(layers, vp=speed), levels["source_z"], levels["depth"], offsets(levels))
        media = Medium(layers.vp, layers.vs, layers.density)
        _, transmitted = zoeppritz(media.layer(0), media.layer(1), rays.slowness)
        flux = [layers.density[k] * speed[k] ** 2 * vertical_slowness(speed[k], rays.slowness).real for k in (0, 1)]
        coefficient = transmitted.ps * np.sqrt(flux[1] / flux[0])
        return self._arrival(rows, rays, 0.0, coefficient[:, None], rays.polarisation[:, ::-1] * [1, -1], speed, 1)

    def reflected(self, horizon: Horizon, mode: Mode) -> Arrival:
        rows = np.flatnonzero(self.levels["depth"] < horizon.top)
        levels, wave = self.levels[rows], "vp" if mode == "PP" else "vs"
        rays = reflected_rays(self.layers, levels["source_z"], levels["depth"], offsets(levels), horizon.top, mode)
        stack, thickness = horizon.beds_at(*rays.reflection_points(levels))
        pp, ps = thin_bed_response(stack, thickness, rays.slowness[:, None], self.frequency)
        late = self._lateness(levels, rays, "source", horizon.top, "vp")
        late += self._lateness(levels, rays, "receiver", horizon.top, wave)
        coefficient = (pp if mode == "PP" else ps)[:, 0]
        return self._arrival(rows, rays, late, coefficient, rays.polarisation, getattr(self.layers, wave), -1)

    def _lateness(self, levels: Levels, rays: Rays, end: str, bottom: Floats | float, wave: str) -> Floats:
        """The time that changed beds add to the leg from the ray's source or receiver down to `bottom`."""
        start, toward = (levels["source_z"], 1) if end == "source" else (levels["depth"], -1)
        slowness, late = rays.slowness[:, None], np.zeros(len(levels))
        for horizon in self.horizons:
            if horizon.baseline is None or np.all(bottom <= horizon.top):
                continue
            tangent = slowness / np.abs(vertical_slowness(getattr(self.layers, wave), slowness))
            run = toward * (self.layers.thickness_between(start, horizon.top) * tangent).sum(axis=-1)
            bearing = bearings(levels)
            x, y = levels[f"{end}_x"] + run * np.sin(bearing), levels[f"{end}_y"] + run * np.cos(bearing)
            stack, thickness = horizon.beds_at(x, y)
            now, before = (vertical_slowness(getattr(m, wave)[..., 1:-1], slowness) for m in (stack, horizon.baseline))
            above_bottom, above_start = (np.clip((z - horizon.top) / thickness.sum(-1), 0, 1) for z in (bottom, start))
            late += (above_bottom - above_start) * (thickness * (now - before).real).sum(axis=-1)
        return late

    def _arrival(
        self,
        rows: Integers,
        rays: Rays,
        late: Floats | float,
        coefficient: Complexes | float,
        motion: Floats,
        speed: Floats,
        downward: int,
    ) -> Arrival:
        levels, time = self.levels[rows], rays.time + late
        kappa_time = np.pi * (rays.leg_time[:, 0] + rays.leg_time[:, 1] / SHEAR_Q_RATIO) @ (1 / LAYERS.q.to_numpy())
        decay = causal_decay(self.frequency, REFERENCE_FREQUENCY)
        phase = (-2 * np.pi * np.outer(time, self.frequency) - np.outer(kappa_time, decay.imag)).astype(np.float32)
        size = np.exp(np.log(rays.spreading)[:, None] - np.outer(kappa_time, decay.real), dtype=np.float32)
        spectrum = np.empty(phase.shape, np.complex64)
        spectrum.real, spectrum.imag = size * np.cos(phase), size * np.sin(phase)
        spectrum *= coefficient
        vertical = downward * vertical_slowness(speed[self.layers.layer_at(levels["depth"])], rays.slowness).real
        east, north = np.sin(bearings(levels)), np.cos(bearings(levels))
        return Arrival(
            rows,
            time,
            spectrum,
            motion=np.column_stack([motion[:, 0] * east, motion[:, 0] * north, motion[:, 1]]),
            slowness=np.column_stack([rays.slowness * east, rays.slowness * north, vertical]),
        )
