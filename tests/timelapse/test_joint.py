import dataclasses

import numpy as np
import pytest

import monitor
from ingest.demo import write_demo_site
from monitor.errors import NotPossible
from monitor.physics.reservoir_tables import build_model
from monitor.simulation.acquisition import Acquisition
from monitor.simulation.earth import reservoir_model
from monitor.site.reservoir import Reservoir
from monitor.timelapse.changes import Changes
from monitor.timelapse.joint import Beliefs, bed_shares, estimate_jointly
from tests.commands import vspmon
from tests.physics.test_reservoir_model import CONDITIONS, SAND, SEAL

FREQUENCY, DOMINANT = np.arange(12.0, 73, 6), 36.0
SLOWNESS = np.linspace(0.3e-4, 1.7e-4, 6)


def truth(x, y):
    """Pressure to the east, and CO2 to the north."""
    return 4 * np.exp(-((x - 100) ** 2 + y**2) / 150**2), 0.3 * np.exp(-(((x**2 + (y - 80) ** 2) / 90**2) ** 2))


def planted(change=truth, *, rock=None, spread=(200, 200), noise=0.01, gamma=0.0, delay=0.0, places=250):
    """Each place is seen in both modes at several slownesses, each from its own height above the reservoir."""
    rock, random = rock or reservoir_model(), np.random.default_rng(0)
    x, y = (random.uniform(-1, 1, (places, 2)) * spread).T
    baseline = np.stack(rock.response(0.0, 0.0, SLOWNESS, FREQUENCY))
    spectra = np.stack(rock.response(*change(x, y), SLOWNESS, FREQUENCY), axis=1) - baseline
    place, mode, angle = np.indices(spectra.shape[:3]).reshape(3, -1)
    rise, legs = random.uniform(0.01, 0.2, len(place)), np.where(mode, 1.45, 1)
    path = np.exp(-2 * (gamma * rise * legs)[:, None] - 2j * np.pi * delay * np.outer(legs, FREQUENCY))
    hiss = noise * random.normal(size=(*path.shape, 2)) @ [1, 1j] / np.sqrt(2)
    return Changes(
        FREQUENCY,
        mode == 1,
        x[place],
        y[place],
        SLOWNESS[angle],
        rise,
        shear_loss=0 * rise,
        spectra=(spectra[place, mode, angle] * path + hiss).astype(np.complex64),
        variance=np.full(path.shape, noise**2, np.float32),
        baseline=(baseline[mode, angle] * path).astype(np.complex64),
        fold=np.ones(len(place), int),
    )


def estimate(changes, rock=None, **beliefs):
    found = estimate_jointly(changes, rock or reservoir_model(), Beliefs(**beliefs), DOMINANT, 1.5, 20.0)
    cells = found.posteriors.summary(0.05)
    cells["true_dp"], cells["true_ds"] = truth(cells.x, cells.y)
    return cells, found


def rms(values):
    return np.sqrt(np.mean(values**2))


@pytest.mark.parametrize("faults", [{"gamma": 2.0}, {"delay": 0.012}], ids=str)
def test_planted_pressure_and_saturation_come_back_despite_a_wrong_overburden(faults):
    cells, found = estimate(planted(**faults))
    cells = cells[cells[["x", "y"]].abs().max(axis=1) < 190]
    assert cells.dp_resolved.all() and cells.ds_resolved.all()
    assert rms(cells.dp - cells.true_dp) < 0.3
    assert rms(cells.ds - cells.true_ds) < 0.012
    inside, outside = cells.p_co2[cells.true_ds > 0.1], cells.p_co2[cells.true_ds < 0.001]
    assert inside.min() > 0.5 > outside.max()  # cells on the rim that lie between rays may be unsure, but not wrong
    assert inside.mean() > 0.97 and outside.mean() < 0.01
    assert found.delay == pytest.approx(faults.get("delay", 0), abs=0.0005)


def test_no_change_gives_no_co2_even_if_the_cable_stretched():
    changes = planted(lambda x, y: (0 * x, 0 * y))
    late = np.exp(-2j * np.pi * FREQUENCY * 0.0004).astype(np.complex64)
    cells, _ = estimate(dataclasses.replace(changes, spectra=changes.spectra + changes.baseline * (late - 1)))
    assert (cells.ds == 0).all()
    assert cells.p_co2.max() < 0.1
    assert rms(cells.dp) < 0.2


def test_co2_without_pressure_does_not_turn_the_noise_of_ps_into_pressure():
    cells, _ = estimate(planted(lambda x, y: (0 * x, truth(x, y)[1]), noise=0.05))
    assert rms(cells.dp) < 0.5
    assert np.mean(abs(cells.dp) < 1.645 * cells.dp_sd) > 0.9


def test_a_sheet_of_co2_below_the_threshold_is_seen_and_does_not_pass_for_pressure():
    cells, _ = estimate(planted(lambda x, y: (0 * x, 0.03 + 0 * x)))
    assert cells.ds.median() == pytest.approx(0.03, abs=0.005)
    assert rms(cells.dp) < 0.25


def test_the_map_of_thickness_follows_the_beds_that_make_the_change():
    tight = {"name": "Tight", "thickness": 15, "vp": 5300, "vs": 3000, "density": 2600, "porosity": 0.03}
    beds = [SAND | {"thickness": 3}, SAND | {"name": "Lower", "thickness": 9}, tight | {"mineral_modulus": 50.0}]
    rock = build_model(Reservoir(**CONDITIONS, beds=beds), None, SEAL)
    upper, lower, floor = bed_shares(rock, planted(places=2), 5.0)
    assert upper == pytest.approx(lower, rel=0.05)  # however the sand is cut up
    assert floor < 0.3 * upper


def test_the_error_bars_allow_for_a_rock_that_is_not_as_declared_unless_told_not_to():
    changes = planted(rock=reservoir_model().perturbed(bulk_stress=1.5, shear_stress=1.5), noise=0.003)
    covered = []
    for doubt in (0.4, 0.0):
        cells = estimate(changes, stress_doubt=doubt)[0].query("true_dp > 1 and true_ds < 0.001")
        covered.append(np.mean(abs(cells.dp - cells.true_dp) < 1.645 * cells.dp_sd))
    assert covered[0] > 0.9 > 0.6 > covered[1]


def test_pp_alone_finds_the_co2_and_leaves_pressure_unresolved():
    changes = planted()
    cells, found = estimate(changes.take(~changes.converted))
    assert not found.has_converted and not cells.dp_resolved.any()
    assert np.mean((cells.ds > 0.05) == (cells.true_ds > 0.05)) > 0.96


def test_a_walkaway_line_gives_a_strip_and_nothing_beside_it():
    cells, _ = estimate(planted(spread=(0, 300), places=60))
    assert set(cells.x) == {-40, -20, 0, 20, 40}
    line = cells[cells.x == 0]
    assert rms(line.ds - line.true_ds) < 0.02
    assert cells.dp_sd[cells.x == 40].mean() > line.dp_sd.mean()


def test_data_that_are_all_noise_resolve_nothing_and_show_no_co2():
    cells, _ = estimate(planted(noise=30.0, places=40))
    assert not (cells.dp_resolved | cells.ds_resolved).any()
    assert (cells.ds == 0).all() and cells.ds_sd.min() > 0.06 and cells.dp_sd.min() > 4


def test_with_uniform_mixing_co2_is_found_but_its_amount_is_less_sure():
    rock = reservoir_model().perturbed(mixing="uniform")
    core = estimate(planted(rock=rock), rock)[0].query("true_ds > 0.2")
    assert (core.p_co2 > 0.8).all()
    assert core.ds_sd.mean() > 0.08
    assert np.mean(abs(core.ds - core.true_ds) < 1.645 * core.ds_sd) > 0.8


def test_rays_that_are_all_too_wide_are_refused():
    with pytest.raises(NotPossible, match="more than 5 degrees"):
        estimate(planted(places=3), largest_angle=5)


def test_a_fibre_that_was_read_as_a_geophone_is_refused():
    changes = planted(places=10)
    changes = changes.take(~changes.converted)
    with pytest.raises(NotPossible, match="DAS"):
        estimate(dataclasses.replace(changes, spectra=-changes.spectra, baseline=-changes.baseline))


@pytest.mark.parametrize("how", [{"inclination": 30}, {"sensor": "DAS"}], ids=str)
def test_a_deviated_well_and_a_fibre_find_the_plume_from_their_files(tmp_path, how):
    plan, layout = (
        Acquisition(shots=24, levels=24, shallowest=560, farthest_offset=900, **how),
        tmp_path / "layout.toml",
    )
    surveys = write_demo_site(tmp_path, plan, ages=(1.0,))
    layout.write_text(f"component_order = {list(plan.components)}")
    for survey in surveys:
        vspmon("add", survey.path, "--name", survey.name, "--date", survey.date, "--layout", layout, site=tmp_path)
    vspmon("run", "--only", "joint", "--workers", 1, site=tmp_path)
    with monitor.open_site(tmp_path) as site:
        cells = site.table("estimates")
    ds = surveys[1].true_change(cells.x, cells.y)[1]
    assert np.sum((ds > 0.05) & (cells.ds > 0.05)) / np.sum((ds > 0.05) | (cells.ds > 0.05)) > 0.85
    assert np.mean((abs(cells.ds - ds) < 1.645 * cells.ds_sd)[ds > 0.05]) > 0.8
    assert cells.dp_resolved.any() == (plan.sensor == "3C")
