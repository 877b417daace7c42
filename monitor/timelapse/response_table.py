"""The modelled change in the reservoir's reflection, tabulated over pressure, saturation and slowness."""

from dataclasses import dataclass

import numpy as np

from monitor.arrays import Complexes, Floats, Integers
from monitor.physics.reservoir_model import ReservoirModel
from monitor.timelapse.spectral_rows import SpectralRows, summing_matrix

PRESSURES, SATURATIONS, SLOWNESSES = 15, 21, 20


@dataclass(frozen=True)
class ResponseTable:
    """Axes on which a rock's response is tabulated, and each row's place on the slowness axis.

    The first few percent of CO2 may do most of what CO2 can do, so the fit is made in `effect` and not in `ds`: the
    distance along the curve that the waveforms follow as saturation rises, 1 from end to end and 0 for no change.
    """

    dp: Floats
    ds: Floats
    effect: Floats  # at each ds
    slowness: Floats
    frequency: Floats
    column: Integers  # each row's index into (mode, slowness), flattened
    share: Floats  # [row, 1], of the next slowness

    @classmethod
    def spanning(cls, rock: ReservoirModel, rows: SpectralRows, largest_dp: float) -> "ResponseTable":
        dp = np.linspace(max(rock.dp_range[0], -largest_dp), min(rock.dp_range[1], largest_dp), PRESSURES)
        lowest, highest = rock.ds_range
        ds = lowest + (highest - lowest) * np.linspace(0, 1, SATURATIONS) ** 2
        dp[np.abs(dp).argmin()] = ds[np.abs(ds).argmin()] = 0
        slowness = np.linspace(0, rows.slowness.max() * (1 + 1e-6) + 1e-12, SLOWNESSES)
        below, share = np.divmod(rows.slowness / slowness[1], 1)
        column = rows.converted * SLOWNESSES + below.astype(int)

        curve = np.concatenate(rock.response(0.0, ds, slowness, rows.frequency), axis=1)
        weights = summing_matrix(column, 2 * SLOWNESSES) @ (1 / rows.variance.astype(float))
        effect = np.r_[0, np.cumsum(np.sqrt((np.abs(np.diff(curve, axis=0)) ** 2 * weights).sum(axis=(1, 2))) + 1e-9)]
        effect = (effect - effect[ds == 0]) / effect[-1]
        return cls(dp, ds, effect, slowness, rows.frequency, column, share.astype(np.float32)[:, None])

    def of(self, rock: ReservoirModel) -> Complexes:
        """The change [dp, ds, (mode, slowness), frequency] in this rock's reflection coefficients."""
        response = np.concatenate(rock.response(self.dp[:, None], self.ds, self.slowness, self.frequency), axis=2)
        return response - response[self.dp == 0, self.ds == 0]

    def read(self, table: Complexes, dp: Floats, effect: Floats) -> Complexes:
        """Each row's change and its derivatives by `dp` and by `effect`, [3, row, frequency].

        The table goes on straight beyond its ends, so that noise can take an estimate to either side of no change.
        """
        (i, across, dp_step), (j, up, effect_step) = _locate(self.dp, dp), _locate(self.effect, effect)
        flat = table.reshape(-1, table.shape[-1])
        dp_index, effect_index = i + np.c_[[0, 1, 0, 1]], j + np.c_[[0, 0, 1, 1]]
        corners = np.ravel_multi_index((dp_index, effect_index, self.column), table.shape[:3])
        values = flat[corners]
        values += self.share * (flat[corners + 1] - values)
        low_slope, high_slope = values[1] - values[0], values[3] - values[2]
        low = values[0] + across * low_slope
        rise = values[2] + across * high_slope - low
        return np.stack([low + up * rise, (low_slope + up * (high_slope - low_slope)) / dp_step, rise / effect_step])


def _locate(axis: Floats, values: Floats) -> tuple[Integers, Floats, Floats]:
    """The interval of each value, its share [row, 1] of the way through it, and the interval's width [row, 1]."""
    index = np.clip(np.searchsorted(axis, values, side="right") - 1, 0, len(axis) - 2)
    width = np.diff(axis)[index]
    return index, ((values - axis[index]) / width).astype(np.float32)[:, None], width.astype(np.float32)[:, None]
