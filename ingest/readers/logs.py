"""The curves that vspmon uses, found in a LAS file by their usual names and units."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from ingest.readers.las import Curve, read_las
from ingest.readers.units import DENSITY, FRACTION, LENGTH, SLOWNESS, VELOCITY, Units, plain
from monitor.arrays import Floats
from monitor.errors import InputError
from monitor.limits import MAX_DEPTH
from monitor.physics.well_path import WellPath
from monitor.text import plural


@dataclass(frozen=True)
class _Log:
    """A log: its mnemonics, best first, its units, and the values that rock or a well's fluid can have."""

    mnemonics: str
    units: Units
    possible: tuple[float, float]
    usual_units: tuple[str, ...] = ()  # tried for a curve that states none
    typical: tuple[float, float] | None = None  # of a curve's median


_SONIC_UNITS = {**VELOCITY, **SLOWNESS}
_USUAL_SONIC_UNITS = ("us/ft", "us/m", "m/s", "km/s")
_LOGS = {
    "vp": _Log(
        "DTCO DTC DT DTP DT4P DTCOMP DT_COMP DT_P DTCR DTLN DTLF DTL DT24 DT35 AC ACTC SONIC SON SONI VP VELP P_VEL "
        "PVEL VEL",
        _SONIC_UNITS,
        (250, 12_000),
        _USUAL_SONIC_UNITS,
        (1400, 7500),
    ),
    "vs": _Log(
        "DTSM DTS DTSH DT4S DTSHEAR DT_SHEAR DT_S DTSD DTSW DTS1 DTSX DTSM_FAST ACS VS VELS S_VEL SVEL",
        _SONIC_UNITS,
        (50, 8000),
        _USUAL_SONIC_UNITS,
        (300, 4200),
    ),
    "density": _Log(
        "RHOB RHOZ DEN DENS ZDEN ZDNC RHO RHO8 DENB BDEN ROBB SBD2 DENSITY", DENSITY, (500, 6000), ("g/cm3", "kg/m3")
    ),
    "gamma_ray": _Log(
        "GR ECGR SGR HSGR GRC GR_EDTC GRD GRGC CGR GAMMA GAMN", {"gapi": 1, "api": 1}, (-1, 5000), ("API",)
    ),
    "porosity": _Log("PHIE PHI_E PIGE POR PHI PORO PHIT PHI_T", FRACTION, (0, 1), ("v/v", "%"), (0.005, 0.5)),
    "shale": _Log("VSH VSHALE VCL VCLAY VSH_GR", FRACTION, (0, 1), ("v/v", "%"), (0.011, 1)),
}
_ELASTIC = ("vp", "vs", "density")
_VERTICAL_DEPTHS = ("tvd", "tvdkb", "tvdrkb", "tvdrt", "tvddf", "tvdbrt")
_SUBSEA_DEPTHS = ("tvdss", "sstvd", "tvdmsl")
_EDITION = re.compile(r"[_:-](\d+|ED|EDT|EDIT|EDITED|COR|CORR|MERGE|MERGED|FINAL|RAW)$")


def read_logs(path: Path, well_path: WellPath) -> tuple[pd.DataFrame, list[str]]:
    """The logs by rising `md` and `depth`, in m/s, kg/m3, API units and fractions, and notes on them.

    There is a row for each depth in the file. What is null there is NaN here: no gap is filled.
    """
    (index, *curves), notes = read_las(path)
    along = _depths(path, index)
    logs = pd.DataFrame({"md": well_path.md_at(along) if plain(index.mnemonic) in _VERTICAL_DEPTHS else along})
    logs["depth"] = well_path.at(logs["md"])["depth"]
    for name, log in _LOGS.items():
        logs[name] = np.nan
        named = [
            curve for usual in log.mnemonics.split() for curve in curves if _EDITION.sub("", curve.mnemonic) == usual
        ]
        named.sort(key=lambda curve: bool(_EDITION.search(curve.mnemonic)))
        for curve in (curve for curve in named if np.isfinite(curve.values).any()):
            if (values := _convert(path, name, curve, notes)) is not None:
                logs[name] = values
                break
    if lacking := [name for name in _ELASTIC if logs[name].isna().all()]:
        usual = ", ".join(_LOGS[name].mnemonics.split()[0] for name in lacking)
        notes.append(f"There is no {' or '.join(lacking)} log. If a curve holds one, rename it ({usual}).")
    logs = logs.dropna(subset="md")
    if repeats := logs["md"].duplicated().sum():
        notes.append(f"The first values are kept at {plural(repeats, 'depth')} listed again.")
    return logs.groupby("md", as_index=False).first(), notes


def _depths(path: Path, index: Curve) -> Floats:
    if plain(index.unit) not in LENGTH:
        raise InputError(
            f"{path}: the first curve, {index.mnemonic}, is in {index.unit or 'no stated unit'}, so it is no depth "
            "that can be used. Export the logs against depth, named DEPT.M or DEPT.FT."
        )
    if plain(index.mnemonic) in _SUBSEA_DEPTHS:
        raise InputError(
            f"{path}: {index.mnemonic} is measured from sea level. Export the logs against measured depth."
        )
    depths = index.values * LENGTH[plain(index.unit)]
    if not np.isfinite(depths).any() or not 0 <= np.nanmax(depths) <= np.nanmax(np.abs(depths)) <= MAX_DEPTH:
        raise InputError(
            f"{path}: {index.mnemonic} runs from {depths[0]:g} to {depths[-1]:g} m, and not all of it lies between 0 "
            f"and the limit of {MAX_DEPTH:g} m. Check its unit, and that it is positive downward."
        )
    return depths


def _in_our_unit(values: Floats, unit: str, log: _Log) -> Floats:
    with np.errstate(divide="ignore", over="ignore"):
        values = values * log.units[plain(unit)]
        return 1 / values if plain(unit) in SLOWNESS else values


def _convert(path: Path, name: str, curve: Curve, notes: list[str]) -> Floats | None:
    """A curve's values in our unit, or None if it is not this log after all."""
    log = _LOGS[name]
    measured = curve.values[curve.values > 0]  # some programs write 0 for a null
    if not len(measured):
        return None
    median = np.median(measured, keepdims=True)

    def fits(unit: str, bounds: tuple[float, float]) -> bool:
        return plain(unit) in log.units and bounds[0] <= _in_our_unit(median, unit, log)[0] <= bounds[1]

    unit = curve.unit
    if not fits(unit, log.possible):
        known = plain(unit) in log.units
        guesses = [guess for guess in log.usual_units if fits(guess, log.typical or log.possible)]
        if plain(unit) and not known and name != "density":  # such as DTS in degrees, from a fibre
            notes.append(f"{curve.mnemonic} is left out: {unit} is not known as a unit of {name}.")
            return None
        if len(guesses) != 1 or (known and log.units is _SONIC_UNITS):
            problem = (
                f"{curve.mnemonic} is typically {median[0]:g} {unit or 'with no unit'}, which "
                + (f"could be {' or '.join(guesses)}" if len(guesses) > 1 else f"is no {name} that rock can have")
                + ". Correct its unit in the ~Curve section, or NULL if that is what the value means."
            )
            if name in _ELASTIC:
                raise InputError(f"{path}: {problem}")
            notes.append(problem)
            return None
        notes.append(f"{curve.mnemonic} is taken to be in {guesses[0]}, from its values; its unit reads {unit!r}.")
        unit = guesses[0]
    if name == "vp" and log.typical and not fits(unit, log.typical):
        notes.append(
            f"{curve.mnemonic} gives {_in_our_unit(median, unit, log)[0]:.0f} m/s, unlike rock. Check its unit."
        )
    values = _in_our_unit(curve.values, unit, log)
    impossible = (values < log.possible[0]) | (values > log.possible[1])
    notes.append(
        f"{name} is {curve.mnemonic}, in {unit}"
        + (f"; {plural(impossible.sum(), 'impossible value')} taken for null." if impossible.any() else ".")
    )
    return np.where(impossible, np.nan, values)
