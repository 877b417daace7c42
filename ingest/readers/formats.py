"""Finds the format of a seismic file from its content, whatever it is named."""

from pathlib import Path

from ingest.readers import npy, seg2, segy, su
from ingest.readers.layout import Layout
from ingest.readers.scan import Scan
from monitor.errors import InputError
from monitor.text import is_text, open_input

_ARCHIVES = (b"PK\x03\x04", b"\x1f\x8b", b"7z\xbc\xaf", b"Rar!", b"BZh")
_READ = "vspmon reads SEG-Y, SU, SEG-2 and .npy"


def scan_file(path: Path, layout: Layout | None = None) -> Scan:
    """Read the headers of a seismic file of any known format."""
    layout = layout or Layout()
    with open_input(path) as file:
        start = file.read(segy.FILE_HEADER_BYTES)
    suffix = path.suffix.lower()
    if npy.recognises(start):
        return npy.scan(path, layout)
    if seg2.recognises(start):
        return seg2.scan(path, layout)
    if start.startswith(_ARCHIVES) and not segy.recognises(start):
        raise InputError(f"{path}: it is compressed (gzip, zip or the like). {_READ}; unpack it first.")
    if suffix == ".su" and su.possible_readings(path):
        return su.scan(path, layout)
    if segy.recognises(start) or layout.sample_format:
        return segy.scan(path, layout)
    if is_text(start) and not start.startswith(b"C "):
        raise InputError(
            f"{path}: this is a text file, not a seismic one. {_READ}. "
            "A geometry table goes after --geometry, and logs are named in site.toml."
        )
    if suffix == ".su" or su.possible_readings(path):
        return su.scan(path, layout)
    if suffix in (".sgy", ".segy"):
        return segy.scan(path, layout)  # which says what is wrong with it
    raise InputError(f"{path}: its format is unknown, or it is cut off. {_READ}; have it converted to one of those.")
