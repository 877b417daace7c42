"""Pressure and saturation from the changes in PP and PS waveforms, with their uncertainty."""

from dataclasses import dataclass

import numpy as np
import scipy
from pydantic import Field

from monitor.arrays import Complexes, Flags, Floats
from monitor.errors import NotPossible
from monitor.grid import Grid
from monitor.physics.reflection import CRITICAL_SHARE
from monitor.physics.reservoir_model import ReservoirModel
from monitor.site.section import Section
from monitor.timelapse.changes import Changes
from monitor.timelapse.clean_ground import PLAIN, change_nearby
from monitor.timelapse.map_fit import MapProblem
from monitor.timelapse.noise import Noise
from monitor.timelapse.path_errors import PathErrors
from monitor.timelapse.posteriors import RESOLVED, Posteriors
from monitor.timelapse.response_table import ResponseTable
from monitor.timelapse.smooth_fields import DP, EFFECT, THICKNESS, MapPrior, interpolation

NODE_SPACING = 0.3  # wavelengths
MOST_NODES = 3600
NODE_MARGIN = 4
LIT = 0.5  # wavelengths from a reflection point
CONVERTED_REACH = 1.0  # likewise, for pressure to count as resolved
EFFECT_SD = 0.35
CHANGED_ANYWHERE, CHANGED_BESIDE = 0.1, 0.9  # prior probabilities that saturation changed, and by a plume
LEAST_LIKENESS, CLEARLY_LIKER = 0.85, 0.1  # correlations that show a reflection to be upside down
THICKNESS_STEP = 0.05
UNIFORM_AS_BRIE, PATCHY_AS_BRIE = 30.0, 1.3  # the exponents with which Brie's law is nearest to the other two


class Beliefs(Section):
    """What is assumed before the data are seen."""

    dp_sd: float = Field(5.0, ge=0.1, le=50, description="Size of the pressure changes that may be expected, MPa")
    dp_reach: float = Field(
        450.0, ge=50, le=10_000, description="First guess of the distance over which they lose their likeness, m"
    )
    ds_reach: float = Field(200.0, ge=20, le=5000, description="The same for changes of saturation, m")
    thickness_sd: float = Field(
        0.1, ge=0.001, le=0.3, description="By what share the porous beds thicken and thin away from the well"
    )
    thickness_reach: float = Field(400.0, ge=50, le=10_000, description="Distance over which they do so, m")
    stress_doubt: float = Field(
        0.1, ge=0, le=1, description="Relative standard deviation of the beds' sensitivity to pressure"
    )
    mixing_doubt: float = Field(
        0.15, ge=0, le=1, description="Relative standard deviation of the Brie exponent, or of its equivalent"
    )
    largest_angle: float = Field(
        55.0, ge=5, le=80, description="Widest incidence that is used, degrees; rays near a critical angle never are"
    )


@dataclass(frozen=True)
class JointEstimate:
    posteriors: Posteriors
    has_converted: bool
    delay: float  # s by which the PP change comes later than modelled


def estimate_jointly(
    changes: Changes, rock: ReservoirModel, beliefs: Beliefs, dominant: float, gamma_sd: float, cell: float
) -> JointEstimate:
    """The posterior in each map cell, `cell` m wide, that a ray reaches.

    `dominant` is the data's frequency, Hz, and `gamma_sd` the error of the overburden's gamma, 1/s.
    """
    vp = rock.baseline.vp
    widest = min(CRITICAL_SHARE / vp.max(), np.sin(np.radians(beliefs.largest_angle)) / vp[0])
    changes, wavelength = changes.take(changes.slowness < widest), vp[0] / dominant
    if not len(changes):
        angle = np.degrees(np.arcsin(widest * vp[0]))
        raise NotPossible(f"every ray meets the reservoir at more than {angle:.0f} degrees, too wide to be modelled")

    if not changes.converted.any() and _upside_down(changes, rock, dominant):
        raise NotPossible(
            "the baseline's reflection is that of the declared beds turned over, which would hide any CO2. A fibre "
            'read as a geophone does this: add its surveys with component_order = ["DAS"] in a --layout file. '
            "Otherwise check the beds in [reservoir]"
        )

    # The maps are fitted on nodes that the wavelength sets, so the site's cell size does not change the answer.
    spacing = np.ceil(max(NODE_SPACING * wavelength, np.sqrt(np.ptp(changes.x) * np.ptp(changes.y) / MOST_NODES)))
    prior = MapPrior(
        Grid.covering(changes.x, changes.y, spacing, NODE_MARGIN * spacing + cell),
        sd=np.array([beliefs.dp_sd, EFFECT_SD, beliefs.thickness_sd]),
        reach=np.array([beliefs.dp_reach, beliefs.ds_reach, beliefs.thickness_reach]),
    )
    table = ResponseTable.spanning(rock, changes, 3 * beliefs.dp_sd)
    response = table.of(rock)
    thicker = rock.perturbed(thickness=1 + THICKNESS_STEP * bed_shares(rock, changes, beliefs.dp_sd))
    thickening = (table.of(thicker) - response) / THICKNESS_STEP
    errors, noise = PathErrors.of(changes, dominant, gamma_sd), Noise.of(changes, dominant, wavelength)
    converted = _near(changes.take(changes.converted), *prior.nodes.centres(), CONVERTED_REACH * wavelength)
    problem = MapProblem(changes, table, response, thickening, prior, errors, noise, dominant, converted)
    fit = problem.solve([table.of(other) for other in _other_rocks(rock, beliefs)])

    x, y = _lit_cells(changes, cell, LIT * wavelength)
    to_cells, both = interpolation(prior.nodes, x, y), [DP, EFFECT]
    narrowed = to_cells @ (fit.noise[:, both] / np.column_stack([fit.prior.variance(which) for which in both]))
    # What PP alone says of pressure hangs on fine points of the rock model, so it does not count as resolving it.
    narrowed[~_near(changes.take(changes.converted), x, y, CONVERTED_REACH * wavelength), DP] = 1
    plume = change_nearby(prior.nodes, fit.maps[:, EFFECT], fit.noise[:, EFFECT]) > PLAIN
    beside = np.where(narrowed[:, EFFECT] < RESOLVED**2, to_cells @ plume, 0)
    posteriors = Posteriors(
        x,
        y,
        mean=to_cells @ fit.maps[:, both],
        covariance=(to_cells @ fit.covariance[:, :THICKNESS, :THICKNESS].reshape(-1, 4)).reshape(-1, 2, 2),
        narrowed=narrowed,
        noise=to_cells @ fit.noise[:, EFFECT],
        changed=CHANGED_ANYWHERE + (CHANGED_BESIDE - CHANGED_ANYWHERE) * beside,
        ds=table.ds,
        effect=table.effect,
        dp_range=np.array(rock.dp_range),
    )
    return JointEstimate(posteriors, bool(changes.converted.any()), fit.delay)


def bed_shares(rock: ReservoirModel, rows: Changes, dp: float) -> Floats:
    """How far each porous bed follows the map of thickness: 1 for the bed in which a metre changes the data most.

    Beds vary apart from one another, and what the data show is mostly the doing of those that respond most.
    """
    slowness, weights = np.quantile(rows.slowness, [0.25, 0.75]), np.mean(1 / rows.variance.astype(float), axis=0)
    dps, dss = np.array([0.0, dp, 0.0]), np.array([0.0, 0.0, rock.ds_range[1] / 3])  # the baseline, pressure, CO2

    def changes(model: ReservoirModel) -> Complexes:
        response = np.stack(model.response(dps, dss, slowness, rows.frequency), axis=1)
        return response[1:] - response[0]

    declared, thickness = changes(rock), rock.thickness[rock.porosity[1:-1] > 0]
    size = (weights * np.abs(declared) ** 2).sum(axis=(1, 2, 3), keepdims=True) + 1e-30
    moved = (changes(rock.perturbed(thickness=1 + THICKNESS_STEP * bed)) - declared for bed in np.eye(len(thickness)))
    per_metre = np.sqrt([np.sum(weights * np.abs(each) ** 2 / size) for each in moved]) / thickness
    return per_metre / per_metre.max()


def _upside_down(changes: Changes, rock: ReservoirModel, dominant: float) -> bool:
    """Whether the baseline's steeper PP reflections match the rock's with the wrong sign, better than at any delay."""
    steep = changes.take(changes.slowness <= np.median(changes.slowness))
    weights = 1 / steep.variance.astype(float)
    stack = (weights * steep.baseline).sum(axis=0) / (weights.sum(axis=0) + 1e-30)
    modelled = rock.response(0.0, 0.0, steep.slowness.mean(keepdims=True), steep.frequency)[0][0] * (stack != 0)
    shifts = np.exp(2j * np.pi * np.outer(steep.frequency, np.linspace(-1, 1, 41) / dominant))
    likeness = ((stack * modelled.conj()) @ shifts).real / (np.linalg.norm(stack) * np.linalg.norm(modelled) + 1e-30)
    return bool(-likeness.min() > max(LEAST_LIKENESS, likeness.max() + CLEARLY_LIKER))


def _other_rocks(rock: ReservoirModel, beliefs: Beliefs) -> list[ReservoirModel]:
    """Rocks that differ from the declared one by a standard deviation in stress sensitivity, and in fluid mixing."""
    stress, mixing = np.exp(beliefs.stress_doubt), np.exp(beliefs.mixing_doubt)
    exponent = {"uniform": UNIFORM_AS_BRIE / mixing, "patchy": PATCHY_AS_BRIE * mixing}.get(
        rock.mixing, rock.brie_exponent * mixing
    )
    others = [rock.perturbed(bulk_stress=stress, shear_stress=stress)]
    return others + [rock.perturbed(mixing="brie", brie_exponent=exponent)] * (beliefs.mixing_doubt > 0)


def _lit_cells(changes: Changes, cell: float, reach: float) -> tuple[Floats, Floats]:
    """The centres of the cells that hold a reflection point, or lie within `reach` m of one."""
    grid = Grid.covering(changes.x, changes.y, cell, reach)
    x, y = grid.centres()
    lit = _near(changes, x, y, reach)
    lit[grid.index(changes.x, changes.y)] = True
    return x[lit], y[lit]


def _near(changes: Changes, x: Floats, y: Floats, reach: float) -> Flags:
    """Which places have a reflection point within `reach` m."""
    points = scipy.spatial.KDTree(np.column_stack([changes.x, changes.y]))
    return np.isfinite(points.query(np.column_stack([x, y]), distance_upper_bound=reach)[0])
