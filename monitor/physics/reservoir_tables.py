"""From the [reservoir] settings and the logs to the tables that a `ReservoirModel` is made of."""

import numpy as np
import pandas as pd

from monitor.arrays import Floats
from monitor.errors import InputError
from monitor.physics import fluids
from monitor.physics.beds import bed_table
from monitor.physics.rays import LayerModel
from monitor.physics.reflection import Medium
from monitor.physics.reservoir_model import STIFFEST_FRAME, ReservoirModel
from monitor.physics.rocks import moduli
from monitor.site.reservoir import HIGHEST_PORE_PRESSURE, Bed, Laboratory, Reservoir

PRESSURE_STEP = 0.1  # MPa; fine enough for CO2 near its critical point
LEAST_PRESSURE_SHARE = 0.05  # of the baseline's pore or effective pressure: the model stops short of either being 0


def fluid_table(
    temperature: float, salinity: float, oil_gravity: float | None, gas_oil_ratio: float, gas_gravity: float
) -> pd.DataFrame:
    """Modulus and density of each fluid against pore pressure; NaN for one whose equations do not hold."""
    pressure = PRESSURE_STEP * np.arange(1, round(HIGHEST_PORE_PRESSURE / PRESSURE_STEP) + 1)
    with np.errstate(invalid="ignore"):
        known = {
            "brine": fluids.brine(pressure, temperature, salinity),
            "co2": fluids.co2(pressure, temperature),
            "oil": fluids.oil(pressure, temperature, oil_gravity or np.nan, gas_oil_ratio, gas_gravity),
            "gas": fluids.gas(pressure, temperature, gas_gravity),
        }
    table = pd.DataFrame({"pressure": pressure.round(6)})
    for name, fluid in known.items():
        possible = (np.isfinite(fluid) & (np.array(fluid) > 0)).all(axis=0)
        table[f"{name}_modulus"], table[f"{name}_density"] = np.where(possible, fluid, np.nan)
    return table


def rock_tables(
    reservoir: Reservoir, fluids: pd.DataFrame, logs: pd.DataFrame | None = None, overburden: LayerModel | None = None
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The `rocks` and `dry_frames` tables. An impossible rock is refused, by its bed's name."""
    _, pore, confining, _ = reservoir.conditions()
    rocks = bed_table(reservoir, logs, overburden)
    porous = rocks.porosity > 0
    if not porous.any():
        raise InputError("site.toml: the logs give no porosity in any bed. Give `porosity` as a number.")
    _check_fluids(reservoir, fluids[fluids.pressure <= confining])
    rocks["pore_pressure"], rocks["confining_pressure"] = pore, confining
    rocks["mixing"], rocks["brie_exponent"] = reservoir.mixing, reservoir.brie_exponent
    bulk, rocks["shear_modulus"] = moduli(Medium(*rocks[["vp", "vs", "density"]].to_numpy().T))
    rigid = pd.DataFrame({"layer": rocks.layer[porous], "dp": 0.0, "bulk_ratio": 1.0, "shear_ratio": 1.0})
    rocks.loc[porous, "dry_modulus"] = ReservoirModel.from_tables(rocks, rigid, fluids).dry_modulus

    keep = 1 - LEAST_PRESSURE_SHARE
    lowest, highest = -keep * pore, min(keep * (confining - pore), HIGHEST_PORE_PRESSURE - pore)
    dp = (PRESSURE_STEP * np.arange(np.ceil(lowest / PRESSURE_STEP), np.floor(highest / PRESSURE_STEP) + 1)).round(6)
    frames = []
    for _, layer in rocks[porous].iterrows():
        bed = reservoir.beds[layer.bed]
        _check_frame(layer, bulk[layer.layer])
        bulk_ratio, shear_ratio = _stress_ratios(bed, layer, confining - pore, dp)
        frames.append(
            pd.DataFrame({"layer": layer.layer, "dp": dp, "bulk_ratio": bulk_ratio, "shear_ratio": shear_ratio})
        )
    return rocks.drop(columns="bed"), pd.concat(frames, ignore_index=True)


def build_model(
    reservoir: Reservoir, logs: pd.DataFrame | None = None, overburden: LayerModel | None = None
) -> ReservoirModel:
    """The model straight from the settings, for work outside a site's jobs. This loads CoolProp."""
    temperature, _, _, salinity = reservoir.conditions()
    table = fluid_table(temperature, salinity, reservoir.oil_gravity, reservoir.gas_oil_ratio, reservoir.gas_gravity)
    return ReservoirModel.from_tables(*rock_tables(reservoir, table, logs, overburden), table)


def _check_fluids(reservoir: Reservoir, fluids: pd.DataFrame) -> None:
    for bed in reservoir.beds:
        held = {"brine": bed.porosity, "co2": bed.porosity, "oil": bed.oil_saturation, "gas": bed.gas_saturation}
        for name in (name for name, share in held.items() if share):
            if len(failed := fluids.pressure[fluids[f"{name}_modulus"].isna()]):
                raise InputError(
                    f"site.toml: the equations for the {name} in bed {bed.name!r} fail at {failed.iloc[0]:g} MPa and "
                    f"{reservoir.temperature:g} degrees Celsius. Check temperature, and the gravities of oil and gas."
                )


def _check_frame(layer: pd.Series, bulk: float) -> None:
    place = f"site.toml: bed {layer['name']!r} at {layer.top:g} m has a bulk modulus of {bulk:.1f} GPa"
    if layer.dry_modulus >= STIFFEST_FRAME * layer.mineral_modulus:
        raise InputError(
            f"{place}, which is not below that of its grains, {layer.mineral_modulus:.1f} GPa. "
            "Raise mineral_modulus, lower shale, or check vp, vs and density."
        )
    if layer.dry_modulus <= 0:
        raise InputError(
            f"{place}, softer than loose grains in its fluid at a porosity of {layer.porosity:.3g}, so its dry modulus "
            "would be negative. Check that porosity is not too low, and vp, vs, density and the saturations."
        )


def _stress_ratios(bed: Bed, layer: pd.Series, effective: float, dp: Floats) -> tuple[Floats, Floats]:
    """The dry bulk and shear moduli at each `dp`, over their values at the baseline's effective pressure."""
    if bed.laboratory is None:
        return (1 - dp / effective) ** bed.bulk_exponent, (1 - dp / effective) ** bed.shear_exponent
    table = bed.laboratory
    if not table.effective_pressure[0] <= effective <= table.effective_pressure[-1]:
        raise InputError(
            f"site.toml: the laboratory table of bed {bed.name!r} does not reach the baseline's effective pressure, "
            f"{effective:g} MPa (confining less pore pressure). Extend it, or give exponents."
        )
    bulk, shear = (  # Ahmadi's equation 5.8
        1 + (_measured(table, core, effective - dp) - _measured(table, core, np.array(effective))) / own
        for core, own in ((table.bulk_modulus, layer.dry_modulus), (table.shear_modulus, layer.shear_modulus))
    )
    if min(bulk.min(), shear.min()) <= 0:
        raise InputError(
            f"site.toml: the laboratory table of bed {bed.name!r} takes more off its dry moduli than they have "
            f"({layer.dry_modulus:.1f} and {layer.shear_modulus:.1f} GPa). Check that it is in GPa, and of this rock."
        )
    return bulk, shear


def _measured(table: Laboratory, modulus: tuple[float, ...], pressure: Floats) -> Floats:
    """A power law between each two measurements; the first and the last go on beyond the table."""
    known, values, wanted = np.log(table.effective_pressure), np.log(modulus), np.log(pressure)
    left = np.clip(np.searchsorted(known, wanted) - 1, 0, len(known) - 2)
    return np.exp(values[left] + (np.diff(values) / np.diff(known))[left] * (wanted - known[left]))
