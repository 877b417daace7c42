"""Survey planning: where a shot plan lights the reservoir, and the smallest changes that it would see there.

A change is seen when a filter matched to it, over all the rays that reflect in a patch, gives `threshold` times the
noise: sum over rays of mean over frequency of |A dR|^2 / variance >= threshold^2. A is the ray's spreading and loss,
and dR the change in the beds' thin-bed response. The source and the noise are flat within the band.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy

from monitor.arrays import Floats, Integers
from monitor.gather import Levels, level_records, offsets
from monitor.grid import Grid
from monitor.physics.rays import LayerModel, Mode, Rays, direct_rays, reflected_rays
from monitor.physics.reservoir_model import ReservoirModel

RUNGS = 24  # sizes of change that are tried, evenly spaced in their logarithm
SMALLEST_SHARE = 1e-4  # of the largest possible change: the lowest rung
TYPICAL_DS = 0.1  # the saturation whose signature pressure must be told apart from
SLOWNESSES, FREQUENCIES = 96, 24
BLOCK_RAYS = 20_000


@dataclass(frozen=True)
class Conditions:
    """What is expected of the recordings."""

    noise: float = 0.005  # rms, over the peak of the direct wave that goes straight down to the reservoir
    nrms: float = 0.15  # of the reservoir's reflection, between matched surveys in which nothing changed
    band: tuple[float, float] = (10.0, 80.0)  # Hz
    q: float = 80.0  # of the overburden
    vertical_only: bool = False  # one component, and so no converted waves
    patch: float = 100.0  # m: the side of the square over which the change extends
    threshold: float = 3.0  # standard deviations


def detectability(
    shots: pd.DataFrame,
    receivers: pd.DataFrame,
    overburden: LayerModel,
    reservoir: ReservoirModel,
    conditions: Conditions,
    cell: float,
) -> pd.DataFrame:
    """A row for each lit cell. A least change is NaN where not even the largest possible one would be seen.

    `shots` has source_x, source_y and source_z; `receivers` has receiver_x, receiver_y and depth.
    """
    x, y = np.r_[shots.source_x, receivers.receiver_x], np.r_[shots.source_y, receivers.receiver_y]
    width = 2 * int(conditions.patch / cell / 2) + 1  # cells; odd, so that a patch has a middle
    grid, patches = Grid.covering(x, y, cell), Grid.covering(x, y, width * cell)
    frequency = np.linspace(*conditions.band, FREQUENCIES)
    slowness = (np.arange(SLOWNESSES) + 0.5) / SLOWNESSES / reservoir.baseline.vp[0]
    ladder = np.geomspace(SMALLEST_SHARE, 1, RUNGS)
    ds, dp = reservoir.ds_range[1] * ladder, reservoir.dp_range[1] * ladder
    baseline, products = _signatures(reservoir, ds, dp, slowness, frequency)
    reference = _amplitude(direct_rays(overburden, 0.0, reservoir.top, 0.0), frequency, conditions.q).mean()

    modes: list[Mode] = ["PP"] if conditions.vertical_only else ["PP", "PS"]
    parts, step = [], max(1, BLOCK_RAYS // len(receivers))
    for first in range(0, len(shots), step):
        levels = level_records(shots.assign(shot=range(len(shots)))[first : first + step].merge(receivers, how="cross"))
        for mode in modes:
            rays = reflected_rays(overburden, levels["source_z"], levels["depth"], offsets(levels), reservoir.top, mode)
            points = rays.reflection_points(levels)
            cells = grid.index(*points)
            bins = np.nan_to_num(rays.slowness * reservoir.baseline.vp[0] * SLOWNESSES, nan=SLOWNESSES).astype(int)
            amplitude = _amplitude(rays, frequency, conditions.q) / reference
            if conditions.vertical_only:
                amplitude *= np.abs(rays.polarisation[:, 1:])
            # The rays of one shot share its non-repeatability, so more of them in a patch do not average it away.
            shared = _rays_alike(levels, patches.index(*points))[:, None] * conditions.nrms**2
            for used in np.unique(bins[bins < SLOWNESSES]):
                rows = bins == used
                power = amplitude[rows] ** 2
                weight = power / (2 * conditions.noise**2 + shared[rows] * power * baseline[mode][used])
                sums = pd.DataFrame(weight @ products[mode][used] / FREQUENCIES, index=cells[rows])
                parts.append(sums.assign(fold_pp=int(mode == "PP"), fold_ps=int(mode == "PS")))
        parts = [pd.concat(parts).groupby(level=0).sum()] if parts else []
    return _least_changes(parts[0], grid, width, ds, dp, conditions.threshold) if parts else pd.DataFrame()


def _signatures(
    reservoir: ReservoirModel, ds: Floats, dp: Floats, slowness: Floats, frequency: Floats
) -> tuple[dict[str, Floats], dict[str, Floats]]:
    """By mode: the baseline's power [slowness, frequency], and [slowness, frequency, product] of the changes.

    The products are the power of each ds, that of each dp, each dp's overlap with TYPICAL_DS, and the power of that.
    """
    none = np.zeros(RUNGS)
    responses = reservoir.response(np.r_[0, 0, none, dp], np.r_[0, TYPICAL_DS, ds, none], slowness, frequency)
    baseline, products = {}, {}
    for mode, response in zip(("PP", "PS"), responses, strict=True):
        typical, changes = response[1:2] - response[0], response[2:] - response[0]
        overlap = (changes[RUNGS:] * typical.conj()).real
        baseline[mode] = np.abs(response[0]) ** 2
        products[mode] = np.concatenate([np.abs(changes) ** 2, overlap, np.abs(typical) ** 2]).transpose(1, 2, 0)
    return baseline, products


def _amplitude(rays: Rays, frequency: Floats, q: float) -> Floats:
    return rays.spreading[..., None] * np.exp(-np.pi * rays.time[..., None] * frequency / q)


def _rays_alike(levels: Levels, patch: Integers) -> Integers:
    """For each ray, how many of its shot's rays reflect in its patch."""
    _, group, count = np.unique(levels["shot"] * (patch.max() + 2) + patch, return_inverse=True, return_counts=True)
    return count[group]


def _least_changes(
    sums: pd.DataFrame, grid: Grid, width: int, ds: Floats, dp: Floats, threshold: float
) -> pd.DataFrame:
    folds = sums[["fold_pp", "fold_ps"]].reset_index(drop=True)
    x, y = (coordinate[sums.index] for coordinate in grid.centres())
    lit = Grid.covering(x, y, grid.cell)
    pooled = [
        scipy.ndimage.uniform_filter(np.nan_to_num(lit.rasterise(x, y, values)), width, mode="constant") * width**2
        for _, values in sums.drop(columns=folds.columns).items()
    ]
    energies = np.reshape(pooled, (len(pooled), -1))[:, lit.index(x, y)].T
    of_ds, of_dp, overlap, typical = np.split(energies, RUNGS * np.arange(1, 4), axis=1)
    return pd.DataFrame({"x": x, "y": y, **folds}).assign(
        least_ds=_first_seen(ds, of_ds, threshold),
        least_dp=_first_seen(dp, of_dp, threshold),
        least_dp_with_co2=_first_seen(dp, of_dp - overlap**2 / typical, threshold),
    )


def _first_seen(sizes: Floats, energy: Floats, threshold: float) -> Floats:
    """The size at which each row of `energy` first reaches threshold^2, along a power law between two rungs."""
    margin = np.log(np.maximum(energy, np.finfo(float).tiny) / threshold**2)
    above = (margin >= 0).argmax(axis=1)
    after, before = (np.take_along_axis(margin, rung[:, None], 1)[:, 0] for rung in (above, np.maximum(above - 1, 0)))
    back = np.divide(after, after - before, out=np.zeros_like(after), where=above > 0)
    return np.where(after >= 0, sizes[above] * (sizes[0] / sizes[1]) ** back, np.nan)
