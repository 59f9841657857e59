"""Which file holds which station at which time. Headers are read once, and kept."""

import hashlib
import json
import os
import sqlite3
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from .._errors import InputError
from ..io._formats.seismograms import Segment, read_segments, samples_of, segment_of
from ._task import Source, Task

# A file's path, size, time stamp, format, problem and segments.
Entry = tuple[bytes, int, int, str, str, list[Segment]]
# Counts the changes in how headers are read. Files that were indexed otherwise are read again.
READER = 2
_MEMORY = "memory"
_SOURCES = """SELECT network, station, location, channel, start, end, rate, header,
                     path, format, size, stamp FROM segments JOIN files USING (path)"""


def scan(files: list[tuple[bytes, int, int]]) -> list[Entry]:
    entries: list[Entry] = []
    for path, size, stamp in files:
        try:
            file_format, segments, problem = read_segments(os.fsdecode(path), size)
        except InputError as error:
            file_format, segments, problem = "", [], f"{error}; skipped"
        problem = problem.encode(errors="replace").decode()
        entries.append((path, size, stamp, file_format, problem, segments))
    return entries


def _source(row: Any) -> Source:
    header = {} if row[7] == "{}" else json.loads(row[7])
    segment = Segment(*row[:7], header)  # type: ignore[call-arg]
    return Source(segment, os.fsdecode(row[8]), *row[9:])


class Index:
    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database
        self._traces: dict[str, Any] = {}
        # For each station, its longest segment in ns and its lowest sampling rate.
        self.stations: dict[str, tuple[int, float]] = {}

    def survey(self, paths: Iterable[Path]) -> int:
        """Forgets the files that have gone or changed. Gives the number to be scanned."""

        def stamped() -> Iterator[tuple[bytes, int, int]]:
            for path in paths:
                if path.is_file():
                    status = path.stat()
                    yield os.fsencode(path), status.st_size, status.st_mtime_ns

        with self._database as database:
            database.executemany("INSERT OR IGNORE INTO present VALUES (?, ?, ?)", stamped())
            if database.execute("SELECT version FROM reader").fetchone() != (READER,):
                database.execute("DELETE FROM files")
                database.execute("DELETE FROM reader")
                database.execute("INSERT INTO reader VALUES (?)", [READER])
            # What was not a seismogram is tried again: it may only have been out of reach.
            database.execute(
                """DELETE FROM files WHERE format = '' OR NOT EXISTS (SELECT 1 FROM present
                   WHERE (path, size, stamp) = (files.path, files.size, files.stamp))"""
            )
            database.execute("DELETE FROM segments WHERE path NOT IN (SELECT path FROM files)")
            database.execute("DELETE FROM present WHERE path IN (SELECT path FROM files)")
        return self._database.execute("SELECT count(*) FROM present").fetchone()[0]

    def unscanned(self, count: int) -> Iterator[list[tuple[bytes, int, int]]]:
        query, last = "SELECT * FROM present WHERE path > ? ORDER BY path LIMIT ?", b""
        while files := self._database.execute(query, (last, count)).fetchall():
            yield files
            last = files[-1][0]

    def add(self, entries: list[Entry]) -> None:
        with self._database as database:
            database.executemany(
                "INSERT OR REPLACE INTO files VALUES (?, ?, ?, ?, ?)", [e[:5] for e in entries]
            )
            database.executemany(
                "INSERT INTO segments VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
                [(e[0], *s[:7], json.dumps(s.header)) for e in entries for s in e[5]],
            )

    def add_stream(self, stream: Any) -> None:
        """Traces in memory are named by their content, so that a change in one shows."""
        self.survey([])
        entries: list[Entry] = []
        for trace in stream:
            if segment := segment_of(trace):
                digest = hashlib.sha256(repr(segment).encode())
                digest.update(np.ascontiguousarray(trace.data).data)
                digest.update(np.ma.getmask(trace.data).tobytes())
                name = digest.hexdigest()
                if self._traces.setdefault(name, trace) is trace:
                    entries.append((name.encode(), 0, 0, _MEMORY, "", [segment]))
        self.add(entries)

    def close(self) -> list[str]:
        """Ends the additions, and gives the problems met."""
        query = "SELECT station, max(end - start), min(rate) FROM segments GROUP BY station"
        self.stations = {name: (span, rate) for name, span, rate in self._database.execute(query)}
        query = "SELECT problem FROM files WHERE problem != '' ORDER BY path"
        return [problem for (problem,) in self._database.execute(query)]

    def formats(self) -> dict[str, int]:
        """The number of files of each format, or of traces in memory."""
        query = "SELECT format, count(*) FROM files WHERE format != '' GROUP BY format"
        return {
            "ObsPy Stream" if name == _MEMORY else name: count
            for name, count in self._database.execute(query)
        }

    def between(self, station: str, start: int, end: int) -> list[Source]:
        found = self._database.execute(
            f"{_SOURCES} WHERE station = ? AND start BETWEEN ? AND ? AND end >= ? "
            "ORDER BY start, path",
            (station, start - self.stations[station][0], end, start),
        )
        return [_source(row) for row in found]

    def with_headers(self) -> Iterator[Segment]:
        query = f"{_SOURCES} WHERE header != '{{}}' ORDER BY start, station, channel, path"
        return (_source(row).segment for row in self._database.execute(query))

    def loaded(self, task: Task) -> Task:
        """The task with what it needs of a Stream, for a worker that cannot see this memory."""
        sources = [
            s._replace(samples=samples_of(self._traces[s.path], *task.span))
            if s.format == _MEMORY
            else s
            for s in task.sources
        ]
        return task._replace(sources=sources)
