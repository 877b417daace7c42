"""From separation to the time-lapse image, through the command line."""

import numpy as np
import pandas as pd
import pytest
import segyio

from ingest.demo import WELLHEAD, demo_surveys
from ingest.writers.segy import write_segy
from monitor import open_site
from monitor.simulation.earth import RESERVOIR
from tests.commands import copy_site, refusal, vspmon

WELL = 'name = "Site"\n[[wells]]\nname = "W"\nx = 0\ny = 0\n'


def run(site, job, settings=""):
    with (site / "site.toml").open("a") as file:
        file.write(f"\n{settings}\n")
    vspmon("run", "--only", job, "--workers", 1, site=site)
    return open_site(site)


def exported(site, product, path, survey="baseline"):
    vspmon("export", product, *(["--survey", survey] if survey else []), "-o", path, site=site)
    return path


def test_real_wavefields_from_the_file_to_the_export(shared, tmp_path):
    down, up = (np.load(shared / "field" / "separated" / f"{part}_5772.npy") for part in ("down", "up"))
    (tmp_path / "site.toml").write_text(WELL)
    np.save(tmp_path / "shot.npy", (down + up)[::-1])
    pd.DataFrame({"shot": 1, "depth": 20.0 * np.arange(47, 0, -1), "offset": 0}).to_csv(tmp_path / "shot.csv")
    files = tmp_path / "shot.npy", "--geometry", tmp_path / "shot.csv"
    vspmon("add", *files, "--dt", 0.002, "--name", "baseline", "--date", "2020-01-01", site=tmp_path)
    run(tmp_path, "separation")
    for product, published, least in (("upgoing", up, 0.93), ("downgoing", down, 0.99)):
        found = np.load(exported(tmp_path, product, tmp_path / "found.npy"))
        assert np.corrcoef(found.ravel(), published.ravel())[0, 1] > least
        assert found.std() == pytest.approx(published.std(), rel=0.1)


def test_boreas_is_tied_without_a_vsp(shared, tmp_path):
    names = {"logs": "Decim.las", "checkshots": "_vel.txt", "deviation": "_dev.txt"}
    names["seismic"] = "_seismic_alongwell_0_0.sgy"
    files = "".join(f"{key} = '{shared}/field/wells/Boreas1{name}'\n" for key, name in names.items())
    (tmp_path / "site.toml").write_text(WELL + files)
    tie = run(tmp_path, "tie").table("tie").iloc[0]
    assert (tie["first"], tie["second"]) == ("synthetic", "seismic")
    assert tie["top"] > 4000
    assert abs(tie["shift"]) < 0.01
    assert tie["shifted_correlation"] > 0.55
    extracted = run(tmp_path, "tie", '[synthetic]\nwavelet = "extracted"').table("tie").iloc[0]
    assert extracted["correlation"] > tie["shifted_correlation"]


def test_a_band_must_rise(tmp_path):
    (tmp_path / "site.toml").write_text(WELL + "[deconvolution]\nband = [5, 60, 10, 80]")
    assert "four rising frequencies" in refusal("run", site=tmp_path)


def test_the_demo_ties_and_its_images_show_the_reservoir_and_the_plume(demo_site):
    site = open_site(demo_site)
    assert site.table("tie").query("first == 'synthetic'").correlation.item() > 0.85
    assert site.table("image_map", survey="baseline").top_depth.median() == pytest.approx(RESERVOIR.top, abs=2)
    assert site.table("stacking_velocity", survey="baseline").anomaly.abs().median() < 5
    changes = site.table("image_changes", survey="monitor2").query("fold > 1")
    saturation = demo_surveys(demo_site)[2].true_change(changes.x, changes.y)[1]
    assert changes.nrms[saturation > 0.15].quantile(0.1) > 2 * changes.nrms[saturation < 0.01].quantile(0.9)


def test_segyio_opens_stacks_and_images(demo_site, tmp_path):
    site = open_site(demo_site)
    for product, survey, columns in (
        ("corridor", "baseline", ["outside", "inside"]),
        ("synthetic", None, ["primaries", "with_multiples"]),
    ):
        table = site.table(f"{product}_samples", survey=survey).fillna(0)
        with segyio.open(exported(demo_site, product, tmp_path / "trace.sgy", survey), ignore_geometry=True) as file:
            at = np.searchsorted(file.samples, 1000 * table.time - 0.01)
            assert pytest.approx(table[columns].to_numpy(), abs=1e-6) == file.trace.raw[:][:, at].T
            assert file.header[0][segyio.su.cdpx] / -file.header[0][segyio.su.scalco] == WELLHEAD[0]

    at_well = site.table("image_map", survey="baseline").set_index(["x", "y"]).loc[WELLHEAD]
    for product, peak, tolerance in (("image", 1000 * at_well.peak_time, 10), ("depth_image", at_well.peak_depth, 16)):
        with segyio.open(exported(demo_site, product, tmp_path / "image.sgy")) as file:
            x, y = (file.attributes(word)[:] / 100 for word in (segyio.su.cdpx, segyio.su.cdpy))
            assert np.unique(np.diff(x.reshape(len(file.ilines), len(file.xlines)))).tolist() == [20]
            trace = file.trace[int(np.hypot(x - WELLHEAD[0], y - WELLHEAD[1]).argmin())]
            near = np.abs(file.samples - peak) < 3 * tolerance
            assert file.samples[near][np.abs(trace[near]).argmax()] == pytest.approx(peak, abs=tolerance)


def test_the_image_takes_a_volume_s_bins_and_is_calibrated_to_it(own_demo_site, tmp_path):
    synthetic = open_site(own_demo_site).table("synthetic_samples")
    trace = 5000 * np.interp(0.004 * np.arange(300) - 0.012, synthetic.time, synthetic.primaries, left=0, right=0)
    inline, crossline = (numbers.ravel() for numbers in np.mgrid[-8:9, -8:9])
    x, y = WELLHEAD[0] + 24 * inline + 18 * crossline, WELLHEAD[1] - 18 * inline + 24 * crossline
    headers = pd.DataFrame({"inline": 500 + inline, "crossline": 100 + 2 * crossline, "x": x, "y": y})
    write_segy(own_demo_site / "volume.sgy", [(np.tile(trace, (len(x), 1)), headers)], dt=0.004)
    settings = own_demo_site / "site.toml"
    settings.write_text(settings.read_text().replace("[[wells]]", '[[wells]]\nseismic = "volume.sgy"'))

    tie = run(own_demo_site, "tie").table("tie").set_index(["first", "second"]).loc["corridor", "seismic"]
    assert tie["shift"] == pytest.approx(0.012, abs=0.002)
    run(own_demo_site, "image_calibration")
    with segyio.open(exported(own_demo_site, "calibrated_image", tmp_path / "image.sgy")) as file:
        assert (file.ilines.tolist(), file.xlines[:2].tolist()) == (list(range(492, 509)), [84, 86])
        found = file.iline[500][8][::2][100:200]
    assert np.corrcoef(found, trace[100:200])[0, 1] > 0.8
    assert found.std() == pytest.approx(trace[100:200].std(), rel=0.25)


def test_only_inverse_filtering_ties_deconvolution_to_the_attenuation_model(safod_site, tmp_path):
    folder = copy_site(safod_site, tmp_path / "site")

    def lineage_and_strength(site):
        version = site.table("versions").query("product == 'deconvolved' and current").id.iloc[0]
        waves = np.load(exported(folder, "deconvolved", tmp_path / "waves.npy", "first"))
        return vspmon("lineage", version, site=folder), waves.std()

    plain = lineage_and_strength(open_site(folder))
    filtered = lineage_and_strength(run(folder, "deconvolution", "[deconvolution]\ninverse_filter = true"))
    assert "attenuation" not in plain[0]
    assert "attenuation" in filtered[0]
    assert filtered[1] > 1.5 * plain[1]
