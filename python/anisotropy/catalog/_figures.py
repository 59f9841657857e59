"""The figures of single records, which workers draw straight into the results' folder."""

import sqlite3
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from ..io._output.folder import Folder, remove
from ..io._output.record import digest, is_from_same_run

FOLDER = "records"
# More names than this are counted, and not listed.
_MOST_NAMED = 10


class Place(NamedTuple):
    """Where a worker draws."""

    folder: Path
    figure_format: str

    def of(self, name: str) -> Path:
        return self.folder / f"{name}.{self.figure_format}"


class RecordFigures:
    """Keeps the digest of each, since the folder may also hold pictures of the user's."""

    def __init__(self, database: sqlite3.Connection, folder: Folder) -> None:
        self._database = database
        self.path = folder.path.resolve() / FOLDER
        self.place = Place(self.path, folder.figure_format)
        self._shown = folder.path / FOLDER
        if folder.earlier and "digests" not in folder.earlier:
            # An earlier release kept none, but ended each name with the start of its row's key.
            keys = {key[:8] for (key,) in database.execute("SELECT fingerprint FROM results")}
            self.add(
                path.name
                for path in self.path.glob("*_????????.png")
                if path.stem[-8:] in keys and is_from_same_run(path, folder.path)
            )

    def add(self, names: Iterable[str]) -> None:
        rows = [(name, digest(self.path / name)) for name in names]
        with self._database as database:
            database.executemany("INSERT OR REPLACE INTO figures VALUES (?, ?)", rows)

    def remove_outdated(self) -> list[str]:
        """Removes the unchanged figures of rows that are gone, and gives a note that says so."""
        # A figure in another format is as right as it was. Each suffix has four characters.
        stem = "substr(name, 1, length(name) - 4)"
        condition = f"FROM figures WHERE {stem} NOT IN (SELECT figure FROM plan)"
        known = dict(self._database.execute(f"SELECT name, digest {condition}"))
        names = sorted(
            path.name
            for path in self.path.glob("*")
            if path.name in known and path.is_file() and digest(path) == known[path.name]
        )
        notes = remove(self._shown, names)
        with self._database as database:
            database.execute(f"DELETE {condition}")
        if len(names) > _MOST_NAMED:
            return [f"removed {len(names)} figures from {self._shown}, whose rows are out of date"]
        return notes
