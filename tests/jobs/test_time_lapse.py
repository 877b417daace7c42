"""Repeatability, AVA, Landro's estimates and containment, through the command line."""

import re

import numpy as np
import pytest

from ingest.demo import demo_surveys, write_demo_site
from monitor import open_site
from monitor.simulation.acquisition import Acquisition
from monitor.simulation.earth import Leak
from tests.commands import vspmon


def run(site, job, settings=""):
    with (site / "site.toml").open("a") as file:
        file.write(f"\n{settings}\n")
    return vspmon("run", "--only", job, "--workers", 1, site=site)


def table(site, product, survey):
    with open_site(site) as opened:
        return opened.table(product, survey)


def test_the_safod_shots_repeat_once_matched(safod_site):
    measures = table(safod_site, "repeatability", "second")
    direct = measures[measures.window == "direct"].groupby("stage").nrms
    assert direct.median()["scaled"] == pytest.approx(0.88, abs=0.03)
    assert direct.median()["matched"] <= 0.12
    assert direct.count()["matched"] >= 74
    assert table(safod_site, "shot_matches", "second").highest_frequency.item() >= 120
    assert set(measures.window) == {"direct", "overburden"}


def test_the_demo_plume_shows_in_the_differences_and_the_estimates(demo_site):
    last = demo_surveys(demo_site)[-1]
    cells = table(demo_site, "differences", last.name)
    ds = last.true_change(cells.x.to_numpy(), cells.y.to_numpy())[1]
    for column in ("d_intercept", "d_sum", "proxy2"):
        assert np.corrcoef(cells[column], ds)[0, 1] < -0.6
    cells = table(demo_site, "estimates", last.name).query("method == 'landro'")
    real, called = last.true_change(cells.x.to_numpy(), cells.y.to_numpy())[1] > 0.05, cells.ds > 0.05
    assert (real & called).sum() / (real | called).sum() > 0.7


def test_the_demo_is_contained_and_its_intercept_is_the_modelled_one(demo_site):
    baseline, *monitors = demo_surveys(demo_site)
    assert [table(demo_site, "containment", each.name).verdict.item() for each in monitors] == ["unchanged"] * 2
    modelled = table(demo_site, "template", baseline.name).query("dp == 0 and ds == 0").intercept.item()
    assert table(demo_site, "ava", baseline.name).intercept.median() == pytest.approx(modelled, rel=0.2)


def test_a_plume_leaves_the_ava_of_the_ground_beyond_it_alone(demo_site):
    baseline, *_, last = demo_surveys(demo_site)
    cells = table(demo_site, "ava", baseline.name).merge(table(demo_site, "ava", last.name), on=["x", "y"])
    beyond = cells[np.hypot(cells.x - cells.x.mean(), cells.y - cells.y.mean()) > 380]
    assert (beyond.gradient_y - beyond.gradient_x).median() == pytest.approx(0, abs=0.02)
    assert (beyond.intercept_y / beyond.intercept_x).median() == pytest.approx(1, abs=0.1)


def test_the_thesiss_options_give_a_like_intercept(own_demo_site):
    baseline = demo_surveys(own_demo_site)[0].name
    default = table(own_demo_site, "ava", baseline)
    run(own_demo_site, "ava", '[ava]\ngather = "shot"\nspreading = "empirical"\nleast_correlation = 0.5')
    by_shot = table(own_demo_site, "ava", baseline)
    assert len(by_shot) < len(default)
    assert by_shot.intercept.median() == pytest.approx(default.intercept.median(), rel=0.4)


def test_differences_need_no_rock_physics(own_demo_site):
    last, file = demo_surveys(own_demo_site)[-1].name, own_demo_site / "site.toml"
    before = table(own_demo_site, "differences", last)
    file.write_text(re.sub(r"(?m)^\[\[reservoir\.beds\]\].*\n(?:[^\[\n].*\n)*", "", file.read_text()))
    assert "ava of" not in run(own_demo_site, "differences")
    after = table(own_demo_site, "differences", last)
    assert after.d_intercept.equals(before.d_intercept)
    assert after.proxy2.notna().all() and not after.proxy2.equals(before.proxy2)


def test_a_simulated_leak_is_found_where_it_is(tmp_path):
    leak, plan = Leak(bearing=200), Acquisition(shots=36, levels=24, shallowest=520, duration=1.0)
    for survey in write_demo_site(tmp_path, plan=plan, ages=(1.0,), leak=leak, seed=3):
        vspmon("add", survey.path, "--name", survey.name, "--date", survey.date, site=tmp_path)
    run(tmp_path, "containment")
    found = table(tmp_path, "containment", survey.name).iloc[0]
    assert found.verdict == "changed"
    assert found.depth == pytest.approx(leak.depth, abs=30)
    assert found.bearing == pytest.approx(leak.bearing, abs=20)
