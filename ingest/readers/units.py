"""The ways in which files spell units, each with the factor that converts it to ours."""

import re
from collections.abc import Mapping
from typing import TypeAlias

Units: TypeAlias = Mapping[str, float]

FOOT = 0.3048
US_SURVEY_FOOT = 1200 / 3937
_PSI = 6894.757293168e-6


def plain(spelling: str) -> str:
    """A name or unit without case, spaces or punctuation.

    >>> plain("µs/Ft"), plain("Source_X"), plain("g/cm³")
    ('usft', 'sourcex', 'gcm3')
    """
    return re.sub(r"[^a-z0-9%]", "", spelling.lower().translate(_SYMBOLS))


def _spelled(*groups: tuple[float, str]) -> Units:
    return {plain(spelling): factor for factor, spellings in groups for spelling in spellings.split()}


_SYMBOLS = str.maketrans({"µ": "u", "μ": "u", "³": "3", "°": "deg", "º": "deg"})

# What a depth's unit may be followed by. Sea level is not among them: it is another datum than the well's.
_FROM_THE_RIG = ("MD", "TVD", *(way + mark for way in ("", "R", "B", "below", "from") for mark in ("KB", "RT", "DF")))

LENGTH = _spelled(  # to m
    (1.0, "m metre metres meter meters mtr " + " ".join(f"m{datum}" for datum in _FROM_THE_RIG)),
    (FOOT, "ft f feet foot " + " ".join(f"ft{datum}" for datum in _FROM_THE_RIG)),
    (US_SURVEY_FOOT, "usft ftus"),
    (1e3, "km"),
    (1e-2, "cm"),
)
TIME = _spelled((1.0, "s sec secs second seconds"), (1e-3, "ms msec msecs millisecond milliseconds"), (1e-6, "us usec"))
ANGLE = _spelled((1.0, "deg dega degs degree degrees"), (57.29577951308232, "rad radian radians"))  # to degrees
MASS = _spelled((1.0, "t tonne tonnes"), (1e-3, "kg"), (1e3, "kt kilotonnes"), (1e6, "megatonnes"))  # to tonnes
PRESSURE = _spelled(  # to MPa
    (1.0, "MPa"), (1e3, "GPa"), (1e-3, "kPa"), (1e-6, "Pa"), (0.1, "bar bara bars"), (_PSI, "psi psia")
)
VELOCITY = _spelled((1.0, "m/s m/sec mps"), (1e3, "km/s km/sec"), (FOOT, "ft/s f/s ft/sec f/sec fps"))  # to m/s
SLOWNESS = _spelled(  # to s/m
    (1e-6, "us/m usec/m uspm microsec/m"),
    (1e-6 / FOOT, "us/f us/ft usec/f usec/ft uspf us/foot microsec/ft"),
    (1e-3, "ms/m s/km"),
    (1, "s/m"),
)
DENSITY = _spelled((1.0, "kg/m3 k/m3"), (1e3, "g/cm3 g/c3 g/cc gm/cc gr/cc gm/cm3 gr/cm3 t/m3"))  # to kg/m3
FRACTION = _spelled((1.0, "v/v vol/vol frac fraction dec decp m3/m3 ft3/ft3 cfcf"), (0.01, "% pct percent pu lpu spu"))
