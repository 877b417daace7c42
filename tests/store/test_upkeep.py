import shutil

import pandas as pd
import pytest
import sqlalchemy as sa

from monitor.store.opening import open_store
from monitor.store.reviews import add_review
from monitor.store.rows import insert_rows
from tests.commands import refusal, vspmon
from tests.toy_site import add, current_ids, run, table, write_site


def flip_a_bit(path):
    content = bytearray(path.read_bytes())
    content[-5] ^= 1
    path.write_bytes(content)


def execute(site, statement):
    with open_store(site) as store, store.write() as connection:
        connection.exec_driver_sql(statement)


@pytest.mark.parametrize("damage", [flip_a_bit, lambda path: path.unlink(), lambda path: path.write_bytes(b"")])
def test_a_damaged_array_is_found_and_computed_again(toy, damage):
    run(toy)
    ids = current_ids(toy)
    path = toy / "store" / ids["gain", "base"] / "upgoing" / "8.npy"
    whole = path.read_bytes()
    damage(path)
    assert "upgoing/8.npy" in refusal("check", site=toy)
    assert "Computed 1 result." in run(toy)
    assert (path.read_bytes(), current_ids(toy)) == (whole, ids)
    vspmon("check", site=toy)


def test_a_run_that_comes_upon_a_damaged_input_mends_it_first(toy):
    run(toy)
    before = table(toy, "estimates")
    flip_a_bit(toy / "store" / current_ids(toy)["gain", "base"] / "upgoing" / "8.npy")
    write_site(toy, "[grid]\ncell = 10\n")
    assert "Computed 2 results" in run(toy)
    assert table(toy, "estimates").dp.equals(before.dp)


def test_damaged_samples_are_never_used_and_adding_the_file_again_mends_them(toy):
    flip_a_bit(toy / "store" / current_ids(toy)["survey", "later"] / "records" / "7.npy")
    assert "7.npy has changed" in refusal("run", "--workers", 1, site=toy)
    assert "Add the same files again" in refusal("check", site=toy)
    add(toy, "later", 1)
    run(toy)
    vspmon("check", site=toy)


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("UPDATE estimates SET ds = 0.2 WHERE row_order = 1", "rows of estimates"),
        ("DELETE FROM estimates WHERE row_order = 3", "rows of estimates"),
        ("UPDATE receivers SET depth = depth + 1", "trace headers"),
        ("UPDATE version_settings SET value = '3' WHERE name = 'gain.factor'", "settings and inputs"),
    ],
)
def test_changed_rows_are_found(toy, statement, message):
    run(toy)
    execute(toy, statement)
    assert message in refusal("check", site=toy)


def test_a_refused_bulk_insert_fails_as_any_other_statement_does(toy):
    with pytest.raises(sa.exc.IntegrityError), open_store(toy) as store, store.write() as connection:
        insert_rows(connection, "wells", ["name"], [(None,)])


def test_a_backup_opens_as_a_site_of_its_own(toy, tmp_path):
    (toy / "maps").mkdir()
    (toy / "maps" / "roads.geojson").write_text('{"type": "FeatureCollection", "features": []}')
    (toy / "site.toml").write_text('overlays = ["maps/roads.geojson"]\n' + (toy / "site.toml").read_text())
    run(toy)
    versions, estimates, copy = table(toy, "versions"), table(toy, "estimates"), tmp_path / "copy"
    vspmon("backup", copy, site=toy)
    assert "not an empty folder" in refusal("backup", copy, site=toy)
    assert "among the site's own arrays" in refusal("backup", toy / "store" / "copy", site=toy)
    shutil.rmtree(toy)
    vspmon("check", site=copy)
    assert "Nothing to compute" in run(copy)
    pd.testing.assert_frame_equal(table(copy, "versions"), versions)
    pd.testing.assert_frame_equal(table(copy, "estimates"), estimates)
    add(copy, "third", 2)


def test_a_withdrawn_survey_leaves_every_result_and_frees_its_name(toy):
    run(toy)
    before = current_ids(toy)
    vspmon("withdraw", "base", "--reason", "wrong file", site=toy)
    assert set(current_ids(toy)) == {("survey", "later"), ("gain", "later"), ("tally", "later")}
    assert "base" not in vspmon("sql", "SELECT survey FROM current_surveys", site=toy)
    add(toy, "base", 0)
    assert "Nothing to compute" in run(toy)
    assert current_ids(toy) == before
    vspmon("withdraw", "later", site=toy)
    add(toy, "later", 3)
    assert "Computed 3 results" in run(toy)


def test_pruning_spares_what_is_current_or_approved_and_its_inputs(toy):
    generations = []
    for factor in (1, 2, 3):
        write_site(toy, f"[gain]\nfactor = {factor}\n")
        run(toy)
        generations.append(current_ids(toy))
    approved, unloved, latest = (set(ids.values()) for ids in generations)
    with open_store(toy) as store:
        add_review(store, generations[0]["compare", "later"], "approved", "A", "")
        add_review(store, generations[1]["compare", "later"], "rejected", "A", "")

    assert "Would delete 3 versions" in vspmon("prune", "--dry-run", site=toy)
    assert "Deleted 0 versions" in vspmon("prune", "--before", "2000-01-01", site=toy)
    vspmon("prune", site=toy)
    assert set(table(toy, "versions").id) == approved | latest
    assert not any((toy / "store" / name).exists() for name in unloved - latest)

    vspmon("withdraw", "later", site=toy)
    vspmon("prune", site=toy)
    assert len(table(toy, "estimates", version=generations[0]["compare", "later"])) == 4
    assert generations[0]["survey", "later"] in set(table(toy, "versions").id)
    vspmon("check", site=toy)


def test_a_site_whose_tables_are_out_of_reach_is_not_started_afresh(toy, monkeypatch):
    monkeypatch.delenv("VSPMON_DATABASE_URL", raising=False)
    (toy / "monitor.db").unlink(missing_ok=True)
    message = refusal("run", site=toy)
    assert "monitor.db is missing" in message or "keeps its tables in PostgreSQL" in message
    assert not (toy / "monitor.db").exists()


WRITES = (
    "DELETE FROM estimates",
    "UPDATE surveys SET name = 'x'",
    "DROP VIEW current_estimates",
    "CREATE TABLE notes (text TEXT)",
    "CREATE TEMP TABLE notes AS SELECT 1",
    "SELECT 1; DELETE FROM estimates",
    "SELECT 1; COMMIT; DELETE FROM estimates",
    "WITH gone AS (DELETE FROM estimates RETURNING 1) SELECT * FROM gone",
    "SELECT * INTO notes FROM estimates",
    "SELECT nextval('surveys_id_seq')",
    "PRAGMA user_version = 3",
    "ATTACH '{folder}/other.db' AS other",
    "VACUUM INTO '{folder}/other.db'",
    "",
)


def test_sql_cannot_write(toy):
    run(toy)
    for query in WRITES:
        assert "Give one SELECT" in refusal("sql", query.format(folder=toy), site=toy), query
    counted = "SELECT count(*) FROM current_estimates WHERE survey LIKE 'la%' AND method <> ':x';"
    assert vspmon("sql", counted, site=toy).split()[-1] == "4"
    assert not (toy / "other.db").exists()
