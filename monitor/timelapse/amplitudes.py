"""One PP amplitude from each trace's reflection, read in the same way from every survey and from the rock model."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from monitor.arrays import Complexes, Floats
from monitor.attenuation.model import AttenuationModel
from monitor.attenuation.spreading_law import MAX_ANGLE, SpreadingLaw
from monitor.errors import NotPossible
from monitor.gather import offsets
from monitor.physics.rays import LayerModel, direct_rays, reflected_rays
from monitor.physics.reflection import CRITICAL_SHARE
from monitor.physics.reservoir_model import ReservoirModel
from monitor.processing.wavelets import ricker_spectrum
from monitor.timelapse.crossplot import AmplitudeModel
from monitor.timelapse.pairing import LEVEL_TOLERANCE, pair_nearest
from monitor.timelapse.reflections import Reflections

Pick = Literal["top", "peak", "trough"]

_LEAST_TIE = 0.7  # correlation below which the model is too unlike the baseline to say where the reservoir's top is
_NEAR_SHARE = 0.25  # of the traces, those at the smallest angles, make the baseline's stack


@dataclass(frozen=True)
class Horizon:
    """Where and with which zero-phase wavelet amplitudes are read: Re sum of weight R(f) exp(2 pi i f time).

    The weights sum to 1, so a lone interface at `time` reads as its reflection coefficient.
    """

    frequency: Floats
    weight: Floats
    stack: Complexes  # the baseline's mean R(f) at small angles
    stack_angle: float
    largest_angle: float  # of incidence that is used, degrees
    velocity: float  # m/s above the reservoir, which turns slowness into the angle of incidence
    time: float  # s after the reservoir's top, at normal incidence

    @classmethod
    def pick(
        cls, baseline: Reflections, velocity: float, pick: Pick, frequency: float | None, largest_angle: float
    ) -> "Horizon":
        """Follow the top, or the baseline's nearest peak or trough, with a Ricker wavelet of `frequency` Hz.

        By default that is half the highest frequency of the reflections.
        """
        rows = baseline.take(~baseline.converted)
        recorded = np.isfinite(rows.variance).sum(axis=0) > len(rows) / 2
        weight = ricker_spectrum(baseline.frequency, frequency or baseline.frequency[-1] / 2) * recorded
        if not weight.sum() > 0:
            raise NotPossible("the baseline holds no PP reflection from the reservoir at the wavelet's frequencies")
        near = rows.take(rows.slowness <= np.quantile(rows.slowness, _NEAR_SHARE))
        spectra = np.where(np.isfinite(near.variance), near.spectra, 0)
        stack = np.median(spectra.real, axis=0) + 1j * np.median(spectra.imag, axis=0)
        angle = np.degrees(np.arcsin(np.minimum(np.median(near.slowness) * velocity, 1)))
        horizon = cls(baseline.frequency, weight / weight.sum(), stack, float(angle), largest_angle, velocity, 0.0)
        if pick == "top":
            return horizon
        times, trace = horizon._trace(stack if pick == "peak" else -stack)
        return replace(horizon, time=float(times[trace.argmax()] / np.cos(np.radians(angle))))

    @classmethod
    def from_table(cls, table: pd.DataFrame) -> "Horizon":
        table = table.sort_values("frequency")
        stack = (table["stack_real"] + 1j * table["stack_imaginary"]).to_numpy()
        constants = table[["stack_angle", "largest_angle", "velocity", "time"]].iloc[0]
        return cls(table["frequency"].to_numpy(), table["weight"].to_numpy(), stack, *constants)

    def to_table(self) -> pd.DataFrame:
        columns = {name: value for name, value in vars(self).items() if name != "stack"}
        return pd.DataFrame(columns | {"stack_real": self.stack.real, "stack_imaginary": self.stack.imag})

    @property
    def mean_frequency(self) -> float:
        return float(self.weight @ self.frequency)

    def widest_angle(self, rocks: ReservoirModel) -> float:
        """The largest angle, or less if the beds' critical angle is near: there a plane wave is a poor model."""
        sine = min(CRITICAL_SHARE * self.velocity / rocks.baseline.vp.max(), 1)
        return min(self.largest_angle, float(np.degrees(np.arcsin(sine))))

    def read(self, spectra: Complexes, angle: Floats) -> Floats:
        """Amplitudes of reflection coefficients [..., angle, frequency]."""
        delay = self.time * np.cos(np.radians(angle))
        return (spectra * np.exp(2j * np.pi * np.outer(delay, self.frequency))).real @ self.weight

    def amplitudes(self, reflections: Reflections) -> pd.DataFrame:
        """A row for each PP trace out to the largest angle: shot, depth, x, y, angle, amplitude, variance and group."""
        sine, used = reflections.slowness * self.velocity, self.weight > 0
        variance = reflections.variance[:, used] @ self.weight[used] ** 2 / 2  # the real part has half the power
        kept = ~reflections.converted & (sine <= np.sin(np.radians(self.largest_angle))) & np.isfinite(variance)
        rows, angle = reflections.take(kept), np.degrees(np.arcsin(sine[kept]))
        columns = {"shot": rows.shot, "depth": rows.depth, "x": rows.x, "y": rows.y, "angle": angle}
        amplitude = self.read(rows.spectra, angle)
        return pd.DataFrame(columns | {"amplitude": amplitude, "variance": variance[kept], "group": rows.shot})

    def tie(self, rocks: ReservoirModel) -> float | None:
        """How much later the baseline's reflection is than these beds', s; None if the two are unlike at every delay.

        The top's depth and the velocities under the deepest receiver are never exact.
        """
        modelled = self._response(rocks, np.zeros(1), np.zeros(1), np.array([self.stack_angle]))[0, 0]
        times, correlation = self._trace(self.weight * self.stack * modelled.conj())
        perfect = np.linalg.norm(self.weight * self.stack) * np.linalg.norm(self.weight * modelled)
        return float(times[correlation.argmax()]) if correlation.max() > _LEAST_TIE * perfect else None

    def model(self, rocks: ReservoirModel) -> AmplitudeModel:
        """The amplitudes that would be read from these beds, once they are tied to the baseline."""
        delay = np.exp(-2j * np.pi * self.frequency * (self.tie(rocks) or 0.0))
        return lambda dp, ds, angle: self.read(self._response(rocks, dp, ds, angle) * delay, angle)

    def _response(self, rocks: ReservoirModel, dp: Floats, ds: Floats, angle: Floats) -> Complexes:
        return rocks.response(dp, ds, np.sin(np.radians(angle)) / self.velocity, self.frequency)[0]

    def _trace(self, spectrum: Complexes) -> tuple[Floats, Floats]:
        """Times within half a period of the top, and the zero-phase trace of a spectrum at them."""
        times = np.linspace(-0.5, 0.5, 401) / self.mean_frequency
        return times, (np.exp(2j * np.pi * np.outer(times, self.frequency)) @ (self.weight * spectrum)).real


def with_spreading_law(
    amplitudes: pd.DataFrame,
    levels: pd.DataFrame,
    law: SpreadingLaw,
    layers: LayerModel,
    losses: AttenuationModel,
    top: float,
    frequency: float,
) -> pd.DataFrame:
    """Amplitudes corrected by the empirical law (Ahmadi eq. 5.13) in place of the gamma/kappa model at `frequency`.

    `levels` is each row's geometry. The law has no scale, so it is set to the model's on the steep direct waves.
    """
    source, depth, offset = levels["source_z"].to_numpy(), levels["depth"].to_numpy(), offsets(levels)
    direct, reflected = (
        np.abs(losses.response(rays, np.array([frequency])))[:, 0] / law(drop, offset)
        for rays, drop in (
            (direct_rays(layers, source, depth, offset), depth - source),
            (reflected_rays(layers, source, depth, offset, top), 2 * top - source - depth),
        )
    )
    angle = np.degrees(np.arctan2(offset, depth - source))
    factor = reflected / np.median(direct[angle <= max(MAX_ANGLE, angle.min())])
    return amplitudes.assign(amplitude=amplitudes.amplitude * factor, variance=amplitudes.variance * factor**2)


def amplitude_changes(baseline: pd.DataFrame, monitor: pd.DataFrame, pairs: pd.DataFrame) -> pd.DataFrame:
    """Monitor minus baseline, for the levels that the shots in `pairs` have in common.

    Whatever the two traces share cancels here, such as other waves that cross the reflection; between two maps made of
    different traces it would not.
    """
    before, after = baseline.groupby("shot").indices, monitor.groupby("shot").indices
    depths, other_depths = baseline["depth"].to_numpy(), monitor["depth"].to_numpy()
    paired = [np.zeros((2, 0), int)]
    for shot, twin in zip(pairs["baseline_shot"], pairs["shot"], strict=True):
        if shot in before and twin in after:
            rows, twins = pair_nearest(depths[before[shot]], other_depths[after[twin]], LEVEL_TOLERANCE)
            paired.append(np.stack([before[shot][rows], after[twin][twins]]))
    rows, twins = np.concatenate(paired, axis=1)
    old, new = baseline.iloc[rows].reset_index(drop=True), monitor.iloc[twins].reset_index(drop=True)
    return new.assign(amplitude=new.amplitude - old.amplitude, variance=new.variance + old.variance)
