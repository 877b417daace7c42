"""Between the axes of a tool and those of the earth.

In a deviated well Z lies along the tool, down the hole. H1's azimuth is the one it would have if the tool were swung
upright in the vertical plane of the well: the well's azimuth plus H1's clockwise angle from the high side.
"""

import numpy as np
import pandas as pd

from monitor.arrays import Floats, Traces
from monitor.gather import Levels, bearings


def upright_axes(levels: Levels | pd.DataFrame) -> Floats:
    """Unit vectors [level, (Z, H1, H2), (north, east, down)] of a tool whose H1 azimuth is 0.

    >>> upright_axes(pd.DataFrame({"inclination": [90.0], "azimuth": [90.0]}))[0].round(9) + 0
    array([[ 0.,  1.,  0.],
           [ 1.,  0.,  0.],
           [ 0.,  0., -1.]])
    """
    tilt, lean = (np.radians(np.asarray(levels[name]))[:, None] for name in ("inclination", "azimuth"))
    toward, down = np.hstack([np.cos(lean), np.sin(lean), 0 * lean]), np.array([0.0, 0.0, 1.0])
    change = (np.cos(tilt) - 1) * toward - np.sin(tilt) * down
    along = np.sin(tilt) * toward + np.cos(tilt) * down
    return np.stack([along, np.eye(3)[0] + np.cos(lean) * change, np.eye(3)[1] + np.sin(lean) * change], axis=1)


def in_tool_frame(levels: Levels | pd.DataFrame, radial: Floats, down: Floats) -> Floats:
    """A vector in the plane of source and receiver, as [level, (Z, H1, H2)] of a tool whose H1 azimuth is 0."""
    bearing = bearings(levels)
    vector = np.column_stack([radial * np.cos(bearing), radial * np.sin(bearing), down])
    return np.asarray(np.einsum("lcd,ld->lc", upright_axes(levels), vector))


def rotate(samples: Traces, levels: Levels, h1_azimuth: Floats, gains: Floats) -> Traces:
    """Turn [level, (Z, H1, H2), time] into (down, radial, transverse); transverse is 90 degrees clockwise of radial.

    Each trace is first multiplied by its gain. An output that needs a dead trace or a NaN azimuth is all zeros.
    """
    spin, bearing = np.radians(np.nan_to_num(h1_azimuth))[:, None], bearings(levels)
    along, north, east = np.moveaxis(upright_axes(levels), 1, 0)
    tool = np.stack([along, np.cos(spin) * north + np.sin(spin) * east, np.cos(spin) * east - np.sin(spin) * north], 1)
    cosine, sine, zero = np.cos(bearing), np.sin(bearing), np.zeros(len(levels))
    wanted = np.moveaxis(np.array([[zero, zero, zero + 1], [cosine, sine, zero], [-sine, cosine, zero]]), -1, 0)
    matrix = wanted @ tool.swapaxes(1, 2)
    missing = ~samples.any(axis=-1) | (gains == 0)
    missing[:, 1:] |= np.isnan(h1_azimuth)[:, None]
    lacking = np.einsum("loc,lc->lo", matrix**2, missing)
    matrix *= (lacking < 0.1**2)[..., None] & ~missing[:, None]  # a tenth of a missing component can be spared
    return np.asarray((matrix * gains[:, None]).astype(np.float32) @ samples)
