"""The Gauss-Newton fit of smooth maps of pressure, CO2 and bed thickness to the changes in the waveforms."""

from dataclasses import dataclass

import numpy as np

from monitor.arrays import Complexes, Flags, Floats, Sparse
from monitor.timelapse.changes import Changes
from monitor.timelapse.clean_ground import CleanGround
from monitor.timelapse.noise import Noise
from monitor.timelapse.normal_equations import NormalEquations
from monitor.timelapse.path_errors import GAIN, PathErrors
from monitor.timelapse.response_table import ResponseTable
from monitor.timelapse.smooth_fields import DP, EFFECT, THICKNESS, MapPrior, interpolation
from monitor.timelapse.spectral_rows import excess_variance

STEPS = 7  # always as many, so that nearly equal data give nearly equal maps
FREE_STEPS = 4  # of them come before the ground without CO2 is singled out
LONGEST_STEP = 1.0  # prior standard deviations
REACH_RANGE = (0.25, 4.0)  # how far the data may change the reach of pressure, as factors
OTHER_MODE = 1e-4  # weight of the other mode's rows in a mode's common gain, for places that it does not reach
FAINT = 200.0  # a modelled change whose squares, in standard deviations, sum to less than this may be all noise
SCAN_ROWS = 6000  # as many as the search for the delay needs
SCAN_DELAYS = np.arange(-6, 7) / 8  # dominant periods
STANDS_OUT = 1.5  # the best delay is believed if its evidence is this many times that of the typical one


@dataclass(frozen=True)
class Fit:
    maps: Floats  # [node, map]
    covariance: Floats  # [node, map, map]
    noise: Floats  # [node, map], the variances without the errors that grow with the change
    prior: MapPrior  # with the reach of pressure that the data gave
    delay: float  # s by which the PP change comes later than modelled


@dataclass(frozen=True)
class MapProblem:
    """The change is `response` at each row's dp and effect, plus `thickening` times its relative thickness."""

    changes: Changes
    table: ResponseTable
    response: Complexes
    thickening: Complexes
    prior: MapPrior
    errors: PathErrors
    noise: Noise
    dominant: float
    converted: Flags  # [node], whether PS reflects near it

    def solve(self, other_rocks: list[Complexes]) -> Fit:
        """`other_rocks` are the responses of rocks that differ from the given one by a standard deviation each."""
        changes, errors, prior = self.changes, self.errors, self.prior
        to_rows = interpolation(prior.nodes, changes.x, changes.y)
        maps, delay = self._start(to_rows)
        unknowns, clean = errors.delayed(delay), CleanGround(*np.zeros((3, len(maps))))
        for step in range(STEPS):
            dp, effect, thickness = (to_rows @ maps).T
            factor, mistimed = errors.factors(unknowns)
            plain = self.table.read(self.response, dp, effect) * factor
            thicker = self.table.read(self.thickening, dp, effect) * factor
            modelled, *slopes = plain + thickness.astype(np.float32)[:, None] * thicker
            residual = changes.spectra - modelled - mistimed * changes.baseline
            weights = self.noise.weights(residual, slopes)

            # A gain that all rows of a place share would grow, if it were fitted, only to let the maps shrink toward
            # their prior. So gains are fitted to the contrasts between a place's rows, and thickness to the waveform's
            # shape. What they do to the overall strength is handed back to dp and effect by `follow` and `rescale`.
            strength = (weights * (np.abs(modelled) ** 2 + 1e-12)).sum(axis=1)
            louder = np.sum(weights * (thicker[0] * modelled.conj()).real) / strength.sum()
            of_pp, of_ps = _common_gains(to_rows, errors.design[:, GAIN], strength, changes.converted)
            is_thickness, is_ps = np.eye(3)[THICKNESS], changes.converted[:, None]
            scaled = (maps * (1 - is_thickness))[..., None]
            follow = np.eye(3) - louder * scaled * is_thickness
            rescale = -scaled * np.stack([of_ps, of_pp, of_pp], axis=1)

            # Pressure takes PS's gain and CO2 takes PP's. Each mode also sees a little of the other's map.
            crossed = np.where(is_ps, -effect[:, None] * slopes[EFFECT], dp[:, None] * slopes[DP])
            design = np.concatenate([errors.design, (to_rows @ (of_pp - of_ps))[:, None]], axis=1, dtype=np.float32)
            design[:, GAIN] -= to_rows @ of_pp - is_ps * design[:, -1]
            columns = [
                *slopes,
                thicker[0] - louder * modelled,
                *errors.derivatives(modelled, changes.baseline),
                crossed,
            ]
            precision = prior.precision + clean.precision
            normal = NormalEquations(np.stack(columns, axis=1), weights, to_rows, design, precision)
            map_step, path_step = normal.solve(residual, precision @ maps.ravel(), unknowns)
            map_step = (follow @ map_step[..., None])[..., 0] + rescale @ path_step
            maps = maps + np.clip(map_step, -LONGEST_STEP * prior.sd, LONGEST_STEP * prior.sd)
            unknowns = unknowns + path_step
            if step == FREE_STEPS - 1:
                clean = CleanGround.of(prior.nodes, maps, normal.covariance(), self.converted)
            if 0 < step < STEPS - 1:
                prior = self._with_fitted_reach(prior, maps, normal)

        # The waveforms say too little of the rock to correct it, so its doubts are carried through, not fitted.
        rocks = [self.table.read(other, dp, effect)[0] * factor - plain[0] for other in other_rocks]
        shared = [*normal.shared_errors(), *map(normal.solve, rocks)]
        map_shifts, path_shifts = (np.stack(part, axis=-1) for part in zip(*shared, strict=True))
        own, shifts = normal.covariance(), follow @ map_shifts + rescale @ path_shifts
        covariance = follow @ own @ follow.swapaxes(1, 2) + shifts @ shifts.swapaxes(1, 2)
        return Fit(*clean.released(maps, covariance, np.einsum("nii->ni", own)), prior, errors.pp_delay(unknowns))

    def _with_fitted_reach(self, prior: MapPrior, maps: Floats, normal: NormalEquations) -> MapPrior:
        """Pressure is smooth in a uniform reservoir and jumps at a sealing fault, so the data set its roughness.

        At the most likely roughness, the map's prior misfit equals the number of values that the data determine
        (MacKay's rule). One value is added to each, so that data which say nothing change nothing.
        """
        misfit = maps[:, DP] @ (prior.precision @ maps.ravel()).reshape(maps.shape)[:, DP]
        reach = prior.reach.copy()
        reach[DP] *= np.sqrt((max(normal.determined(DP), 0) + 1) / (misfit + 1))
        reach[DP] = np.clip(reach[DP], *np.multiply(REACH_RANGE, self.prior.reach[DP]))
        return MapPrior(prior.nodes, prior.sd, reach)

    def _start(self, to_rows: Sparse) -> tuple[Floats, float]:
        """The best delay, and each node's best effect of CO2, by trial: a thick bed's change can skip a cycle."""
        changes, table = self.changes, self.table
        weights = 1 / (changes.variance + excess_variance(changes.spectra, changes.variance).mean())
        weights *= ~changes.converted[:, None]
        trials = self.response[table.dp == 0][0]

        def evidence(rows: slice, delay: float) -> Floats:
            """Twice the log of the odds [node, effect] against no change."""
            data = changes.spectra[rows] * np.exp(2j * np.pi * changes.frequency * delay).astype(np.complex64)
            gains = np.zeros((len(data), len(trials)))
            for column in np.unique(table.column[rows]):
                here, trial = table.column[rows] == column, trials[:, column].T
                weight = weights[rows][here]
                gains[here] = 2 * (weight * data[here] @ trial.conj()).real - weight @ np.abs(trial) ** 2
            return to_rows[rows].T @ gains - (table.effect / self.prior.sd[EFFECT]) ** 2

        some, delays = slice(None, None, len(changes) // SCAN_ROWS + 1), SCAN_DELAYS / self.dominant
        odds = np.array([evidence(some, delay).max(axis=1).sum() for delay in delays])
        # Noise alone favours CO2 at some nodes whatever the delay, by about one for each.
        by_chance = np.count_nonzero(to_rows[some].sum(axis=0)) / 2
        delay = float(delays[odds.argmax()]) if odds.max() > STANDS_OUT * np.median(odds) + by_chance else 0.0
        maps = np.zeros((to_rows.shape[1], 3))
        maps[:, EFFECT] = table.effect[evidence(slice(None), delay).argmax(axis=1)]
        return maps, delay


def _common_gains(to_rows: Sparse, gains: Floats, strength: Floats, converted: Flags) -> tuple[Floats, Floats]:
    """The means [node, unknown] of `gains` [row, unknown] around each node, for PP and for PS.

    A faint PS change takes PP's mean, or a gain that was fitted to its noise would blow up the map of pressure.
    """
    shares = (strength.astype(float)[:, None] * np.where(converted == mode, 1, OTHER_MODE)[:, None] for mode in (0, 1))
    of_pp, of_ps = (to_rows.T @ (share * gains) / (to_rows.T @ share + 1e-30) for share in shares)
    return of_pp, of_ps + (of_pp - of_ps) * FAINT / (FAINT + strength[converted].sum())
