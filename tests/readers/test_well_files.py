"""Logs, deviation surveys, check shots and surface seismic."""

import io

import lasio
import numpy as np
import pandas as pd
import pytest

from ingest.readers.checkshots import read_checkshots
from ingest.readers.deviation import read_deviation
from ingest.readers.las import read_las
from ingest.readers.logs import read_logs
from ingest.readers.surface_seismic import open_surface_seismic
from ingest.readers.units import FOOT
from monitor.errors import InputError
from monitor.physics.well_path import WellPath
from monitor.text import read_text
from tests.commands import vspmon
from tests.readers.deliveries import text_file

VERTICAL = WellPath.vertical()
SLANTED = WellPath.from_survey([0], [60], [0])


def las(tmp_path, curves, *rows):
    head = "~Version\nVERS. 2.0 :\nWRAP. NO :\n~Well\nNULL. -1234 :\n~Curve\n"
    return text_file(
        tmp_path / "well.las", head + "".join(f"{c} :\n" for c in curves.split()) + "\n".join(["~A", *rows])
    )


@pytest.mark.parametrize(
    ("curves", "row"),
    [
        ("DEPT.M DT.US/F DTS.US/F RHOB.G/C3", "304.8 101.6 203.2 2.4"),
        ("depth.ft dtco.usec/m dtsm.µs/m zden.kg/m3", "1000 333,3333 666,6667 2400"),
        ("MD.F VP.KM/S VS.FT/S DEN.GM/CC", "1000 3 4921.26 2.4"),
        ("DEPT.M AC. VS.M/S RHOZ.", "304.8 101.6 1500 2.4"),
        ("DEPT.M DTCO.US/F DT.US/F DTS.DEGC DT4S.US/F RHOB.G/C3", "304.8 -1234 101.6 60 203.2 2400"),
        ("TVDKB.M DT_1.US/F DTS_RAW.US/F DTS.US/F RHOB_EDIT.G/C3", "152.4, 1.016D+02, 150, 203.2, 2.4"),
    ],
)
def test_usual_names_and_units(curves, row, tmp_path):
    logs, _ = read_logs(las(tmp_path, curves, row), SLANTED)
    assert list(logs.loc[0, ["md", "depth", "vp", "vs", "density"]]) == pytest.approx([304.8, 152.4, 3000, 1500, 2400])


def test_nulls_stay_gaps_and_depths_are_put_in_order(tmp_path):
    rows = "5 250 12", "4 -1234 -999.25", "3 0 30", "2-9999.0 ERR", "1 500 20"
    logs, _ = read_logs(las(tmp_path, "DEPT.M DT.US/M PHIE.PU", *rows), VERTICAL)
    expected = [[1, 2000, 0.2], [2, np.nan, np.nan], [3, np.nan, 0.3], [4, np.nan, np.nan], [5, 4000, 0.12]]
    np.testing.assert_allclose(logs[["md", "vp", "porosity"]], expected)


@pytest.mark.parametrize(
    ("curves", "rows", "cause"),
    [
        ("DEPT.M DT.US/M RHOB.G/C3", ["1 300 2.4", "2 2.4", "3 300 2.4 7"], "line 12: it has 2 values for 3 curves"),
        ("DEPT.M DT.US/M RHOB.G/C3", ["1 300 2.4", "2", "3 300"], "line 12: it has 1 value for 3 curves"),
        ("DEPT.M DT.", ["1 170"], "could be us/ft or us/m"),
        ("DEPT.M DT.US/F", ["1 3000"], "no vp that rock can have"),
        ("DEPT. DT.US/M", ["1 300"], "no stated unit"),
        ("TVDSS.M DT.US/M", ["1 300"], "from sea level"),
        ("DEPT.M DT.US/M", [], "no log values"),
    ],
)
def test_logs_that_cannot_be_trusted_are_refused(curves, rows, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        read_logs(las(tmp_path, curves, *rows), VERTICAL)


def test_doubtful_units_of_logs_are_noted(tmp_path):
    head = "~V\nVERS. 2.0 :\n~W\nSTRT.F 100 :\n~C\nDEPT. M :\nDT. US/F :\n~A\n"
    logs, notes = read_logs(text_file(tmp_path / "w.las", head + "100 304.8"), VERTICAL)
    assert list(logs.loc[0, ["md", "vp"]]) == pytest.approx([100, 1000])
    assert "STRT is in F" in notes[0]
    assert "1000 m/s, unlike rock" in notes[1]


REFUSED = {
    "sample_curve_api": "RHOB is typically 123.45 K/M3",
    "sample_2.0_based": "ETIM, is in S",
    "header_only": "no log values",
    "null_policy_9999": "DT is typically 9999",
    "null_policy_ERR": "DT is typically 9999",
}


def test_every_las_test_file_agrees_with_lasio_or_is_refused_for_its_true_fault(shared):
    paths = sorted((shared / "formats" / "lasio").rglob("*.las"))
    assert len(paths) > 40
    for path in paths:
        if path.stem in REFUSED:
            with pytest.raises(InputError, match=REFUSED[path.stem]):
                read_logs(path, VERTICAL)
            continue
        theirs = lasio.read(io.StringIO(read_text(path)))
        for ours, curve in zip(read_las(path)[0], theirs.curves, strict=True):
            expected = pd.to_numeric(pd.Series(curve.data), errors="coerce").replace([-999.25, -9999], np.nan)
            np.testing.assert_array_equal(ours.values, expected, err_msg=f"{path.name} {ours.mnemonic}")
        assert len(read_logs(path, VERTICAL)[0]) == len(theirs.index)


def test_a_log_that_runs_upward_with_an_undeclared_null(shared):
    logs, _ = read_logs(shared / "field" / "wells" / "F03-02.las", VERTICAL)
    assert logs["md"].is_monotonic_increasing
    assert np.isnan(logs.loc[0, "vp"])
    assert 1400 < logs["vp"].min() < logs["vp"].max() < 6500


def test_the_files_of_boreas_1_are_exported_without_a_survey(shared, tmp_path):
    wells = shared / "field" / "wells"
    files = {"logs": "Boreas1Decim.las", "deviation": "Boreas1_dev.txt", "checkshots": "Boreas1_vel.txt"}
    settings = "".join(f"{key} = '{wells / name}'\n" for key, name in files.items())
    text_file(tmp_path / "site.toml", f"name = 'P'\n[[wells]]\nname = 'B'\nx = 0\ny = 0\nelevation = 21.8\n{settings}")
    for product in ("logs", "path", "checkshots"):
        vspmon("export", product, "--well", "B", "-o", tmp_path / f"{product}.csv", site=tmp_path)
    logs, path, checkshots = (pd.read_csv(tmp_path / f"{name}.csv") for name in ("logs", "path", "checkshots"))
    assert logs["vp"].max() == pytest.approx(FOOT / 44.1051e-6)  # the least DTCO, as the file's remarks list it
    assert logs["density"].min() == pytest.approx(1676.8)
    assert (len(path), len(checkshots)) == (134, 212)
    assert list(checkshots.iloc[-1]) == pytest.approx([5114, 5089.8 + 21.8, 1.6466], abs=1)
    assert logs.set_index("md").loc[5114, "depth"] == pytest.approx(checkshots["depth"].iloc[-1])

    trace = open_surface_seismic(wells / "Boreas1_seismic_alongwell_0_0.sgy")
    assert (trace.dt, trace.start, trace.read(np.arange(1)).shape) == (0.004, 0, (1, 838))


def test_a_volume_has_its_lines_and_bins(shared):
    volume = open_surface_seismic(shared / "formats" / "segyio" / "f3.sgy")
    assert (volume.start, len(volume.traces)) == (0.004, 414)
    assert list(volume.traces.iloc[1]) == [111, 876, 620222.2, 6074233.6]


def test_well_1515_is_found_to_be_in_feet_and_lies_where_it_is_published(shared):
    path = shared / "field" / "wells" / "Well_1515_directional.csv"
    published = pd.read_csv(path, comment="#", index_col=False)[["MD", "TVD", "N/S", "E/W"]]
    for units, factor in ((None, FOOT), ("ft", FOOT), ("m", 1)):
        well_path, notes = read_deviation(path, units)
        np.testing.assert_allclose(well_path.stations[["md", "depth", "north", "east"]], published * factor, atol=0.03)
        assert bool(notes) == (units is None)


def test_a_deviation_table_with_bare_carriage_returns(shared):
    well_path, notes = read_deviation(shared / "field" / "wells" / "P-130_deviation_survey.csv")
    assert (len(well_path.md), notes) == (164, [])


@pytest.mark.parametrize(
    "text",
    [
        "MD (ft),Inc,Azi\n0,0,\n1000,0,0",
        "Units: feet\nDepth,Dev,Az\n1000,0,0",
        "md,inc,azi,tvd_ft\n1000,0,0,1000",
        "# DX DY ARE GIVEN IN m-UNITS\n# DEPTH (Z, tvd_z) GIVEN IN ft-UNITS\nMD INCL AZIM_GN\n1000 0 0",
        "Coordinates in metres, depths in feet\nMD,Inc,Azimuth (Grid)\n1000,0,0",
        "Measured,,,Vertical\nDepth,Inc,Azim True,Depth\n(ft),(deg),(deg),(ft)\n1000,0,0,1000",
    ],
)
def test_feet_are_taken_from_wherever_a_deviation_table_names_them(text, tmp_path):
    assert read_deviation(text_file(tmp_path / "d.csv", text))[0].md[-1] == pytest.approx(304.8)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("100,2,", "line 2: there is no azimuth"),
        ("100,200,0", "line 2: inclination 200"),
        ("100,1,0\n100,2,0", "line 3: md 100 is listed again"),
        ("9,180,0", "turns back"),
    ],
)
def test_an_impossible_deviation_is_refused(rows, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        read_deviation(text_file(tmp_path / "d.csv", f"md,inc,azi\n{rows}"))


@pytest.mark.parametrize(
    "text",
    [
        "depth,time\n500,0.25",
        "MD,TWT (ms)\n1000,500",
        "TVDSS,OWT\n470,250",
        "Depth (m SS),OWT\n-470,0.25",
        "Depth,TVD,OWT\n1000,500,0.25",
        "Depths in feet\nMD,OWT\n3280.84,0.25",
        "MD,TVD (ft),OWT\n3280.84,1640.42,0.25",
        "Two-way times\nMD,Time\n1000,0.5",
        "Measured,Two-way\nDepth,Time\n1000,0.5",
        "MD,Time (ms TWT)\n1000,500",
        "MD,Time,TWT\n1000,0.27,0.5",
        'BEGIN HEADER\nZ\nTWT picked\nMD\nWell\nEND HEADER\n-470 -500 1000 "A 1"',
    ],
)
def test_check_shots_by_any_depth_and_time(text, tmp_path):
    checkshots, _ = read_checkshots(text_file(tmp_path / "c.csv", text), SLANTED, 30)
    assert list(checkshots.iloc[0]) == pytest.approx([1000, 500, 0.25])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("md,owt (s)\n1000,400", "Name the units"),
        ("tvd,owt\n-1000,0.4", "name the column tvdss"),
        ("well,md,owt\nA,1000,0.4\nB,900,0.4", "line 3: a second well, 'B'"),
    ],
)
def test_check_shots_that_cannot_be_this_well_s_are_refused(text, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        read_checkshots(text_file(tmp_path / "c.csv", text), VERTICAL, 0)
