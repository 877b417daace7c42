import numpy as np
import pytest
import wellpathpy

from monitor.physics.well_path import WellPath


def test_points_between_stations_lie_on_the_arc():
    radius, md = 600.0, np.linspace(0, 700, 15)
    points = WellPath.from_survey([0, 700], [0, np.degrees(700 / radius)], [0, 30]).at(md)
    reach = radius * (1 - np.cos(md / radius))
    np.testing.assert_allclose(points["depth"], radius * np.sin(md / radius), atol=1e-9)
    np.testing.assert_allclose(points[["north", "east"]], np.outer(reach, [np.sqrt(0.75), 0.5]), atol=1e-9)
    np.testing.assert_allclose(points["inclination"], np.degrees(md / radius), atol=1e-9)
    np.testing.assert_allclose(points["azimuth"][1:], 30)


def test_a_winding_well_agrees_with_wellpathpy_and_md_is_found_from_depth():
    random = np.random.default_rng(3)
    md, inclination, azimuth = 50.0 * np.arange(30), random.uniform(0, 40, 30), random.uniform(0, 360, 30)
    theirs = wellpathpy.deviation(md, inclination, azimuth).minimum_curvature()
    path = WellPath.from_frame(WellPath.from_survey(md, inclination, azimuth).stations)
    expected = np.column_stack([theirs.depth, theirs.northing, theirs.easting])
    np.testing.assert_allclose(path.stations[["depth", "north", "east"]], expected, atol=1e-6)
    along = random.uniform(0, 2000, 50)
    np.testing.assert_allclose(path.md_at(path.at(along)["depth"]), along, atol=1e-3)


def test_a_vertical_well():
    assert WellPath.vertical().at([-2, 750]).to_numpy().tolist() == [[-2, -2, 0, 0, 0, 0], [750, 750, 0, 0, 0, 0]]
    assert WellPath.vertical().md_at(750) == 750


def test_a_well_that_turns_upward_reaches_a_depth_first_on_its_way_down():
    path = WellPath.from_survey([0, 200 * np.pi * 2 / 3], [0, 120], [0, 0])
    assert path.md_at(190) == pytest.approx(200 * np.arcsin(0.95), abs=1e-3)
    assert np.isnan(path.md_at(201))
