"""Whatever is done to a file, it is either read or refused with an InputError, in little memory."""

import contextlib
import struct
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from ingest.inspection import inspect_files
from ingest.readers.segy import BINARY_WORDS
from ingest.readers.trace_headers import STANDARD_BYTES
from monitor.delivery import SEISMIC_COMPONENTS
from monitor.errors import InputError
from tests.readers.deliveries import CRS, TRUTH, WAVES, WELL, clean_words, deliver, trace_bytes, write, write_seg2

pytestmark = pytest.mark.filterwarnings("error")  # a warning would reach the user's screen
damaging = settings(suppress_health_check=[HealthCheck.function_scoped_fixture])

ROWS = np.r_[0:12, 36:48]
SAMPLES = WAVES[ROWS, 60:160]
STRIDE = 240 + SAMPLES[0].nbytes
RUBBISH = st.binary(min_size=1, max_size=4) | st.sampled_from(
    [b"\0\0\0\0", b"\0\1", b"\0\2", b"\xff\xff\xff\xff", b"\x80\0"]
)
TEXTS = {
    "geometry": TRUTH.iloc[ROWS].to_csv(index=False),
    "deviation": "Units: m\nMD,Inc,Azi,TVD,DLS\n0,0,0,0,0\n90,3,10,90,1\n180,6,10,180,1\n270,9,10,269,1\n",
    "checkshots": "# md\ttvdss\towt(ms)\n# 500\t480\t250\n# 600\t580\t290\n",
    "picks": "shot;depth;time\n101;400,5;0,16\n101;440,5;0,18\n",
    "sps": "H00 SPS\n" + "".join(f"S{7:10}{n:10}  1E1".ljust(46) + " 431260.0 6104720.0 320.0\n" for n in (101, 102)),
    "las": "~V\nVERS. 2.0:\nWRAP. NO:\n~W\nSTOP.M 2:\nNULL. -9:\n~C\nDEPT.M :\nDT.US/M :\nRHOB. :\n~A\n1 300 2\n2 99 2",
}
SCRAPS = [
    "",
    ",",
    ";",
    "\n",
    '"',
    "#",
    "-",
    ".",
    " ",
    "\t",
    "\0",
    "0",
    "e99",
    "1e999",
    "nan",
    "(",
    "{x}",
    "~",
    ":",
    "é",
    "٣",
]


def read_or_refuse(path, **options):
    with contextlib.suppress(InputError):
        inspect_files([path], **options)
    with contextlib.suppress(InputError):
        delivery = deliver(path, **options)
        traces = delivery.traces
        assert delivery.read(traces.index.to_numpy()).shape == (len(traces), delivery.sample_count)
        seismic = traces[traces["component"].isin(SEISMIC_COMPONENTS)]
        assert (seismic[["depth", "md", "receiver_elevation"]].notna().sum(axis=1) == 1).all()
        assert (seismic[["source_x", "source_y"]].notna().all(axis=1) ^ seismic["offset"].notna()).all()
        assert not seismic.duplicated(["shot", "component", "depth", "md", "receiver_elevation"]).any()
        assert np.isfinite(traces.drop(columns="component").fillna(0)).all(axis=None)


def overwrite(path, changes):
    data = bytearray(path.read_bytes())
    for place, rubbish in changes:
        data[place : place + len(rubbish)] = rubbish
    path.write_bytes(data)


@damaging
@given(
    binary=st.lists(st.tuples(st.sampled_from([byte for byte, _ in BINARY_WORDS.values()]), RUBBISH), max_size=1),
    words=st.lists(
        st.tuples(
            st.sampled_from([*STANDARD_BYTES.values(), 69, 71, 115, 117, 215]), RUBBISH, st.sampled_from([1, 3, 99])
        ),
        max_size=3,
    ),
)
def test_damaged_segy_headers(binary, words, tmp_path):
    path = write(tmp_path / "a.sgy", clean_words().iloc[ROWS], SAMPLES)
    overwrite(path, [(byte - 1, rubbish) for byte, rubbish in binary])
    overwrite(
        path, [(3599 + byte + STRIDE * row, new) for byte, new, step in words for row in range(0, len(ROWS), step)]
    )
    read_or_refuse(path)


@damaging
@given(
    kind=st.sampled_from(["su", "seg2", "npy"]), changes=st.lists(st.tuples(st.integers(0, 260), RUBBISH), max_size=3)
)
def test_damaged_headers_of_the_other_formats(kind, changes, tmp_path):
    path = tmp_path / f"a.{kind}"
    if kind == "su":
        path.write_bytes(trace_bytes(clean_words().iloc[ROWS], SAMPLES))
    elif kind == "seg2":
        write_seg2(path, SAMPLES, [{"SAMPLE_INTERVAL": 0.002, "DELAY": 0, "SOURCE_LOCATION": "1 2"}] * len(ROWS))
    else:
        np.save(path, SAMPLES)
    overwrite(path, changes)
    (tmp_path / "g.csv").write_text(TEXTS["geometry"])
    read_or_refuse(path, geometry=tmp_path / "g.csv", dt=0.002)


@damaging
@given(
    kind=st.sampled_from(list(TEXTS)),
    changes=st.lists(
        st.tuples(st.integers(0, 160), st.integers(0, 6), st.sampled_from(SCRAPS)), min_size=1, max_size=3
    ),
)
def test_damaged_tables_and_logs(kind, changes, tmp_path):
    text = TEXTS[kind]
    for place, length, scrap in changes:
        text = text[: place % len(text)] + scrap + text[place % len(text) + length :]
    (path := tmp_path / "table.txt").write_bytes(text.encode())
    with contextlib.suppress(InputError):
        assert inspect_files([path], well=WELL, crs=CRS).files[0].facts["rows"] > 0
    if kind in ("geometry", "sps"):
        read_or_refuse(write(tmp_path / "a.sgy", clean_words().iloc[ROWS], SAMPLES), geometry=path)


CAPPED = """
import resource, sys
from pathlib import Path
resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
from ingest.inspection import InputError, inspect_files
for name in sys.argv[1:]:
    try:
        inspect_files([Path(name)])
    except InputError as error:
        print(error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs a memory cap and sparse files")
def test_files_past_the_limits_are_refused_within_one_gibibyte(tmp_path):
    def grown(path, size):
        with path.open("r+b") as file:
            file.truncate(size)
        return path

    blank = clean_words()[:1].copy()
    blank[115] = 0
    many = grown(write(tmp_path / "many.sgy", blank, [[0.0]]), 3600 + 244 * 30_000_000)
    long = write(tmp_path / "long.sgy", blank, binary={3221: 0, 3269: ("I", 2**31), 3501: ("B", 2)}, samples=[[0.0]])
    seg2 = write_seg2(tmp_path / "long.seg2", SAMPLES[:1], [{}])
    overwrite(seg2, [(seg2.read_bytes().index(b"\x22\x44") + 8, struct.pack("<I", 2**31))])
    with (wide := tmp_path / "wide.npy").open("wb") as file:
        np.lib.format.write_array_header_1_0(file, {"descr": "<f4", "fortran_order": False, "shape": (2, 2**29)})
    (rows := tmp_path / "rows.csv").write_text("md,inc,azi\n" + "1,2,3\n" * 5_000_001)
    files = [many, long, seg2, grown(wide, 128 + 2**32), rows]
    result = subprocess.run([sys.executable, "-c", CAPPED, *files], capture_output=True, text=True, check=True)
    assert ["limit of" in line for line in result.stdout.splitlines()] == [True] * len(files), result.stdout
