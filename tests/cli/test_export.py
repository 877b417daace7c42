import geopandas
import numpy as np
import pandas as pd
import pytest
import rasterio
import segyio

from ingest.writers.tables import csv_text
from monitor import VspmonError, open_site
from tests.commands import refusal, vspmon
from tests.toy_site import DEPTHS, SHOTS, add, current_ids, run, samples_of, table, write_site


def export(site, product, name, *options):
    vspmon("export", product, "-o", site / name, *options, site=site)
    return site / name


def test_a_map_comes_out_the_same_in_every_format(toy):
    run(toy)
    stored = table(toy, "estimates")
    tables = [pd.read_csv(export(toy, "estimates", "e.csv")), pd.read_parquet(export(toy, "estimates", "e.parquet"))]
    maps = [geopandas.read_file(export(toy, "estimates", name)).to_crs(32613) for name in ("e.gpkg", "e.geojson")]
    with open_site(toy) as site:
        maps.append(site.map("estimates"))
    for exported in tables + maps:
        pd.testing.assert_frame_equal(pd.DataFrame(exported[stored.columns]), stored, check_dtype=False)
    for exported in maps:
        np.testing.assert_allclose(exported.get_coordinates(), stored[["x", "y"]], atol=0.02)
    with rasterio.open(export(toy, "estimates", "e.tif")) as raster:
        band = raster.descriptions.index("joint_dp") + 1
        sampled = np.ravel(list(raster.sample([*zip(stored.x, stored.y, strict=True), (500040, 4000020)], band)))
        assert raster.crs.to_epsg() == 32613
    np.testing.assert_allclose(sampled, [*stored.dp, np.nan], rtol=1e-6)


def test_an_old_map_keeps_its_own_cell(toy):
    run(toy)
    old = current_ids(toy)["compare", "later"]
    run(write_site(toy, "[grid]\ncell = 10\n"))
    with rasterio.open(export(toy, "estimates", "old.tif", "--version", old)) as raster:
        assert raster.res == (20, 20)


def test_waveforms_come_by_shot_then_depth(toy):
    run(toy)
    expected = 2 * samples_of(0).reshape(len(DEPTHS), len(SHOTS), -1).swapaxes(0, 1).reshape(12, -1)
    np.testing.assert_array_equal(np.load(export(toy, "upgoing", "u.npy", "--survey", "base")), expected)
    with segyio.open(export(toy, "upgoing", "u.sgy", "--survey", "base"), ignore_geometry=True) as file:
        np.testing.assert_array_equal(file.trace.raw[:], expected)
        assert file.attributes(segyio.TraceField.FieldRecord)[:].tolist() == np.repeat(SHOTS, 3).tolist()
        assert segyio.tools.dt(file) == 2000


def test_history_follows_a_cell_through_the_surveys(toy):
    add(toy, "latest", 2)
    run(toy)
    with open_site(toy) as site:
        history = site.history(500024, 3999991)
        assert history.survey.tolist() == ["later", "latest"]
        assert history.dp.tolist() == [site.table("estimates", name).dp[1] for name in history.survey]
    assert "latest" in vspmon("history", "--at", "500024,3999991", site=toy)
    assert "No map covers" in vspmon("history", "--at", "500040,4000020", site=toy)
    assert "not a place" in refusal("history", "--at", "here", site=toy)


def test_what_cannot_be_exported_is_explained(toy):
    def refused(*arguments):
        return refusal("export", *arguments[1:], "-o", toy / arguments[0], site=toy)

    assert "not run yet. Use `vspmon run`" in refused("e.csv", "estimates")
    run(toy)
    assert "Did you mean 'estimates'?" in refused("e.csv", "estimate")
    assert "Did you mean 'later'?" in refused("e.csv", "estimates", "--survey", "latter")
    assert "with the baseline. Name a later one" in refused("e.csv", "estimates", "--survey", "base")
    assert ".sgy, .segy, .npy" in refused("e.csv", "upgoing")
    assert "does not exist" in refused("nowhere/e.csv", "estimates")
    (toy / "folder.csv").mkdir()
    assert "that is a folder" in refused("folder.csv", "estimates")
    assert "No version" in refused("e.csv", "estimates", "--version", "xyz")
    assert "holds upgoing" in refused("e.csv", "estimates", "--version", current_ids(toy)["gain", "base"])
    assert not (toy / "e.csv").exists()
    with open_site(toy) as site, pytest.raises(VspmonError, match="no current ava"):
        site.table("ava")


def test_text_that_looks_like_a_formula_stays_text_in_csv():
    text = csv_text(pd.DataFrame({"comment": ["=1+1", 'a "b", c', None], "dp": [-1.5, 2.0, np.nan]}))
    assert text == 'comment,dp\n\'=1+1,-1.5\n"a ""b"", c",2.0\n,\n'
