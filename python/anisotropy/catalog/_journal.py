"""The run's state in SQLite, which survives a kill at any moment and keeps memory flat."""

import contextlib
import itertools
import json
import pickle
import sqlite3
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

from .._errors import InputError, Unwritable
from ._figures import Place
from ._task import Row, Task

FILE_NAME = "progress.sqlite"
FORMAT_VERSION = 1

_SCHEMA = f"""
    BEGIN EXCLUSIVE;
    CREATE TABLE IF NOT EXISTS settings (json TEXT);
    CREATE TABLE IF NOT EXISTS files (
        path BLOB PRIMARY KEY, size INTEGER, stamp INTEGER, format TEXT, problem TEXT);
    CREATE TABLE IF NOT EXISTS segments (
        path BLOB, network TEXT, station TEXT, location TEXT, channel TEXT,
        start INTEGER, end INTEGER, rate REAL, header TEXT);
    CREATE INDEX IF NOT EXISTS by_time ON segments (station, start);
    CREATE INDEX IF NOT EXISTS by_path ON segments (path);
    CREATE TABLE IF NOT EXISTS results (fingerprint TEXT PRIMARY KEY, status TEXT, json TEXT);
    CREATE TABLE IF NOT EXISTS figures (name TEXT PRIMARY KEY, digest TEXT);
    CREATE TABLE IF NOT EXISTS reader (version INTEGER);
    PRAGMA user_version = {FORMAT_VERSION};
    CREATE TEMP TABLE present (path BLOB PRIMARY KEY, size INTEGER, stamp INTEGER);
    CREATE TEMP TABLE plan (fingerprint TEXT, station TEXT, locality BLOB, figure TEXT, task BLOB);
    CREATE TEMP TABLE queue (position INTEGER);
    COMMIT;
"""


@contextlib.contextmanager
def connect(folder: Path | None) -> Iterator[sqlite3.Connection]:
    """The folder's database, locked against other runs; or a temporary one."""
    path = folder / FILE_NAME if folder else ""
    try:
        with contextlib.closing(sqlite3.connect(path, timeout=1)) as database:
            database.execute("PRAGMA locking_mode = EXCLUSIVE")
            (version,) = database.execute("PRAGMA user_version").fetchone()
            tables = {name for (name,) in database.execute("SELECT name FROM sqlite_master")}
            if version <= FORMAT_VERSION and tables and not tables >= {"segments", "results"}:
                raise InputError(f"{path} is not from a run: move it, or give another folder")
            if version > FORMAT_VERSION:
                raise InputError(f"{path} is from a later release: upgrade anisotropy")
            # With a log, a commit need not wait for the disk to survive a kill or a power cut.
            database.execute("PRAGMA journal_mode = WAL")
            database.execute("PRAGMA synchronous = NORMAL")
            database.executescript(_SCHEMA)
            yield database
    except sqlite3.DatabaseError as error:
        if "locked" in str(error):
            raise InputError(f"another run is writing to {folder}: wait for it to end") from None
        if isinstance(error, sqlite3.OperationalError):
            raise Unwritable(
                f"{path or 'The temporary folder'} cannot be written: {error}"
            ) from None
        raise InputError(
            f"{path} is damaged, or is not from a run ({error}): move or delete it to measure anew"
        ) from None


class Journal:
    """The picks of this run in order, and the finished rows of every run by fingerprint."""

    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database
        # By position, what the review and the screening of stations change in the stored rows.
        self.changes: dict[int, Row] = {}

    def settings(self) -> dict[str, Any] | None:
        found = self._database.execute("SELECT json FROM settings").fetchone()
        return json.loads(found[0]) if found else None

    def begin(self, settings: dict[str, Any], tasks: Iterable[tuple[str, str, Task]]) -> int:
        """Takes each pick's fingerprint, figure name and task. Gives their number."""
        rows = (
            (key, t.pick.station, _locality(t), figure, pickle.dumps(t)) for key, figure, t in tasks
        )
        with self._database as database:
            count = database.executemany("INSERT INTO plan VALUES (?, ?, ?, ?, ?)", rows).rowcount
            if count > 0:
                database.execute("DELETE FROM settings")
                database.execute("INSERT INTO settings VALUES (?)", [json.dumps(settings)])
        return count

    def queue(self, figures: Place | None) -> int:
        """Lines up the unfinished picks, those of one file together. Gives their number."""
        self._database.create_function(
            "undrawn", 1, lambda name: figures is not None and not figures.of(name).exists()
        )
        # A file that could not be read may be readable now, with no change that shows.
        with self._database as database:
            database.execute("DELETE FROM queue")
            return database.execute(
                """INSERT INTO queue SELECT min(plan.rowid) FROM plan
                   LEFT JOIN results USING (fingerprint)
                   WHERE status IS NULL OR status = 'unreadable_file'
                      OR (status = 'ok' AND undrawn(figure))
                   GROUP BY fingerprint ORDER BY min(locality), 1"""
            ).rowcount

    def queued(self, first: int, count: int) -> list[tuple[str, str, Task]]:
        found = self._database.execute(
            """SELECT fingerprint, figure, task FROM queue JOIN plan ON plan.rowid = position
               WHERE queue.rowid > ? ORDER BY queue.rowid LIMIT ?""",
            (first, count),
        )
        return [(key, figure, pickle.loads(task)) for key, figure, task in found]

    def save(self, rows: list[tuple[str, str, str]]) -> None:
        """Takes each row's fingerprint, status and JSON."""
        with self._database as database:
            database.executemany("INSERT OR REPLACE INTO results VALUES (?, ?, ?)", rows)

    def _changed(self, position: int, text: str) -> Row:
        row: Row = json.loads(text)
        return row | self.changes[position] if position in self.changes else row

    def rows(self) -> Iterator[Row]:
        query = """SELECT plan.rowid - 1, json FROM plan CROSS JOIN results USING (fingerprint)
                   ORDER BY plan.rowid"""
        return itertools.starmap(self._changed, self._database.execute(query))

    def row(self, position: int) -> Row:
        query = "SELECT json FROM plan CROSS JOIN results USING (fingerprint) WHERE plan.rowid = ?"
        return self._changed(position, *self._database.execute(query, [position + 1]).fetchone())

    def change(self, position: int, cells: Row) -> None:
        self.changes[position] = self.changes.get(position, {}) | cells

    def replan(self, position: int, anew: Callable[[str, Task], tuple[str, str, Task]]) -> None:
        """Gives a pick another task, which `anew` makes from its fingerprint and its task."""
        query = "SELECT fingerprint, task FROM plan WHERE rowid = ?"
        key, task = self._database.execute(query, [position + 1]).fetchone()
        key, figure, task = anew(key, pickle.loads(task))
        self._database.execute(
            "UPDATE plan SET fingerprint = ?, figure = ?, task = ? WHERE rowid = ?",
            (key, figure, pickle.dumps(task), position + 1),
        )

    def doubts(self) -> Counter[str]:
        """How many rows each doubt about the metadata has touched."""
        query = """SELECT json FROM plan CROSS JOIN results USING (fingerprint)
                   WHERE instr(json, '"doubts": [')"""
        rows = (json.loads(text) for (text,) in self._database.execute(query))
        return Counter(doubt for row in rows for doubt in row.get("doubts", ()))

    def at_station(self, station: str) -> list[tuple[int, Task, Row]]:
        """The position, task and row of each pick that was measured."""
        self._database.execute("CREATE INDEX IF NOT EXISTS by_station ON plan (station)")
        found = self._database.execute(
            """SELECT plan.rowid - 1, task, json FROM plan CROSS JOIN results USING (fingerprint)
               WHERE station = ? AND status = 'ok' ORDER BY plan.rowid""",
            [station],
        )
        return [(at, pickle.loads(task), self._changed(at, text)) for at, task, text in found]

    def forget_others(self) -> None:
        with self._database as database:
            database.execute(
                "DELETE FROM results WHERE fingerprint NOT IN (SELECT fingerprint FROM plan)"
            )


def _locality(task: Task) -> bytes:
    return min((source.path for source in task.sources), default="").encode(errors="replace")
