"""One simulated survey: the earth's response as real sources, tools and noise would leave it on the records."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import scipy

from monitor.arrays import Complexes, Floats, Traces
from monitor.gather import Gather, Levels, level_records, offsets
from monitor.simulation.acquisition import Acquisition, ground_height
from monitor.simulation.arrivals import Arrival, body_waves
from monitor.simulation.earth import Earth

HIGHEST_FREQUENCY = 125.0  # Hz; the sources give nothing above it
BLOCK_TRACES = 1000  # simulated together, to share the cost of each NumPy call
AMBIENT_NOISE = 4e-7  # rms, where a direct wave that has come 1 km peaks near 1e-4
MAINS_FREQUENCY = 50.0
GROUND_ROLL_SPEED, TUBE_WAVE_SPEED = 520.0, 1430.0  # m/s; the first sets off the second at the wellhead
FIBRE_GAIN = 12.0  # m: brings a strain rate to about the size of a geophone's record


class SimulatedSurvey:
    """`records()` gives the same traces every time. Surveys of one site differ in `earth` and `seed`.

    From one survey to the next, these all change: record numbers and order, shot positions, the sources' strength,
    spectrum and statics, the array's depth, each tool's spin and coupling, the gain, the noise and the faults.
    """

    def __init__(self, earth: Earth, plan: Acquisition, seed: int) -> None:
        self.earth, self.plan, self._seed = earth, plan, seed
        random = np.random.default_rng([seed, 0])
        self.receivers = plan.receivers(slip=0.0 if plan.sensor == "DAS" else random.uniform(-0.7, 0.7))
        self.shots = _shots(plan, random)
        self.tools = _tools(plan, self.receivers, random)  # a row for each level of each tool setting
        self._first_record = 100 * int(random.integers(1, 40)) + 1
        self._gain = random.uniform(0.7, 1.4)
        self._count = round(plan.duration / plan.dt) + 1
        self._length = scipy.fft.next_fast_len(self._count + round(0.3 / plan.dt), real=True)
        frequency = scipy.fft.rfftfreq(self._length, plan.dt)
        self._band = frequency[frequency < HIGHEST_FREQUENCY]

    def records(self) -> Iterator[Gather]:
        """The field records in the order of shooting. `first_break` holds the direct wave's true time."""
        random = np.random.default_rng([self._seed, 1])
        axes, coupling = _tool_axes(self.tools), self.tools.filter(like="coupling").to_numpy()
        sensors = (axes * coupling[..., None])[:, : len(self.plan.components)]
        settings = self.tools.groupby("setting").indices.values()
        number, step = self._first_record, max(1, BLOCK_TRACES // self.plan.levels)
        for first in range(0, len(self.shots), step):
            shots = self.shots[first : first + step]
            levels = level_records(shots.merge(self.receivers, how="cross"))
            ground = self._ground_motion(levels).reshape(len(shots), self.plan.levels, 3, -1)
            for (_, shot), motion, geometry in zip(shots.iterrows(), ground, np.split(levels, len(shots)), strict=True):
                for rows in settings:
                    held = self.tools.level.to_numpy()[rows]
                    sensed = sensors[rows].astype(np.complex64) @ motion[held]
                    for _ in range(self.plan.repeats):
                        yield self._record(number, shot, sensed, geometry[held], random)
                        number += 1

    def _ground_motion(self, levels: Levels) -> Complexes:
        """Spectra [level, (east, north, down), frequency]; for a fibre, weighted so that its axis reads strain rate."""
        total = np.zeros((len(levels), 3, len(self._band)), np.complex64)
        axis = _well_axis(levels)
        waves = list(body_waves(self.earth, levels, self._band))
        levels["first_break"] = waves[0].time
        for wave in [*waves, _tube_wave(levels, self._band)]:
            spectrum = wave.spectrum * (wave.time < self.plan.duration + 0.1)[:, None]  # a later one would wrap around
            if self.plan.sensor == "DAS":
                cycles = np.outer((wave.slowness * axis[wave.rows]).sum(axis=1), self._band)  # per metre of fibre
                spectrum = spectrum * (-2j * np.pi * FIBRE_GAIN * cycles * np.sinc(cycles * self.plan.gauge_length))
            total[wave.rows] += wave.motion.astype(np.float32)[:, :, None] * spectrum[:, None]
        return total

    def _record(
        self, number: int, shot: pd.Series, sensed: Complexes, levels: Levels, random: np.random.Generator
    ) -> Gather:
        static = shot.static + random.normal(0, 1e-4)
        wavelet = _wavelet(self.plan.source, self._band, shot.corner * random.lognormal(0, 0.01), shot.echo)
        wavelet *= shot.strength * random.lognormal(0, 0.08) * np.exp(-2j * np.pi * self._band * static)
        pulse = wavelet / (self.plan.dt * 2 * HIGHEST_FREQUENCY)  # the same height at any sample interval
        samples = scipy.fft.irfft(sensed * pulse.astype(np.complex64), self._length)[..., : self._count]
        samples = self._gain * self._spoil(samples, levels["depth"], random)
        levels["shot"] = number
        levels["first_break"] += static
        return Gather(number, samples.astype(np.float32), self.plan.components, self.plan.dt, 0.0, levels)

    def _spoil(self, samples: Traces, depth: Floats, random: np.random.Generator) -> Traces:
        plan, shape = self.plan, samples.shape[:2]
        frequency = scipy.fft.rfftfreq(self._length, plan.dt)
        colour = frequency / np.hypot(frequency, 6) / np.sqrt(1 + (frequency / 70) ** 2)
        colour *= np.sqrt(self._length / 2 / np.mean(colour**2))
        white = random.standard_normal((*shape, 2 * len(frequency)), np.float32).view(np.complex64)
        noise = scipy.fft.irfft(white * colour.astype(np.float32), self._length)[..., : self._count]
        level = plan.noise * (0.8 + 0.8 * np.exp(-depth / 350))[:, None] * random.lognormal(0, 0.15, shape)
        if plan.faults:
            level *= np.where(random.random(shape) < 0.004, 60, 1)
        noise *= level[..., None]
        if plan.hum:
            phase = 2 * np.pi * (MAINS_FREQUENCY + random.normal(0, 0.03)) * plan.dt * np.arange(self._count)
            phase = phase + random.uniform(0, 2 * np.pi, (*shape, 1))
            noise += plan.hum * (np.sin(phase) + 0.3 * np.sin(3 * phase))
        samples = samples + AMBIENT_NOISE * noise
        if plan.faults:
            samples[random.random(shape) < 0.004] = 0
        return samples


def _shots(plan: Acquisition, random: np.random.Generator) -> pd.DataFrame:
    """Each shot point's lasting character, which its ground gives it, and this survey's departure from that."""
    lasting, count = np.random.default_rng(plan.shots), plan.shots
    x, y = plan.shot_points() + random.normal(0, 1.5, (2, count))
    shots = pd.DataFrame({"source_x": x.round(2), "source_y": y.round(2), "source_z": -ground_height(x, y).round(2)})
    shots["static"] = lasting.normal(0, 1.5e-3, count) + random.normal(0, 7e-4, count)
    shots["strength"] = lasting.lognormal(0, 0.2, count) * random.lognormal(0, 0.12, count)
    shots["corner"] = 66 * lasting.lognormal(0, 0.06, count) * random.lognormal(random.normal(0, 0.04), 0.04, count)
    shots["echo"] = lasting.uniform(0.075, 0.1, count) + random.normal(0, 1e-3, count)
    lost = plan.faults & (random.random(count) < 0.02) & (np.arange(count) > 0)
    return shots[~lost].sample(frac=1, random_state=random)


def _tools(plan: Acquisition, receivers: pd.DataFrame, random: np.random.Generator) -> pd.DataFrame:
    places = [(number, level) for number, levels in enumerate(plan.tool_settings()) for level in levels]
    tools = pd.DataFrame(places, columns=["setting", "level"]).join(receivers, on="level")
    tools["h1_azimuth"] = random.uniform(0, 360, len(tools))
    coupling = random.lognormal(0, 0.06, (len(tools), 1)) * random.lognormal(0, 0.01, (len(tools), 3))
    if plan.faults and plan.sensor != "DAS":
        coupling[random.integers(len(tools)), 0] *= -1
    tools[["coupling_z", "coupling_h1", "coupling_h2"]] = coupling
    return tools


def _well_axis(levels: Levels | pd.DataFrame) -> Floats:
    tilt, azimuth = (np.radians(np.asarray(levels[name])) for name in ("inclination", "azimuth"))
    return np.column_stack([np.sin(tilt) * np.sin(azimuth), np.sin(tilt) * np.cos(azimuth), np.cos(tilt)])


def _tool_axes(tools: pd.DataFrame) -> Floats:
    """Unit vectors [tool, (Z, H1, H2), (east, north, down)] of an upright tool that is then tilted into the well."""
    axis, spin = _well_axis(tools), np.radians(tools.h1_azimuth.to_numpy())
    halfway = (axis + np.array([0, 0, 1])) / (1 + axis[:, 2:])
    upright = [np.column_stack([np.sin(turn), np.cos(turn), np.zeros_like(turn)]) for turn in (spin, spin + np.pi / 2)]
    return np.stack([axis, *(h - halfway * (h * axis).sum(axis=1, keepdims=True) for h in upright)], axis=1)


def _wavelet(source: str, frequency: Floats, corner: float, echo: float) -> Complexes:
    """A minimum-phase pulse or a correlated sweep, followed by its echoes in the weathered layer."""
    low, high = 1j * frequency / 19, 1j * frequency / corner
    band_pass = low**2 / (low**2 + np.sqrt(2) * low + 1)
    for damping in 2 * np.sin(np.pi * np.array([1, 3, 5]) / 12):  # Butterworth's sixth order
        band_pass /= high**2 + damping * high + 1
    fade = np.sin(np.pi / 2 * np.clip((1 - frequency / HIGHEST_FREQUENCY) / 0.25, 0, 1)) ** 2
    pulse = np.abs(band_pass) if source == "zero_phase" else band_pass
    return fade * pulse / (1 + 0.18 * np.exp(-2j * np.pi * frequency * echo))


def _tube_wave(levels: Levels, frequency: Floats) -> Arrival:
    time = offsets(levels) / GROUND_ROLL_SPEED + levels["md"] / TUBE_WAVE_SPEED
    size = 2.5e-4 * np.exp(-offsets(levels) / 130 - levels["md"] / 1500)
    spectrum = size[:, None] * np.exp(-((frequency / 32) ** 2) - 2j * np.pi * np.outer(time, frequency))
    axis = _well_axis(levels)
    return Arrival(np.arange(len(levels)), time, spectrum, axis, axis / TUBE_WAVE_SPEED)
