"""Works out what each trace is: a component of a receiver, an auxiliary trace, or nothing of use."""

import re

import numpy as np
import pandas as pd

from ingest.readers.first_look import vertical_place
from ingest.readers.layout import LEVEL_FIELDS
from ingest.readers.records import POSITION, drop_copies
from ingest.readers.survey_files import SurveyFiles

UNMARKED, SKIP, DEAD = "unmarked", "skip", "dead"

# Trace identification codes, byte 29. 15 to 17 are rotated components, which are still three at right angles.
TRACE_CODES = {
    **dict.fromkeys((0, 1), UNMARKED),
    **dict.fromkeys((2, 3), DEAD),
    **dict.fromkeys((12, 15), "Z"),
    **dict.fromkeys((14, 17), "H1"),
    **dict.fromkeys((13, 16), "H2"),
    **dict.fromkeys((6, 21), "PILOT"),
    9: "MONITOR",
}
_COUNTED, _COUNTED_SHARE = [1, 2, 3], 0.2
_FILE_NAME_MARKS = {"z": "Z", "v": "Z", "vert": "Z", "vertical": "Z", "h1": "H1", "x": "H1", "h2": "H2", "y": "H2"}
_FIBRE = re.compile(r"\bi?DAS\b|DISTRIBUTED ACOUSTIC|GAUGE LENGTH", re.IGNORECASE)
_ORDER_CURE = 'Give their order in a --layout file, as in component_order = ["Z", "H1", "H2"], or use --geometry.'


def from_codes(traces: pd.DataFrame, files: SurveyFiles) -> pd.Series:
    """What the trace codes, or else the files' names, say that each trace is."""
    codes = traces["component"].fillna(0)
    if codes.value_counts(normalize=True).reindex(_COUNTED, fill_value=0).min() > _COUNTED_SHARE:
        codes = _counted_components(codes, files)
    marks = codes.map(TRACE_CODES | files.layout.component_codes).fillna(SKIP)
    marks[(marks == UNMARKED) & _lone_zeros(traces)] = SKIP
    located = traces[["receiver_x", "receiver_y"]].fillna(0).any(axis=1)
    if located.mean() > 0.5:  # then an unmarked trace with no position at all is an auxiliary one
        marks[(marks == UNMARKED) & ~located & ~traces[list(LEVEL_FIELDS)].fillna(0).any(axis=1)] = SKIP
    if files.layout.component_order:
        return marks.where(~marks.isin(("Z", "H1", "H2")), UNMARKED)
    named = [_file_name_mark(scan.path.stem) for scan in files.scans]
    if (marks == UNMARKED).any() and all(named) and len(set(named)) > 1:
        files.notes.append("Components are taken from the files' names.")
        return marks.where(marks != UNMARKED, traces["file"].map(dict(enumerate(named))))
    if marks.isin(("H1", "H2")).any() and (marks == "Z").any():
        return marks.replace(UNMARKED, SKIP)  # beside marked components, these are something else
    return marks


def _counted_components(codes: pd.Series, files: SurveyFiles) -> pd.Series:
    """Codes that count the components 1, 2, 3. By the standard two of the three would be dead."""
    if files.layout.component_codes or files.tabled("component"):
        return codes
    if files.layout.component_order or files.tabled("depth", "md"):
        return codes.mask(codes.isin(_COUNTED), 1)
    raise files.error(
        "the trace codes are 1, 2 and 3 in like numbers, so they count the components, but do not say which is which. "
        'Say it in a --layout file, as in component_codes = {1 = "Z", 2 = "H1", 3 = "H2"}.'
    )


def _lone_zeros(traces: pd.DataFrame) -> pd.Series:
    """The traces whose level is 0 far from all other levels: it was not filled in."""
    level = traces["depth"].fillna(traces["md"]).fillna(traces["receiver_elevation"])
    others = np.unique(level[level.abs() > 0])
    return (level == 0) & (len(others) > 2 and np.abs(others).min() > 2 * np.diff(others).max())


def _file_name_mark(stem: str) -> str | None:
    marks = {_FILE_NAME_MARKS.get(word) for word in re.split(r"[^a-z0-9]+", stem.lower())} - {None}
    return marks.pop() if len(marks) == 1 else None


def by_order(traces: pd.DataFrame, files: SurveyFiles) -> pd.DataFrame:
    """The traces with a component for each one that is unmarked, from its order among those of its level."""
    unmarked = traces["component"] == UNMARKED
    if not unmarked.any():
        return traces
    order: tuple[str, ...] = files.layout.component_order or ()
    level = ["shot", *POSITION, "level"]
    waiting = traces[traces["component"].isin((UNMARKED, DEAD))]  # a dead trace keeps its place
    if len(order) > 1 and waiting["shot"].is_unique:  # the record number only counts the traces
        level.remove("shot")
    if not order or len(order) == 1 or _sizes(waiting, [*level, "file"]).max() > 1:
        level.append("file")
    sizes = _sizes(waiting, level)
    expected = len(order) if order else 3 if sizes.mode()[0] == 3 else 1
    if (sizes > expected).any():
        waiting = pd.concat(
            [waiting[sizes <= expected], drop_copies(waiting[sizes > expected], level, files)]
        ).sort_index()
        sizes = _sizes(waiting, level)
    waiting = waiting.assign(place=waiting.groupby(level, dropna=False).cumcount())

    order = order or (_single(waiting, files) if sizes.max() == 1 else _find_order(waiting, sizes, files))
    if (odd := sizes != len(order)).any():
        raise files.error(
            _odd_level(waiting, sizes, odd, files) + f", but component_order has {len(order)}. Use --geometry."
        )
    marks = waiting["place"].map(dict(enumerate(order))).where(waiting["component"] != DEAD, DEAD)
    traces = traces.drop(index=traces.index[unmarked].difference(waiting.index))
    traces.loc[waiting.index, "component"] = marks
    return traces


def _sizes(traces: pd.DataFrame, level: list[str]) -> pd.Series:
    return traces.groupby(level, dropna=False)["file"].transform("size")


def _odd_level(traces: pd.DataFrame, sizes: pd.Series, odd: pd.Series, files: SurveyFiles) -> str:
    row = odd.idxmax()
    return (
        f"record {traces.at[row, 'shot']:.0f} has {sizes[row]} traces at {traces.at[row, 'level']:g} m that the trace "
        f"code (byte 29) does not tell apart, from {files.locate(row)} on"
    )


def _single(traces: pd.DataFrame, files: SurveyFiles) -> tuple[str]:
    """The component of a survey that has one trace at each level of each file."""
    if (_sizes(traces, ["shot", *POSITION, "level"]) == 3).all():
        raise files.error(
            "three files hold each record and level, and nothing says whether they are components or repeats. Name "
            'them as in survey_Z, survey_H1 and survey_H2, or put component_order = ["Z", "H1", "H2"] in a --layout '
            'file; for repeats, ["Z"].'
        )
    if traces["shot"].is_unique and (_sizes(traces, [*POSITION, "level"]) == 3).all():
        raise files.error(
            "each level has three traces, each with its own record number, and nothing says whether they are "
            'components or repeats. Put component_order = ["Z", "H1", "H2"] in a --layout file; for repeats, ["Z"].'
        )
    if _FIBRE.search(files.scans[0].text):
        files.notes.append(
            'By the text header the traces are DAS. If they are not, put component_order = ["Z"] in a --layout file.'
        )
        return ("DAS",)
    if files.scans[0].headers:
        files.notes.append(
            'No component is marked, so all are Z. For fibre, put component_order = ["DAS"] in a --layout file.'
        )
    return ("Z",)


def _find_order(traces: pd.DataFrame, sizes: pd.Series, files: SurveyFiles) -> tuple[str, ...]:
    if (odd := sizes != 3).any():
        odd = odd & (sizes > 1) if (odd & (sizes > 1)).any() else odd
        raise files.error(
            f"{_odd_level(traces, sizes, odd, files)}. If they are repeats, each needs its own record number. "
            f"If they are components: {_ORDER_CURE}"
        )
    vertical = vertical_place(traces, files)
    if vertical is None:
        raise files.error(
            "each level has three traces, but the trace code (byte 29) does not mark their components, and the first "
            f"arrivals do not show which is vertical. {_ORDER_CURE}"
        )
    order = tuple(np.insert(np.array(["H1", "H2"]), vertical, "Z").tolist())
    files.notes.append(
        f"No component is marked. They are taken to come as {', '.join(order)}: the first arrivals show the vertical "
        "one, but the order of H1 and H2 is assumed. If it is another, put component_order in a --layout file."
    )
    return order
