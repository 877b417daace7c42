"""The reservoir's layers at the baseline: from site.toml, and from the logs where that is silent."""

from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from monitor.arrays import Floats
from monitor.errors import InputError, NotPossible
from monitor.physics.rays import LayerModel
from monitor.physics.reflection import Medium
from monitor.physics.rocks import backus, fit_mineral_modulus, moduli, shaly_mineral_modulus
from monitor.site.reservoir import FROM_LOGS, Bed, Reservoir

ELASTIC = list(Medium._fields)
HALF_SPACE_WINDOW = 25.0  # m of log that stand for a half-space: about a quarter of a wavelength
LEAST_COVERAGE = 0.5  # of an interval must be logged, for the log to speak for it
LEAST_POROSITY = 0.02  # a logged layer with less is tight: Gassmann's equation is unstable there
LEAST_POROSITY_SPREAD = 0.01  # standard deviation, below which no line can be drawn to zero porosity
MINERAL_CANDIDATES = np.arange(10.0, 150.0, 0.1)  # GPa, from clay to beyond the stiffest carbonate


def bed_table(reservoir: Reservoir, logs: pd.DataFrame | None, overburden: LayerModel | None) -> pd.DataFrame:
    """A row for the half-space above, for each layer of each bed, and for the half-space below."""
    logs = _with_all_curves(logs)
    rows, top = [], reservoir.top
    for number, bed in enumerate(reservoir.beds):
        rows += [row | {"bed": number} for row in _bed_layers(bed, top, logs, reservoir.clay_modulus)]
        top += bed.thickness
    last = {name: rows[-1][name] for name in ELASTIC} | {"origin": "last bed"}
    below = _half_space(logs, top, top + HALF_SPACE_WINDOW, last)
    above = _half_space(logs, reservoir.top - HALF_SPACE_WINDOW, reservoir.top, _caprock(overburden, reservoir.top))
    inert = {"porosity": 0.0, "bed": -1}
    table = pd.DataFrame([above | inert | {"name": "above"}, *rows, below | inert | {"name": "below", "top": top}])
    return table.rename_axis("layer").reset_index()


def blocked_logs(logs: pd.DataFrame, edges: Floats) -> Medium:
    """Backus averages [layer] of the logs between consecutive depths; NaN for a curve that is lacking there."""
    logs = _with_all_curves(logs)
    blocks = [_average(_between(logs, top, bottom)) for top, bottom in pairwise(edges)]
    return Medium(*np.array(blocks, float).reshape(-1, 3).T)


def _with_all_curves(logs: pd.DataFrame | None) -> pd.DataFrame:
    curves = ["depth", *ELASTIC, "porosity", "shale"]
    return (pd.DataFrame() if logs is None else logs).reindex(columns=curves).astype(float).dropna(subset="depth")


def _between(logs: pd.DataFrame, top: float, bottom: float) -> pd.DataFrame:
    """The samples in an interval, with NaN throughout for a curve that covers too little of it."""
    inside = logs[(logs.depth >= top) & (logs.depth < bottom)].copy()
    step = np.median(np.abs(np.diff(inside.depth))) if len(inside) > 1 else bottom - top
    inside.loc[:, inside.count() * step < LEAST_COVERAGE * (bottom - top)] = np.nan
    return inside


def _average(samples: pd.DataFrame) -> Medium:
    if samples.empty:
        return Medium.of(np.nan, np.nan, np.nan)
    # Density only weights the velocities' average, so any constant serves where it was not logged.
    filled = samples[ELASTIC].fillna(samples[ELASTIC].mean()).fillna({"density": 1.0})
    vp, vs, _ = backus(Medium(*filled.to_numpy().T))
    return Medium.of(vp, vs, samples.density.mean())


def _bed_layers(bed: Bed, top: float, logs: pd.DataFrame, clay_modulus: float) -> list[dict[str, Any]]:
    given = {name: getattr(bed, name) for name in (*ELASTIC, "porosity", "shale")}
    wanted = [name for name, value in given.items() if value in (None, FROM_LOGS)]
    mineral_modulus, rows = bed.mineral_modulus, []
    for upper, lower in pairwise(np.linspace(top, top + bed.thickness, bed.layers + 1)):
        samples = _between(logs, upper, lower)
        logged = samples.mean().to_dict() | _average(samples)._asdict()
        values = given | {name: float(logged[name]) for name in wanted}
        if lacking := [name for name in wanted if np.isnan(values[name])]:
            raise InputError(
                f"site.toml: bed {bed.name!r} takes {' and '.join(lacking)} from the logs, but they have none at "
                f"{upper:g}-{lower:g} m. Give the value in the bed, or name a LAS file with it as the well's `logs`."
            )
        if 3 * values["vp"] ** 2 <= 4 * values["vs"] ** 2:
            raise InputError(
                f"site.toml: bed {bed.name!r} has vp = {values['vp']:.0f} and vs = {values['vs']:.0f} m/s, so its bulk "
                "modulus would be negative. vs must be below 0.866 vp: check whether the two are swapped."
            )
        if bed.porosity == FROM_LOGS and values["porosity"] < LEAST_POROSITY:
            values["porosity"] = 0.0
        if values["porosity"]:
            mineral_modulus = mineral_modulus or _fitted_mineral_modulus(bed, top, logs, clay_modulus)
            values["mineral_modulus"] = shaly_mineral_modulus(mineral_modulus, clay_modulus, values["shale"])
            values |= bed.model_dump(include={"oil_saturation", "gas_saturation", "co2_saturation"})
        origin = "logs" if set(wanted) & set(ELASTIC) else "site.toml"
        rows.append({"name": bed.name, "top": upper, "thickness": lower - upper, "origin": origin} | values)
    return rows


def _fitted_mineral_modulus(bed: Bed, top: float, logs: pd.DataFrame, clay_modulus: float) -> float:
    samples = _between(logs, top, top + bed.thickness)
    samples = (samples if bed.shale == FROM_LOGS else samples.assign(shale=bed.shale)).dropna()
    cure = "Give its mineral_modulus: about 37 GPa for quartz, 72 for calcite and 85 for dolomite."
    if not samples.porosity.std() >= LEAST_POROSITY_SPREAD:
        raise InputError(
            f"site.toml: the mineral modulus of bed {bed.name!r} can be fitted only to logs of vp, vs, density and "
            f"a porosity that varies within the bed, and there are none. {cure}"
        )
    bulk, _ = moduli(Medium(*samples[ELASTIC].to_numpy().T))
    porosity, shale = samples.porosity.to_numpy(), samples.shale.to_numpy()
    fitted = fit_mineral_modulus(bulk, porosity, shale, clay_modulus, MINERAL_CANDIDATES)
    if fitted in (MINERAL_CANDIDATES[0], MINERAL_CANDIDATES[-1]):
        raise InputError(f"site.toml: the logs of bed {bed.name!r} fit no mineral that rocks are made of. {cure}")
    return fitted


def _caprock(overburden: LayerModel | None, top: float) -> dict[str, Any]:
    if overburden is None:
        return {}
    layer = overburden.layer_at(top - HALF_SPACE_WINDOW / 2)
    return {name: getattr(overburden, name)[layer] for name in ELASTIC} | {"origin": "velocity model"}


def _half_space(logs: pd.DataFrame, top: float, bottom: float, otherwise: dict[str, Any]) -> dict[str, Any]:
    """Each of vp, vs and density from the logs, or else from `otherwise`."""
    averages = _average(_between(logs, top, bottom))._asdict()
    logged = {name: float(value) for name, value in averages.items() if np.isfinite(value)}
    if "vp" not in logged:
        logged = {}
    if len(logged) == len(ELASTIC):
        return logged | {"origin": "logs"}
    if not otherwise:
        raise NotPossible("the rock above the reservoir is unknown: there are no logs of it, and no velocity model")
    if not logged:
        return otherwise
    scaled = {"vs": otherwise["vs"] * logged["vp"] / otherwise["vp"], "origin": f"logs and {otherwise['origin']}"}
    return otherwise | scaled | logged
