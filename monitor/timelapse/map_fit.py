"""The Gauss-Newton fit of smooth maps of pressure, CO2 and bed thickness to the changes in the waveforms."""

from dataclasses import dataclass

import numpy as np
import scipy

from monitor.arrays import Complexes, Floats, Sparse
from monitor.timelapse.changes import Changes
from monitor.timelapse.noise import Noise
from monitor.timelapse.path_errors import AT_RESERVOIR, DELAY, GAIN, PathErrors
from monitor.timelapse.response_table import ResponseTable
from monitor.timelapse.smooth_fields import Banded
from monitor.timelapse.spectral_rows import excess_variance

MAPS = 3  # dp, the effect of CO2, and the relative thickness of the porous beds
MOST_STEPS = 6
SETTLED = 0.01  # rms step of the maps, over their prior standard deviations
LONGEST_STEP = 1.0  # likewise, at any node
SCAN_ROWS = 6000  # as many as the search for a starting point needs
SCALED_BY_GAIN = np.array([1, 1, 0])


@dataclass(frozen=True)
class Fit:
    maps: Floats  # [node, map]
    covariance: Floats  # [node, map, map], from the noise and the priors, with the path errors taken as known
    noise: Floats  # [node, (dp, effect)]: the variances without the part that grows with the change
    shifts: Floats  # [node, map, doubt]: how one standard deviation of each shared error would move the maps
    sharing: Floats  # for PP and PS: the factor by which shared noise raises the variance of a stack
    delay: float  # s by which the PP change comes later than modelled


@dataclass(frozen=True)
class MapProblem:
    """The change is `response` at each row's dp and effect, plus `thickening` times its relative thickness."""

    changes: Changes
    table: ResponseTable
    response: Complexes
    thickening: Complexes
    to_rows: Sparse  # [row, node]
    prior: Sparse  # precision [(node, map), (node, map)]
    prior_sd: Floats  # [map]
    dominant: float
    wavelength: float
    gamma_sd: float  # 1/s, of the overburden model

    def solve(self, other_rocks: list[Complexes]) -> Fit:
        """`other_rocks` are the responses of rocks that differ from the given one by a standard deviation each."""
        changes, errors = self.changes, PathErrors.of(self.changes, self.dominant, self.gamma_sd)
        spread = scipy.sparse.kron(self.to_rows, scipy.sparse.eye_array(MAPS), format="csr")
        noise = Noise.of(changes, self.dominant, self.wavelength)
        maps, delay = self._start()
        unknowns = errors.delayed(delay)
        for _ in range(MOST_STEPS):
            dp, effect, thickness = (self.to_rows @ maps).T
            factor, leftover = errors.factors(unknowns)
            plain = self.table.read(self.response, dp, effect) * factor
            thicker = self.table.read(self.thickening, dp, effect) * factor
            modelled, *slopes = plain + thickness.astype(np.float32)[:, None] * thicker
            residual = changes.spectra - modelled - leftover * changes.baseline
            weights, sharing = noise.weights(residual, slopes)

            # A gain that all rows of a place share would grow, if it were fitted, only to let the maps shrink toward
            # their prior. So gains are fitted to the contrasts between a place's rows, and thickness to the waveform's
            # shape; what they do to the overall strength is handed back to the maps by `follow` and `rescaling`.
            strength = weights * (np.abs(modelled) ** 2 + 1e-12)
            louder = np.sum(weights * (thicker[0] * modelled.conj()).real) / strength.sum()
            design, common = errors.design.copy(), self._node_means(errors.design[:, GAIN], strength.sum(axis=1))
            design[:, GAIN] -= self.to_rows @ common
            scaled = (maps * SCALED_BY_GAIN)[..., None]
            follow, rescaling = np.eye(MAPS) - louder * scaled * (1 - SCALED_BY_GAIN), -scaled * common[:, None]

            columns = [*slopes, thicker[0] - louder * modelled, *errors.derivatives(modelled, changes.baseline)]
            normal = _Normal(np.stack(columns, axis=1), weights, spread, design, self.prior)
            map_step, step = normal.solve(residual, self.prior @ maps.ravel(), unknowns)
            map_step = (follow @ map_step[..., None])[..., 0] + rescaling @ step
            map_step = np.clip(map_step / self.prior_sd, -LONGEST_STEP, LONGEST_STEP)
            maps, unknowns = maps + map_step * self.prior_sd, unknowns + step
            import builtins; builtins.U=unknowns; builtins.IT=_; builtins.H=(dp,effect,thickness,changes); builtins.ST=np.sqrt(np.mean((self.to_rows @ map_step) ** 2,0))
            if np.sqrt(np.mean((self.to_rows @ map_step) ** 2)) < SETTLED:
                break

        # The waveforms say too little of the rock to correct it, so its doubts are carried through, not fitted.
        rocks = [self.table.read(other, dp, effect)[0] * factor - plain[0] for other in other_rocks]
        shifts = [*normal.shared_errors(), *map(normal.solve, rocks)]
        map_shifts, path_shifts = (np.stack(part, axis=-1) for part in zip(*shifts, strict=True))
        own = normal.banded.covariance()
        return Fit(maps, follow @ own @ follow.swapaxes(1, 2), own[:, [0, 1], [0, 1]], follow @ map_shifts + rescaling @ path_shifts, sharing, errors.pp_delay(unknowns))

    def _node_means(self, values: Floats, weights: Floats) -> Floats:
        """Weighted means [node, ...] of the rows around each node."""
        weights = weights.astype(float)[:, None]
        return self.to_rows.T @ (weights * values) / (self.to_rows.T @ weights + 1e-30)

    def _start(self) -> tuple[Floats, float]:
        """The best delay, and each node's best effect of CO2, by trial: a thick bed's change can skip a cycle."""
        changes, table = self.changes, self.table
        weights = 1 / (changes.variance + excess_variance(changes.spectra, changes.variance).mean())
        weights *= ~changes.converted[:, None]
        trials = self.response[table.dp == 0][0]
        prior = (table.effect / self.prior_sd[1]) ** 2

        def evidence(rows: slice, delay: float) -> Floats:
            """Twice the log of the odds [node, effect] against no change."""
            data = changes.spectra[rows] * np.exp(2j * np.pi * changes.frequency * delay).astype(np.complex64)
            gains = np.zeros((len(data), len(trials)))
            for column in np.unique(table.column[rows]):
                here, trial = table.column[rows] == column, trials[:, column].T
                weight = weights[rows][here]
                gains[here] = 2 * (weight * data[here] @ trial.conj()).real - weight @ np.abs(trial) ** 2
            return self.to_rows[rows].T @ gains - prior

        delay_sd, some = AT_RESERVOIR[0][DELAY], slice(None, None, len(changes) // SCAN_ROWS + 1)
        delays = np.arange(-6, 7) / (8 * self.dominant)
        odds = np.array([evidence(some, delay).max(axis=1).sum() for delay in delays])
        # Noise alone improves some nodes at any delay, so only what stands out among the delays counts.
        delay = (
            delays[np.argmax(odds / (np.median(odds) + 1) - (delays / delay_sd) ** 2 / 50)]
            if odds.max() > 2 * np.median(odds) + 10
            else 0.0
        )
        maps = np.zeros((self.to_rows.shape[1], MAPS))
        maps[:, 1] = table.effect[evidence(slice(None), delay).argmax(axis=1)]
        return maps, float(delay)


class _Normal:
    """The normal equations: banded for the maps, with a few full rows and columns for the path errors."""

    def __init__(self, columns: Complexes, weights: Floats, spread: Sparse, design: Floats, prior: Sparse) -> None:
        self._root, self._spread, self._design = np.sqrt(weights), spread, design
        self._columns = (columns * self._root[:, None]).view(np.float32)
        gram, rows = (self._columns @ self._columns.swapaxes(1, 2)).astype(float), np.arange(len(columns) + 1)
        own = scipy.sparse.bsr_array((gram[:, :MAPS, :MAPS], rows[:-1], rows)).tocsr()
        self.banded = Banded(spread.T @ own @ spread + prior, MAPS)
        mixed, count = gram[:, :, MAPS:] @ design, design.shape[-1]
        self._border = spread.T @ mixed[:, :MAPS].reshape(-1, count)
        self._follow = self.banded.solve(self._border)
        corner = design.reshape(-1, count).T @ mixed[:, MAPS:].reshape(-1, count) + np.eye(count)
        self._schur = corner - self._border.T @ self._follow

    def solve(
        self, residual: Complexes, map_pull: Floats | float = 0.0, pull: Floats | float = 0.0
    ) -> tuple[Floats, Floats]:
        """Steps of the maps [node, map] and of the path errors, against the pulls of their priors."""
        scores = np.einsum("rcf,rf->rc", self._columns, (residual * self._root).view(np.float32)).astype(float)
        alone = self.banded.solve(self._spread.T @ scores[:, :MAPS].ravel() - map_pull)
        right = np.einsum("rc,rcu->u", scores[:, MAPS:], self._design) - pull - self._border.T @ alone
        step = np.linalg.solve(self._schur, right)
        return (alone - self._follow @ step).reshape(-1, MAPS), step

    def shared_errors(self) -> list[tuple[Floats, Floats]]:
        """Independent steps of one standard deviation, like those of `solve`, that span the path errors' doubt."""
        values, vectors = np.linalg.eigh(self._schur)
        steps = (vectors / np.sqrt(np.maximum(values, 1))).T
        return [(-(self._follow @ step).reshape(-1, MAPS), step) for step in steps]
