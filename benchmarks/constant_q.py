"""Zero-offset surveys in an earth of known Q (Kjartansson's law), made with none of the code that measures it."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import scipy

from monitor.arrays import Complexes, Floats
from monitor.attenuation.direct_wave import Selection, measure_direct_wave, ray_table, trace_rays
from monitor.attenuation.dispersion import band_times, dispersion_q
from monitor.attenuation.intervals import choose_boundaries
from monitor.attenuation.rise_time import GLADWIN_STACEY, rise_time_q
from monitor.attenuation.spectral_decay import spectral_decay_q
from monitor.attenuation.spectral_ratio import spectral_ratio_q
from monitor.gather import Gather, level_records
from monitor.physics.rays import LayerModel

WAVELETS = ("impulse", "dynamite", "ricker", "klauder")
REFERENCE = 50.0  # Hz; travels at the layers' velocities


@dataclass(frozen=True)
class ConstantQ:
    q: tuple[float, ...] = (50.0,)
    bottom: tuple[float, ...] = (1300.0,)
    vp: tuple[float, ...] = (2500.0,)
    depths: Floats = field(default_factory=lambda: np.arange(300.0, 1201.0, 20.0))
    wavelet: str = "ricker"
    frequency: float = 40.0  # Hz, of the dynamite and Ricker wavelets
    sweep: tuple[float, float, float] = (10.0, 120.0, 6.0)  # Hz, Hz, s
    dt: float = 0.001
    duration: float = 1.2
    spreading: bool = True
    near_field: bool = False
    noise: float = 0.0  # rms, as a share of the deepest trace's peak
    seed: int = 0

    @property
    def model(self) -> LayerModel:
        vp = np.array(self.vp)
        return LayerModel(np.array(self.bottom), vp, vp / 2, np.full(len(vp), 2300.0))

    def true_q(self, top: float, bottom: float) -> float:
        """The harmonic mean over travel time."""
        time = self.model.thickness_between(top, bottom) / self.vp
        return float(time.sum() / (time / self.q).sum())

    def pilot(self) -> Floats:
        low, high, length = self.sweep
        time = np.arange(round(length / self.dt)) * self.dt
        taper = np.sin(np.pi / 2 * np.minimum(np.minimum(time, length - time) / 0.4, 1)) ** 2
        return taper * np.sin(2 * np.pi * (low + (high - low) * time / (2 * length)) * time)

    def gather(self, uncorrelated: bool = False) -> Gather:
        count = round((self.duration + uncorrelated * self.sweep[2]) / self.dt)
        length = scipy.fft.next_fast_len(count + round((self.sweep[2] if self.wavelet == "klauder" else 3) / self.dt))
        length += length % 2
        f = np.maximum(scipy.fft.rfftfreq(length, self.dt), 1e-6)
        times = self.model.thickness_between(0.0, self.depths) / self.vp
        power = np.arctan(1 / np.array(self.q))[:, None] / np.pi
        phase = times @ (2 * np.pi * f * (f / REFERENCE) ** -power * (np.tan(np.pi * power / 2) + 1j))
        spectra = np.exp(-phase) * (scipy.fft.rfft(self.pilot(), length) if uncorrelated else self._source(f, length))
        if self.near_field:
            spectra *= 1 + phase.conj() / (np.abs(phase) ** 2 + 1)  # 1 + 1 / (i k r), kept finite at zero frequency
        samples = scipy.fft.irfft(spectra, length)[:, :count] / (self.depths[:, None] if self.spreading else 1)
        samples += self.noise * np.abs(samples[-1]).max() * np.random.default_rng(self.seed).normal(size=samples.shape)
        levels = level_records({"depth": self.depths, "shot": 1, "first_break": times.sum(axis=1)})
        return Gather(1, samples[:, None].astype(np.float32), ("Z",), self.dt, 0.0, levels)

    def _source(self, f: Floats, length: int) -> Complexes | Floats:
        ratio = f / self.frequency
        if self.wavelet == "klauder":
            return np.abs(scipy.fft.rfft(self.pilot(), length)) ** 2
        sources = {
            "impulse": 1 + 0 * f,
            "dynamite": 1j * ratio / (1 + 1j * ratio) ** 4,
            "ricker": ratio**2 * np.exp(-(ratio**2)),
        }
        return sources[self.wavelet]


# Haase's homogeneous model: a point source, and a 20 s sweep.
HAASE = ConstantQ(
    depths=np.arange(64.0, 1297.0, 16.0), vp=(2000.0,), wavelet="klauder", sweep=(10.0, 250.0, 20.0), near_field=True
)


def measure(case: ConstantQ, cycles: float = 2.0) -> pd.DataFrame:
    """Every method's intervals, with the true Q of each. `dispersion` takes part where the source is a sweep."""
    model = case.model
    wave = measure_direct_wave(case.gather(), model, Selection(45.0, cycles))
    assert wave is not None
    boundaries = choose_boundaries(wave.table(), model, keep_layers=True)
    found = {
        "spectral_ratio": spectral_ratio_q([wave], model, boundaries).intervals,
        "spectral_decay": spectral_decay_q([wave], boundaries)[0],
        "rise_time": rise_time_q([wave], model, boundaries, GLADWIN_STACEY, calibrate=True)[0],
    }
    if case.wavelet == "klauder":
        found["dispersion"] = measure_dispersion(case, boundaries)
    table = pd.concat([rows.assign(method=method) for method, rows in found.items()], ignore_index=True)
    return table.assign(truth=[case.true_q(top, bottom) for top, bottom in zip(table.top, table.bottom, strict=True)])


def measure_dispersion(case: ConstantQ, boundaries: Floats) -> pd.DataFrame:
    raw = case.gather(uncorrelated=True)
    bands = band_times(raw.samples[:, 0], case.pilot(), raw.dt, raw.start, raw.levels["first_break"], 0.1)
    return dispersion_q(
        [(ray_table(1, raw.levels, trace_rays(case.model, raw.levels)), bands)], case.model, boundaries
    )[0]
