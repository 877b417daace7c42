"""Drafts a layout file from what `inspect` found in the headers."""

import json
from collections.abc import Sequence

from ingest.readers.header_words import HeaderWord
from ingest.readers.layout import FIELDS, Layout
from ingest.readers.trace_headers import STANDARD_BYTES

_OPENING = """\
# A layout for `vspmon add --layout`. A line behind a # shows the standard, or an example: to change a field, remove
# the # and edit it. Bytes count from 1. Beside `byte`, a field may have:
#   type    int8, uint8, int16, uint16, int32, uint32, int64, float32, float64 or ibm
#   scale   a factor that gives metres (feet with units = "ft"), or milliseconds for the delay
#   scalar  the byte of a SEG-Y scalar to apply, or 0 for none
#   sign    -1 to turn a height into a depth
"""
_EXAMPLES = {
    "units": '"ft"',
    "sample_format": "5",
    "origin": '"well"',
    "component_order": '["Z", "H1", "H2"]',
    "component_codes": '{1 = "Z", 2 = "H1", 3 = "H2"}',
}


def draft_layout(words: Sequence[HeaderWord], layout: Layout) -> str:
    """The TOML of `layout`, with the words that were guessed filled in and the rest left as comments."""
    given = layout.model_dump(exclude_defaults=True)
    by_field = {word.field: word for word in words if word.field}
    lines = [
        f"{name} = {_toml(given[name])}" if name in given else f"# {name} = {text}" for name, text in _EXAMPLES.items()
    ]
    lines.append("")
    for name in FIELDS:
        word = by_field.get(name)
        place = given.get(name) or {
            "byte": word.byte if word else STANDARD_BYTES.get(name, STANDARD_BYTES["receiver_elevation"])
        }
        found = (
            f"  # {'A GUESS: ' if word.guessed else ''}{word.low:.10g} to {word.high:.10g}, {word.behaviour}"
            if word
            else ""
        )
        active = name in given or (word is not None and word.guessed and name == "depth")
        lines.append(f"{'' if active else '# '}{name} = {_toml(place)}{found}")
    if others := [word for word in words if word.varies and not word.field]:
        lines += ["", "# Other words that vary:"]
        lines += [f"#   byte {w.byte} ({w.type}): {w.low:.10g} to {w.high:.10g}, {w.behaviour}" for w in others]
    return _OPENING + "\n" + "\n".join(lines) + "\n"


def _toml(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {_toml(item)}" for key, item in value.items()) + "}"
    return json.dumps(value)
