"""Numbers in plain words, with no more digits than they deserve."""

import math

from monitor.store.surveys import Survey

_POINTS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")
_HECTARE, _SQUARE_KILOMETRE = 1e4, 1e6  # m2


def rounded(value: float, digits: int = 3) -> str:
    """So many significant digits, and never an exponent.

    >>> rounded(123456.0), rounded(0.012345, 2), rounded(0.0)
    ('123,000', '0.012', '0')
    """
    if not math.isfinite(value):
        return ""
    places = digits - 1 - math.floor(math.log10(abs(value))) if value else 0
    return f"{round(value, places):,.{max(places, 0)}f}"


def give_or_take(value: float, deviation: float) -> str:
    """A value and its standard deviation, rounded to two digits of the latter.

    >>> give_or_take(48312.0, 5127.0), give_or_take(0.2345, 0.031)
    ('48,300 ± 5,100', '0.234 ± 0.031')
    """
    if not (math.isfinite(value) and math.isfinite(deviation) and deviation > 0):
        return rounded(value)
    places = 1 - math.floor(math.log10(deviation))
    return " ± ".join(f"{round(number, places) + 0:,.{max(places, 0)}f}" for number in (value, deviation))


def area_unit(square_metres: float) -> tuple[float, str]:
    """The unit that suits an area: its size in m2, and its symbol."""
    return (_SQUARE_KILOMETRE, "km²") if square_metres >= _SQUARE_KILOMETRE else (_HECTARE, "ha")


def area(square_metres: float) -> str:
    size, symbol = area_unit(square_metres)
    return f"{rounded(square_metres / size)} {symbol}"


def compass(bearing: float) -> str:
    """
    >>> compass(350.0), compass(120.0)
    ('north', 'south-east')
    """
    return _POINTS[round(bearing / 45) % len(_POINTS)]


def place(x: float, y: float, landmark_x: float, landmark_y: float, landmark: str) -> str:
    """
    >>> place(100.0, 100.0, 0.0, 0.0, "OBS-1")
    '140 m north-east of OBS-1'
    """
    east, north = x - landmark_x, y - landmark_y
    distance = round(math.hypot(east, north), -1)
    bearing = math.degrees(math.atan2(east, north))
    return f"{distance:,.0f} m {compass(bearing)} of {landmark}" if distance else f"at {landmark}"


def dated(survey: Survey) -> str:
    return f"{survey.name} ({survey.date.day} {survey.date:%b %Y})"
