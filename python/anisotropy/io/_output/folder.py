"""A folder of results, where a run changes only what an earlier run wrote and nobody has edited."""

import contextlib
import itertools
import os
import secrets
import shutil
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from ... import __version__
from ..._arguments import choice
from ..._errors import InputError, Unwritable
from .._formats.text import checked_path
from . import record
from .figures import FORMATS, save_figure
from .lock import locked
from .record import SETTINGS, Record, digest

STAGING = ".anisotropy-staging-"


def _paths(value: Any) -> Iterator[Path]:
    if isinstance(value, Path):
        yield value.resolve()
    elif isinstance(value, dict | list | tuple):
        for each in value.values() if isinstance(value, dict) else value:
            yield from _paths(each)


def _is_taken(path: Path) -> bool:
    return path.exists() or path.is_symlink()


@contextlib.contextmanager
def writing(folder: Path) -> Iterator[None]:
    """Names the folder, since a full disk's own message names nothing."""
    try:
        yield
    except OSError as error:
        path = Path(error.filename or folder)
        if error.errno is None or not (path in (folder, *folder.parents) or folder in path.parents):
            raise
        what = path if path.parent == folder and not path.name.startswith(".") else folder
        raise Unwritable(
            f"{what} cannot be written: {error.strerror}. Earlier results are as they were"
        ) from None


class Folder:
    """A locked folder. Results are written to `stage`, and `commit` moves them all in."""

    def __init__(
        self, path: Path, command: str, stage: Path, inputs: Any, figure_format: str
    ) -> None:
        self.path, self.stage = path, stage
        self.figure_format = figure_format
        self._command = command
        self._inputs = set(_paths(inputs))
        self.earlier = record.read_settings(path) or {}
        if self.earlier and self.earlier["command"] != command:
            raise InputError(
                f"{path} holds the results of 'anisotropy {self.earlier['command']}': give another "
                "folder"
            )
        if record.is_edited(self.earlier):
            raise InputError(
                f"{path / SETTINGS} has been edited since the last run wrote it: undo that, or "
                "give another folder"
            )
        self._killed = [each for each in path.glob(STAGING + "*") if each != stage]
        # A run that was killed as it moved its files in has left its record in its stage.
        self._records = [self.earlier]
        for left in self._killed:
            with contextlib.suppress(InputError):
                self._records.append(record.read_settings(left) or {})
            if not (left / SETTINGS).exists():
                shutil.rmtree(left, ignore_errors=True)

    def draw(self, figures: Mapping[str, Callable[[], Any]]) -> None:
        """Stages figures, by their names without a suffix."""
        for name, draw in figures.items():
            save_figure(self.stage / f"{name}.{self.figure_format}", draw())

    def _is_input(self, name: str) -> bool:
        return (self.path / name).resolve() in self._inputs

    def _is_ours(self, name: str) -> bool:
        path = self.path / name
        if path.is_symlink() or not path.is_file():
            return False
        known = {each["digests"].get(name) for each in self._records if "digests" in each}
        if known - {None} and digest(path) in known:
            return True
        # An earlier release listed its files by name alone.
        listed = "digests" not in self.earlier and name in self.earlier.get("files", [])
        return listed and not self._is_input(name) and record.is_from_same_run(path, self.path)

    def _is_free(self, name: str) -> bool:
        return not _is_taken(self.path / name) or self._is_ours(name)

    def require_free(self, names: Iterable[str]) -> None:
        """Refuses a user's file in a result's place, unless it was given as an input."""
        for name in names:
            if (
                self._is_input(name)
                or name in self.earlier.get("beside", {})
                or self._is_free(name)
            ):
                continue
            listed = name in self.earlier.get("files", [])
            cause = (
                "has changed since the last run wrote it"
                if listed
                else "is not from a run, or was edited"
            )
            raise InputError(
                f"{self.path / name} {cause}, and is where a result would go: move it, or give "
                "another folder"
            )

    def _place(self, name: str) -> str:
        stem = Path(name).stem
        suffix = Path(name).suffix
        others = (f"{stem}.new{count if count > 1 else ''}{suffix}" for count in itertools.count(1))
        return next(filter(self._is_free, itertools.chain([name], others)))

    def _move_in(self, files: list[str]) -> None:
        """All or none: Windows will not replace a table that a spreadsheet holds open."""
        # Some file systems report a full disk only when the data reach it.
        for name in [*files, SETTINGS]:
            with (self.stage / name).open("r+b") as written:
                os.fsync(written.fileno())
        (aside := self.stage / ".earlier").mkdir()
        with contextlib.ExitStack() as undo:
            for name in files:
                if (self.path / name).exists():
                    (self.path / name).replace(aside / name)
                    undo.callback((aside / name).replace, self.path / name)
                (self.stage / name).replace(self.path / name)
                undo.callback((self.path / name).unlink)
            (self.stage / SETTINGS).replace(self.path / SETTINGS)
            undo.pop_all()

    def commit(self, settings: Mapping[str, Any], **more: Any) -> tuple[list[str], list[str]]:
        """Gives the names of the files written, and notes on those that were kept or removed."""
        places = {path.name: self._place(path.name) for path in sorted(self.stage.iterdir())}
        beside = {name: place for name, place in places.items() if place != name}
        for name, place in beside.items():
            (self.stage / name).replace(self.stage / place)
        files = list(places.values())
        before = {name for each in self._records for name in each.get("files", [])}
        left = [p.name for p in sorted(self.path.iterdir()) if p.name in before - {*files, *beside}]
        outdated = [name for name in left if self._is_ours(name) and not self._is_input(name)]
        written: Record = {
            "format_version": record.FORMAT_VERSION,
            "command": self._command,
            "version": __version__,
            "settings": dict(settings),
            **more,
            "files": files,
            "digests": {name: digest(self.stage / name) for name in files},
            "beside": beside,
        }
        record.write_settings(self.stage, written)
        self._move_in(files)
        for stage in self._killed:
            shutil.rmtree(stage, ignore_errors=True)
        notes = [
            f"{self.path / name} is yours and is kept, so the result is in {place}"
            for name, place in beside.items()
        ]
        notes += remove(self.path, outdated)
        notes += [
            f"{self.path / n} is kept, but is not of this run" for n in left if n not in outdated
        ]
        return files, notes


def remove(folder: Path, names: list[str]) -> list[str]:
    """Removes an earlier run's files, and gives a note that says so."""
    removed, notes = [], []
    for name in names:
        try:
            (folder / name).unlink()
            removed.append(name)
        except PermissionError:  # Windows will not remove a file that another program holds open
            notes.append(f"{folder / name} is not of this run, but could not be removed")
    if removed:
        listed = ", ".join(removed)
        notes.append(f"removed from {folder}, since this run does not write them: {listed}")
    return notes


@contextlib.contextmanager
def made(folder: Path) -> Iterator[None]:
    """Makes a folder and its parents, and takes back those that stay empty."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file: give a folder for the results")
    new = [each for each in (folder, *folder.parents) if not each.exists()]
    with writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
    try:
        yield
    finally:
        with contextlib.suppress(OSError):
            for each in new:
                each.rmdir()


@contextlib.contextmanager
def staging(folder: Path) -> Iterator[Path]:
    """A hidden folder within this one, for files that are not yet complete."""
    # On Windows, tempfile tries for days in a folder that it may not write to.
    stage = folder / (STAGING + secrets.token_hex(4))
    stage.mkdir()
    try:
        yield stage
    finally:
        shutil.rmtree(stage, ignore_errors=True)


@contextlib.contextmanager
def claimed(
    out: Any, command: str, results: Iterable[str], inputs: Any, figure_format: str = "png"
) -> Iterator[Folder | None]:
    """Takes a folder before the work starts, or gives None for no folder.

    `results` names the files that the run is sure to write. The paths within `inputs` are read.
    """
    choice("figure_format", figure_format, FORMATS)
    if out is None:
        yield None
        return
    path = checked_path("out", out)
    with (
        made(path),
        writing(path),
        locked(path),
        staging(path) as stage,
    ):
        folder = Folder(path, command, stage, inputs, figure_format)
        folder.require_free(results)
        yield folder
