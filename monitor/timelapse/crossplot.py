"""Lines in the intercept-gradient plane, and the two proxies measured from them (Ahmadi 5.8 and 5.14)."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import pandas as pd

from monitor.arrays import Floats
from monitor.timelapse.ava import sine_squared

# The amplitude [..., angle] that would be read for dp and ds, which broadcast together, at angles in degrees.
AmplitudeModel: TypeAlias = Callable[[Floats, Floats, Floats], Floats]

_TEMPLATE_PRESSURES = 9
_TEMPLATE_SATURATIONS = (0.0, 0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.8)


@dataclass(frozen=True)
class Line:
    """The line through (`intercept`, `gradient`) with the slope dG/dI."""

    intercept: float
    gradient: float
    slope: float

    def proxies(self, d_intercept: Floats, d_gradient: Floats) -> tuple[Floats, Floats]:
        """Changes of P1 = G0 - Gc and P2 = I - I0, where (I0, G0) is a point's projection on the line (eq. 5.20).

        >>> Line(0.0, 0.0, slope=-1.0).proxies(np.array([-0.1, -0.1]), np.array([0.1, -0.1]))
        (array([ 0.1, -0. ]), array([ 0. , -0.1]))
        """
        along = (d_intercept + self.slope * d_gradient) / (1 + self.slope**2)
        return self.slope * along, d_intercept - along


def trend(intercept: Floats, gradient: Floats, weights: Floats | None = None) -> Line | None:
    """The principal axis of a cloud of points; None if they coincide."""
    points = np.stack([intercept, gradient])
    if len(intercept) < 2 or np.allclose(points, points[:, :1], rtol=0, atol=1e-7):
        return None
    (ii, ig), (_, gg) = np.cov(points, aweights=weights, bias=True)
    centre = np.average(points, axis=1, weights=weights)
    return Line(float(centre[0]), float(centre[1]), float(np.tan(np.arctan2(2 * ig, ii - gg) / 2)))


def template(
    model: AmplitudeModel, dp_range: tuple[float, float], largest_ds: float, largest_angle: float
) -> pd.DataFrame:
    """The intercept and gradient that the rocks would give, and their changes, on a mesh of dp and ds."""
    low, high = dp_range
    half = _TEMPLATE_PRESSURES // 2 + 1
    pressures = np.unique([np.linspace(low, 0, half), np.linspace(0, high, half)])
    saturations = [ds for ds in _TEMPLATE_SATURATIONS if ds <= largest_ds]
    dp, ds = (mesh.ravel() for mesh in np.meshgrid(pressures, saturations, indexing="ij"))
    angle = np.linspace(0, largest_angle, 16)
    gradient, intercept = np.polyfit(sine_squared(angle), model(dp, ds, angle).T, 1)
    unchanged = (dp == 0) & (ds == 0)
    return pd.DataFrame(
        {
            "dp": dp,
            "ds": ds,
            "intercept": intercept,
            "gradient": gradient,
            "d_intercept": intercept - intercept[unchanged],
            "d_gradient": gradient - gradient[unchanged],
        }
    )


def discriminator(states: pd.DataFrame) -> Line | None:
    """The line that runs with a template's CO2-free states, and bounds them on the side toward which CO2 moves them.

    There is none if pressure does not move them.
    """
    free, charged = states[states.ds == 0], states[states.ds > 0]
    axis = trend(free.intercept.to_numpy(), free.gradient.to_numpy())
    if axis is None or charged.empty:
        return None
    height, others = (
        rows.gradient - axis.gradient - axis.slope * (rows.intercept - axis.intercept) for rows in (free, charged)
    )
    bound = height.max() if others.mean() > 0 else height.min()
    return Line(axis.intercept, axis.gradient + float(bound), axis.slope)
