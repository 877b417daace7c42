import numpy as np
import pandas as pd
import pytest
from bruges.rockphysics import rho_brine, v_brine

from monitor.physics.fluids import ZERO_CELSIUS, brine, co2, gas, oil

ROOM, ATMOSPHERE = 21.0, 0.101


def api(row):
    return 141.5 / (row.reference_density / 1000) - 131.5


def in_situ(row):
    return row.pressure / 1e6, row.temperature


# The tables were read off Batzle and Wang's figures. The oil moduli are listed in kPa, and the others in Pa.
FIGURES = {
    "brine_atmospheric_density_values": lambda row: brine(ATMOSPHERE, row.temperature, row.salinity).density,
    "brine_density": lambda row: brine(*in_situ(row), row.salinity).density,
    "brine_bulk_modulus": lambda row: 1e9 * brine(*in_situ(row), row.salinity).modulus,
    "water_velocity": lambda row: brine(row.pressure, row.temperature, 0).velocity,
    "dead_oil_density": lambda row: oil(*in_situ(row), api(row)).density,
    "dead_oil_bulk_modulus": lambda row: 1e6 * oil(*in_situ(row), api(row)).modulus,
    "dead_oil_velocity": lambda row: oil(ATMOSPHERE, ROOM, api(row)).velocity,
    "gas_density": lambda row: gas(*in_situ(row), row.gas_gravity).density,
    "gas_bulk_modulus": lambda row: 1e9 * gas(*in_situ(row), row.gas_gravity).modulus,
}


@pytest.mark.parametrize("figure", FIGURES)
def test_batzle_and_wangs_figures_are_met_within_one_percent(shared, figure):
    table = pd.read_csv(shared / "field" / "fluids" / f"batzle_wang_{figure}.csv")
    found = [FIGURES[figure](row) for row in table.itertuples()]
    assert found == pytest.approx(table.iloc[:, -1].tolist(), rel=0.01)


def test_brine_agrees_with_bruges():
    pressure = np.linspace(1, 90, 8)
    found = brine(pressure, 75.0, 120_000)
    assert found.velocity == pytest.approx(v_brine(75.0, pressure * 1e6, 0.12))
    assert found.density == pytest.approx(1000 * rho_brine(75.0, pressure * 1e6, 0.12))


def test_co2_density_meets_span_and_wagners_table(shared):
    table = pd.read_csv(shared / "field" / "fluids" / "span_wagner_table35.csv").query("T_K > 273 and P_MPa <= 100")
    found = [co2(row.P_MPa, row.T_K - ZERO_CELSIUS).density for row in table.itertuples()]
    assert found == pytest.approx(table.rho_kg_m3.tolist(), rel=1e-4)


def test_co2_is_gas_just_below_its_vapour_pressure_and_liquid_just_above(shared):
    table = pd.read_csv(shared / "field" / "fluids" / "span_wagner_table34.csv").query("273 < T_K <= 300")
    for row in table.itertuples():
        found = co2(row.P_MPa * (0.9999 if row.vapor else 1.0001), row.T_K - ZERO_CELSIUS)
        assert (found.density, found.velocity) == pytest.approx((row.rho_kg_m3, row.c_m_s), rel=1e-3)


def test_dissolved_gas_makes_oil_lighter_and_softer():
    dead, live, livelier = (oil(25.0, 70.0, 32.0, ratio, 0.7) for ratio in (0, 40, 90))
    assert dead.modulus > live.modulus > livelier.modulus
    assert dead.density > live.density > livelier.density


def test_below_its_bubble_point_oil_holds_no_more_gas():
    assert oil(4.0, 70.0, 32.0, 60, 0.7) == oil(4.0, 70.0, 32.0, 200, 0.7)
