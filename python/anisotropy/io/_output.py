"""Writing results so that earlier ones stay whole until the new ones are complete."""

import contextlib
import csv
import json
import math
import os
import re
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import __version__
from ._table import FORMULA_STARTS, is_path

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

FORMAT_VERSION = 1
SETTINGS = "settings.json"
NAME_COLUMNS = (
    *("event", "station", "phase", "instrument", "specimen", "source", "receiver", "shot"),
    *("estimate", "method", "scale", "conflicts_with", "plug", "note"),
)
_STAGING = ".anisotropy-staging-"


def safe_name(name: str) -> str:
    """A user's name as part of a file name. Different names can give the same result."""
    return re.sub(r"[^A-Za-z0-9_-]+", "-", name).strip("-")[:40] or "unnamed"


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value + 0.0:.10g}"
    if isinstance(value, str):
        return "'" + value if value.lstrip("'").startswith(FORMULA_STARTS) else value
    return "" if value is None else str(value)


def write_table(
    path: Path, header: Sequence[str], rows: Iterable[Iterable[Any]], *, append: bool = False
) -> None:
    with path.open("a" if append else "w", encoding="utf-8", errors="replace", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerows([] if append else [header])
        writer.writerows(map(_cell, row) for row in rows)


def write_frame(path: Path, frame: "pd.DataFrame", *, append: bool = False) -> None:
    cells = frame.astype(object).where(frame.notna(), None)
    write_table(path, list(frame.columns), cells.itertuples(index=False), append=append)


def save_figure(path: Path, figure: "Figure") -> None:
    partial = path.with_name(f".{path.name}.{os.getpid()}")
    figure.savefig(partial, dpi=130, format="png")
    partial.replace(path)


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else str(value)


def read_settings(folder: Path) -> dict[str, Any] | None:
    """What a command left in its output folder, or None if it has left nothing."""
    path = folder / SETTINGS
    if not path.exists():
        return None
    try:
        stored: dict[str, Any] = json.loads(path.read_text(encoding="utf-8-sig"))
        newer = stored["format_version"] > FORMAT_VERSION
        stored["settings"].keys(), stored["command"]
    except (ValueError, KeyError, TypeError, AttributeError):
        raise ValueError(f"{path} was not written by anisotropy, or is damaged") from None
    if newer:
        raise ValueError(
            f"{path} has format version {stored['format_version']}, and this release reads up to "
            f"{FORMAT_VERSION}: upgrade anisotropy"
        )
    return stored


def check_folder(folder: Path, command: str) -> dict[str, Any] | None:
    """Refuses a folder that is not this command's to write in. Gives its earlier settings."""
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file: give a folder for the results")
    stored = read_settings(folder)
    if stored and stored["command"] != command:
        raise ValueError(
            f"{folder} holds the results of 'anisotropy {stored['command']}': give another folder"
        )
    return stored


def _inputs(settings: Any) -> Iterator[Path]:
    if isinstance(settings, Path):
        yield settings.resolve()
    elif isinstance(settings, dict | list | tuple):
        for value in settings.values() if isinstance(settings, dict) else settings:
            yield from _inputs(value)


@contextlib.contextmanager
def _writing(folder: Path) -> Iterator[None]:
    """Names the folder, since a full disk's own message names nothing."""
    try:
        yield
    except OSError as error:
        path = Path(error.filename or folder)
        if error.errno is None or not (path == folder or folder in path.parents):
            raise
        what = path if path.parent == folder and not path.name.startswith(_STAGING) else folder
        raise OSError(
            f"{what} cannot be written: {error.strerror}. Earlier results are as they were"
        ) from None


def _move_all(files: list[str], stage: Path, folder: Path) -> None:
    """All or none: Windows will not replace a table that a spreadsheet holds open."""
    # Some file systems report a full disk only when the data reach it.
    for file in files:
        with (stage / file).open("r+b") as written:
            os.fsync(written.fileno())
    (earlier := stage / ".earlier").mkdir()
    with contextlib.ExitStack() as undo:
        for file in files:
            if (folder / file).exists():
                (folder / file).replace(earlier / file)
                undo.callback((earlier / file).replace, folder / file)
            (stage / file).replace(folder / file)
            undo.callback((folder / file).unlink)
        undo.pop_all()


@contextlib.contextmanager
def staged(folder: Path, command: str, settings: Mapping[str, Any], **more: Any) -> Iterator[Path]:
    """A place to write a command's files, which move into `folder` only if all succeed.

    Files that the folder's last run listed, and this one does not write, are out of date and go.
    """
    earlier = (check_folder(folder, command) or {}).get("files", [])
    inputs = set(_inputs([dict(settings), more]))
    with _writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
        for left in folder.glob(_STAGING + "*"):
            shutil.rmtree(left, ignore_errors=True)
        with tempfile.TemporaryDirectory(prefix=_STAGING, dir=folder) as name:
            stage = Path(name)
            yield stage
            files = sorted(path.name for path in stage.iterdir())
            for file in files:
                if (folder / file).resolve() in inputs or (folder / file).is_dir():
                    raise ValueError(f"a result would replace {folder / file}: give another folder")
            record = {"format_version": FORMAT_VERSION, "command": command, "version": __version__}
            record |= {"settings": settings, **more, "files": files}
            (stage / SETTINGS).write_text(json.dumps(record, indent=2, default=_plain) + "\n")
            _move_all([*files, SETTINGS], stage, folder)
    for path in folder.iterdir():
        if path.name in earlier and path.name not in files and path.resolve() not in inputs:
            path.unlink()


def read_results(path: "str | os.PathLike[str]") -> "pd.DataFrame":
    """A table that a command wrote, with its names kept as text, such as NA, 0012 and 1E3."""
    import pandas as pd

    if not is_path(path):
        raise ValueError(f"path must be that of a CSV file, not {path!r:.60}")
    read_settings(Path(path).parent)
    kinds = dict.fromkeys(NAME_COLUMNS, str)
    try:
        frame = pd.read_csv(Path(path), dtype=kinds, keep_default_na=False, na_values=[""])
    except ValueError as error:
        raise ValueError(f"{path} is not a table that anisotropy wrote: {error}") from None
    for name in frame.columns.intersection(NAME_COLUMNS):
        frame[name] = frame[name].str.replace(r"^'('*[-=+@\t\r])", r"\1", regex=True)
    return frame
