"""A file's bytes, and its text in whatever encoding it was saved."""

import codecs
import os
import re
from pathlib import Path
from typing import Any

from ..._errors import InputError, WrongKind

MAX_TABLE_BYTES = 2**30
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
# Letters of UTF-8 in a file that is not, or a longer run of high bytes than Western words have.
_NOT_WESTERN = re.compile(rb"\xc3[\x80-\xbf]|[\x80-\xff]{4}")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\x1a"))


def is_path(source: Any) -> bool:
    return isinstance(source, str | os.PathLike)


def checked_path(name: str, value: Any) -> Path:
    if not is_path(value):
        raise InputError(f"{name} must be the path of a file or folder, not {value!r:.60}")
    return Path(value)


def read_bytes(path: Path, limit: int = MAX_TABLE_BYTES) -> bytes:
    if path.is_dir():
        raise InputError(f"{path} is a folder: give a file")
    if not path.exists():
        raise InputError(f"{path} does not exist")
    if path.stat().st_size > limit:
        raise InputError(f"{path} is over the limit of {limit // 2**20:,} MiB: give it in parts")
    return path.read_bytes()


def decode(data: bytes, path: Path) -> str:
    """By its byte-order mark; else UTF-16 if it looks so, then UTF-8, then Windows-1252."""
    encodings = [name for mark, name in _MARKS if data.startswith(mark)][:1]
    start = data[:400]
    for offset, name in (1, "utf-16-le"), (0, "utf-16-be"):
        if not encodings and start[offset::2].count(0) > len(start) / 4:
            encodings = [name]
    for encoding in encodings or ["utf-8-sig", "cp1252"]:
        try:
            text = data.decode(encoding).rstrip("\0")
        except UnicodeDecodeError:
            continue
        if encoding == "cp1252" and _NOT_WESTERN.search(data):
            raise InputError(
                f"{path} mixes encodings, or is in another code page: save it as UTF-8"
            )
        if "\0" not in text:
            return text.translate(_INVISIBLE) if not text.isascii() or "\x1a" in text else text
    raise WrongKind(f"{path} is not a text file in UTF-8, UTF-16 or Windows-1252")
