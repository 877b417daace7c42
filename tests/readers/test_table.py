"""A table gives the same values however it was saved, or says which cell is unclear."""

import openpyxl
import pandas as pd
import pytest

from ingest.readers import table_rows
from ingest.readers.headings import Column
from ingest.readers.picks import read_picks
from ingest.readers.table import read_table
from ingest.readers.units import LENGTH, TIME
from monitor.errors import InputError
from monitor.text import read_text

COLUMNS = (
    Column("depth", ("tvd",), LENGTH),
    Column("time", ("first break",), TIME),
    Column("md", units=LENGTH, required=False),
    Column("note", kind="text", required=False),
)
CLEAN = "depth,time,note\n304.8,0.125,café\n1524,0.5,deep\n"
VALUES = [[304.8, 0.125], [1524, 0.5]]


def read(tmp_path, content, columns=COLUMNS):
    (tmp_path / "table.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_table(tmp_path / "table.csv", columns)


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings_and_line_ends(encoding, ending, tmp_path):
    (tmp_path / "text").write_bytes(CLEAN.replace("\n", ending).encode(encoding))
    assert read_text(tmp_path / "text") == CLEAN


def test_another_script_is_refused_only_where_its_letters_count(tmp_path):
    content = CLEAN.replace("café", "скважина").encode("cp1251")
    assert read(tmp_path, content).rows[["depth", "time"]].to_numpy().tolist() == VALUES
    with pytest.raises(InputError, match=r"line 2: .*UTF-8"):
        read_text(tmp_path / "table.csv", exact=True)


@pytest.mark.parametrize(
    "text",
    [
        "sep=;\nDepth;TIME\n304,8;0,125\n1.524;0,5\n",
        "depth\ttime\n304.8\t0.125\t\n1 524\t0.5",
        '"depth","time"\n"304,8","0,125"\n"1524,0","0,5"\n',
        'depth, time\n304.8, .125\n"1,524.0", 5e-1\n',
        "Depth and time of each level\n\nWell,W-1\nTVD (ft),First Break [ms]\n\n1000,125\n,\n5000,500\n\n",
        "depth_ft|time in ms\n1000|125\n5000|500\n",
        'Depth (ft TVD),"time\n(ms)"\n1000,125\n5000,500\n',
        "  depth   first break\n     ft            ms\n  -----   -----------\n   1000           125\n   "
        "5000           500\n",
        "depth (m) time (s)\n304.8 0.125\n# a remark\n1524 0.5\n",
        "# depth time depth time\n# 304.8m 0.125 1524m 0.5\n",
        ",depth,other,time\n0,1000 ft,x,0.125\n,depth,other,time\n1,5000 ft,y,0.5\n",
        "#,depth,time,remark\n1,304.8,0.125,\n2,1524,0.5,\n",
        "#  depth  time\n1  304.8  0.125\n2  1524  0.5\n\nEnd of the report\n",
        "Depth (ft below KB),time\n1000,0.125\n5000,0.5\nChecked by AB,\n",
        "BEGIN HEADER\ndepth\nfirst break\nEND HEADER\n304.8 0.125\n1524 0.5\n",
    ],
)
def test_ways_of_typing_a_table(text, tmp_path):
    assert read(tmp_path, text).rows[["depth", "time"]].to_numpy() == pytest.approx(pd.DataFrame(VALUES).to_numpy())


def test_three_decimals_between_semicolons_are_no_thousands(tmp_path):
    assert read(tmp_path, "depth;time\n600.000;1.125\n").rows.to_numpy().tolist() == [[600, 1.125]]


def test_the_table_is_found_on_any_sheet_of_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me: depth is vertical"])
    sheet = book.create_sheet()
    for row in (["Check shots"], [], [None, "Depth", "Time"], *([None, *values] for values in VALUES)):
        sheet.append(row)
    book.save(tmp_path / "book.xlsx")
    assert read_table(tmp_path / "book.xlsx", COLUMNS).rows.to_numpy().tolist() == VALUES


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("304.8,0.125\n", "no line names the columns"),
        ("depth,tme\n1,2\n", "line 1: there is no column 'time'"),
        ("depth,time\n", "no rows"),
        ("depth,time\n1,2\n#DIV/0!,4\n", "line 3: depth '#DIV/0!' is not a number"),
        ("depth,time\n1,2\n3,x\n", "line 3: time 'x' is not a number"),
        ("depth,time\n1,2\n3,-999.25\n", "line 3: time has no value"),
        ("depth,time\n304,8,0,125\n", "line 2: it has 4 values under 2"),
        ("depth time md\n1 2 3\n1 2\n", "line 3: it has 2 values under 3"),
        ("depth\ttime\n1,524\t2\n", "line 2: depth '1,524' may have a decimal comma or a thousands comma"),
        ("depth;time\n500;1\n1.500;2\n", "line 3: depth '1.500' may have a decimal point or a thousands point"),
        ("depth,time\n1,2\nNext well\n3,4\n", "line 3: depth 'Next well' is not a number"),
        ("depth (fathoms),time\n1,2\n", "'fathoms'.*m, ft"),
        ("depth,time,depth\n1,2,3\n", "could both be depth"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "Excel 97"),
        (b"PK\x03\x04" + bytes(600), "damaged"),
        (bytes(range(256)), "binary"),
    ],
)
def test_a_table_that_cannot_be_read_says_where(text, cause, tmp_path):
    with pytest.raises(InputError, match=f"table.csv.*{cause}"):
        read(tmp_path, text)


def test_a_table_past_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(table_rows, "MAX_TABLE_ROWS", 2)
    with pytest.raises(InputError, match="limit of 2 rows"):
        read(tmp_path, CLEAN)


def test_traces_that_were_not_picked_are_left_out(tmp_path):
    (tmp_path / "picks").write_text("Depths in feet\nffid,depth,FB_PICK\n1,1000,125\n1,1100,0\n1,1200,-1\n1,5000,500")
    assert read_picks(tmp_path / "picks")[0][["depth", "time"]].to_numpy().tolist() == VALUES


DATED = (Column("date", kind="date"), Column("tonnes"))


@pytest.mark.parametrize(
    "dates",
    [
        ("2024-02-01", "2024-03-15 00:00:00"),
        ("01/02/2024", "15/03/2024"),
        ("2/1/2024", "3/15/2024"),
        ("1.2.2024", "15.3.24"),
        ("1 Feb 2024", "March 15 2024"),
    ],
)
def test_dates(dates, tmp_path):
    rows = read(tmp_path, "date,tonnes\n" + "".join(f"{date},1\n" for date in dates), DATED).rows
    assert list(rows["date"].dt.strftime("%F")) == ["2024-02-01", "2024-03-15"]


@pytest.mark.parametrize(("date", "cause"), [("01/02/2024", "day or the month first"), ("March", "not a date")])
def test_an_unclear_date_is_refused(date, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, f"date,tonnes\n{date},1\n", DATED)
