"""Public test files go through `add` and come out of `export` unchanged."""

import numpy as np
import pytest

from ingest.readers.formats import scan_file
from tests.commands import refusal, vspmon


@pytest.mark.parametrize("name", ["segyio/Format10lsb.sgy", "segyio/long.sgy", "obspy/20180307_031245000.0.seg2"])
def test_the_traces_export_has_the_samples_of_the_file(name, shared, tmp_path):
    scan = scan_file(path := shared / "formats" / name)
    rows = np.arange(len(scan.fields))
    (tmp_path / "site.toml").write_text("name = 'S'\n[[wells]]\nname = 'W'\nx = 0\ny = 0")
    (tmp_path / "g.csv").write_text("shot,depth,offset\n" + "".join(f"{row % 2},{900 - row},50\n" for row in rows))
    vspmon("add", path, "--geometry", tmp_path / "g.csv", "--name", "a", "--date", "2024-01-01", site=tmp_path)
    vspmon("export", "traces", "--survey", "a", "-o", tmp_path / "out.npy", site=tmp_path)
    np.testing.assert_array_equal(np.load(tmp_path / "out.npy"), scan.read(rows))


def test_add_shows_the_depths_and_a_query_that_parquet_cannot_hold_is_refused(tmp_path):
    np.save(path := tmp_path / "a.npy", np.eye(2))
    (tmp_path / "site.toml").write_text("name = 'S'\n[[wells]]\nname = 'W'\nx = 0\ny = 0")
    (table := tmp_path / "g.csv").write_text("depth (ft),offset\n1000,50\n5000,50")
    said = vspmon("add", path, "--geometry", table, "--dt", 0.002, "--name", "a", "--date", "2024-01-01", site=tmp_path)
    assert "2 levels: depth 304.8 to 1,524.0 m, offset 50.0 to 50.0 m" in said
    assert "'a' comes twice" in refusal("sql", "SELECT 1 AS a, 2 AS a", "-o", tmp_path / "q.parquet", site=tmp_path)
