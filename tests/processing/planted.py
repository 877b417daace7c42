"""Gathers of straight rays in uniform rock, written without the product's ray tracer, whose parts are known."""

from dataclasses import dataclass

import numpy as np

from monitor.gather import Gather, level_records
from monitor.physics.rays import LayerModel
from monitor.processing.time_depth import TimeDepth
from monitor.processing.two_way import Overburden

VP, VS, DT = 2500.0, 1250.0, 0.002
TIMES = DT * np.arange(550)
MODEL = LayerModel(*np.array([[2000.0], [VP], [VS], [2200.0]]))
EARTH = Overburden(MODEL, TimeDepth.through([1000.0], [1000 / VP]))
REFLECTORS = {820.0: 0.15, 900.0: -0.1}
DEPTHS = np.arange(300.0, 751.0, 15.0)


def pulse(arrival, frequency=35.0, echo=0.3):
    """A Ricker wavelet and its echo 70 ms later, [level, time]."""
    squares = (np.pi * frequency * (TIMES - arrival[:, None] - np.array([0, 0.07])[:, None, None])) ** 2
    first, second = (1 - 2 * squares) * np.exp(-squares)
    return first - echo * second


@dataclass
class Planted:
    gather: Gather
    down: np.ndarray
    up: np.ndarray
    sv: np.ndarray


def plant(offset=30.0, depths=DEPTHS, sensor="3C", inclination=0.0, bearing=90.0, reflectors=REFLECTORS, shear=0.0):
    """The well leans east, and the source lies at `bearing` from its head. `shear` is the strength of PS and down S."""
    tilt = np.radians(inclination)
    east = depths * np.tan(tilt)
    source_x, source_y = offset * np.sin(np.radians(bearing)), offset * np.cos(np.radians(bearing))
    run = np.hypot(east - source_x, source_y)
    axis = np.array([np.full(len(run), np.cos(tilt)), np.sin(tilt) * (east - source_x) / run])
    waves = []  # (field, traces, motion [(down, radial), level], direction of travel)

    distance = np.hypot(run, depths)
    ray = np.array([depths, run]) / distance
    waves.append(("down", pulse(distance / VP) / distance[:, None], ray, ray / VP))
    for depth, coefficient in reflectors.items():
        path = np.hypot(run, 2 * depth - depths)
        ray = np.array([depths - 2 * depth, run]) / path
        waves.append(("up", -coefficient * pulse(path / VP) / path[:, None], -ray, ray / VP))
    for field, depth in (("sv", 820.0), ("other", 200.0)) if shear else ():
        reach = np.linspace(0, 1, 2001)[:, None] * run  # Fermat's principle, by brute force
        times = np.hypot(run - reach, depth) / VP + np.hypot(reach, depths - depth) / VS
        reach = reach[times.argmin(axis=0), np.arange(len(run))]
        ray = np.array([depths - depth, reach]) / np.hypot(reach, depths - depth)
        motion = np.array([-ray[1], ray[0]]) * np.sign(ray[0])
        waves.append((field, shear * pulse(times.min(axis=0)) / 1000, motion, ray / VS))

    fields, total = dict.fromkeys(("down", "up", "sv", "other"), 0), 0
    for field, traces, motion, slowness in waves:
        if sensor == "3C":
            total = total + traces[:, None] * np.vstack([motion, 0 * run]).T[..., None]
        else:
            strain = VP * (slowness * axis).sum(axis=0) if sensor == "DAS" else 1
            traces = traces * ((motion * axis).sum(axis=0) * strain)[:, None]
            total = total + traces[:, None]
        fields[field] = fields[field] + traces
    geometry = {"depth": depths, "md": depths / np.cos(tilt), "receiver_x": east, "inclination": inclination}
    levels = level_records(
        geometry | {"azimuth": 90, "source_x": source_x, "source_y": source_y, "first_break": distance / VP}
    )
    components = ("Z", "R", "T") if sensor == "3C" else (sensor,)
    return Planted(Gather(1, total.astype(np.float32), components, DT, 0.0, levels), *list(fields.values())[:3])


def error(found, truth):
    """The rms difference over the truth's rms."""
    found = found.samples[:, 0] if isinstance(found, Gather) else found
    return np.linalg.norm(found - truth) / np.linalg.norm(truth)
