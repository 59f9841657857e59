"""One run from start to end: index, plan, measure, report."""

import contextlib
import functools
import json
import os
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .._arguments import thread_count
from .._errors import InputError
from ..io._account import Account, Columns, Inputs
from ..io._formats.seismograms import walk
from ..io._formats.text import is_path
from ..io._output.files import save_figure, write_frame, write_table
from ..io._output.folder import claimed
from ..io._output.record import SETTINGS
from . import _journal, _metadata, _plan, _report
from ._executor import Runner, runner
from ._figures import RecordFigures
from ._index import Index, scan
from ._journal import Journal
from ._record import Reader
from ._row import measure_row
from ._settings import Settings
from ._stations import SUMMARY_COLUMNS, stack_station, summarize
from ._task import COLUMNS, Task

if TYPE_CHECKING:
    import pandas as pd

Progress = Callable[[str, int, int], None]
_LARGEST_BATCH = 48
_MOST_DOUBTS = 6  # that get a warning of their own


def measure_batch(
    settings: Settings,
    figures: Path | None,
    reader: Reader | None,
    batch: list[tuple[str, str, Task]],
) -> tuple[list[tuple[str, str, str]], list[str]]:
    """Each row's fingerprint, status and JSON, and the names of the figures that were drawn."""
    reader = reader or Reader()
    rows = []
    drawn = []
    for key, name, task in batch:
        # A figure's name holds its row's fingerprint, so one that is there is right, or a user's.
        figure = figures / name if figures and not (figures / name).exists() else None
        row = measure_row(task, settings, reader, figure)
        rows.append((key, row["status"], json.dumps(row)))
        if figure and figure.exists():
            drawn.append(name)
    return rows, drawn


def _batch_size(total: int, largest: int) -> int:
    """Small enough to share out evenly and to lose little in a kill."""
    return max(1, min(total // 32, largest))


@dataclass(frozen=True, kw_only=True)
class Outcome:
    table: "pd.DataFrame"
    summary: "pd.DataFrame | None"
    notes: list[str]
    files: list[str]
    inputs: list[dict[str, Any]]
    reused: int


@dataclass(frozen=True, kw_only=True)
class Run:
    """See `split` for the meaning of each field."""

    waveforms: Any
    picks: Any
    stations: Any
    events: Any
    columns: Columns
    settings: Settings
    out: "str | os.PathLike[str] | None"
    overwrite: bool
    figures: bool
    record_figures: bool
    stack: bool
    two_layers: bool
    workers: int
    executor: Executor | None
    progress: Progress | None

    def execute(self, kept: Sequence[str], *, summarized: bool) -> Outcome:
        """Gives the named columns of the table, so that a command need not hold them all."""
        if self.out is None and self.record_figures:
            raise InputError("the records' figures are written to a folder: give out")
        paths, workers = self._paths(), thread_count(self.workers)
        given = {name: getattr(self, name) for name in ("picks", "stations", "events")}
        inputs: dict[str, Any] = {name: Path(each) for name, each in given.items() if is_path(each)}
        inputs["waveforms"] = [os.fspath(path) for path in (paths or [])[:100]]
        read = Inputs(self.columns)
        if workers > 1 and not self.settings.by_likelihood:
            # Loaded once here, forked workers need not each load it.
            import scipy.signal  # noqa: F401
        with contextlib.ExitStack() as stack:
            results = _report.TABLE, _report.SUMMARY
            folder = stack.enter_context(claimed(self.out, "split", results, inputs))
            known = _metadata.Metadata(**given, phase=self.settings.phase, inputs=read)
            database = stack.enter_context(_journal.connect(folder.path if folder else None))
            pool = stack.enter_context(runner(self.executor, workers))
            journal, index = Journal(database), Index(database)
            drawings = RecordFigures(database, folder) if folder else None
            stored = folder.earlier.get("settings") if folder else None
            self._check_settings(journal.settings() or stored)
            problems = self._index(index, paths, pool)
            account = _waveform_account(index, paths, problems, read)
            known.complete(index)
            notes = problems + known.notes
            planned = _plan.tasks(index, self.settings, known.picks, known.events, known.stations)
            total = journal.begin(self.settings.stored(), planned)
            del known.picks[:]
            measured = self._measure(journal, index, pool, drawings)
            _warn_of(journal.doubts(), account)
            table = _report.frame_of(journal.rows(), kept)
            summary = self._summary(journal, index, pool, table) if summarized else None
            files: list[str] = []
            if folder and drawings:
                self._stage(folder.stage, journal, table, summary)
                files, changes = folder.commit(
                    self.settings.stored(), inputs=inputs, account=read.plain()
                )
                notes += changes + drawings.remove_outdated()
                if self.overwrite:
                    journal.forget_others()
        return Outcome(
            table=table,
            summary=summary,
            notes=notes,
            files=files,
            inputs=read.plain(),
            reused=total - measured,
        )

    def _advance(self, stage: str, done: int, total: int) -> None:
        if self.progress:
            self.progress(stage, done, total)

    def _paths(self) -> list[Path] | None:
        """None for a Stream."""
        from obspy import Stream

        given = [self.waveforms] if is_path(self.waveforms) else self.waveforms
        if isinstance(given, Stream):
            return None
        if not isinstance(given, Iterable) or not all(map(is_path, given := list(given))):
            raise InputError(f"waveforms must be a Stream, or files and folders, not {given!r:.60}")
        for path in given:
            if not Path(path).exists():
                raise InputError(f"{path} does not exist")
        return [Path(path) for path in given]

    def _check_settings(self, earlier: dict[str, Any] | None) -> None:
        if self.overwrite or not earlier:
            return
        # A setting that came after the folder was written had its default there.
        earlier = Settings().stored() | earlier
        now = self.settings.stored()
        changed = [
            f"{name} was {earlier[name]} and is {v}"
            for name, v in now.items()
            if earlier[name] != v
        ]
        if changed:
            raise InputError(
                f"{self.out} was made with other settings: {'; '.join(changed)}. Give another "
                "folder, or --overwrite to replace its results"
            )

    def _index(self, index: Index, paths: list[Path] | None, pool: Runner) -> list[str]:
        if paths is None:
            index.add_stream(self.waveforms)
        else:
            total, done = index.survey(walk(paths, self._own_files())), 0
            for entries in pool.map(scan, index.unscanned(_batch_size(total, 4 * _LARGEST_BATCH))):
                index.add(entries)
                self._advance("Indexing", done := done + len(entries), total)
        problems = index.close()
        if not index.stations:
            raise InputError(" ".join(["no seismogram was found.", *problems[:3]]))
        return problems

    def _own_files(self) -> Callable[[Path], bool]:
        """Tells this run's tables and results, should they lie among the seismograms."""
        own = {
            Path(each).resolve()
            for each in (self.picks, self.stations, self.events)
            if is_path(each)
        }
        out = Path(self.out).resolve() if self.out else None
        ours = (_journal.FILE_NAME, SETTINGS, _report.TABLE, _report.SUMMARY)

        def is_own(path: Path) -> bool:
            name = path.name
            result = name.startswith(ours) or name.endswith(".png")
            return path in own or (result and out is not None and out in path.parents)

        return is_own

    def _measure(
        self, journal: Journal, index: Index, pool: Runner, drawings: RecordFigures | None
    ) -> int:
        figures = drawings.path if drawings and self.record_figures else None
        if figures:
            figures.mkdir(exist_ok=True)
        total, done = journal.queue(figures), 0
        size = _batch_size(total, 2 if figures else _LARGEST_BATCH)
        batches = (
            [(key, name, index.loaded(task)) for key, name, task in journal.queued(first, size)]
            for first in range(0, total, size)
        )
        # One file's picks may fall in two batches, which can share a reader only in this thread.
        work = functools.partial(
            measure_batch, self.settings, figures, Reader() if pool.is_serial else None
        )
        for rows, drawn in pool.map(work, batches):
            journal.save(rows)
            if drawings and drawn:
                drawings.add(drawn)
            self._advance("Measuring", done := done + len(rows), total)
        return total

    def _summary(
        self, journal: Journal, index: Index, pool: Runner, table: "pd.DataFrame"
    ) -> "pd.DataFrame":
        import pandas as pd

        summary = summarize(table[SUMMARY_COLUMNS], two_layers=self.two_layers)
        if self.stack:
            batches = (
                (name, [(index.loaded(task), row) for task, row in journal.at_station(name)])
                for name in summary["station"]
            )
            stacks = []
            for row in pool.map(functools.partial(stack_station, self.settings), batches):
                stacks.append(row)
                self._advance("Stacking", len(stacks), len(summary))
            stacks.sort(key=len, reverse=True)
            summary = summary.merge(pd.DataFrame(stacks), on="station", how="left")
        return summary

    def _stage(
        self, stage: Path, journal: Journal, table: "pd.DataFrame", summary: "pd.DataFrame"
    ) -> None:
        cells = (map(row.get, COLUMNS) for row in journal.rows())
        write_table(stage / _report.TABLE, COLUMNS, cells)
        write_frame(stage / _report.SUMMARY, summary)
        for name, draw in _report.figures_of(table, summary).items() if self.figures else ():
            save_figure(stage / f"{name}.png", draw())


def _waveform_account(
    index: Index, paths: list[Path] | None, problems: list[str], inputs: Inputs
) -> Account:
    formats = index.formats()
    source = "the waveforms" if paths is None else ", ".join(map(str, paths[:3]))
    source += " and more" if len(paths or ()) > 3 else ""
    files = 1 if paths is None else sum(formats.values())
    account = inputs.add("waveforms", source, " and ".join(formats), files=files)
    if problems:
        account.note(f"files that are damaged or were skipped: {len(problems)}")
    return account


def _warn_of(doubts: Counter[str], account: Account) -> None:
    for doubt, rows in doubts.most_common(_MOST_DOUBTS):
        account.doubt(f"{doubt} (rows: {rows})")
    if len(doubts) > _MOST_DOUBTS:
        account.doubt(f"the rows' notes give {len(doubts) - _MOST_DOUBTS} more such doubts")
