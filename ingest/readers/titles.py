"""What the lines above a table's header say of its units."""

import re
from typing import Literal

_STATEMENT = re.compile(
    r"\b(?:units?\W+(?:[a-z]+\W+){0,2}?|(?:in|are)\s+)(feet|ft|usft|metres|meters|m)\b(?!/)", re.IGNORECASE
)
_SUBJECTS = {
    "depth": r"\b(depths?|md|tvd)\b",
    "position": r"\b(coordinates?|d?x|d?y|xyz?|offsets?|eastings?|positions?)\b",
    "height": r"\b(elevations?|heights?|datum)\b",
}


def title_unit(title: str, subject: Literal["depth", "position"]) -> str | None:
    """The unit that a title gives to depths or to positions, or else to lengths at large.

    >>> title_unit("Coordinates in metres, depths in feet", "depth"), title_unit("Depths are feet", "position")
    ('feet', None)
    """
    units: dict[str, str] = {}
    for line in title.split("\n"):
        start = 0
        for statement in _STATEMENT.finditer(line):
            clause, start = line[start : statement.end()].lower(), statement.end()
            for name in [name for name, words in _SUBJECTS.items() if re.search(words, clause)] or ["all"]:
                units.setdefault(name, statement[1])
    return units.get(subject) or units.get("all")
