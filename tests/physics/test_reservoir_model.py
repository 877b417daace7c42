import numpy as np
import pandas as pd
import pytest
from bruges.rockphysics import avseth_fluidsub
from pydantic import ValidationError

from monitor.errors import InputError, NotPossible
from monitor.physics import fluids
from monitor.physics.rays import LayerModel
from monitor.physics.reflection import Medium, shuey, zoeppritz
from monitor.physics.reservoir_tables import build_model
from monitor.physics.rocks import from_moduli, gassmann, moduli, shaly_mineral_modulus
from monitor.site.reservoir import Reservoir

CONDITIONS = {"top": 1200.0, "temperature": 50.0, "pore_pressure": 12.0, "confining_pressure": 28.0, "salinity": 5e4}
SAND = {"name": "Sand", "thickness": 20, "vp": 3300, "vs": 1900, "density": 2280, "porosity": 0.22}
SAND |= {"mineral_modulus": 37.0}
SEAL = LayerModel(*np.array([[1200.0], [3400.0], [1750.0], [2450.0]]))
BRINE = fluids.brine(12.0, 50.0, 5e4)


def co2(pressure=12.0):
    return fluids.co2(pressure, 50.0)


def model(bed=None, logs=None, overburden=SEAL, **settings):
    return build_model(Reservoir(**CONDITIONS | settings, beds=[SAND | (bed or {})]), logs, overburden)


def sand(reservoir, dp, ds):
    return np.array(reservoir.stack(dp, ds).layer(1))


def test_full_substitution_agrees_with_bruges():
    expected = avseth_fluidsub(
        3300, 1900, 2280, 0.22, BRINE.density, co2().density, 37e9, 1e9 * BRINE.modulus, 1e9 * co2().modulus
    )
    assert sand(model(), 0.0, 1.0) == pytest.approx(np.array(expected))


@pytest.mark.parametrize("mixing", ["uniform", "patchy", "brie"])
def test_no_change_gives_the_baseline_whatever_the_pores_hold_and_however_perturbed(mixing):
    held = {"oil_saturation": 0.3, "gas_saturation": 0.05, "co2_saturation": 0.1, "shear_exponent": 0.2}
    reservoir = model(held, mixing=mixing, oil_gravity=30, gas_oil_ratio=40)
    for rock in (reservoir, reservoir.perturbed(shear_stress=1.4, mixing="brie", brie_exponent=2)):
        assert sand(rock, 0.0, 0.0) == pytest.approx([3300, 1900, 2280])


def test_co2_at_the_baseline_continues_the_curve_of_the_rock_without_it():
    fresh = model(mixing="patchy")
    vp, vs, density = sand(fresh, 0.0, 0.2)
    flooded = model({"vp": vp, "vs": vs, "density": density, "co2_saturation": 0.2}, mixing="patchy")
    assert flooded.ds_range == pytest.approx((-0.2, 0.8))
    assert sand(flooded, 2.0, np.array([-0.2, 0.3])) == pytest.approx(sand(fresh, 2.0, np.array([0.0, 0.5])))


def test_co2_displaces_oil_and_brine_in_proportion():
    liquid = 0.4 * fluids.oil(12.0, 50.0, 30).density + 0.6 * BRINE.density
    density = sand(model({"oil_saturation": 0.4}, oil_gravity=30), 0.0, 0.5)[2]
    assert density == pytest.approx(2280 + 0.22 * 0.5 * (co2().density - liquid))


def test_the_shear_modulus_follows_effective_pressure_and_a_perturbation_scales_its_exponent():
    reservoir = model({"shear_exponent": 0.2})
    for rock, exponent in ((reservoir, 0.2), (reservoir.perturbed(shear_stress=1.5), 0.3)):
        shear = moduli(rock.stack(np.array([0.0, 8.0]), 0.0).layer(1))[1]
        assert shear[1] / shear[0] == pytest.approx(0.5**exponent)


def test_a_laboratory_tables_change_is_added_to_the_beds_own_modulus():
    table = {"effective_pressure": [4, 16, 30], "bulk_modulus": [7, 9, 10], "shear_modulus": [10, 11.5, 12]}
    shear = moduli(model({"laboratory": table}).stack(np.array([0.0, 12.0]), 0.0).layer(1))[1]
    assert shear[1] - shear[0] == pytest.approx(-1.5)


def test_mass_is_pore_volume_times_density_at_the_new_pressure():
    assert model().co2_mass(3.0, 0.25) == pytest.approx(20 * 0.22 * 0.25 * co2(15.0).density / 1000)


def shaly_logs(mineral):
    """A sand at 1200-1220 m whose dry compressibility is linear in porosity, between two shales."""
    depth = np.arange(1150.05, 1270, 0.1)
    porosity, shale = 0.17 + 0.08 * np.sin(depth / 1.3), 0.12 + 0.1 * np.sin(depth / 0.7)
    grains = shaly_mineral_modulus(mineral, 21.0, shale)
    bulk = gassmann(1 / (1 / grains + porosity / 2.6), grains, BRINE.modulus, porosity)
    logs = pd.DataFrame(from_moduli(bulk, 9.0, 2650 - 1620 * porosity)._asdict())
    logs.loc[depth < 1200], logs.loc[depth > 1220] = (3100.0, 1500.0, 2400.0), (3900.0, 2100.0, 2550.0)
    return logs.assign(depth=depth, porosity=porosity, shale=shale)


FROM_LOGS = {"vp": None, "vs": None, "density": None, "porosity": "logs", "shale": "logs", "mineral_modulus": None}


def test_beds_half_spaces_and_the_mineral_modulus_come_from_the_logs():
    logs = shaly_logs(mineral=44.0)
    reservoir = model(FROM_LOGS | {"layers": 40}, logs, overburden=None)
    middles = 1200.25 + 0.5 * np.arange(40)
    assert reservoir.baseline.vp[[0, -1]] == pytest.approx([3100, 3900])
    assert reservoir.baseline.vp[1:-1] == pytest.approx(np.interp(middles, logs.depth, logs.vp), rel=0.005)
    expected = shaly_mineral_modulus(44.0, 21.0, np.interp(middles, logs.depth, logs.shale))
    assert reservoir.mineral_modulus == pytest.approx(expected, rel=0.01)


def test_without_logs_the_half_spaces_are_the_velocity_model_and_the_last_bed():
    assert model().baseline.vp == pytest.approx([3400, 3300, 3300])
    with pytest.raises(NotPossible, match="above the reservoir"):
        model(overburden=None)


def test_a_log_without_shear_keeps_the_velocity_models_ratio():
    above = model(logs=shaly_logs(44.0).assign(vs=np.nan)).baseline.layer(0)
    assert above == pytest.approx((3100, 1750 * 3100 / 3400, 2400))


@pytest.mark.parametrize(
    ("bed", "cause"),
    [
        ({"porosity": 0.03}, "dry modulus would be negative"),
        ({"mineral_modulus": 12.0}, "not below that of its grains"),
        ({"vp": 1900, "vs": 3300}, "swapped"),
        ({"vs": None}, "takes vs from the logs"),
        ({"mineral_modulus": None}, "Give its mineral_modulus"),
        ({"laboratory": {"effective_pressure": [1, 9], "bulk_modulus": [7, 9], "shear_modulus": [7, 9]}}, "not reach"),
        ({"laboratory": {"effective_pressure": [1, 20], "bulk_modulus": [7, 90], "shear_modulus": [7, 9]}}, "more off"),
    ],
)
def test_an_impossible_rock_is_refused_by_name(bed, cause):
    with pytest.raises(InputError, match=f"'Sand'.*{cause}"):
        model(bed)


@pytest.mark.parametrize(
    ("bed", "settings", "cause"),
    [
        ({}, {"pore_pressure": 30.0}, "would burst"),
        ({}, {"temperature": None}, "need temperature"),
        ({"oil_saturation": 0.4}, {}, "oil_gravity"),
        ({"oil_saturation": 0.6, "co2_saturation": 0.5}, {}, "add up to 1"),
    ],
)
def test_impossible_settings_are_refused_by_name(bed, settings, cause):
    with pytest.raises(ValidationError, match=f"'Sand'.*{cause}"):
        model(bed, **settings)


def test_salinity_as_a_fraction_is_not_taken_for_fresh_water():
    with pytest.raises(ValidationError, match="in ppm"):
        model(salinity=0.085)


def weyburn_changes(fit):
    """Changes of I, G, Rs, I + G, ln Zp and ln Zs at the Marly's top, for 8 MPa and for 30 % of CO2."""
    marly = {"vp": 3600, "vs": 2000, "density": 2310, "porosity": 0.2, "mineral_modulus": 83, "oil_saturation": 0.53}
    settings = {"temperature": 63, "pore_pressure": 15, "confining_pressure": 32.5, "salinity": 85_000}
    settings |= {"oil_gravity": 29, "gas_oil_ratio": 30, "gas_gravity": 1.22}
    reservoir = model(marly | {"bulk_exponent": 0.1, "shear_exponent": 0.1}, **settings)
    bed = reservoir.stack(np.array([0, 8.0, 0]), np.array([0, 0, 0.3])).layer(1)
    intercept, gradient = fit(Medium.of(5900, 3250, 2900), bed)
    impedances = np.log([bed.vp * bed.density, bed.vs * bed.density])
    attributes = np.array([intercept, gradient, (intercept - gradient) / 2, intercept + gradient, *impedances])
    return (attributes[:, 1:] - attributes[:, :1]).T


def line_through_zoeppritz(above, below):
    sine = np.sin(np.radians(np.arange(31.0)))
    return np.polyfit(sine**2, zoeppritz(above, below, sine[:, None] / above.vp)[0].pp.real, 1)[::-1]


def test_ahmadis_table_of_signs_holds_except_where_it_claims_no_effect_on_a_reflection():
    pressure, saturation = weyburn_changes(line_through_zoeppritz)
    assert pressure == pytest.approx([-0.007, 0.019, -0.013, 0.012, -0.016, -0.030], abs=6e-4)
    assert saturation == pytest.approx([-0.043, -0.0085, -0.017, -0.051, -0.0985, -0.005], abs=6e-4)


def test_at_weyburns_contrast_shuey_gets_the_sign_of_co2s_gradient_wrong():
    assert weyburn_changes(shuey)[1, 1] == pytest.approx(0.031, abs=6e-4)
