"""What the direct waves say about each shot's source and each level's receivers."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy

from monitor.arrays import Complexes, Floats
from monitor.gather import Gather
from monitor.physics.rays import Rays
from monitor.processing.shifts import cut_whole_samples, delay_phases, tukey
from monitor.timelapse.arrivals import Overburden, Wave

HIGHEST = 2.5  # frequency that is kept, in units of the data's dominant one
LEAD = 4.0  # dominant periods kept ahead of the first arrival, for a zero-phase source's precursor
SAME_LEVEL = 0.25  # m
DEEPEST_SHARE = 0.1  # of the levels stand for the reservoir's top
DEPTH_POWER = 2  # deep levels count more in a source's spectrum, as they have seen what the reservoir sees


@dataclass(frozen=True)
class Recording:
    """Spectra [component, level, frequency] of the levels above the reservoir whose components are all live."""

    gather: Gather
    spectra: Complexes
    step: float  # Hz between frequencies, which start at 0
    start: float  # s after the shot at which the transform begins

    @classmethod
    def of(cls, gather: Gather, first: float, last: float, dominant: float) -> "Recording":
        """Transform what arrives between two times, s."""
        begin = int((first - LEAD / dominant - gather.start) / gather.dt)
        start = gather.start + begin * gather.dt
        length = scipy.fft.next_fast_len(int((last - start + LEAD / dominant) / gather.dt), real=True)
        traces = cut_whole_samples(gather.samples, begin, length) * tukey(length, 2 / (dominant * length * gather.dt))
        step = 1 / (length * gather.dt)
        spectra = scipy.fft.rfft(traces)[..., : int(HIGHEST * dominant / step) + 1]
        return cls(gather, np.ascontiguousarray(spectra.swapaxes(0, 1), np.complex64), step, start)

    @property
    def frequency(self) -> Floats:
        return self.step * np.arange(self.spectra.shape[-1])

    def moveout(self, time: Floats) -> Complexes:
        return delay_phases(time - self.start, self.step, self.spectra.shape[-1])


def usable_part(gather: Gather, top: float) -> Gather:
    """Z and R, or the one component that there is, at the levels above `top` where none of them is dead."""
    live = dict(zip(gather.components, gather.live.T, strict=True))
    names = ("Z", "R") if "R" in live and live["R"].any() else gather.components[:1]
    rows = np.all([live[name] for name in names], axis=0) & (gather.levels["depth"] < top)
    rows &= gather.levels["source_z"] < top
    return gather.with_components(**{name: gather.component(name) for name in names}).take(rows)


def trust(direct: Rays, depth: Floats) -> Floats:
    """How far each level's direct wave can stand for the source: not at all where its ray grazes a layer."""
    steepness = 1 - direct.leg_sine.max(axis=(1, 2)) ** 2
    return (steepness * (depth / depth.max()) ** DEPTH_POWER).astype(np.float32)


def delays_against(spectra: Complexes, pilot: Complexes, frequency: Floats) -> Floats:
    """How much later (s) each spectrum [..., frequency] is than the pilot, from the phase of their correlation."""
    cross = spectra * pilot.conj()
    power = np.abs(cross)
    centre = power @ frequency / (power.sum(axis=-1) + 1e-30)
    return -np.angle(cross.sum(axis=-1)) / (2 * np.pi * np.maximum(centre, frequency[1]))


def source_spectrum(downgoing: Complexes, amplitude: Floats, weights: Floats, frequency: Floats) -> Complexes:
    """S in downgoing = S amplitude, both [level, frequency], by least squares.

    The levels are aligned first, or an imperfect velocity model would cost the stack its high frequencies.
    """
    weights = weights / ((amplitude**2) @ (np.abs(downgoing).sum(axis=0) ** 2) + 1e-30)
    weights = (weights / weights.max()).astype(np.float32)
    pilot = weights @ (downgoing * amplitude)
    late = delays_against(downgoing, pilot, frequency)
    aligned = downgoing * delay_phases(np.average(late, weights=weights) - late, frequency[1], len(frequency))
    return weights @ (aligned * amplitude) / (weights @ amplitude**2)


@dataclass(frozen=True)
class Receivers:
    """How each level's direct waves differ from the model's, over many shots."""

    depth: Floats
    coupling: Floats  # [level, (Z, R)]
    delay: Floats  # s; zero at the deepest levels. An error in a level's depth, or in the velocities above it

    @classmethod
    def from_sums(cls, sums: Iterable[pd.DataFrame]) -> "Receivers":
        """Combine what `measure_receivers` found in several gathers."""
        found = [frame for frame in sums if len(frame)]
        if not found:
            return cls(np.array([np.inf]), np.ones((1, 2)), np.zeros(1))
        total = pd.concat(found).groupby("depth").sum()
        seen, expected = total[["seen_z", "seen_r"]].to_numpy(), total[["expected_z", "expected_r"]].to_numpy()
        # A component that the direct waves barely move takes the level's overall coupling.
        prior = PULL * expected.sum(axis=1, keepdims=True) + 1e-30
        overall = seen.sum(axis=1, keepdims=True) / (expected.sum(axis=1, keepdims=True) + 1e-30)
        coupling = (seen + prior * overall) / (expected + prior)
        delay = (total["delay"] / (total["expected_z"] + total["expected_r"] + 1e-30)).to_numpy()
        deepest = delay[-max(round(DEEPEST_SHARE * len(delay)), 1) :]
        return cls(total.index.to_numpy(), coupling, delay - np.median(deepest))

    def at(self, depth: Floats) -> tuple[Floats, Floats]:
        """Coupling and delay at each depth: 1 and 0 where no level was measured."""
        nearest = np.abs(depth[:, None] - self.depth).argmin(axis=1)
        known = np.abs(self.depth[nearest] - depth) <= SAME_LEVEL
        return np.where(known[:, None], self.coupling[nearest], 1), np.where(known, self.delay[nearest], 0)


PULL = 0.02


def measure_receivers(gather: Gather, overburden: Overburden) -> pd.DataFrame:
    """One gather's share of the least-squares sums for each level's coupling and delay."""
    gather = usable_part(gather, overburden.top)
    levels, dominant = gather.levels, overburden.losses.frequency
    if not len(levels):
        return pd.DataFrame()
    direct = overburden.direct(levels)
    recording = Recording.of(gather, direct.time.min(), direct.time.max() + LEAD / dominant, dominant)
    frequency = recording.frequency
    amplitude, dispersion = overburden.transfer(direct, frequency)
    sensitivity = overburden.sensitivity(levels, gather.components, direct.polarisation)
    wave = Wave(recording.moveout(direct.time) * dispersion, sensitivity)
    along, share = wave.project(recording.spectra), (sensitivity**2).sum(axis=1)
    weights = trust(direct, levels["depth"])
    model = amplitude * source_spectrum(along, amplitude * share[:, None], weights * share, frequency)

    delay = delays_against(along, model, frequency)
    pilot = model * recording.moveout(direct.time + delay) * dispersion
    gain = (recording.spectra * pilot.conj()).real.sum(axis=-1).T / (np.abs(model) ** 2).sum(axis=-1)[:, None]
    weights = weights[:, None] * np.ones(2) * (np.arange(2) < len(gather.components))
    seen, expected = weights * gain * sensitivity, weights * sensitivity**2
    columns = ["depth", "delay", "seen_z", "seen_r", "expected_z", "expected_r"]
    rows = np.column_stack([levels["depth"].round(2), delay * expected.sum(axis=1), seen, expected])
    return pd.DataFrame(rows, columns=columns).dropna()
