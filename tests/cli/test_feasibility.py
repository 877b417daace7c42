import pandas as pd
import pytest

from ingest.demo import WELLHEAD, write_demo_site
from monitor.simulation.acquisition import Acquisition
from tests.commands import refusal, vspmon

SITE = """name = "Planned"
wells = [{name = "A", x = 1000, y = 2000, elevation = 10 %s}]
[reservoir]
top = 1000
temperature = 40
pore_pressure = 10
confining_pressure = 22
salinity = 50000
beds = [{name = "Sand", thickness = 20, vp = 3200, vs = 1800, density = 2250, porosity = 0.24, mineral_modulus = 37}]
"""


@pytest.fixture
def plan(tmp_path):
    """One shot 800 m east of a well that has no logs and no surveys."""
    (tmp_path / "site.toml").write_text(SITE % "")
    (tmp_path / "plan.csv").write_text("Easting,Northing\n1800,2000\n")
    return tmp_path / "plan.csv"


def mapped(plan, *options):
    printed = vspmon("feasibility", plan, "-o", plan.with_name("map.csv"), *options, site=plan.parent)
    return printed, pd.read_csv(plan.with_name("map.csv"))


def test_a_site_with_no_survey_is_mapped_and_left_as_it_was(plan):
    _, cells = mapped(plan, "--velocity", 3000, "--levels", "400:400:1", "--vertical")
    assert cells[["x", "y", "fold_pp", "fold_ps"]].to_numpy().tolist() == [[1300, 2000, 1, 0]]  # 800 * 600 / 1600
    assert 0 < cells.least_ds.item() < 0.1
    assert {path.name for path in plan.parent.iterdir()} == {"site.toml", "plan.csv", "map.csv"}


def test_the_page_holds_the_maps_even_with_no_converted_waves(plan):
    page = plan.with_name("map.html")
    vspmon("feasibility", plan, "--velocity", 3000, "--vertical", "-o", page, site=plan.parent)
    assert "Smallest saturation change seen" in page.read_text(encoding="utf-8")


def test_check_shots_stand_in_for_logs(plan):
    _, uniform = mapped(plan, "--velocity", 2500)
    plan.with_name("site.toml").write_text(SITE % ', checkshots = "times.csv"')
    plan.with_name("times.csv").write_text("tvd,owt\n250,0.1\n750,0.3\n")
    printed, timed = mapped(plan)
    assert "from the check shots" in printed
    pd.testing.assert_frame_equal(timed, uniform, rtol=1e-4)


def test_a_deviated_well_lights_the_ground_below_its_receivers(tmp_path):
    well = Acquisition(shots=1, levels=2, inclination=30, azimuth=90)
    write_demo_site(tmp_path, well, ages=())
    deepest = well.receivers().iloc[-1]
    (tmp_path / "plan.csv").write_text(f"source_x,source_y\n{WELLHEAD[0] + deepest.receiver_x},{WELLHEAD[1]}\n")
    printed, cells = mapped(tmp_path / "plan.csv", "--levels", f"{deepest.md}:{deepest.md}:1")
    assert "from the logs" in printed
    assert cells.x.item() == pytest.approx(WELLHEAD[0] + deepest.receiver_x, abs=10)


@pytest.mark.parametrize(
    ("options", "cure"),
    [
        ((), "--velocity"),
        (("--levels", "200-900"), "FIRST:LAST:STEP"),
        (("--levels", "1100:1200:10"), "no level above the reservoir"),
        (("--levels", "0:900:1e-6"), "larger step"),
        (("--band", 80, 10), "lowest frequency"),
        (("-o", "map.png"), ".gpkg"),
    ],
)
def test_a_mistake_is_explained(plan, options, cure):
    assert cure in refusal("feasibility", plan, *options, site=plan.parent)


def test_shots_in_other_coordinates_are_caught(plan):
    plan.write_text("x,y\n1800,2000\n512000,2000\n")
    assert "plan.csv, line 3" in refusal("feasibility", plan, "--velocity", 3000, site=plan.parent)
