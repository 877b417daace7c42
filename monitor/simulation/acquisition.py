"""How a simulated survey is shot and recorded."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from monitor.arrays import Floats

GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))
NEAREST_OFFSET = 45.0  # m
KICKOFF, END_OF_BUILD = 90.0, 270.0  # measured depths between which a deviated well bends, m


@dataclass(frozen=True)
class Acquisition:
    """The plan that all surveys of a site follow, each in its own imperfect way."""

    shots: int = 150
    levels: int = 48
    farthest_offset: float = 1100.0
    shallowest: float = 292.0  # true vertical depths of the array's ends, m
    deepest: float = 997.0
    dt: float = 0.002
    duration: float = 1.3
    sensor: Literal["3C", "Z", "DAS"] = "3C"
    gauge_length: float = 10.0  # of the fibre, m
    source: Literal["impulsive", "zero_phase"] = "impulsive"
    inclination: float = 0.0  # of the well below its bend, degrees
    azimuth: float = 120.0  # toward which it leans, degrees from north
    levels_per_record: int | None = None  # a short tool, moved up the well; its first setting is shot again at the end
    repeats: int = 1  # records from each shot point into each tool setting
    noise: float = 1.0  # factor on the ambient noise
    hum: float = 0.0  # amplitude of 50 Hz hum, in units of the ordinary ambient noise
    faults: bool = True  # lost shots, dead and noisy traces, and a geophone wired backwards

    @property
    def components(self) -> tuple[str, ...]:
        return ("Z", "H1", "H2") if self.sensor == "3C" else (self.sensor,)

    def shot_points(self) -> tuple[Floats, Floats]:
        """x and y on a sunflower's spiral, which has no two shots on one bearing. The first is beside the well."""
        turn = np.arange(self.shots)
        offset = NEAREST_OFFSET + (self.farthest_offset - NEAREST_OFFSET) * (turn / max(self.shots - 1, 1)) ** 0.6
        return offset * np.sin(turn * GOLDEN_ANGLE), offset * np.cos(turn * GOLDEN_ANGLE)

    def well_path(self) -> pd.DataFrame:
        """md, depth, receiver_x, receiver_y, inclination and azimuth at every metre."""
        md = np.arange(0.0, 3000.0)
        inclination = np.interp(md, [KICKOFF, END_OF_BUILD], [0, self.inclination])
        middle = np.radians(inclination[:-1] + inclination[1:]) / 2
        depth, away = (np.r_[0, np.cumsum(step)] for step in (np.cos(middle), np.sin(middle)))
        east, north = away * np.sin(np.radians(self.azimuth)), away * np.cos(np.radians(self.azimuth))
        columns = {"md": md, "depth": depth, "receiver_x": east, "receiver_y": north, "inclination": inclination}
        return pd.DataFrame(columns).assign(azimuth=self.azimuth if self.inclination else 0.0)

    def receivers(self, slip: float = 0.0) -> pd.DataFrame:
        """The levels' rows of `well_path`, with the array hung `slip` m deeper than planned."""
        path = self.well_path()
        first, last = np.interp([self.shallowest, self.deepest], path.depth, path.md)
        md = np.linspace(first, last, self.levels) + slip
        return pd.DataFrame({name: np.interp(md, path.md, path[name]) for name in path})

    def tool_settings(self) -> list[range]:
        """The levels that each record holds, in the order in which they are shot."""
        if self.levels_per_record is None:
            return [range(self.levels)]
        step = self.levels_per_record
        settings = [range(max(end - step, 0), end) for end in range(self.levels, 0, -step)]
        return [*settings, settings[0]]


def ground_height(x: Floats, y: Floats) -> Floats:
    """Gentle hills, in metres above the wellhead."""
    return 3.5 * np.sin(x / 410 + y / 730) + 2.0 * np.sin(y / 290)
