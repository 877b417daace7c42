import pytest

import monitor
from tests.commands import refusal, vspmon
from tests.readers.deliveries import WELL, text_file, write


@pytest.fixture
def site(tmp_path):
    well = f"name = 'W'\nx = {WELL.x}\ny = {WELL.y}\nelevation = {WELL.elevation}"
    text_file(tmp_path / "site.toml", f"name = 'S'\n[[wells]]\n{well}")
    vspmon("add", write(tmp_path / "a.sgy"), "--name", "first", "--date", "2024-01-01", site=tmp_path)
    return tmp_path


def test_imported_picks_replace_the_automatic_ones(site):
    table = text_file(site / "picks.txt", "FFID;MD (ft);First break\n102;1445;223,5\n102;1576;\n")
    text = vspmon("import-picks", table, "--survey", "first", site=site)
    assert "Stored 1 pick" in text
    assert "milliseconds" in text
    vspmon("run", "--only", "picks", "--workers", 1, site=site)
    with monitor.open_site(site) as opened:
        picks = opened.table("picks").set_index(["shot", "depth"])["time"]
    assert picks[102, 440.5] == pytest.approx(0.2235)


def test_picks_that_are_not_of_this_survey_are_refused_whole(site):
    for row, cause in {
        "7,400.5,0.2": "line 3: the survey has no shot 7",
        "101,420,0.2": "line 3: no receiver lies within 0.5 m of depth 420",
        "101,440.5,0.9": "line 3: the time 0.9 s lies outside the recording",
        "101,400.4,0.3": "line 3: shot 101 has a second, different pick",
    }.items():
        table = text_file(site / "picks.csv", f"shot,depth,time\n101,400.5,0.16\n{row}\n")
        assert cause in refusal("import-picks", table, "--survey", "first", site=site)
    assert vspmon("sql", "SELECT count(*) FROM manual_edits", site=site).split()[-1] == "0"
