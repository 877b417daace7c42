"""The contract of the seismic readers, and their samples against other libraries'."""

import gzip
import io
import struct

import numpy as np
import pandas as pd
import pytest
import segyio

from ingest.readers.formats import scan_file
from ingest.readers.layout import Layout
from ingest.readers.sample_formats import decode
from ingest.writers.segy import write_segy
from monitor.errors import InputError
from tests.readers.deliveries import (
    DT,
    TRUTH,
    WAVES,
    WELL,
    assert_is_the_survey,
    clean_words,
    deliver,
    notes,
    text_file,
    trace_bytes,
    write,
    write_seg2,
)

WRITERS = {
    "SEG-Y": lambda path: write(path),
    "SEG-Y little": lambda path: write(path, order="<"),
    "SU": lambda path: path.write_bytes(trace_bytes(clean_words(), WAVES, "<")),
    "SU big": lambda path: path.write_bytes(trace_bytes(clean_words(), WAVES)),
    "SEG-2": lambda path: write_seg2(path, WAVES, [{"SAMPLE_INTERVAL": DT}] * len(WAVES)),
    "SEG-2 big": lambda path: write_seg2(path, WAVES, [{"SAMPLE_INTERVAL": DT}] * len(WAVES), ">"),
    "NumPy": lambda path: path.write_bytes(_npy(WAVES)),
    "NumPy by columns": lambda path: path.write_bytes(_npy(np.asfortranarray(WAVES).astype(">f8"))),
}


def _npy(array):
    np.save(buffer := io.BytesIO(), array)
    return buffer.getvalue()


@pytest.mark.parametrize("kind", WRITERS)
def test_every_reader_scans_and_reads_whatever_the_file_is_named(kind, tmp_path):
    WRITERS[kind](path := tmp_path / "survey.dat")
    scan = scan_file(path)
    assert scan.description.startswith(kind.split()[0])
    assert (len(scan.fields), scan.sample_count) == WAVES.shape
    assert set(scan.intervals.values()) == (set() if "NumPy" in kind else {DT})
    for rows in ([], [5], [7, 3, 3, 4, 143], range(len(WAVES))):
        np.testing.assert_array_equal(scan.read(np.array(rows, int)), WAVES[list(rows)])

    for size, cause in ((-7, "cut off"), (0, "empty")):
        path.write_bytes(path.read_bytes()[:size])
        with pytest.raises(InputError, match=cause):
            scan_file(path)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "no such file"),
        (b"shot,depth\n1,200\n", "text file"),
        (gzip.compress(bytes(5000)), "compressed"),
        (bytes(100), "cut off, or not SEG-Y"),
        (bytes(range(256)) * 20, "sample format"),
        (_npy(np.zeros((2, 3, 4))), "row per trace"),
        (_npy(np.array([{"a": 1}])), "array of object"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_wrong_kind_of_file_is_named_for_what_it_is(content, cause, tmp_path):
    path = tmp_path / "survey.sgy"
    if content is not None:
        path.write_bytes(content)
    with pytest.raises(InputError, match=f"survey.sgy.*{cause}"):
        scan_file(path)


def _all(scan):
    return scan.read(np.arange(len(scan.fields)))


def test_each_sample_format_holds_the_same_cube(shared):
    folder = shared / "formats" / "segyio"
    with segyio.open(folder / "f3.sgy") as file:
        cube = file.trace.raw[:].astype(np.int64)
    paths = sorted(folder.glob("Format*.sgy"))
    assert len(paths) > 20
    for path in paths:
        code = int(path.stem[6:-3])
        if code == 4:  # these two hold IEEE floats under the wrong code
            with pytest.raises(InputError, match="sample_format = 5"):
                scan_file(path)
        wrapped = {8: "i1", 10: "u4", 11: "u2", 12: "u8", 16: "u1"}.get(code, "i8")
        expected = cube % 2**24 if code == 15 else cube.astype(wrapped)
        samples = _all(scan_file(path, Layout(sample_format=5) if code == 4 else None))
        np.testing.assert_array_equal(samples, expected.astype(float), err_msg=path.name)


@pytest.mark.parametrize("name", ["small", "small-lsb", "long", "multi-text", "shot-gather", "text-embed-null"])
def test_samples_agree_with_segyio(name, shared):
    path = shared / "formats" / "segyio" / f"{name}.sgy"
    with segyio.open(path, ignore_geometry=True, endian="little" if "lsb" in name else "big") as file:
        np.testing.assert_array_equal(_all(scan_file(path)), file.trace.raw[:])


def test_revision_2_and_su_files_hold_the_numbers_that_their_makers_planted(shared):
    folder = shared / "formats" / "segyio"
    small = _all(scan_file(folder / "small.sgy"))
    for name in ("small.su", "small-lsb.su", "rotated-small-rev2.sgy"):
        np.testing.assert_allclose(np.sort(_all(scan_file(folder / name)), axis=0), small, rtol=1e-6)
    for name, count in (("stanzas-known-count", 6), ("trace-header-extension1", 6), ("trace-header-extensions", 2)):
        scan = scan_file(folder / f"{name}.sgy")
        assert _all(scan).shape == (count, 4)
        assert np.all(np.diff(_all(scan).ravel()) > 0)


def test_field_traces_agree_with_obspy(shared):
    folder = shared / "formats" / "obspy"
    pairs = [(path.with_suffix(""), path) for path in folder.glob("*.npy")]
    pairs += [(folder / "1.su_first_trace", folder / "1.sgy_first_trace.npy")]
    assert len(pairs) > 5
    for path, answer in pairs:
        np.testing.assert_array_equal(_all(scan_file(path))[0], np.load(answer).ravel(), err_msg=path.name)


def test_seg2_is_descaled_as_its_makers_list_it(shared, tmp_path):
    folder = shared / "formats" / "obspy"
    packed = scan_file(folder / "20180307_031245000.0.seg2")
    np.testing.assert_allclose(_all(packed)[0], np.loadtxt(folder / "20180307_031245000.0.DAT.gz"), atol=1e-6)
    assert packed.fields["delay"][0] == -0.01

    stem = "20130107_103041000.CET.3c.cont.0"
    (tmp_path / "three").write_bytes(gzip.decompress((folder / f"{stem}.seg2.gz").read_bytes()))
    three = scan_file(tmp_path / "three")
    np.testing.assert_allclose(1000 * _all(three).T, np.loadtxt(folder / f"{stem}.DAT.gz"), atol=1e-6)
    assert list(three.fields["component"]) == [14, 13, 12]


def test_every_seismic_test_file_is_added_with_a_table(shared, tmp_path):
    paths = [
        path for path in (shared / "formats").glob("[so]*/*") if path.suffix != ".gz" and "Format4" not in path.name
    ]
    for path in (path for path in paths if not path.name.startswith("Format") or "7" in path.name):
        scan = scan_file(path)
        rows = "".join(f"1,{100 + 10 * row},50\n" for row in range(len(scan.fields)))
        table = text_file(tmp_path / "geometry.csv", "shot,depth,offset\n" + rows)
        if path.name.startswith("interval") or not scan.intervals:
            with pytest.raises(InputError, match=r"interval.*--dt"):
                deliver(path, geometry=table)
        delivery = deliver(path, geometry=table, dt=0.004 if len(set(scan.intervals.values())) != 1 else None)
        np.testing.assert_array_equal(delivery.read(delivery.traces.index.to_numpy()), _all(scan))
        assert delivery.traces["delay"].abs().max() <= 0.1


def test_ibm_floats_are_exact_over_their_range():
    words = np.random.default_rng(0).integers(0, 2**32, 5000, dtype=np.uint32)
    exponent, fraction = (words >> 24) & 0x7F, words & 0xFFFFFF
    with np.errstate(over="ignore"):
        exact = (np.where(words >> 31, -1, 1) * fraction / 2**24 * 16.0 ** (exponent - 64.0)).astype(np.float32)
    np.testing.assert_array_equal(decode(words.astype(">u4").view(np.uint8)[None], 1, ">")[0], exact)


def test_fixed_point_has_a_gain_and_a_sign_bit():
    assert decode(np.array([[0, 3, 0x80, 20, 0, 0, 1, 0]], np.uint8), 4, ">").tolist() == [[-2.5, 256]]


def test_large_integers_are_not_rounded(tmp_path):
    samples = np.full(WAVES.shape, 2**30 + 1)
    assert _all(scan_file(write(tmp_path / "a.sgy", samples=samples, kind="i4", binary={3225: 2})))[0, 0] == 2**30 + 1


def test_ieee_floats_marked_as_ibm_are_caught(tmp_path):
    path = write(tmp_path / "a.sgy", binary={3225: 1})
    with pytest.raises(InputError, match="sample_format = 5"):
        deliver(path)
    assert_is_the_survey(deliver(path, layout=text_file(tmp_path / "layout.toml", "sample_format = 5")))


END_TEXT = "((SEG: EndText))".ljust(3200).encode()
FILE_HEADERS = {
    "revision 0 with rubbish in the later words": {"binary": {3505: 77, 3269: ("I", 9), 3529: ("i", 3), 3507: 2}},
    "revision 2 in name only": {"binary": {3501: ("B", 2)}},
    "extended text under revision 0": {"binary": {3505: 2}, "between": bytes(6400)},
    "uncounted extended text": {"binary": {3505: ("h", -1)}, "between": b" " * 3200 + END_TEXT},
    "a stated first trace, and a trailer": {
        "binary": {3501: ("B", 2), 3521: ("Q", 3700), 3529: ("i", 1)},
        "between": bytes(100),
        "after": END_TEXT,
    },
    "wide count and interval": {"binary": {3217: 0, 3221: 0, 3269: ("I", 300), 3273: ("d", 2000.0), 3501: ("B", 2)}},
    "a wrong count in the binary header": {"binary": {3221: 660}},  # which also divides the file's size
    "no count or interval in the binary header": {"binary": {3217: 0, 3221: 0}},
}


@pytest.mark.parametrize("case", FILE_HEADERS)
def test_file_headers_are_believed_as_far_as_the_file_bears_them_out(case, tmp_path):
    assert_is_the_survey(deliver(write(tmp_path / "a.sgy", **FILE_HEADERS[case])))


def test_the_first_trace_header_extension_overrides_the_standard_words(tmp_path):
    path = write(tmp_path / "a.sgy", clean_words().drop(columns=[73]), binary={3501: ("B", 2), 3507: ("I", 1)})
    data = path.read_bytes()
    traces = np.frombuffer(data[3600:], np.uint8).reshape(len(WAVES), -1)
    extensions = [list((bytes(96) + struct.pack(">d", x)).ljust(232, b"\0") + b"SEG00001") for x in TRUTH["source_x"]]
    path.write_bytes(
        data[:3600] + np.hstack([traces[:, :240], np.array(extensions, np.uint8), traces[:, 240:]]).tobytes()
    )
    assert_is_the_survey(deliver(path))


def test_counts_and_intervals_above_32767(tmp_path):
    words = clean_words()[:3].copy()
    words[117] = 40_000
    delivery = deliver(write(tmp_path / "a.sgy", words, np.ones((3, 50_000)), binary={3217: 40_000}))
    assert (delivery.dt, delivery.sample_count) == (0.04, 50_000)


def test_short_traces_are_padded_and_nan_is_kept(tmp_path):
    samples = [trace[: 200 if row == 4 else None].copy() for row, trace in enumerate(WAVES)]
    samples[9][5] = np.nan
    delivery = deliver(write(tmp_path / "a.sgy", samples=samples))
    np.testing.assert_array_equal(delivery.read(np.array([4, 9])), [np.pad(samples[4], (0, 100)), samples[9]])
    assert "200 to 300 samples" in notes(delivery)
    assert "samples are in 1 trace," in notes(delivery)


def test_what_is_written_is_read_by_segyio_and_by_us(tmp_path):
    headers = TRUTH.assign(receiver_x=WELL.x, receiver_y=WELL.y, source_elevation=WELL.elevation, delay=-0.0125)
    blocks = [(WAVES[:50], headers[:50]), (WAVES[50:], headers[50:])]
    write_segy(path := tmp_path / "a.sgy", blocks, dt=DT, elevation=WELL.elevation, text=["A TITLE"])
    delivery = deliver(path)
    assert_is_the_survey(delivery)
    assert set(delivery.traces["delay"]) == {-0.0125}
    with segyio.open(path, ignore_geometry=True) as file:
        np.testing.assert_array_equal(file.trace.raw[:], WAVES)
        assert b"A TITLE" in file.text[0]
        assert segyio.tools.dt(file) == 2000
        assert list(file.attributes(5)[:]) == list(range(1, len(WAVES) + 1))
        assert file.header[3][41] / -file.header[3][69] == WELL.elevation - TRUTH["depth"][3]


def test_an_interval_in_fractions_of_a_microsecond_survives(tmp_path):
    write_segy(path := tmp_path / "a.sgy", [(WAVES[:1], pd.DataFrame({"depth": [9.0]}))], dt=62.5e-6)
    assert list(scan_file(path).intervals.values()) == [62.5e-6]
