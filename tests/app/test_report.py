import hashlib
import re

import pandas as pd
import pytest

import monitor
from monitor.store.edits import add_edits
from monitor.store.reviews import add_review
from tests.app.pages import HOSTILE, snapshot_of, text_of
from tests.commands import refusal, vspmon

PARTS = ["Overview", "Maps", "Plume figures", "Survey quality", "Method", "Limits", "Inputs and versions"]


def report_of(site, tmp_path):
    vspmon("report", "-o", tmp_path / "report.html", site=site)
    return (tmp_path / "report.html").read_text("utf-8")


def test_the_report_has_the_figures_and_the_hash_of_every_input(demo_site, tmp_path):
    report = report_of(demo_site, tmp_path)
    text = text_of(report)
    with monitor.open_site(demo_site) as site:
        mass = site.table("plume")["mass"].item()
    assert float(re.search(r"([\d,]+) tonnes of CO₂", text)[1].replace(",", "")) == pytest.approx(mass, rel=0.05)
    assert re.findall("<h2>(.*)</h2>", report) == PARTS
    for path in [demo_site / "site.toml", *(demo_site / "simulated").iterdir()]:
        assert path.name == "ABOUT.txt" or hashlib.sha256(path.read_bytes()).hexdigest() in text, path


def test_names_and_comments_stay_plain_text_and_stale_results_are_named(own_demo_site, tmp_path):
    site, toml = snapshot_of(own_demo_site), own_demo_site / "site.toml"
    add_review(site.store, site.surveys[0].version_id, "approved", HOSTILE, "</script><i>fine</i>")
    level = pd.DataFrame({"shot": [None], "depth": [500.0], "time": [None]})
    add_edits(site.store, "monitor2", "reject_level", level, "<u>noisy</u>", "")
    toml.write_text(toml.read_text().replace("INJ-1", "<b>bold</b></script>").replace("Demo site", "<i>fine</i>"))
    report = report_of(own_demo_site, tmp_path)
    assert not re.search(r"<b>bold|<i>fine|<u>noisy|u003cb\Wu003ebold", report)
    for plain in (HOSTILE, "</script><i>fine</i>", "<u>noisy</u>", "<b>bold</b></script>", "out of date"):
        assert plain in text_of(report)


def test_sites_without_maps_get_a_report_that_says_why(safod_site, small_site, tmp_path):
    assert "There is no estimate of CO₂. Not possible for second" in text_of(report_of(safod_site, tmp_path))
    assert "nothing to report" in text_of(report_of(small_site, tmp_path))


def test_mistakes_get_a_message(small_site, tmp_path):
    assert "End its name with .html" in refusal("report", "-o", tmp_path / "report.pdf", site=small_site)
    assert "No such file" in refusal("report", "-o", tmp_path / "none" / "report.html", site=small_site)
