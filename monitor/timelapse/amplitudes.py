"""One PP amplitude from each trace's reflection, read in the same way from every survey and from the rock model."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from monitor.arrays import Complexes, Floats
from monitor.errors import NotPossible
from monitor.physics.reservoir_model import ReservoirModel
from monitor.timelapse.crossplot import AmplitudeModel
from monitor.timelapse.pairing import pair_nearest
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
    velocity: float  # m/s above the reservoir, which turns slowness into the angle of incidence
    time: float  # s after the reservoir's top, at normal incidence

    @classmethod
    def pick(cls, baseline: Reflections, velocity: float, pick: Pick, frequency: float | None) -> "Horizon":
        """Follow the top, or the baseline's nearest peak or trough, with a Ricker wavelet of `frequency` Hz.

        By default that is half the highest frequency of the reflections.
        """
        relative = baseline.frequency / (frequency or baseline.frequency[-1] / 2)
        rows = baseline.take(~baseline.converted)
        recorded = np.isfinite(rows.variance).sum(axis=0) > len(rows) / 2
        weight = relative**2 * np.exp(-(relative**2)) * recorded
        if not weight.sum() > 0:
            raise NotPossible("the baseline holds no PP reflection from the reservoir at the wavelet's frequencies")
        near = rows.take(rows.slowness <= np.quantile(rows.slowness, _NEAR_SHARE))
        spectra = np.where(np.isfinite(near.variance), near.spectra, 0)
        stack = np.median(spectra.real, axis=0) + 1j * np.median(spectra.imag, axis=0)
        angle = np.degrees(np.arcsin(min(np.median(near.slowness) * velocity, 1)))
        horizon = cls(baseline.frequency, weight / weight.sum(), stack, float(angle), velocity, 0.0)
        if pick == "top":
            return horizon
        times, trace = horizon._trace(stack if pick == "peak" else -stack)
        return replace(horizon, time=float(times[trace.argmax()] / np.cos(np.radians(angle))))

    @classmethod
    def from_table(cls, table: pd.DataFrame) -> "Horizon":
        table = table.sort_values("frequency")
        stack = (table["stack_real"] + 1j * table["stack_imaginary"]).to_numpy()
        constants = table[["stack_angle", "velocity", "time"]].iloc[0]
        return cls(table["frequency"].to_numpy(), table["weight"].to_numpy(), stack, *constants)

    def to_table(self) -> pd.DataFrame:
        columns = {name: value for name, value in vars(self).items() if name != "stack"}
        return pd.DataFrame(columns | {"stack_real": self.stack.real, "stack_imaginary": self.stack.imag})

    def read(self, spectra: Complexes, angle: Floats) -> Floats:
        """Amplitudes of reflection coefficients [..., angle, frequency]."""
        delay = self.time * np.cos(np.radians(angle))
        return (spectra * np.exp(2j * np.pi * np.outer(delay, self.frequency))).real @ self.weight

    def amplitudes(self, reflections: Reflections, largest_angle: float) -> pd.DataFrame:
        """A row for each PP trace out to an angle: shot, depth, x, y, angle, amplitude, variance and group."""
        sine, used = reflections.slowness * self.velocity, self.weight > 0
        variance = reflections.variance[:, used] @ self.weight[used] ** 2 / 2  # the real part has half the power
        kept = ~reflections.converted & (sine <= np.sin(np.radians(largest_angle))) & np.isfinite(variance)
        rows, angle = reflections.take(kept), np.degrees(np.arcsin(sine[kept]))
        columns = {"shot": rows.shot, "depth": rows.depth, "x": rows.x, "y": rows.y, "angle": angle}
        amplitude = self.read(rows.spectra, angle)
        return pd.DataFrame(columns | {"amplitude": amplitude, "variance": variance[kept], "group": rows.shot})

    def model(self, rocks: ReservoirModel) -> AmplitudeModel:
        """The amplitudes that would be read from these beds.

        The top's depth and the velocities under the deepest receiver are never exact. So the beds are first moved in
        time to where they best match the baseline, if they match it at all.
        """

        def response(dp: Floats, ds: Floats, angle: Floats) -> Complexes:
            return rocks.response(dp, ds, np.sin(np.radians(angle)) / self.velocity, self.frequency)[0]

        modelled = response(np.zeros(1), np.zeros(1), np.array([self.stack_angle]))[0, 0]
        times, correlation = self._trace(self.weight * self.stack * modelled.conj())
        perfect = np.linalg.norm(self.weight * self.stack) * np.linalg.norm(self.weight * modelled)
        late = times[correlation.argmax()] if correlation.max() > _LEAST_TIE * perfect else 0.0
        tie = np.exp(-2j * np.pi * self.frequency * late)
        return lambda dp, ds, angle: self.read(response(dp, ds, angle) * tie, angle)

    def _trace(self, spectrum: Complexes) -> tuple[Floats, Floats]:
        """Times within half a period of the top, and the zero-phase trace of a spectrum at them."""
        times = np.linspace(-0.5, 0.5, 401) / (self.weight @ self.frequency)
        return times, (np.exp(2j * np.pi * np.outer(times, self.frequency)) @ (self.weight * spectrum)).real


def amplitude_changes(
    baseline: pd.DataFrame, monitor: pd.DataFrame, pairs: pd.DataFrame, tolerance: float
) -> pd.DataFrame:
    """Monitor minus baseline, for the traces of the shots in `pairs` whose depths lie within `tolerance` m.

    Whatever the two traces share cancels here, such as other waves that cross the reflection; between two maps made of
    different traces it would not.
    """
    before, after = baseline.groupby("shot").indices, monitor.groupby("shot").indices
    depths, other_depths = baseline["depth"].to_numpy(), monitor["depth"].to_numpy()
    paired = [np.zeros((2, 0), int)]
    for shot, twin in zip(pairs["baseline_shot"], pairs["shot"], strict=True):
        if shot in before and twin in after:
            rows, twins = pair_nearest(depths[before[shot]], other_depths[after[twin]], tolerance)
            paired.append(np.stack([before[shot][rows], after[twin][twins]]))
    rows, twins = np.concatenate(paired, axis=1)
    old, new = baseline.iloc[rows].reset_index(drop=True), monitor.iloc[twins].reset_index(drop=True)
    return new.assign(amplitude=new.amplitude - old.amplitude, variance=new.variance + old.variance)
