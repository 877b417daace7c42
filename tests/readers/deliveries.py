"""A small survey with a known geometry, and a plain SEG-Y writer that shares no code with the product."""

import struct

import numpy as np
import pandas as pd

from ingest.readers.delivery import open_delivery
from monitor.site.settings import Well

WELL = Well(name="W", x=431_200.0, y=6_104_700.0, elevation=320.0)
CRS = "EPSG:32631"
DT, SAMPLES, VELOCITY = 0.002, 300, 2500.0
SOURCES = {101: (60.0, 20.0), 102: (-300.5, 150.25), 103: (10.0, -420.0), 104: (250.0, 250.0)}
DEPTHS = 400.5 + 40 * np.arange(12)
CODES = {"Z": 12, "H1": 14, "H2": 13}
SHORT_WORDS = {29, 69, 71, 89, 109, 115, 117, 215}


def _survey():
    rows = [(shot, depth, name) for shot in SOURCES for depth in DEPTHS for name in CODES]
    truth = pd.DataFrame(rows, columns=["shot", "depth", "component"])
    east, north = np.array([SOURCES[shot] for shot in truth["shot"]]).T
    truth = truth.assign(source_x=WELL.x + east, source_y=WELL.y + north, offset=np.hypot(east, north))
    path = np.hypot(truth["offset"], truth["depth"]).to_numpy()
    share = np.where(truth["component"] == "Z", truth["depth"], 0.7 * truth["offset"]) / path
    lag = (DT * np.arange(SAMPLES) - path[:, None] / VELOCITY) * 40 * np.pi
    noise = 0.01 * np.random.default_rng(1).standard_normal(lag.shape)
    return truth, (share[:, None] * (1 - 2 * lag**2) * np.exp(-(lag**2)) + noise).astype(np.float32)


TRUTH, WAVES = _survey()


def clean_words(unit=1.0):
    """The survey's trace headers as the standard has them, a column for each byte."""
    lengths = {41: WELL.elevation - TRUTH["depth"], 45: WELL.elevation + 2, 49: 5.0}
    lengths |= {73: TRUTH["source_x"], 77: TRUTH["source_y"], 81: WELL.x, 85: WELL.y}
    words = {9: TRUTH["shot"], 29: TRUTH["component"].map(CODES), 37: TRUTH["offset"] / unit, 69: -100, 71: -100}
    return pd.DataFrame(words | {byte: 100 * value / unit for byte, value in lengths.items()} | {117: DT * 1e6})


def trace_bytes(words, samples, order=">", kind="f4"):
    parts = []
    for row, trace in zip(words.to_dict("records"), samples, strict=True):
        header = bytearray(240)
        for byte, value in ({115: len(trace)} | row).items():
            code = "H" if byte in (115, 117) else "h" if byte in SHORT_WORDS else "i"
            struct.pack_into(order + code, header, byte - 1, round(value))
        parts += [header, np.asarray(trace, order + kind).tobytes()]
    return b"".join(parts)


def write(path, words=None, samples=WAVES, *, binary=None, order=">", kind="f4", text="", between=b"", after=b""):
    """`binary` gives two-byte words of the binary header by byte, or others as (struct code, value)."""
    header = bytearray(text.ljust(3200).encode("cp037") + bytes(400))
    for byte, value in ({3217: round(DT * 1e6), 3221: len(samples[0]), 3225: 5, 3255: 1} | (binary or {})).items():
        code, value = value if isinstance(value, tuple) else ("H", value)
        struct.pack_into(order + code, header, byte - 1, value)
    path.write_bytes(
        header + between + trace_bytes(clean_words() if words is None else words, samples, order, kind) + after
    )
    return path


def write_seg2(path, samples, strings, order="<"):
    """A SEG-2 file of floats, with a dict of strings for each trace."""

    def block(texts):
        encoded = [f"{keyword} {value}\0".encode() for keyword, value in texts.items()]
        return b"".join(struct.pack(order + "H", len(text) + 2) + text for text in encoded) + bytes(2)

    head = struct.pack(order + "HHHHBcc", 0x3A55, 1, 4 * len(samples), len(samples), 1, b"\0", b"\0").ljust(32, b"\0")
    common, traces = block({"UNITS": "METERS"}), []
    for trace, texts in zip(samples, strings, strict=True):
        own = block(texts)
        fixed = struct.pack(order + "HHIIB", 0x4422, 32 + len(own), 4 * len(trace), len(trace), 4).ljust(32, b"\0")
        traces.append(fixed + own + np.asarray(trace, order + "f4").tobytes())
    pointers = 32 + 4 * len(traces) + len(common) + np.cumsum([0, *map(len, traces[:-1])])
    path.write_bytes(head + pointers.astype(order + "u4").tobytes() + common + b"".join(traces))
    return path


def text_file(path, text):
    path.write_text(text, encoding="utf-8")
    return path


def deliver(*files, well=WELL, **options):
    return open_delivery(files, well=well, crs=CRS, **options)


def assert_is_the_survey(delivery, *, shots=True, coordinates=True, tolerance=0.02):
    """Each seismic trace, known by its samples, is there once and has its true geometry."""
    traces = delivery.traces[delivery.traces["component"].isin(list(CODES))]
    number = {trace.tobytes(): row for row, trace in enumerate(WAVES)}
    rows = [number[trace.astype(np.float32).tobytes()] for trace in delivery.read(traces.index.to_numpy())]
    assert sorted(rows) == list(range(len(TRUTH)))
    truth = TRUTH.iloc[rows]
    assert delivery.dt == DT
    assert list(traces["component"]) == list(truth["component"])
    assert len(set(zip(traces["shot"], truth["shot"], strict=True))) == traces["shot"].nunique() == len(SOURCES)
    assert not shots or list(traces["shot"]) == list(truth["shot"])
    depth = traces["depth"].fillna(WELL.elevation - traces["receiver_elevation"])
    np.testing.assert_allclose(depth, truth["depth"], atol=tolerance, rtol=0)
    place = ["source_x", "source_y"] if coordinates else ["offset"]
    np.testing.assert_allclose(traces[place], truth[place], atol=tolerance if coordinates else 0.5, rtol=0)


def notes(delivery):
    return " ".join(delivery.notes)
