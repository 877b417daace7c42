"""The script that people write today, stage by stage, and the floor below which no processing can go."""

import collections
import contextlib
import time
import tomllib
from collections.abc import Iterator
from pathlib import Path

import laytracer
import numpy as np
import pandas as pd
import scipy.fft
import scipy.ndimage
import segyio
from obspy.signal.polarization import flinn
from obspy.signal.trigger import aic_simple

from benchmarks.reference_sites import SURVEYS
from monitor.arrays import Floats, Integers, Traces

MEDIAN_LEVELS = 13
HODOGRAM_SAMPLES = 20
Field = segyio.TraceField


class Stopwatch(collections.defaultdict[str, float]):
    """Seconds by stage."""

    def __init__(self) -> None:
        super().__init__(float)

    @contextlib.contextmanager
    def stage(self, name: str) -> Iterator[None]:
        started = time.perf_counter()
        yield
        self[name] += time.perf_counter() - started


def floor(files: Path) -> float:
    """Seconds to read every trace, and take one FFT there and back."""
    started = time.perf_counter()
    for name in SURVEYS:
        with segyio.open(files / f"{name}.sgy", ignore_geometry=True) as file:
            for first in range(0, file.tracecount, 1000):
                traces = file.trace.raw[first : first + 1000]
                scipy.fft.irfft(scipy.fft.rfft(traces, scipy.fft.next_fast_len(traces.shape[1], real=True)))
    return time.perf_counter() - started


def yardstick(files: Path) -> tuple[dict[str, float], pd.DataFrame]:
    """Seconds for each of its five stages over both surveys, and its picks of the baseline."""
    watch, picks = Stopwatch(), {}
    well = tomllib.loads((files / "site.toml").read_text())["wells"][0]
    layers = pd.read_csv(files / "truth" / "layers.csv")
    for name in SURVEYS:
        with watch.stage("reading"):
            gathers, shots, sources, depths, dt = read(files / f"{name}.sgy", well)
        with watch.stage("picking"):
            first_breaks = np.array([pick(gather) for gather in gathers])
        with watch.stage("polarisation"):
            for shot, level in np.ndindex(first_breaks.shape):
                window = gathers[shot, level, :, first_breaks[shot, level] :][:, :HODOGRAM_SAMPLES]
                if window.any():
                    flinn(list(window))
        with watch.stage("separation"):
            for gather, indices in zip(gathers, first_breaks, strict=True):
                separate(gather, indices)
        with watch.stage("rays"):
            trace_rays(layers, sources, depths)
        rows = {"shot": np.repeat(shots, len(depths)), "depth": np.tile(depths, len(shots))}
        picks[name] = pd.DataFrame(rows | {"time": dt * first_breaks.ravel()})
    return dict(watch), picks["baseline"]


def read(path: Path, well: dict[str, float]) -> tuple[Traces, Integers, Floats, Floats, float]:
    """Gathers [shot, level, component, time], record numbers, source positions from the well, depths, and dt."""
    with segyio.open(path, ignore_geometry=True) as file:
        shots, first = np.unique(file.attributes(Field.FieldRecord)[:], return_index=True)
        gathers = file.trace.raw[:].reshape(len(shots), -1, 3, len(file.samples))
        east, north, hole = (
            file.attributes(word)[:][first] / 100 for word in (Field.SourceX, Field.SourceY, Field.SourceDepth)
        )
        depths = well["elevation"] - file.attributes(Field.ReceiverGroupElevation)[: 3 * gathers.shape[1] : 3] / 100
        return gathers, shots, np.c_[east - well["x"], north - well["y"], hole], depths, segyio.tools.dt(file) / 1e6


def pick(gather: Traces) -> list[int]:
    """The least AIC of each level's three-component amplitude, up to just after its peak."""
    amplitudes = np.linalg.norm(gather, axis=1)
    return [int(np.argmin(aic_simple(trace[: trace.argmax() + 10])[2:-2])) + 2 for trace in amplitudes]


def separate(gather: Traces, first_breaks: Integers) -> Traces:
    flat = np.array([np.roll(level, -shift, axis=-1) for level, shift in zip(gather, first_breaks, strict=True)])
    upgoing = flat - scipy.ndimage.median_filter(flat, size=(MEDIAN_LEVELS, 1, 1))
    return np.array([np.roll(level, shift, axis=-1) for level, shift in zip(upgoing, first_breaks, strict=True)])


def trace_rays(layers: pd.DataFrame, sources: Floats, depths: Floats) -> None:
    reflector, vp = layers["bottom"].iloc[-1], np.append(layers["vp"], layers["vp"].iloc[-1])
    model = pd.DataFrame({"Depth": np.append(layers["top"], reflector), "Vp": vp, "Vs": vp / 2})
    receivers = np.c_[np.zeros((len(depths), 2)), depths]
    for reflection in (None, [(reflector, "P")], [(reflector, "SV")]):
        laytracer.trace_rays(sources, receivers, model, reflection=reflection, verbose=False)
