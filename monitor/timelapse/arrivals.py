"""The waves that one overburden model predicts in a gather, and a fit that tells them apart."""

from dataclasses import dataclass

import numpy as np

from monitor.arrays import Complexes, Floats
from monitor.attenuation.model import AttenuationModel, causal_decay
from monitor.gather import Levels, bearings, offsets
from monitor.physics.rays import LayerModel, Mode, Rays, direct_rays, reflected_rays

SWEEPS = 3  # of the fit over all waves; further ones only trade waves that the array cannot tell apart


@dataclass(frozen=True)
class Overburden:
    """What lies between the surface and the reservoir. Every survey is corrected with the baseline's."""

    layers: LayerModel
    losses: AttenuationModel
    top: float  # m, the depth of the reservoir

    def direct(self, levels: Levels) -> Rays:
        return direct_rays(self.layers, levels["source_z"], levels["depth"], offsets(levels))

    def reflected(self, levels: Levels, mode: Mode) -> Rays:
        return reflected_rays(self.layers, levels["source_z"], levels["depth"], offsets(levels), self.top, mode)

    def transfer(self, rays: Rays, frequency: Floats) -> tuple[Floats, Complexes]:
        """Amplitude and unit phase factor [level, frequency] of spreading and losses, in single precision."""
        gamma, kappa = self.losses.path_sums(rays)
        decay = causal_decay(frequency, self.losses.frequency)
        loss, turn = (np.outer(-kappa, part).astype(np.float32) for part in (decay.real, decay.imag))
        amplitude = (rays.spreading * np.exp(-gamma)).astype(np.float32)[:, None] * np.exp(loss)
        return amplitude, np.cos(turn) + 1j * np.sin(turn)

    def downgoing_shear(self, levels: Levels, direct: Rays) -> tuple[Floats, Floats]:
        """Moveout (s) and (radial, down) motion of the S waves that the direct wave sheds on its way down."""
        layer, slowness = self.layers.layer_at(levels["depth"]), direct.slowness
        vp, vs = self.layers.vp[layer], self.layers.vs[layer]
        cosine = np.sqrt(np.maximum(1 - (slowness * vs) ** 2, 0))
        lag = cosine / vs - np.abs(direct.polarisation[:, 1]) / vp
        behind = np.cumsum(np.diff(levels["depth"]) * (lag[1:] + lag[:-1]) / 2)
        return direct.time + np.r_[0, behind], np.column_stack([cosine, -slowness * vs])

    def sensitivity(self, levels: Levels, components: tuple[str, ...], motion: Floats, shear: bool = False) -> Floats:
        """What each component [level, component] records of a wave with this unit (radial, down) motion.

        A lone geophone and a fibre lie along the well. A fibre records strain: motion times slowness along it, here
        in units of the slowness of P waves at the reservoir's top.
        """
        if "R" in components:
            return motion[:, ::-1].astype(np.float32)
        lean = np.radians(levels["inclination"])
        axis = np.column_stack([np.sin(lean) * np.cos(np.radians(levels["azimuth"]) - bearings(levels)), np.cos(lean)])
        along = (motion * axis).sum(axis=1)
        if "DAS" in components:
            # An S wave travels at right angles to its motion, away from the source.
            heading = np.abs(motion[:, ::-1]) * np.column_stack([np.ones(len(motion)), -np.sign(motion[:, 1])])
            velocity = (self.layers.vs if shear else self.layers.vp)[self.layers.layer_at(levels["depth"])]
            along *= ((heading if shear else motion) * axis).sum(axis=1) / velocity
            along *= self.layers.vp[self.layers.layer_at(self.top)]
        return along[:, None].astype(np.float32)


@dataclass(frozen=True)
class Wave:
    """A wave whose spectrum varies only slowly along the well, once its moveout and polarisation are taken out."""

    phase: Complexes  # [level, frequency], of unit size
    sensitivity: Floats  # [level, component]

    def project(self, spectra: Complexes) -> Complexes:
        """Spectra [component, level, frequency] along this wave's motion, with its moveout taken out."""
        along = spectra[0] * self.sensitivity[:, :1]
        for component in range(1, len(spectra)):
            along += spectra[component] * self.sensitivity[:, component, None]
        return along * self.phase.conj()


def fit_waves(spectra: Complexes, waves: list[Wave], depth: Floats, reach: float) -> tuple[list[Complexes], Complexes]:
    """Each wave's smooth spectrum [level, frequency], and what is left of `spectra` [component, level, frequency].

    The waves are fitted in turn to what the others leave, by least squares over about `reach` m to either side.
    """
    knots = np.arange(depth[0], depth[-1] + reach, reach)
    hats = np.maximum(1 - np.abs(depth - knots[:, None]) / reach, 0).astype(np.float32)
    energies = [hats @ (wave.sensitivity**2).sum(axis=1) for wave in waves]
    means = [hats / (energy + 1e-3 * energy.max() + np.float32(1e-30))[:, None] for energy in energies]
    fitted, left = [np.zeros_like(spectra[0]) for _ in waves], spectra.copy()
    for _ in range(SWEEPS):
        for wave, mean, total in zip(waves, means, fitted, strict=True):
            step = (hats.T @ (mean @ wave.project(left).view(np.float32))).view(np.complex64)
            total += step
            step *= wave.phase
            for component, rest in enumerate(left):
                rest -= step * wave.sensitivity[:, component, None]
    return fitted, left
