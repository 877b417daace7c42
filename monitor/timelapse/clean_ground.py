"""Ground that plainly gained no CO2, where the whole of the change is the doing of pressure.

PP's change has nearly the same waveform for both. If a little CO2 may be anywhere, only fine points of that waveform
tell them apart, and slight flaws in the data move the map of pressure by a tenth. But CO2 lies in plumes.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from monitor.arrays import Flags, Floats, Sparse
from monitor.grid import Grid
from monitor.timelapse.smooth_fields import EFFECT

PLAIN = 4.0  # standard deviations at which a change in saturation is beyond doubt
RIM = 2  # nodes over which a plume thins out
HELD_SD = 0.003  # of the effect of CO2 on clean ground
SHARP = (0.05, 0.1)  # standard deviations of that effect between which the data cease to show that ground is clean


def change_nearby(nodes: Grid, effect: Floats, variance: Floats) -> Floats:
    """The largest change in saturation on or beside each node, in standard deviations."""
    footprint = scipy.ndimage.iterate_structure(scipy.ndimage.generate_binary_structure(2, 1), RIM)
    score = (np.abs(effect) / np.sqrt(variance)).reshape(nodes.shape)
    return scipy.ndimage.maximum_filter(score, footprint=footprint).ravel()


@dataclass(frozen=True)
class CleanGround:
    """Holds the effect of CO2 at zero while pressure is fitted, and remembers what it was when it was free."""

    hold: Floats  # [node], from 0 to 1 by degrees, so that nearly equal data give nearly equal maps
    effect: Floats
    variance: Floats

    @classmethod
    def of(cls, nodes: Grid, maps: Floats, covariance: Floats, converted: Flags) -> "CleanGround":
        """Only the nodes that are `converted` are held, for there PS would contradict a mistake."""
        effect, variance = maps[:, EFFECT], covariance[:, EFFECT, EFFECT]
        unchanged = np.interp(change_nearby(nodes, effect, variance), (PLAIN - 1, PLAIN + 1), (1, 0))
        return cls(converted * unchanged * np.interp(np.sqrt(variance), SHARP, (1, 0)), effect, variance)

    @property
    def precision(self) -> Sparse:
        """What is added to that of the maps' prior. A small share of it would already hold fast, hence the power."""
        return scipy.sparse.diags_array(np.outer(self.hold**4 / HELD_SD**2, np.eye(3)[EFFECT]).ravel())

    def released(self, maps: Floats, covariance: Floats, noise: Floats) -> tuple[Floats, Floats, Floats]:
        """The parts of a `Fit` with the free effect put back, so that the chance of CO2 is the data's alone.

        The other maps keep their distribution given the effect.
        """
        slope = covariance[:, EFFECT] / covariance[:, EFFECT, EFFECT, None]
        wider = self.hold * np.maximum(self.variance - noise[:, EFFECT], 0)
        return (
            maps + slope * (self.hold * (self.effect - maps[:, EFFECT]))[:, None],
            covariance + wider[:, None, None] * slope[:, :, None] * slope[:, None],
            noise + np.outer(wider, np.eye(3)[EFFECT]),
        )
