import re

import pytest

from ingest.job import all_jobs, read_site
from monitor.errors import InputError
from tests.commands import refusal, vspmon
from tests.toy_site import SITE, add_arguments, write_site


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SITE + "elevaton = 3", "in wells['W'], 'elevaton' is not a known key. Did you mean 'elevation'?"),
        (SITE + "[resevoir]\ntop = 3", "Did you mean 'reservoir'?"),
        (SITE + "[grid]\ncel = 3", "in grid, 'cel' is not a known key. Did you mean 'cell'?"),
        (SITE + "[grid]\ncell = 0", "grid.cell = 0: it must be greater than or equal to 1"),
        (SITE + "[grid]\ncell = nan", "grid.cell = nan"),
        (SITE + "[grid]\ncell = 12,5", "decimal point"),
        (SITE + 'logs = "C:\\logs\\w.las"', "in place of \\"),
        (SITE + "logs = \u201cw.las\u201d", "straight quotes"),
        (SITE + 'logs = "w.las"', "w.las, and there is no such file"),
        (SITE.replace("x = 500000.0\n", ""), "wells['W'].x is missing"),
        (SITE.replace("[[wells]]", "[wells]"), "Write [[wells]]"),
        (SITE + SITE[SITE.index("[[") :], "two wells are named 'W'"),
        (SITE.replace("32613", "4326"), "projected"),
        (SITE.replace("32613", "2263"), "in metres"),
        (SITE.replace("EPSG:32613", "UTM 13"), "EPSG:"),
        ("# nothing", "name is missing"),
    ],
)
def test_a_mistake_names_the_file_the_place_and_the_cure(tmp_path, text, message):
    (tmp_path / "site.toml").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=rf"(?s)site\.toml: .*{re.escape(message)}"):
        read_site(tmp_path)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_site_toml_saved_by_notepad_is_read(tmp_path, encoding):
    (tmp_path / "site.toml").write_bytes(SITE.replace("Toy", "Snøhvit").replace("\n", "\r\n").encode(encoding))
    assert read_site(tmp_path).settings.name == "Snøhvit"


def test_a_refused_add_leaves_the_folder_as_it_was(tmp_path):
    arguments = add_arguments(write_site(tmp_path, "[grid]\ncel = 3"), "base", 0)
    before = sorted(tmp_path.rglob("*"))
    assert "'cel'" in refusal(*arguments, site=tmp_path)
    write_site(tmp_path)
    assert "YYYY-MM-DD" in refusal(*arguments[:-1], "31/01/2020", site=tmp_path)
    assert "no well named 'X'" in refusal(*arguments, "--well", "X", site=tmp_path)
    (tmp_path / "0.npy").write_bytes((tmp_path / "0.npy").read_bytes()[:-100])
    assert "0.npy" in refusal(*arguments, site=tmp_path)
    assert sorted(tmp_path.rglob("*")) == before
    assert "vspmon init" in refusal("status", site=tmp_path / "elsewhere")


def test_the_template_is_a_site_and_its_comments_are_the_defaults(tmp_path):
    vspmon("init", site=tmp_path)
    assert "no surveys yet" in vspmon("status", site=tmp_path)
    assert "already exists" in refusal("init", site=tmp_path)
    defaults, path = read_site(tmp_path).parameters, tmp_path / "site.toml"
    path.write_text(re.sub(r"(?m)^# (\[|\w+ = (?!\.\.\.))", r"\1", path.read_text()))
    for name in ("wells.geojson", "well.las", "deviation.csv", "checkshots.csv"):
        (tmp_path / name).touch()
    uncommented = read_site(tmp_path)
    assert uncommented.settings.reservoir.beds[0].name == "Sand"
    assert {name: dict(uncommented.parameters[name]) for name in all_jobs()} == {
        n: dict(p) for n, p in defaults.items()
    }
