"""The simulated site: a sandstone aquifer under flat layers, into which one well injects CO2.

x and y are metres east and north of the monitoring well's head. `age` is the share of all the injection that is done.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
import pandas as pd

from monitor.arrays import Floats
from monitor.physics.rays import LayerModel
from monitor.physics.reflection import Medium
from monitor.physics.reservoir_model import ReservoirModel
from monitor.physics.reservoir_tables import build_model
from monitor.site.reservoir import Reservoir

LAYERS = pd.DataFrame(
    [
        (390.0, 2080.0, 930.0, 2090.0, 55.0),
        (560.0, 2460.0, 1170.0, 2210.0, 90.0),
        (700.0, 2720.0, 1390.0, 2330.0, 70.0),
        (880.0, 3020.0, 1520.0, 2370.0, 120.0),
        (1050.0, 3380.0, 1740.0, 2470.0, 80.0),  # the seal, down to the reservoir
        (1290.0, 3720.0, 2020.0, 2510.0, 140.0),
        (1400.0, 4350.0, 2420.0, 2630.0, 200.0),
    ],
    columns=["bottom", "vp", "vs", "density", "q"],
)
SEAL = 4  # its row in LAYERS
MARKERS = ((468.0, 7.0, 1.14), (634.0, 5.0, 0.85), (812.0, 6.0, 1.15))  # top, thickness, factor on the velocities
SAND = {"mineral_modulus": 37.0, "bulk_exponent": 0.16, "shear_exponent": 0.19}
BEDS = (
    {"name": "Upper sand", "thickness": 13.0, "vp": 3150, "vs": 1820, "density": 2250, "porosity": 0.24, **SAND},
    {"name": "Middle shale", "thickness": 4.0, "vp": 3420, "vs": 1760, "density": 2480},
    {"name": "Lower sand", "thickness": 8.0, "vp": 3520, "vs": 2060, "density": 2340, "porosity": 0.19, **SAND},
)
CONDITIONS = {"temperature": 42.0, "pore_pressure": 11.0, "confining_pressure": 23.5, "salinity": 60_000}
RESERVOIR = Reservoir.model_validate(
    {"top": LAYERS.bottom[SEAL], **CONDITIONS, "mixing": "brie", "brie_exponent": 3.0, "beds": BEDS}
)

INJECTOR = (120.0, -70.0)
UPDIP = np.radians(305.0)  # the bearing along which the plume spreads
PLUME_AXES = (245.0, 160.0)  # m, along and across that bearing, at age 1
PEAK_SATURATION = 0.45
PEAK_PRESSURE, PRESSURE_RADIUS = 4.5, 240.0  # MPa at the injector, and m from it to half of that


@dataclass(frozen=True)
class Leak:
    """A disc of overburden that CO2 has softened. Its area grows with age, to `radius` at age 1."""

    depth: float = 740.0  # of its top; it must lie within one layer
    bearing: float = 120.0  # degrees from north, from the wellhead to its centre
    distance: float = 140.0
    radius: float = 110.0
    thickness: float = 20.0
    slowing: float = 0.12  # share of the P velocity that is lost


@dataclass(frozen=True)
class Horizon:
    """A reflector: an interface, or a stack of beds that may differ from place to place."""

    top: float
    beds_at: Callable[[Floats, Floats], tuple[Medium, Floats]]  # x, y -> the stack, and its beds' thickness
    baseline: Medium | None = None  # of a stack that has changed, and so delays the rays that cross it


@cache
def reservoir_model() -> ReservoirModel:
    return build_model(RESERVOIR, _clean_logs())


@dataclass(frozen=True)
class Earth:
    """The ground at one time."""

    age: float = 0.0
    leak: Leak | None = None

    @property
    def layers(self) -> LayerModel:
        return LayerModel.from_table(LAYERS)

    def change(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """The true dp (MPa) and ds."""
        east, north = x - INJECTOR[0], y - INJECTOR[1]
        dp = np.sqrt(self.age) * PEAK_PRESSURE / (1 + (np.hypot(east, north) / PRESSURE_RADIUS) ** 2)
        if self.age == 0:
            return dp, np.zeros_like(dp)
        length, width = np.sqrt(self.age) * np.array(PLUME_AXES)
        along = (east * np.sin(UPDIP) + north * np.cos(UPDIP)) / length - 0.45  # buoyancy carries it updip
        across = (east * np.cos(UPDIP) - north * np.sin(UPDIP)) / width - 0.35 * along**2  # along a bent channel
        lobes = 1 + 0.09 * np.cos(3 * np.arctan2(across, along) + 2.6)
        return dp, PEAK_SATURATION * np.clip(1 - (along**2 + across**2) / lobes**2, 0, None) * (1 - 0.25 * along)

    def mass(self) -> float:
        """Tonnes of CO2 in the reservoir."""
        step = 4.0
        x, y = np.meshgrid(*[np.arange(-600.0, 600.0, step)] * 2)
        return float((reservoir_model().co2_mass(*self.change(x, y)) * _sand_swell(x, y)).sum() * step**2)

    def horizons(self) -> list[Horizon]:
        media = Medium(*LAYERS[list(Medium._fields)].to_numpy().T)
        found = [
            Horizon(depth, partial(_everywhere, media.layer(slice(row, row + 2)), np.empty(0)))
            for row, depth in enumerate(LAYERS.bottom[:-1])
            if row != SEAL
        ]
        for top, thickness, factor in MARKERS:
            found.append(Horizon(top, partial(_everywhere, _thin_bed(top, factor, factor), np.array([thickness]))))
        found.append(Horizon(RESERVOIR.top, self._reservoir_at, reservoir_model().baseline if self.age else None))
        if self.leak and self.age:
            found.append(Horizon(self.leak.depth, partial(self._leak_at, self.leak), _thin_bed(self.leak.depth, 1, 1)))
        return found

    def _reservoir_at(self, x: Floats, y: Floats) -> tuple[Medium, Floats]:
        model = reservoir_model()
        swell = np.where(model.porosity[1:-1] > 0, _sand_swell(x, y)[:, None], 1)
        return model.stack(*self.change(x, y)), model.thickness * swell

    def _leak_at(self, leak: Leak, x: Floats, y: Floats) -> tuple[Medium, Floats]:
        bearing = np.radians(leak.bearing)
        away = np.hypot(x - leak.distance * np.sin(bearing), y - leak.distance * np.cos(bearing))
        strength = np.clip(1 - (away / (leak.radius * np.sqrt(self.age))) ** 6, 0, None)
        return _thin_bed(leak.depth, 1 - leak.slowing * strength, 1), np.array([leak.thickness])


def well_logs(seed: int = 0) -> pd.DataFrame:
    """Depth, vp, vs, density and porosity in the monitoring well, with a logging tool's scatter."""
    logs = _clean_logs()
    logs[list(Medium._fields)] *= 1 + 0.006 * np.random.default_rng(seed).standard_normal((len(logs), 3))
    return logs


def _clean_logs() -> pd.DataFrame:
    depth = np.arange(60.25, LAYERS.bottom.iloc[-1], 0.5)
    logs = LAYERS.iloc[np.searchsorted(LAYERS.bottom, depth)][list(Medium._fields)].reset_index(drop=True)
    logs = logs.assign(depth=depth, porosity=0.0)
    for top, thickness, factor in MARKERS:
        logs.loc[logs.depth.between(top, top + thickness), ["vp", "vs"]] *= factor
    top, curves = RESERVOIR.top, [*Medium._fields, "porosity"]
    for bed in RESERVOIR.beds:
        logs.loc[logs.depth.between(top, top + bed.thickness), curves] = [getattr(bed, name) for name in curves]
        top += bed.thickness
    return logs


def _everywhere(stack: Medium, thickness: Floats, x: Floats, y: Floats) -> tuple[Medium, Floats]:
    return stack, thickness


def _thin_bed(top: float, vp_factor: Floats | float, vs_factor: float) -> Medium:
    """A bed of changed velocities within the layer at `top`."""
    host, inside = LAYERS.iloc[np.searchsorted(LAYERS.bottom, top)], np.array([False, True, False])
    vp = host.vp * np.where(inside, np.asarray(vp_factor)[..., None], 1)
    return Medium.of(vp, host.vs * np.where(inside, vs_factor, 1), host.density)


def _sand_swell(x: Floats, y: Floats) -> Floats:
    """The sands' thickness over that in the well. site.toml cannot know of it."""
    return 1 + 0.05 * np.sin(x / 170 + y / 260) + 0.04 * np.sin(y / 120 - x / 310)
