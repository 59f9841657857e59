"""A folder's settings file, which also says what the run wrote, so that no other file is harmed."""

import hashlib
import json
import os
from pathlib import Path
from typing import Any

import numpy as np

from ..._errors import InputError

FORMAT_VERSION = 1
SETTINGS = "settings.json"
# A copy may reorder its files' times by this many seconds, and a person's edit comes later.
_COPYING = 30

Record = dict[str, Any]


def digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    return os.fspath(value) if isinstance(value, os.PathLike) else f"a {type(value).__name__}"


def _own_digest(record: Record) -> str:
    rest = {key: value for key, value in record.items() if key != "digest"}
    return hashlib.sha256(json.dumps(rest, sort_keys=True).encode()).hexdigest()


def write_settings(folder: Path, record: Record) -> None:
    plain = json.loads(json.dumps(record, default=_plain))
    plain["digest"] = _own_digest(plain)
    (folder / SETTINGS).write_text(json.dumps(plain, indent=2) + "\n")


def is_edited(record: Record) -> bool:
    return "digest" in record and record["digest"] != _own_digest(record)


def read_settings(folder: Path) -> Record | None:
    """What a command left in its output folder, or None if it has left nothing."""
    path = folder / SETTINGS
    if not path.exists():
        return None
    try:
        stored: Record = json.loads(path.read_text(encoding="utf-8-sig"))
        newer = stored["format_version"] > FORMAT_VERSION
        stored["settings"].keys(), stored["command"]
        for name in "digests", "beside":
            stored.get(name, {}).keys()
        "".join(stored.get("files", []))
    except (ValueError, KeyError, TypeError, AttributeError):
        raise InputError(f"{path} was not written by anisotropy, or is damaged") from None
    if newer:
        raise InputError(
            f"{path} has format version {stored['format_version']}, and this release reads up to "
            f"{FORMAT_VERSION}: upgrade anisotropy"
        )
    return stored


def is_from_same_run(path: Path, folder: Path) -> bool:
    """For a file with no digest: whether it is no newer than the folder's settings."""
    return path.stat().st_mtime <= (folder / SETTINGS).stat().st_mtime + _COPYING


def result_path(folder: Path, record: Record, name: str) -> Path:
    """Where a run put a result: beside its usual place, if a user's file was there."""
    return folder / Path(str(record.get("beside", {}).get(name, name))).name
