import hashlib
import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from monitor.store.edits import active_edits, add_edits, undo_edits
from monitor.store.opening import open_store
from tests.commands import refusal, vspmon
from tests.toy_site import add, add_arguments, current_ids, run, samples_of, table, write_site


def status_of(site, job):
    """The state and the reason, for each survey."""
    return re.findall(rf"^  {job}\b.*?  +(current|stale|failed|not possible) +(.*)", vspmon("status", site=site), re.M)


def test_a_second_run_computes_nothing(toy):
    assert status_of(toy, "compare") == [("stale", "not run yet")]
    assert "Computed 5 results" in run(toy)
    before = table(toy, "versions")
    assert "Nothing to compute" in run(toy)
    pd.testing.assert_frame_equal(table(toy, "versions"), before)


def test_a_changed_setting_renews_only_what_depends_on_it_and_changing_back_computes_nothing(toy, tmp_path):
    run(toy)
    before, old = current_ids(toy), table(toy, "estimates")

    write_site(toy, "[gain]\nfactor = 4\n")
    assert status_of(toy, "gain")[0] == ("stale", "gain.factor changed from 2 to 4")
    assert "is stale" in vspmon("export", "estimates", "-o", tmp_path / "stale.csv", site=toy)
    run(toy)
    assert {job for (job, survey), now in current_ids(toy).items() if now != before[job, survey]} == {"gain", "compare"}
    np.testing.assert_allclose(table(toy, "estimates").dp, 4 * old.dp, rtol=1e-4)
    vspmon("export", "estimates", "--version", before["compare", "later"][:8], "-o", tmp_path / "old.csv", site=toy)
    np.testing.assert_allclose(pd.read_csv(tmp_path / "old.csv").dp, old.dp)

    write_site(toy, "[gain]\nfactor = 2\n")
    assert "Nothing to compute" in run(toy)
    assert current_ids(toy) == before


def test_a_third_survey_recomputes_nothing_of_the_first_two(toy):
    run(toy)
    before = current_ids(toy)
    add(toy, "third", 2)
    assert "Computed 3 results" in run(toy)
    assert before.items() < current_ids(toy).items()


def test_the_baseline_is_the_earliest_then_the_first_added_unless_named(toy):
    add(toy, "twin", 2, "2020-01-01")
    run(toy)
    assert {survey for job, survey in current_ids(toy) if job == "compare"} == {"twin", "later"}
    site_file = toy / "site.toml"
    site_file.write_text('baseline = "later"\n' + site_file.read_text())
    run(toy)
    assert {survey for job, survey in current_ids(toy) if job == "compare"} == {"twin", "base"}
    site_file.write_text(site_file.read_text().replace("later", "latter"))
    assert "Did you mean 'later'?" in refusal("run", site=toy)


def test_a_failure_stops_its_own_branch_and_leaves_no_old_result_current(toy):
    run(toy)
    write_site(toy, "[gain]\nfail = true\n[reservoir]\ntop = 900\n")
    output = refusal("run", "--workers", 1, site=toy)
    assert "gain of base failed: ZeroDivisionError: planted" in output
    assert "Traceback" not in output
    assert status_of(toy, "compare") == [("stale", "waits for gain of later, which failed")]
    assert {job for job, _ in current_ids(toy)} == {"survey", "deep", "tally"}
    assert not list(toy.glob("store/unfinished*"))


def test_what_the_data_do_not_allow_is_no_failure_and_is_explained(toy):
    run(toy)
    assert status_of(toy, "deep")[0] == ("not possible", "site.toml has no [reservoir] section")
    write_site(toy, "[reservoir]\ntop = 110\n")
    run(toy)
    assert status_of(toy, "deep")[0] == ("not possible", "the receivers lie below the reservoir")
    assert "deep: False" in vspmon("status", site=toy)
    assert "Nothing to compute" in run(toy)


def test_a_manual_edit_is_an_input(toy):
    run(toy)
    before = current_ids(toy)
    with open_store(toy) as store:
        add_edits(store, "later", "pick", pd.DataFrame({"shot": [7], "depth": [100.0], "time": [0.1]}), "skipped", "A")
        assert [state for state, _ in status_of(toy, "tally")] == ["current", "stale"]
        assert "Computed 1 result." in run(toy)
        assert "1 edits" in vspmon("status", site=toy)
        undo_edits(store, active_edits(store)["id"].tolist())
    assert "Nothing to compute" in run(toy)
    assert current_ids(toy) == before


def test_lineage_leads_to_the_files_and_settings(toy):
    run(toy)
    lineage = vspmon("lineage", current_ids(toy)["compare", "later"], site=toy)
    assert "gain.factor = 2" in lineage
    for name in ("0.npy", "1.npy", "geometry.csv"):
        assert f"{name}  sha256 {hashlib.sha256((toy / name).read_bytes()).hexdigest()}" in lineage


@pytest.mark.parametrize(("name", "seed", "message"), [("again", 0, "already in the site"), ("base", 5, "already has")])
def test_the_same_file_or_name_is_refused(toy, name, seed, message):
    stored = sorted(toy.glob("store/*"))
    assert message in refusal(*add_arguments(toy, name, seed), site=toy)
    assert sorted(toy.glob("store/*")) == stored
    assert len(table(toy, "versions")) == 2


def test_a_site_outlives_the_delivery(toy, tmp_path):
    (toy / "1.npy").unlink()
    vspmon("export", "traces", "--survey", "later", "-o", tmp_path / "traces.npy", site=toy)
    np.testing.assert_array_equal(np.load(tmp_path / "traces.npy"), samples_of(1))


@pytest.mark.parametrize(
    ("code", "slow"),
    [
        ("from ingest.cli.main import build_app; build_app()", {"numpy", "pydantic", "sqlalchemy"}),
        (
            "import ingest.runner, ingest.job; ingest.job.all_jobs()",
            {"numba", "alembic", "CoolProp", "geopandas", "shapely", "obspy", "lasio", "scipy.fft", "scipy.linalg"},
        ),
    ],
)
def test_commands_that_compute_nothing_import_nothing_slow(code, slow):
    loaded = subprocess.check_output([sys.executable, "-c", f"{code}; import sys; print(*sys.modules)"], text=True)
    assert not slow & set(loaded.split())
