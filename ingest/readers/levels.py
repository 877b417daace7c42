"""Works out what the receiver elevation word of a delivery holds: an elevation, or a depth of either sign."""

import numpy as np
import pandas as pd

from ingest.readers.first_look import arrivals_fit, source_distance
from ingest.readers.header_words import HeaderWord, describe_words
from ingest.readers.layout import LEVEL_FIELDS
from ingest.readers.survey_files import SurveyFiles
from monitor.limits import MAX_DEPTH
from monitor.text import plural

_ABOVE_DATUM = 5.0  # m by which a receiver may lie above the well's elevation
_LOW_LAND = 50.0  # m; a well no higher than this cannot show whether 0 is its head or sea level
_MOST_SENSORS = 4  # at one level
_DEEP_HOLE = 30.0  # m; source depths that spread more, in step with the receivers', are the receivers'
_RELIEF, _SLOPE = 100.0, 0.5  # the ground at a source lies within this many m, plus this times its offset, of the well

_ELEVATION, _NEGATIVE_DEPTH, _DEPTH = "an elevation", "a depth with a minus sign", "a depth"
_LAYOUTS = {
    _ELEVATION: "receiver_elevation = {byte = 41}",
    _NEGATIVE_DEPTH: "depth = {byte = 41, sign = -1}",
    _DEPTH: "depth = {byte = 41}",
}


def place_receivers(traces: pd.DataFrame, files: SurveyFiles) -> pd.DataFrame:
    """The traces with just one of `depth`, `md` and `receiver_elevation` each, and its depth or md as `level`."""
    if not files.tabled("depth", "md"):
        named = [name for name in LEVEL_FIELDS if getattr(files.layout, name)]
        traces = traces.assign(**{name: np.nan for name in LEVEL_FIELDS if named and name != named[0]})
        if traces[["depth", "md"]].isna().all(axis=None):
            traces = _from_elevation_word(traces, files, certain=bool(named))
    traces["md"] = traces["md"].where(traces["depth"].isna())
    traces["level"] = traces["depth"].fillna(traces["md"]).fillna(files.well.elevation - traces["receiver_elevation"])

    level = traces["level"]
    if not (level > 0).any() or level.max() > MAX_DEPTH:
        raise files.error(
            f"the receivers would lie at depths of {level.min():g} to {level.max():g} m, but depths run downward from "
            f"0 to a limit of {MAX_DEPTH:g} m. Check their sign, scale and unit, and the well's elevation in site.toml."
        )
    if left_out := int((~(level >= 0)).sum()):
        files.notes.append(f"Left out: {plural(left_out, 'trace')} without a depth in the well.")
    return traces[level >= 0] if left_out else traces


def _from_elevation_word(traces: pd.DataFrame, files: SurveyFiles, *, certain: bool) -> pd.DataFrame:
    word, elevation = traces["receiver_elevation"], files.well.elevation
    one_level = word.nunique() == 1 and traces.groupby(["file", "shot"]).size().median() > _MOST_SENSORS
    if not word.fillna(0).any() or (one_level and not certain and _depth_word(files)):
        raise files.error(_no_depths(word.fillna(0).iloc[0], files))
    readings = {_ELEVATION: elevation - word}
    if not certain:
        readings |= {_DEPTH: word} | ({_NEGATIVE_DEPTH: -word} if elevation else {})
    readings = {
        name: depth for name, depth in readings.items() if (depth.median() if certain else depth.min()) >= -_ABOVE_DATUM
    }
    if not readings:
        ground = traces["source_elevation"].median()
        raise files.error(
            f"the receiver elevations reach {word.max():g} m, above the well's elevation of {elevation:g} m in "
            "site.toml"
            + (f" (the sources stand at about {ground:.0f} m)" if ground else "")
            + ". Correct that elevation; or, if some channels do lie above the well, say what the word holds in a "
            f"--layout file: {', or '.join(_LAYOUTS.values())}."
        )
    meaning = next(iter(readings)) if len(readings) == 1 else _choose(traces, readings, files)
    if meaning == _ELEVATION:
        return traces
    files.notes.append(
        f"The receiver elevation (byte 41) is taken for {meaning}, "
        + (
            "since it would put receivers above the well"
            if _ELEVATION not in readings
            else "which alone fits the first arrivals"
        )
        + f": {readings[meaning].min():g} to {readings[meaning].max():g} m, vertical."
        + (
            " If it is measured along the well, put md = {byte = 41} in a --layout file."
            if files.well.deviation
            else ""
        )
    )
    return traces.assign(depth=readings[meaning], receiver_elevation=np.nan)


def _choose(traces: pd.DataFrame, readings: dict[str, pd.Series], files: SurveyFiles) -> str:
    """The meaning that the first arrivals bear out. The standard's goes first where the sources share its datum."""
    fitting = [name for name, depth in readings.items() if arrivals_fit(traces, depth, files)]
    if len(fitting) == 1:
        return fitting[0]
    ground, elevation = traces["source_elevation"].median(), files.well.elevation
    shared_datum = abs(ground - elevation) < abs(ground)
    if _ELEVATION in (fitting or readings) and (abs(elevation) <= _LOW_LAND or shared_datum):
        if abs(elevation) > _ABOVE_DATUM and not shared_datum and _NEGATIVE_DEPTH in (fitting or readings):
            files.notes.append(
                f"The receiver elevation (byte 41) is taken from sea level. If it is from the wellhead, "
                f"{elevation:g} m higher, put {_LAYOUTS[_NEGATIVE_DEPTH]} in a --layout file."
            )
        return _ELEVATION
    options = [f"{name}, which puts the top one at {readings[name].min():g} m" for name in fitting or readings]
    raise files.error(
        f"the receiver elevation (byte 41) could be {', or '.join(options)}. Neither the source elevations nor the "
        "first arrivals tell which. Say it in a --layout file: "
        f"{', or '.join(_LAYOUTS[name] for name in fitting or readings)}."
    )


def _depth_word(files: SurveyFiles) -> HeaderWord | None:
    """Another word that varies as depths would."""
    scan = files.scans[0]
    words = describe_words(scan.headers, scan.fields["shot"].to_numpy(), files.layout) if scan.headers else []
    return next((word for word in words if word.guessed and word.field == "depth"), None)


def _no_depths(value: float, files: SurveyFiles) -> str:
    if files.scans[0].headers is None:
        return (
            "it holds no receiver depths. Give a --geometry table with a row for each trace, and a column depth or md."
        )
    byte = files.layout.receiver_elevation.byte if files.layout.receiver_elevation else 41
    found = _depth_word(files)
    return f"every receiver elevation (byte {byte}) is {value:g}, so the depths are unknown. " + (
        f"Byte {found.byte} runs from {found.low:g} to {found.high:g} within a record and may hold them. If so, put "
        f"depth = {{byte = {found.byte}}} in a --layout file (md = ... if measured along the well); or use --geometry."
        if found
        else "Give them with --geometry, or name their byte in a --layout file: `vspmon inspect` lists the words."
    )


def _follows(hole: pd.Series, level: pd.Series) -> bool:
    return bool(hole.max() - hole.min() > _DEEP_HOLE and level.nunique() > 2 and hole.corr(level) > 0.99)


def place_ground(traces: pd.DataFrame, files: SurveyFiles) -> pd.DataFrame:
    """The traces with source elevations on the well's datum, or NaN if none are given."""
    ground, elevation = traces["source_elevation"], files.well.elevation
    hole = traces["source_depth"]
    if hole.abs().max() > MAX_DEPTH or hole.min() < 0:
        if not files.dispensable("source_depth"):
            raise files.error(
                f"source depths run from {hole.min():g} to {hole.max():g} m, but they are measured downward from the "
                "ground. Give their byte, scale and sign in a --layout file, or their values with --geometry."
            )
        traces["source_depth"] = np.nan
        files.notes.append("The headers' source depths make no sense, and are not used.")
    elif not files.tabled("source_depth") and _follows(hole, traces["level"]):
        traces["source_depth"] = np.nan
        files.notes.append("The source depths (byte 49) follow those of the receivers, and are not used.")
    at_sea = traces["water_depth"].fillna(0).any() and abs(elevation) <= _LOW_LAND
    if not ground.fillna(0).any():
        if elevation and not at_sea and ground.notna().any():
            files.notes.append("Every source elevation is 0, so the ground is taken to be level with the wellhead.")
        return traces if at_sea else traces.assign(source_elevation=np.nan)

    if (unset := ground == 0).any() and ground[~unset].abs().min() > _RELIEF:
        files.notes.append("Some source elevations are 0; the ground there is taken to be level with the wellhead.")
        ground = ground.mask(unset)
    allowed = _RELIEF + _SLOPE * source_distance(traces, files)
    if traces["receiver_elevation"].isna().all() and abs(ground.median()) < min(_LOW_LAND, abs(elevation) - _RELIEF):
        files.notes.append("The source elevations are near 0, and are taken as heights above the well's elevation.")
        ground = ground + elevation
    if (astray := (ground - elevation).abs() > allowed).any():
        if not files.dispensable("source_elevation"):
            raise files.error(
                f"the source of {files.locate(astray.idxmax())} has an elevation of {ground[astray].iloc[0]:g} m, but "
                f"the well's is {elevation:g} m in site.toml. Correct that one, or check the scalar (byte 69) and "
                "--units."
            )
        files.notes.append("The headers' source elevations are far from the well's, and are not used.")
        ground = ground * np.nan
    return traces.assign(source_elevation=ground)
