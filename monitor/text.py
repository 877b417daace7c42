"""The one place where a user's file is opened, and where bytes become text."""

import codecs
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from monitor.errors import InputError
from monitor.limits import MAX_TEXT_BYTES

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CONTROL_CHARACTERS = frozenset(map(chr, range(32))) - set("\t\n\v\f\r\x1a")
_PEEK = 4096
_WESTERN = "cp1252"
_OTHER_SCRIPT = re.compile(rb"[\x80-\xff]{4}")  # Western words hold no such run of accents


@contextmanager
def open_input(path: Path) -> Iterator[BinaryIO]:
    """Open a file to read its bytes; one that is missing, empty or unreadable is an InputError."""
    try:
        if path.is_dir():
            raise InputError(f"{path}: this is a folder. Name the files in it, as in {path / '*'}.")
        if path.stat().st_size == 0:
            raise InputError(f"{path}: the file is empty. Copy it again from where it came.")
        with path.open("rb") as file:
            yield file
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file. Check the name and the folder.") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror or error}). Check the disk and access.") from None


def read_text(path: Path, *, exact: bool = False) -> str:
    """The text of a file in any common encoding, with each line ended by a line feed alone.

    A code page is read as Western, since all agree on digits and on column names. Where every letter counts, `exact`
    refuses one that is plainly of another script: a few words cannot tell which.
    """
    with open_input(path) as file:
        if (size := path.stat().st_size) > MAX_TEXT_BYTES:
            raise InputError(
                f"{path}: at {size / 1e6:,.0f} MB it is past the limit of {MAX_TEXT_BYTES / 1e6:,.0f} MB for a text "
                "file. Check that this is the right file, or split it."
            )
        if not is_text(file.read(_PEEK)):
            raise InputError(f"{path}: this is a binary file where text was expected. Check that it is the right one.")
        file.seek(0)
        data = file.read()
    encoding = _encoding(data)
    if exact and encoding == _WESTERN and (word := _OTHER_SCRIPT.search(data)):
        line = data.count(b"\n", 0, word.start()) + 1
        raise InputError(f"{path}, line {line}: its letters are in an unknown code page. Save the file as UTF-8.")
    text = data.decode(encoding, errors="replace").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.lstrip("\ufeff").rstrip("\x1a\0")  # DOS ends a file with Ctrl-Z


def is_text(start: bytes) -> bool:
    """Whether the first bytes of a file are those of a text."""
    return _CONTROL_CHARACTERS.isdisjoint(start.decode(_encoding(start), errors="replace"))


def plural(count: int, noun: str) -> str:
    """A count and its noun, for a message."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # UTF-16 without a mark: every other byte of Latin text is zero.
    even, odd = data[:_PEEK:2], data[1:_PEEK:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 > letters.count(0):
            return encoding
    if data.isascii():
        return "utf-8"
    text = data.decode("utf-8", errors="replace")
    unreadable = text.count("\N{REPLACEMENT CHARACTER}")
    readable = len(text) - len(text.encode("ascii", errors="ignore")) - unreadable
    return "utf-8" if readable > 2 * unreadable else _WESTERN  # a stray byte does not spoil the rest
