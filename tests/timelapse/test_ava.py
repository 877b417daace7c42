from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from monitor.attenuation.model import AttenuationModel
from monitor.attenuation.spreading_law import SpreadingLaw
from monitor.physics.rays import LayerModel
from monitor.timelapse.amplitudes import Horizon, amplitude_changes, with_spreading_law
from monitor.timelapse.ava import fit_cells, sine_squared, site_gradient
from monitor.timelapse.binning import bin_amplitudes
from monitor.timelapse.reflections import Reflections
from monitor.timelapse.shot_fit import fit_shot, fitted_by_shot

FREQUENCY = np.arange(5.0, 101, 5)


def survey(reflectivity, noise=0.002, shared=0.0, seed=0):
    """Straight rays from 200 shots to 30 levels over a reflector at 1000 m."""
    rng = np.random.default_rng(seed)
    shot, depth = (v.ravel() for v in np.meshgrid(np.arange(200), np.linspace(100, 900, 30), indexing="ij"))
    offset, bearing = 900 * np.sqrt((shot + 1) / 200), 2.4 * shot
    reach = offset * (1000 - depth) / (2000 - depth)
    x, y, angle = reach * np.sin(bearing), reach * np.cos(bearing), np.degrees(np.arctan2(offset, 2000 - depth))
    amplitude = reflectivity(x, sine_squared(angle)) + rng.normal(0, noise, len(x)) + rng.normal(0, shared, 200)[shot]
    columns = {"shot": shot, "depth": depth, "x": x, "y": y, "angle": angle, "amplitude": amplitude}
    return pd.DataFrame(columns).assign(variance=noise**2, group=shot)


def uniform(x, lever):
    return -0.1 + 0.2 * lever


def mapped(amplitudes, spread=0.1):
    binned = bin_amplitudes(amplitudes, 20.0, 50.0)
    return fit_cells(binned, spread, site_gradient(binned))


def reflections(spectrum):
    slowness = np.linspace(0, 2e-4, 21)
    rows = np.zeros(len(slowness))
    spectra = np.tile(spectrum, (len(rows), 1))
    return Reflections(
        FREQUENCY, rows > 0, rows, rows, slowness, rows, rows, spectra, 0 * spectra.real + 1e-4, rows, rows
    )


def test_planted_lines_come_back_on_each_side_of_a_fault():
    cells = mapped(survey(lambda x, lever: np.where(x > 0, -0.1 + 0.2 * lever, 0.05 - 0.1 * lever)), spread=1.0)
    cells = cells[(cells.x.abs() >= 80) & (np.hypot(cells.x, cells.y) < 200)]
    assert cells.intercept.to_numpy() == pytest.approx(np.where(cells.x > 0, -0.1, 0.05), abs=0.004)
    assert cells.gradient.to_numpy() == pytest.approx(np.where(cells.x > 0, 0.2, -0.1), abs=0.03)


def test_errors_allow_for_what_a_shot_shares():
    cells = mapped(survey(uniform, shared=0.01))
    miss = (cells.amplitude - uniform(0, sine_squared(cells.mean_angle))) / cells.amplitude_sd
    assert 0.6 < miss.std() < 1.2


def test_a_wild_shot_moves_no_cell_that_others_see():
    amplitudes = survey(uniform)
    amplitudes.loc[amplitudes.shot == 20, "amplitude"] += 0.3
    cells = mapped(amplitudes)
    assert abs(cells.intercept + 0.1)[np.hypot(cells.x, cells.y) < 200].max() < 0.01


def test_one_angle_leaves_the_gradient_unknown_and_only_lit_cells_have_rows():
    line = survey(uniform).query("shot == 0").assign(angle=20.0, x=0.0, y=0.0)
    cells = mapped(line)
    assert cells.gradient_sd.to_numpy() == pytest.approx(0.1, rel=0.01)
    assert (cells.fold == 30).all()
    assert np.hypot(cells.x, cells.y).max() <= 50


def test_the_fit_by_shot_finds_line_and_noise():
    angle = np.linspace(5, 35, 400)
    amplitude = uniform(0, sine_squared(angle)) + np.random.default_rng(1).normal(0, 0.002, 400)
    amplitude[::50] = 0.4
    intercept, gradient, noise, _ = fit_shot(angle, amplitude, np.full(400, 0.002**2))
    assert (intercept, gradient) == pytest.approx((-0.1, 0.2), abs=0.01)
    assert noise < 10


def test_shots_that_fit_poorly_are_dropped_and_the_rest_keep_their_gradient():
    amplitudes = survey(uniform).query("shot >= 180").copy()
    amplitudes.loc[amplitudes.shot == 190, "amplitude"] = np.resize([0.1, -0.02], 30)
    fitted = fitted_by_shot(amplitudes, 0.8)
    assert set(amplitudes.shot) - set(fitted.shot) == {190}
    assert mapped(fitted, spread=10.0).gradient.median() == pytest.approx(0.2, abs=0.02)


def test_changes_come_from_paired_traces_only():
    baseline = survey(uniform).query("shot < 3")
    monitor = baseline.assign(shot=10 - baseline.shot, depth=baseline.depth + 1.3, amplitude=baseline.amplitude - 0.03)
    pairs = pd.DataFrame({"baseline_shot": [0, 2, 7], "shot": [10, 8, 3]})
    changes = amplitude_changes(baseline, monitor.iloc[1:], pairs)
    assert changes.amplitude.tolist() == pytest.approx([-0.03] * 59)


def test_an_interface_reads_as_its_coefficient_out_to_the_largest_angle():
    rows = reflections(np.full(len(FREQUENCY), -0.2 + 0j))
    found = Horizon.pick(rows, 3000.0, "top", None, 31.0).amplitudes(rows)
    assert found.amplitude.to_numpy() == pytest.approx(-0.2)
    assert found.angle.max() == pytest.approx(np.degrees(np.arcsin(1.7e-4 * 3000)))


def test_a_late_reflection_is_followed_by_the_pick_and_by_the_model():
    rows = reflections(-0.2 * np.exp(-2j * np.pi * FREQUENCY * 0.004))
    horizon = Horizon.from_table(Horizon.pick(rows, 3000.0, "trough", None, 30.0).to_table())
    assert horizon.time == pytest.approx(0.004, abs=1e-4)
    on_time = SimpleNamespace(response=lambda dp, ds, p, f: (np.full((1, len(p), len(f)), -0.2 + 0j), None))
    assert horizon.model(on_time)(0, 0, np.zeros(1)) == pytest.approx(-0.2, abs=0.002)


def test_the_empirical_law_equals_the_model_in_uniform_rock_and_a_steeper_one_gains_more():
    layers = LayerModel(*np.array([[2000.0], [2500.0], [1200.0], [2200.0]]))
    losses = AttenuationModel(*np.zeros((4, 1)), 40.0)
    levels = pd.DataFrame({"depth": [500.0]}).assign(receiver_x=0, receiver_y=0, source_x=0, source_y=0, source_z=0.0)
    one = pd.DataFrame({"amplitude": [1.0], "variance": [1.0]})
    gains = [with_spreading_law(one, levels, SpreadingLaw(nu, 0), layers, losses, 1000.0, 40.0) for nu in (1, 2)]
    assert [gain.amplitude[0] for gain in gains] == pytest.approx([1, 1500 / 500])
