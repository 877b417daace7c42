"""Makes each record number stand for one firing of one source, with one trace per level and component."""

import hashlib
import re

import numpy as np
import pandas as pd

from ingest.readers.scan import in_blocks
from ingest.readers.survey_files import SurveyFiles
from monitor.delivery import SOURCE_COLUMNS
from monitor.text import plural

POSITION = ["source_x", "source_y", "offset"]

_SAME_PLACE = 2.0  # m; a scalar that changes within a record rounds its coordinates differently
_STEEPEST_DRIFT = 0.8  # of offset with depth, for it to be the distance to a deviated well rather than the depth itself
_LEAST_ASIDE = 50.0  # m; a slant distance from nearer than this cannot be told from the depth itself
_LARGEST_NUMBER = 2**31 - 1


def unify_sources(traces: pd.DataFrame, files: SurveyFiles) -> pd.DataFrame:
    """The traces with the very same source position wherever those of a record agree on it."""
    records = traces.groupby(["file", "shot"])
    spread = records[POSITION].transform("max") - records[POSITION].transform("min")
    if not spread.fillna(0).any(axis=None):
        return traces
    close = spread.max(axis=1) <= _SAME_PLACE
    traces.loc[close, POSITION] = records[POSITION].transform("median")[close]

    by_level = traces.groupby(["file", "shot", "level"])["offset"].transform("nunique")
    sloping = (spread["offset"] > _SAME_PLACE) & (by_level.max() == 1)
    if sloping.any():
        # The standard's offset is the distance from source to receiver, which some take along the straight ray.
        squared = (traces["offset"] ** 2 - traces["level"] ** 2).groupby([traces["file"], traces["shot"]])
        aside = squared.transform("median").clip(lower=0) ** 0.5
        if (
            (np.hypot(aside, traces["level"]) - traces["offset"].abs()).abs() <= _SAME_PLACE
        ).all() and aside.min() > _LEAST_ASIDE:
            files.notes.append("The offsets are slant distances to the receivers, and are made horizontal.")
            return traces.assign(offset=aside)
        span = records["level"].transform("max") - records["level"].transform("min")
        if (steep := sloping & (spread["offset"] > _STEEPEST_DRIFT * span + _SAME_PLACE)).any():
            raise files.error(
                f"the offset changes from level to level of record {traces.at[steep.idxmax(), 'shot']:.0f}, and there "
                "are no coordinates, so the source's position is unknown. Give it with --geometry: a table of shot "
                "and offset."
            )
        files.notes.append("The offset changes a little down the well. That of each record's top level is used.")
        traces.loc[sloping, "offset"] = traces["offset"].loc[records["level"].transform("idxmin")].to_numpy()[sloping]
    return traces


def drop_copies(traces: pd.DataFrame, key: list[str], files: SurveyFiles) -> pd.DataFrame:
    """The traces, less each that repeats both the key and the samples of an earlier one."""
    suspects = traces.loc[traces.duplicated(key, keep=False), key]
    if suspects.empty:
        return traces
    blocks = in_blocks(files.read, suspects.index.to_numpy(), files.sample_count)
    digests = [hashlib.sha256(trace.tobytes()).digest() for block in blocks for trace in block]
    copies = suspects.index[suspects.assign(digest=digests).duplicated()]
    if len(copies):
        files.notes.append(f"Left out: {plural(len(copies), 'duplicate trace')}.")
    return traces.drop(index=copies)


def number_records(traces: pd.DataFrame, files: SurveyFiles) -> pd.DataFrame:
    """The traces with a `record` number each: their `shot`, unless the delivery uses one of those for several."""
    from_table = files.tabled("shot") and files.tabled("depth", "md")  # the user's own numbers are never changed
    slot = ["shot", *POSITION, "level", "component"]
    traces = drop_copies(traces, slot, files)
    if not from_table:
        traces = _join_components(traces, files)
    if (clash := traces.duplicated(slot if from_table else [*slot, "file"])).any():
        row = clash.idxmax()
        raise files.error(
            f"record {traces.at[row, 'shot']:.0f} has a second, different {traces.at[row, 'component']} trace at "
            f"{traces.at[row, 'level']:g} m: {files.locate(row)}. In a --geometry table, give a repeat its own shot "
            "number, or leave the depth of the unwanted trace empty. If another word numbers the records, name it in "
            "a --layout file."
        )
    # A file per record often numbers each 1. The files of one record's components then pair off in their order.
    one_number = traces["shot"].nunique() == 1 and traces.groupby("component")["file"].nunique().max() > 2
    firing = ["shot", *POSITION]
    if not from_table and (one_number or traces.duplicated(slot).any()):
        traces["take"] = traces.groupby([*firing, "component"], dropna=False)["file"].rank("dense")
        firing.append("take")
    firings = traces.groupby(firing, dropna=False, sort=False).ngroup()
    if firings.nunique() == traces["shot"].nunique():
        record = traces["shot"]
    elif from_table:
        shot = firings.groupby(traces["shot"]).nunique().idxmax()
        raise files.error(
            f"shot {shot:.0f} has several source positions. Give each its own number in the --geometry table."
        )
    else:
        record = _renumber(traces, firings, files)
    if (odd := (record != record.round()) | (record.abs() > _LARGEST_NUMBER)).any():
        raise files.error(
            f"the record number of {files.locate(odd.idxmax())} is {record[odd].iloc[0]:g}, not a whole number up to "
            f"{_LARGEST_NUMBER:,}. Number the records with --geometry, or name another byte in a --layout file."
        )
    traces["record"] = record.astype(np.int64)
    traces[list(SOURCE_COLUMNS)] = traces.groupby("record")[list(SOURCE_COLUMNS)].transform("median")
    sizes = traces.groupby("record", sort=False).size()
    if len(sizes) > 2 and sizes.iloc[:-1].nunique() == 1 and sizes.iloc[-1] < sizes.iloc[0]:
        files.notes.append(
            f"The last record has {sizes.iloc[-1]} traces, and all others {sizes.iloc[0]}: the file may be cut off."
        )
    return traces


def _join_components(traces: pd.DataFrame, files: SurveyFiles) -> pd.DataFrame:
    """The traces under one record number a firing, where each of the three components had its own."""
    if (
        set(traces["component"].unique()) != {"Z", "H1", "H2"}
        or traces.groupby("shot")["component"].nunique().max() > 1
    ):
        return traces
    place = [traces[name] for name in (*POSITION, "level")]
    repeat = traces["shot"].groupby([*place, traces["component"]], dropna=False).rank("dense")
    vertical = (
        traces["shot"].where(traces["component"] == "Z").groupby([*place, repeat], dropna=False).transform("first")
    )
    files.notes.append("Each component has record numbers of its own. H1 and H2 take those of the Z at their level.")
    return traces.assign(shot=vertical.fillna(traces["shot"]))


def _renumber(traces: pd.DataFrame, firings: pd.Series, files: SurveyFiles) -> pd.Series:
    if len(traces) > 1 and firings.nunique() == traces.groupby([firings, "level"]).ngroups > traces["file"].nunique():
        raise files.error(
            "the source position changes from level to level within a record, as if it were the receiver's. Name the "
            "right bytes in a --layout file, or give the records and their sources with --geometry."
        )
    in_names = {
        number: re.findall(r"(?<![Hh\d])\d{1,9}", scan.path.stem)[-1:] for number, scan in enumerate(files.scans)
    }
    choices = {
        "the source point (byte 17)": traces["source_point"],
        "the numbers in the files' names": traces["file"].map({n: float(d[0]) for n, d in in_names.items() if d}),
        "their order": firings + 1,
    }
    source, numbers = next(
        (source, numbers)
        for source, numbers in choices.items()
        if numbers.notna().all() and numbers.nunique() == firings.nunique() == numbers.groupby(firings).nunique().sum()
    )
    files.notes.append(f"Several records share a number, so all {firings.nunique()} are numbered anew, by {source}.")
    return numbers
