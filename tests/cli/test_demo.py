import shutil

import numpy as np
import pytest
import shapely

import monitor
from ingest.demo import INPUTS, MARKER, demo_surveys, write_demo_site
from monitor.simulation.acquisition import Acquisition
from tests.commands import refusal, vspmon


@pytest.mark.parametrize("number", [1, 2])
def test_the_demo_finds_its_plume_and_what_was_injected(demo_site, number):
    survey = demo_surveys(demo_site)[number]
    with monitor.open_site(demo_site) as site:
        plume, cells = site.table("plume", survey.name).iloc[0], site.table("estimates", survey.name)
        outline = site.map("plume_outline", survey.name).union_all()
        gauge, prediction = (site.table(name, survey.name).iloc[0] for name in ("plume_gauges", "plume_predictions"))
    cells = cells[cells.method == "joint"]
    real, found = survey.true_change(cells.x, cells.y)[1] > 0.05, shapely.contains_xy(outline, cells.x, cells.y)
    assert np.sum(real & found) / np.sum(real | found) > 0.85
    assert plume.injected == pytest.approx(survey.earth.mass(), abs=1)
    assert plume.mass == pytest.approx(plume.injected, rel=0.2)
    assert plume.mass_agrees
    assert not plume.beyond_lit_area
    assert plume.permit_clearance > 100
    assert gauge.agrees
    assert prediction.predicted_for == survey.date.isoformat()


def test_a_second_demo_only_follows_a_changed_setting_here_to_find_no_plume(demo_site, own_demo_site):
    shutil.copy(demo_site / INPUTS / MARKER, own_demo_site / INPUTS)  # a backup leaves it behind
    with (own_demo_site / "site.toml").open("a") as settings:
        settings.write("\n[plume]\nleast_area = 1e9\n")
    assert "Computed 2 results" in vspmon("demo", own_demo_site, "--no-app")
    with monitor.open_site(own_demo_site) as site:
        plume = site.table("plume").iloc[0]
        assert (plume.area, plume.mass, plume.outside_permit) == (0, 0, 0)
        assert plume[["x", "mass_sd", "permit_clearance"]].isna().all()
        assert site.map("plume_outline").empty


def test_the_demo_never_overwrites_a_site(tmp_path):
    (tmp_path / "site.toml").write_text('name = "Mine"')
    assert "not by the demo" in refusal("demo", tmp_path, "--no-app")
    assert [path.name for path in tmp_path.iterdir()] == ["site.toml"]


def test_the_demo_leaves_its_old_folder_once_that_holds_other_surveys(tmp_path):
    [baseline] = write_demo_site(tmp_path, Acquisition(shots=2, levels=4, inclination=20), ages=())
    vspmon("add", baseline.path, "--name", "field trial", "--date", "2024-01-01", site=tmp_path)
    assert "'field trial'" in refusal("demo", tmp_path, "--no-app")
