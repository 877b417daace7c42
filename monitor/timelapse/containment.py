"""Whether the overburden changed by more than the survey's own noise, and where.

Shots are the independent witnesses. At each depth and ring two things are asked. Do the shots toward one bearing
differ from the rest, against the scatter between shots? And, for a leak along the well itself, does what all shots
share stand out from what they share at other depths?
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import scipy

from monitor.arrays import Flags, Floats
from monitor.robust import MAD_TO_SD, robust_sd
from monitor.timelapse.probes import Probe

BEARINGS = np.arange(0.0, 360.0, 22.5)  # the middles of sectors that are two steps wide
LEAST_SHOTS = 4  # that must see a place
LEAST_COVERAGE = 0.75  # of the depths and bearings, for the verdict `unchanged`
_LEFT_OVER = 0.1  # share of a baseline reflection that imperfect repetition may leave, in all shots alike
_MEDIAN_ERROR = np.sqrt(np.pi / 2)  # of a normal sample's median, over that of its mean
_TAILS = 3  # degrees of freedom for each shot in a sector's median: field noise has heavier tails than a normal one
_DEPTH_FREEDOM = 0.25  # and for each depth in a spread over depths: a median is inefficient, and neighbours are alike
_NEARLY_FULL = 0.9  # below its cause a delay fades over the 100 m of reference levels, so this errs by 10 m
_SAME_BED = 30.0  # m
_NEIGHBOURS = 7  # depths over which the scatter between shots is pooled


@dataclass(frozen=True)
class Evidence:
    """One kind of measurement from all shots."""

    name: str
    probe: Probe  # [shot, depth, ring]
    least: float  # a smaller change is never reported, however quiet the survey
    leak: float  # a place counts as checked if a change of this size would be reported


def check_containment(
    evidence: list[Evidence], depths: Floats, false_alarm_rate: float
) -> tuple[dict[str, Any], pd.DataFrame]:
    """The row of the table `containment`, and the table `containment_scores`."""
    # Bonferroni's bound: it holds however much neighbouring tests overlap.
    tests = sum(int(np.isfinite(each.probe.change).any(axis=0).sum()) for each in evidence) * (len(BEARINGS) + 1)
    threshold = float(-scipy.special.ndtri(false_alarm_rate / (2 * max(tests, 1))))
    places = pd.concat([_scores(each, depths, threshold) for each in evidence], ignore_index=True)
    by_place = places.groupby(["depth", "bearing", "evidence"])
    scores = places.assign(detectable=by_place.detectable.transform("min")).loc[by_place.score.idxmax()]

    checked = places[places.covered]
    coverage = len(checked.drop_duplicates(["depth", "bearing"])) / (len(depths) * len(BEARINGS))
    row = dict.fromkeys(("evidence", "depth", "bearing", "distance")) | {
        "score": places.score.max(),
        "threshold": threshold,
        "false_alarm_rate": false_alarm_rate,
        "top": depths[0],
        "bottom": depths[-1],
        "coverage": coverage,
    }
    alarms = places[places.score > threshold]
    if len(alarms):
        row |= _locate(alarms) | {"verdict": "changed"}
    else:
        row["verdict"] = "unchanged" if coverage >= LEAST_COVERAGE else "undecided"
    return row | {"summary": _summary(row, evidence)}, scores.drop(columns=["covered", "east", "north"])


def _scores(evidence: Evidence, depths: Floats, threshold: float) -> pd.DataFrame:
    """A row for each bearing, depth and ring that enough shots see."""
    probe, floor = evidence.probe, evidence.least / threshold
    seen = np.isfinite(probe.change)
    shared, count = _median(probe.change, seen), seen.sum(axis=0)
    own = probe.change - shared
    scatter = MAD_TO_SD * _median(np.abs(own), seen)
    scatter = np.fmax(scatter, np.sqrt(_running_mean(scatter**2)))

    bearing = np.degrees(np.arctan2(probe.east, probe.north))
    sectors = []
    for middle in BEARINGS:
        inside = np.abs((bearing - middle + 180) % 360 - 180) <= BEARINGS[1]
        shots = inside.any(axis=(1, 2))
        inside = inside[shots]
        sectors.append([inside.sum(axis=0), *(_median(v[shots], inside) for v in (own, probe.east, probe.north))])
    shots, local, east, north = np.swapaxes(sectors, 0, 1)
    enough = shots >= LEAST_SHOTS

    local_sd = _MEDIAN_ERROR * scatter / np.sqrt(np.maximum(shots, 1))
    # Neighbouring shots share some error. Most places hold no leak, so their scores show how much.
    calm = enough & (local_sd > 0)
    local_sd *= max(float(robust_sd(local[calm] / local_sd[calm])), 1) if calm.any() else 1
    local_sd = np.maximum(local_sd * _widening(np.minimum(count, _TAILS * shots), threshold), floor)

    known = np.isfinite(shared)
    common = shared - _median(shared, known)
    reflectors = scipy.ndimage.maximum_filter1d(np.nan_to_num(np.abs(_median(probe.baseline, seen))), 3, axis=0)
    common_sd = np.fmax(MAD_TO_SD * _median(np.abs(common), known), _MEDIAN_ERROR * scatter / np.sqrt(count.clip(1)))
    common_sd *= _widening(_DEPTH_FREEDOM * known.sum(axis=0), threshold)
    common_sd = np.maximum(np.hypot(common_sd, _LEFT_OVER * reflectors), floor)

    all_around = np.abs(common) / common_sd > np.abs(local) / local_sd
    change, sd = np.where(all_around, common, local), np.where(all_around, common_sd, local_sd)
    sector, depth, _ = np.nonzero(enough)
    columns = {
        "change": change,
        "score": np.abs(change) / sd,
        "detectable": threshold * local_sd,
        "distance": np.hypot(east, north),
        "east": east,
        "north": north,
        "covered": threshold * local_sd <= evidence.leak,
    }
    rows = {"depth": depths[depth], "bearing": BEARINGS[sector], "shots": shots[enough].astype(int)}
    return pd.DataFrame(rows | {name: values[enough] for name, values in columns.items()}).assign(
        evidence=evidence.name
    )


def _widening(freedom: Floats, threshold: float) -> Floats:
    """The factor on an estimated deviation that makes Student's t pass `threshold` as seldom as a normal variable."""
    whole, index = np.unique(np.maximum(freedom, 1), return_inverse=True)
    return (-scipy.special.stdtrit(whole, scipy.special.ndtr(-threshold)) / threshold)[index]


def _locate(alarms: pd.DataFrame) -> dict[str, Any]:
    """The middle of the strongest change.

    A reflection gives the depth if there is one: by preference a negative one, which is the top of a softened bed. A
    delay shows at every depth along its ray down to its cause, so the deepest at nearly full size is taken. All alarms
    near that depth give the place.
    """
    reflections, size = alarms[alarms.evidence == "reflection"], alarms.change.abs()
    if len(reflections):
        surest = reflections[reflections.change < 0] if (reflections.change < 0).any() else reflections
        best = surest.loc[(surest.score * surest.change.abs()).idxmax()]
    else:
        best = alarms.loc[alarms.depth[size >= _NEARLY_FULL * size.max()].idxmax()]
    near = alarms[(alarms.depth - best.depth).abs() <= _SAME_BED]
    weight = near.score * near.distance.clip(lower=1)  # a sector's area grows with its distance
    east, north = (np.average(near[axis], weights=weight) for axis in ("east", "north"))
    distance = float(np.hypot(east, north))
    one_sided = distance > np.average(near.distance, weights=weight) / 2
    bearing = np.degrees(np.arctan2(east, north)) % 360 if one_sided else None
    return {"evidence": best.evidence, "depth": best.depth, "bearing": bearing, "distance": distance}


def _summary(row: dict[str, Any], evidence: list[Evidence]) -> str:
    sizes = (
        f"{e.leak:g} in a reflection" if e.name == "reflection" else f"{1e3 * e.leak:g} ms in time" for e in evidence
    )
    leak = f"(a change of {' or '.join(sizes)})"
    span = f"{row['coverage']:.0%} of the depths and bearings from {row['top']:.0f} to {row['bottom']:.0f} m"
    if row["verdict"] == "unchanged":
        return f"The overburden shows no change beyond the noise. A leak {leak} would have been seen at {span}."
    if row["verdict"] == "undecided":
        return f"This survey cannot tell: it shows no change, but would see a leak {leak} at only {span}."
    sign = "a change in its reflections" if row["evidence"] == "reflection" else "a change in the direct waves' times"
    where = "around the well"
    if row["bearing"] is not None:
        where = f"{row['distance']:.0f} m from the well toward {row['bearing']:.0f} degrees"
    return f"The overburden changed at about {row['depth']:.0f} m depth, {where}, as shown by {sign}."


def _median(values: Floats, counted: Flags) -> Floats:
    """Along the first axis, of the counted values; NaN where there are none. It is far faster than nanmedian."""
    ordered = np.sort(
        np.concatenate([np.where(counted, values, np.nan), np.full((1, *values.shape[1:]), np.nan)]), axis=0
    )
    count = counted.sum(axis=0, keepdims=True)
    return np.take_along_axis(ordered, np.concatenate([(count - 1) // 2, count // 2]), axis=0).mean(axis=0)


def _running_mean(values: Floats) -> Floats:
    """Over neighbouring depths, passing over NaN."""
    total, count = (
        scipy.ndimage.convolve1d(part, np.ones(_NEIGHBOURS), axis=0)
        for part in (np.nan_to_num(values), np.isfinite(values) * 1.0)
    )
    return total / np.where(count > 0, count, np.nan)
