import json

import pytest

from tests.commands import refusal, vspmon
from tests.readers.deliveries import TRUTH, WELL, assert_is_the_survey, clean_words, deliver, text_file, write


def test_a_survey_is_described_without_a_site(tmp_path):
    path = write(tmp_path / "a.sgy", order="<")
    report = json.loads(vspmon("inspect", path, "--json", site=tmp_path))
    assert report["files"][0]["format"] == "SEG-Y, little-endian, IEEE floats"
    survey = report["survey"]
    assert (survey["records"], survey["levels"], survey["components"], survey["problem"]) == (4, 12, "Z, H1, H2", None)
    assert survey["well"] == {"name": "(assumed)", "x": WELL.x, "y": WELL.y, "elevation": 322, "assumed": True}
    assert {word["byte"]: word["field"] for word in survey["words"]}[41] == "receiver_elevation"
    assert list(tmp_path.iterdir()) == [path]


def test_the_drafted_layout_reads_depths_from_the_offset_word(tmp_path):
    words = clean_words()
    words[41], words[37] = 0, TRUTH["depth"] + 0.5
    path, layout = write(tmp_path / "a.sgy", words), tmp_path / "layout.toml"
    text = vspmon("inspect", path, "--write-layout", layout, site=tmp_path)
    assert "depth?" in text
    assert "Byte 37 runs from 401 to 841" in text
    assert_is_the_survey(deliver(path, layout=layout), tolerance=0.5)
    assert "exists" in refusal("inspect", path, "--write-layout", layout, site=tmp_path)

    again = tmp_path / "again.toml"
    assert "the layout says so" in vspmon("inspect", path, "--layout", layout, "--write-layout", again, site=tmp_path)
    assert_is_the_survey(deliver(path, layout=again), tolerance=0.5)


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("shot,depth,offset\n1,200,50", "geometry table"),
        ("md,inc,azi\n100,1,20", "deviation survey"),
        ("date,tonnes\n2024-01-31,900", "injection table"),
        ("md,owt\n500,0.2", "check shots"),
        ("shot,depth,time\n1,500,0.2", "picks"),
        ("~V\nVERS. 2.0 :\n~C\nDEPT.M :\nDT.US/M :\n~A\n100 250", "logs"),
    ],
)
def test_a_text_is_told_by_its_content(text, kind, tmp_path):
    assert f"file: {kind}\n" in vspmon("inspect", text_file(tmp_path / "file", text), site=tmp_path)


def test_a_text_of_no_known_kind(tmp_path):
    assert "not LAS or SPS" in refusal("inspect", text_file(tmp_path / "letter.txt", "Dear all,"), site=tmp_path)
