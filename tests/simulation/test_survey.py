from dataclasses import replace

import numpy as np
import pytest

from monitor.gather import bearings, level_records, offsets
from monitor.physics.rays import direct_rays
from monitor.processing.shifts import cut_windows
from monitor.simulation.acquisition import Acquisition
from monitor.simulation.arrivals import body_waves
from monitor.simulation.earth import INJECTOR, RESERVOIR, Earth, Leak
from monitor.simulation.survey import SimulatedSurvey

QUIET = Acquisition(shots=3, levels=12, noise=0, faults=False, farthest_offset=600)
BAND = np.linspace(5, 80, 16)


def farthest(plan, earth=None, seed=1):
    survey = SimulatedSurvey(earth or Earth(), plan, seed)
    return survey, max(survey.records(), key=lambda record: offsets(record.levels)[0])


def first_motion(record):
    """[level, component] at the peak of the direct wave."""
    pulse = cut_windows(record.samples, record.levels["first_break"][:, None] + np.zeros(1), 8, record.dt)
    return pulse.sum(axis=-1)


def test_a_seed_gives_the_same_records_and_another_does_not():
    plan = replace(QUIET, noise=1, faults=True)
    first, again, other = (farthest(plan, seed=seed)[1] for seed in (1, 1, 2))
    assert np.array_equal(first.samples, again.samples)
    assert first.number != other.number
    assert 0 < abs(first.levels["source_x"][0] - other.levels["source_x"][0]) < 10


def test_the_direct_wave_moves_each_tool_along_the_ray():
    survey, record = farthest(QUIET)
    z, h1, h2 = first_motion(record).T
    turn = np.radians(survey.tools.h1_azimuth) + np.arctan2(h2, h1) - bearings(record.levels)
    rays = direct_rays(Earth().layers, record.levels["source_z"], record.levels["depth"], offsets(record.levels))
    assert np.degrees(np.abs(np.angle(np.exp(1j * turn)))).max() < 1.5
    assert np.median(np.abs(np.arctan2(np.hypot(h1, h2), z) - np.arcsin(rays.incidence_sine))) < np.radians(1)


def test_in_a_deviated_well_z_lies_along_the_hole():
    _, record = farthest(replace(QUIET, inclination=30.0))
    wave = next(body_waves(Earth(), record.levels, BAND))
    tilt, azimuth = np.radians([30, QUIET.azimuth])
    along = wave.motion @ [np.sin(tilt) * np.sin(azimuth), np.sin(tilt) * np.cos(azimuth), np.cos(tilt)]
    motion = first_motion(record)
    assert np.median(np.abs(motion[:, 0] / np.linalg.norm(motion, axis=1) - along)) < 0.02
    assert np.diff(record.levels["depth"]) == pytest.approx(np.diff(record.levels["md"]) * np.cos(tilt))


def test_an_impulse_starts_at_its_travel_time_and_a_correlated_sweep_peaks_there():
    energy = {}
    for source in ("impulsive", "zero_phase"):
        _, record = farthest(replace(QUIET, source=source, sensor="Z"))
        energy[source] = cut_windows(record.samples[-1, 0], record.levels["first_break"][-1] - 0.04, 41, record.dt) ** 2
    assert energy["impulsive"][:19].sum() < 1e-3 * energy["impulsive"].sum()
    assert abs(energy["zero_phase"].argmax() - 20) <= 1


def test_a_fibre_records_the_derivative_of_the_motion_along_it():
    plan = replace(QUIET, shots=1, levels=3, shallowest=930.0, deepest=932.0, gauge_length=0.1)
    records = {}
    for sensor in ("Z", "DAS"):
        survey = SimulatedSurvey(Earth(), replace(plan, sensor=sensor), 1)
        survey.receivers = plan.receivers()
        survey.shots = SimulatedSurvey(Earth(), plan, 1).shots
        survey.tools[["coupling_z"]] = 1.0
        records[sensor] = next(survey.records()).samples[:, 0]
    assert np.corrcoef(records["Z"][2] - records["Z"][0], records["DAS"][1])[0, 1] > 0.99


def test_a_short_tool_covers_every_level_and_shoots_its_first_setting_again():
    records = list(SimulatedSurvey(Earth(), replace(QUIET, shots=1, levels_per_record=5, repeats=2), 1).records())
    assert [len(record.levels) for record in records] == [5, 5, 5, 5, 2, 2, 5, 5]
    assert len({record.number for record in records}) == 8
    assert np.array_equal(records[0].levels["depth"], records[-1].levels["depth"])


def test_hum_is_a_line_at_the_mains_frequency():
    hum = farthest(replace(QUIET, hum=100))[1].samples[0, 0, :100]
    assert np.fft.rfftfreq(100, QUIET.dt)[np.abs(np.fft.rfft(hum)).argmax()] == 50


def vertical_rays(x, y, depths):
    return level_records({"depth": depths, "source_x": x, "source_y": y, "receiver_x": x, "receiver_y": y})


def test_a_leak_delays_only_what_crosses_it():
    leak = Leak(bearing=90, distance=200)
    levels = vertical_rays(np.array([200.0, 200, -200]), 0.0, np.array([600.0, 900, 900]))
    tight, leaking = (next(body_waves(Earth(1, each), levels, BAND)).time for each in (None, leak))
    assert leaking - tight == pytest.approx([0, leak.thickness / 3020 * (1 / (1 - leak.slowing) - 1), 0], abs=1e-9)


def test_the_plume_brightens_the_reservoir_and_leaves_the_overburden():
    levels = vertical_rays(*INJECTOR, np.array([400.0]))
    reservoir_time = 2 * Earth().layers.vertical_time(RESERVOIR.top) - Earth().layers.vertical_time(400.0)
    for before, after in zip(body_waves(Earth(), levels, BAND), body_waves(Earth(1), levels, BAND), strict=True):
        if before.time[0] == pytest.approx(reservoir_time):
            assert np.linalg.norm(after.spectrum) > 1.3 * np.linalg.norm(before.spectrum)
        elif before.time[0] < reservoir_time:
            assert np.array_equal(before.spectrum, after.spectrum)
