"""Brings source and receiver coordinates into the site's system, and catches those that do not belong there."""

import numpy as np
import pandas as pd

from ingest.readers.first_look import source_distance
from ingest.readers.layout import COORDINATE_FIELDS, LEVEL_FIELDS
from ingest.readers.survey_files import SurveyFiles
from ingest.readers.units import FOOT, US_SURVEY_FOOT
from monitor.arrays import Floats
from monitor.limits import MAX_OFFSET
from monitor.text import plural

SOURCE, RECEIVER = ["source_x", "source_y"], ["receiver_x", "receiver_y"]

_ARC_SECONDS, _DEGREES, _PACKED_DEGREES = 2, 3, 4  # coordinate units, byte 89
_NEAREST_SOURCE = 5000.0  # m; a survey has a source within this of the well, or within _REACH times its depth
_REACH = 3.0
_AT_WELLHEAD, _SAME_WELL = 1.0, 50.0  # m
_REGION_MARGIN = 3.0  # degrees; a grid is often used a little beyond its zone
_MOST_REPEATS = 20  # of one level from one place


def from_headers(traces: pd.DataFrame, files: SurveyFiles) -> pd.DataFrame:
    """The traces with their headers' coordinates on the site's grid, and NaN for those that are not filled in."""
    near_origin = np.hypot(files.well.x, files.well.y) < MAX_OFFSET or files.layout.origin == "well"
    filled = {"source": traces[SOURCE].fillna(0).any(axis=None), "receiver": traces[RECEIVER].fillna(0).any(axis=1)}
    if not filled["source"] and not (near_origin and filled["receiver"].any() and not traces["offset"].fillna(0).any()):
        traces[SOURCE] = np.nan
    if not (near_origin and filled["receiver"].any()):
        traces.loc[~filled["receiver"], RECEIVER] = np.nan

    if (geographic := traces["coordinate_units"].isin((_ARC_SECONDS, _DEGREES, _PACKED_DEGREES))).any():
        traces = _project(traces, geographic, files)
    if files.layout.origin == "well":
        traces[list(COORDINATE_FIELDS)] += np.array([files.well.x, files.well.y] * 2)
    return traces


def _project(traces: pd.DataFrame, geographic: pd.Series, files: SurveyFiles) -> pd.DataFrame:
    """Longitudes and latitudes on the site's grid. Byte 89 is often wrong, so it is believed only if that fits."""
    if files.crs is None or _fits(traces, files):
        return traces
    from pyproj import CRS, Transformer

    crs, rows = CRS(files.crs), traces[geographic]
    to_grid = Transformer.from_crs(crs.geodetic_crs, crs, always_xy=True)
    projected = traces.copy()
    for pair in (SOURCE, RECEIVER):
        longitude, latitude = (
            _degrees(rows[name] / np.where(rows["feet"], FOOT, 1), rows["coordinate_units"]) for name in pair
        )
        projected.loc[geographic, pair] = np.column_stack(to_grid.transform(longitude, latitude))
    if not _fits(projected, files):
        return traces
    files.notes.append(f"Longitudes and latitudes are projected to {files.crs}, and taken to be on its datum.")
    return projected.assign(feet=False)


def _degrees(angle: pd.Series, unit: pd.Series) -> Floats:
    whole, rest = np.divmod(angle.abs(), 10_000)
    unpacked = np.sign(angle) * (whole + rest // 100 / 60 + rest % 100 / 3600)  # from DDDMMSS
    return np.select([unit == _ARC_SECONDS, unit == _PACKED_DEGREES], [angle / 3600, unpacked], angle)


def place_sources(traces: pd.DataFrame, files: SurveyFiles) -> pd.DataFrame:
    """The traces with source coordinates near the well, or else an offset."""
    if traces["feet"].any():
        traces = _settle_feet(traces, files)
    if _only_offsets_tell(traces, files):
        files.notes.append("Every source has the wellhead's coordinates, so the offsets (byte 37) are used instead.")
        traces[SOURCE] = np.nan
    located = traces[SOURCE].notna().all(axis=1)
    traces["offset"] = traces["offset"].where(~located)
    distance = source_distance(traces, files)
    if distance.max() > MAX_OFFSET:
        raise files.error(_far_source(traces, distance, files))
    return traces


def _only_offsets_tell(traces: pd.DataFrame, files: SurveyFiles) -> bool:
    """Whether all coordinates are the wellhead's, beside offsets that are neither 0 nor a depth in disguise."""
    offset, apart = traces["offset"].abs(), source_distance(traces.assign(offset=np.nan), files)
    if not (apart.max() < _AT_WELLHEAD < offset.max()) or _receiver_distance(traces, files).max() > _AT_WELLHEAD:
        return False
    by_level = offset.groupby([traces[name] for name in LEVEL_FIELDS], dropna=False)
    by_record = offset.groupby([traces["file"], traces["shot"]])
    return bool(by_record.nunique().max() == 1 and (offset.nunique() == 1 or by_level.nunique().max() > 1))


def _fits(traces: pd.DataFrame, files: SurveyFiles) -> bool:
    return bool(source_distance(traces.assign(offset=np.nan), files).median() <= MAX_OFFSET)


def _scaled(traces: pd.DataFrame, factor: float) -> pd.DataFrame:
    return traces.assign(**{name: traces[name] * factor for name in COORDINATE_FIELDS})


def _receiver_distance(traces: pd.DataFrame, files: SurveyFiles) -> pd.Series:
    return np.hypot(traces["receiver_x"] - files.well.x, traces["receiver_y"] - files.well.y)


def _settle_feet(traces: pd.DataFrame, files: SurveyFiles) -> pd.DataFrame:
    """Coordinates of a delivery in feet may be in either foot, or in the metres of their grid all the same."""
    if not _fits(traces, files) and _fits(unconverted := _scaled(traces, 1 / FOOT), files):
        files.notes.append("Depths are in feet, but the coordinates fit the well only as metres, and are taken so.")
        return unconverted
    surveyed = _scaled(traces, US_SURVEY_FOOT / FOOT)
    if _receiver_distance(surveyed, files).min() < _AT_WELLHEAD < _receiver_distance(traces, files).min():
        files.notes.append("The coordinates are taken as US survey feet, which put the receivers under the wellhead.")
        return surveyed
    return traces


def _far_source(traces: pd.DataFrame, distance: pd.Series, files: SurveyFiles) -> str:
    row = distance.idxmax()
    x, y, well = traces.at[row, "source_x"], traces.at[row, "source_y"], files.well
    if np.isnan(x):
        return (
            f"{files.locate(row)} has an offset of {distance[row]:,.0f} m, past the limit of {MAX_OFFSET:,.0f} m. "
            "Give its scale in a --layout file, or the source positions with --geometry."
        )
    cure = _cure(traces, distance, files) or f"Check the well's position in site.toml, and {_in_crs(files)}."
    return (
        f"the source of {files.locate(row)} lies at {x:.1f}, {y:.1f}, which is {distance[row] / 1e3:,.0f} km from well "
        f"{well.name} at {well.x:.1f}, {well.y:.1f}. {cure}"
    )


def _cure(traces: pd.DataFrame, distance: pd.Series, files: SurveyFiles) -> str | None:
    """The usual mistake that would explain the farthest source, if one does."""
    (x, y), well = traces.loc[distance.idxmax(), SOURCE], files.well
    if x == y == 0 or (distance <= MAX_OFFSET).mean() > 0.5:
        return "Others are near it. Give the missing or wrong positions with --geometry."
    if np.hypot(well.x, well.y) < MAX_OFFSET:  # anything fits such a well, if it is made small enough
        return None
    if abs(traces[SOURCE]).max(axis=None) <= 180:
        return "They look like degrees. Give eastings and northings with --geometry."
    mendings = {
        "They fit as feet: add --units ft.": (x * FOOT, y * FOOT),
        "They fit as metres: add --units m.": (x / FOOT, y / FOOT),
        "They fit with x and y exchanged: say so in a --layout file or in the table's column names.": (y, x),
        'If they are measured from the wellhead, put origin = "well" in a --layout file.': (well.x + x, well.y + y),
    }
    for factor in 10.0 ** np.arange(-4, 5):
        example = f"source_x = {{byte = 73, scalar = 71, scale = {factor:g}}}"
        mendings[f"They fit times {factor:g}: say so for each in a --layout file, as in {example}."] = (
            x * factor,
            y * factor,
        )
    misses = {cure: np.hypot(east - well.x, north - well.y) for cure, (east, north) in mendings.items()}
    best = min(misses, key=misses.__getitem__)
    return best if misses[best] < MAX_OFFSET else None


def _in_crs(files: SurveyFiles) -> str:
    return f"that the coordinates are in {files.crs or 'its grid'}"


def check_crs(files: SurveyFiles) -> None:
    """Note a well that lies outside the region of the site's CRS. Its maps would land in the wrong place."""
    from pyproj import CRS, Transformer

    if files.crs is None or (region := (crs := CRS(files.crs)).area_of_use) is None:
        return
    well = files.well
    longitude, latitude = Transformer.from_crs(crs, crs.geodetic_crs, always_xy=True).transform(well.x, well.y)
    width = (region.east - region.west) % 360 or 360
    eastward = (longitude - region.west + _REGION_MARGIN) % 360 - _REGION_MARGIN
    if not (
        eastward <= width + _REGION_MARGIN
        and region.south - _REGION_MARGIN <= latitude <= region.north + _REGION_MARGIN
    ):
        files.notes.append(
            f"In {files.crs}, well {well.name} lies at longitude {longitude:.1f}, latitude {latitude:.1f}, outside the "
            "region that this CRS is made for. Check crs, x and y in site.toml."
        )


def check_positions(traces: pd.DataFrame, files: SurveyFiles) -> pd.DataFrame:
    """Refuse sources and receivers that cannot be those of this well, now that the `level`s are known."""
    well, distance = files.well, source_distance(traces, files)
    if traces["source_x"].isna().all() and not distance.any() and not files.tabled("offset"):
        if traces.groupby("level")["shot"].nunique().max() > _MOST_REPEATS:
            raise files.error(
                "the records have neither source coordinates (bytes 73, 77) nor offsets (byte 37). Give them with "
                "--geometry, as SPS or a table of shot, source_x and source_y; or name their bytes in a --layout file."
            )
        files.notes.append("No source position is given, so the source is taken to be at the wellhead.")
        traces["offset"] = 0.0
    elif distance.isna().any():
        raise files.error(
            f"{files.locate(distance.isna().idxmax())} has no source position, though others do. Give it with "
            "--geometry."
        )
    elif distance.min() > max(_NEAREST_SOURCE, _REACH * traces["level"].max()):
        raise files.error(
            f"the nearest source is {distance.min() / 1e3:.1f} km from well {well.name}, too far for a VSP. "
            f"Check --well, the well's position in site.toml, and {_in_crs(files)}."
        )
    return _check_receivers(_without_reference_geophones(traces, files), files)


def _to_source(traces: pd.DataFrame) -> pd.Series:
    return np.hypot(traces["receiver_x"] - traces["source_x"], traces["receiver_y"] - traces["source_y"])


def _without_reference_geophones(traces: pd.DataFrame, files: SurveyFiles) -> pd.DataFrame:
    out_of_reach = _receiver_distance(traces, files) > _SAME_WELL + _REACH * traces["level"]
    at_source = out_of_reach & (_to_source(traces) < _SAME_WELL)
    if 0 < at_source.mean() < 0.5:
        files.notes.append(f"Left out: {plural(at_source.sum(), 'trace')} from a receiver at the source.")
        return traces[~at_source]
    return traces


def _check_receivers(traces: pd.DataFrame, files: SurveyFiles) -> pd.DataFrame:
    well, levels = files.well, traces.groupby("level")[RECEIVER]
    spread = (levels.max() - levels.min()).max(axis=1).median()  # a level of a well has one place
    if spread > _AT_WELLHEAD and (files.dispensable("receiver_x") or _to_source(traces).max() < _AT_WELLHEAD):
        files.notes.append("The headers' receiver coordinates give one level several places, and are not used.")
        return traces.assign(**dict.fromkeys(RECEIVER, np.nan))
    if spread > _SAME_WELL:
        raise files.error(
            f"the receivers of one level lie {spread:,.0f} m apart, as if their coordinates (bytes 81, 85) were the "
            "sources'. Name the right bytes in a --layout file, or give the positions with --geometry."
        )
    apart = _receiver_distance(traces, files)
    in_line = apart.max() - apart.min() < _AT_WELLHEAD and traces["level"].nunique() > 1
    reach = _SAME_WELL if in_line else _SAME_WELL + _REACH * traces["level"]
    if (astray := apart > (MAX_OFFSET if well.deviation else reach)).any():
        if not files.dispensable("receiver_x"):
            raise files.error(
                f"the receiver of {files.locate(astray.idxmax())} lies {apart[astray].iloc[0]:,.0f} m to the side of "
                f"well {well.name}. Check --well, the well's position in site.toml, and {_in_crs(files)}: "
                "another datum moves them by tens or hundreds of metres."
            )
        traces[RECEIVER] = np.nan
        files.notes.append("The headers' receiver coordinates are far from the well, and are not used.")
    return traces
