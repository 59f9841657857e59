"""One run from start to end: index, plan, measure, report."""

import contextlib
import dataclasses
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
from ..io._output.figures import FORMATS
from ..io._output.files import write_frame, write_table
from ..io._output.folder import Folder, claimed
from ..io._output.record import SETTINGS
from . import _journal, _metadata, _plan, _report
from ._executor import Runner, runner
from ._figures import RecordFigures
from ._index import Index, scan
from ._joint import Findings, Wishes
from ._journal import Journal
from ._settings import Settings
from ._task import COLUMNS
from ._work import LARGEST_BATCH, Work, batch_size

if TYPE_CHECKING:
    import pandas as pd

Progress = Callable[[str, int, int], None]
_INPUTS = ("picks", "stations", "events", "review", "velocity_model")
_MOST_DOUBTS = 6  # that get a warning of their own


@dataclass(frozen=True, kw_only=True)
class Outcome:
    table: "pd.DataFrame"
    stations: _report.Stations | None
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
    review: Any
    velocity_model: Any
    columns: Columns
    settings: Settings
    out: "str | os.PathLike[str] | None"
    overwrite: bool
    figures: bool
    figure_format: str
    record_figures: bool
    stack: bool
    two_layers: bool
    orient: bool
    workers: int
    executor: Executor | None
    progress: Progress | None

    def execute(self, kept: Sequence[str], *, summarized: bool) -> Outcome:
        """Gives the named columns of the table, so that a command need not hold them all."""
        if self.out is None and self.record_figures:
            raise InputError("the records' figures are written to a folder: give out")
        paths = self._paths()
        workers = thread_count(self.workers)
        given = {name: getattr(self, name) for name in _INPUTS}
        files: dict[str, Any] = {name: Path(each) for name, each in given.items() if is_path(each)}
        files["waveforms"] = [os.fspath(path) for path in (paths or [])[:100]]
        inputs = Inputs(self.columns)
        if workers > 1 and not self.settings.by_likelihood:
            # Loaded once here, forked workers need not each load it.
            import scipy.signal  # noqa: F401
        with contextlib.ExitStack() as stack:
            results = _report.TABLE, _report.SUMMARY
            folder = stack.enter_context(
                claimed(self.out, "split", results, files, self.figure_format)
            )
            known = _metadata.Metadata(given, self.settings.phases, inputs)
            settings = dataclasses.replace(self.settings, profile=known.profile)
            database = stack.enter_context(_journal.connect(folder.path if folder else None))
            pool = stack.enter_context(runner(self.executor, workers))
            journal = Journal(database)
            index = Index(database)
            drawings = RecordFigures(database, folder) if folder else None
            stored = folder.earlier.get("settings") if folder else None
            self._check_settings(journal.settings() or stored)
            problems = self._index(index, paths, pool)
            account = _waveform_account(index, paths, problems, inputs)
            known.complete(index)
            planned = _plan.tasks(
                index, settings, known.picks, known.events, known.stations, known.verdicts
            )
            total = journal.begin(settings.stored(), planned)
            del known.picks[:]
            work = Work(journal, index, pool, settings, self._advance)
            wishes = Wishes(stack=self.stack, two_layers=self.two_layers, orient=self.orient)
            drawn = drawings if self.record_figures else None
            table, findings = work.rows(known.verdicts, wishes, drawn, kept)
            _warn_of(journal.doubts(), findings, account)
            notes = problems + known.notes + work.notes
            report = None
            if summarized:
                report = _report.stations_of(table, findings, wishes, every=self.record_figures)
                notes += report.notes
            written: list[str] = []
            if folder and drawings and report:
                self._stage(folder, journal, report)
                more = {"inputs": files, "orient": self.orient, "account": inputs.plain()}
                written, changes = folder.commit(settings.stored(), **more)
                notes += changes + drawings.remove_outdated()
                if self.overwrite:
                    journal.forget_others()
        return Outcome(
            table=table,
            stations=report,
            notes=notes,
            files=written,
            inputs=inputs.plain(),
            reused=total - work.measured,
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
            total = index.survey(walk(paths, self._own_files()))
            done = 0
            for entries in pool.map(scan, index.unscanned(batch_size(total, 4 * LARGEST_BATCH))):
                index.add(entries)
                self._advance("Indexing", done := done + len(entries), total)
        problems = index.close()
        if not index.stations:
            raise InputError(" ".join(["no seismogram was found.", *problems[:3]]))
        return problems

    def _own_files(self) -> Callable[[Path], bool]:
        """Tells this run's tables and results, should they lie among the seismograms."""
        given = (getattr(self, name) for name in _INPUTS)
        own = {Path(each).resolve() for each in given if is_path(each)}
        out = Path(self.out).resolve() if self.out else None
        ours = (_journal.FILE_NAME, SETTINGS, _report.TABLE, _report.SUMMARY, _report.MAP)

        def is_own(path: Path) -> bool:
            name = path.name
            result = name.startswith(ours) or path.suffix[1:] in FORMATS
            return path in own or (result and out is not None and out in path.parents)

        return is_own

    def _stage(self, folder: Folder, journal: Journal, report: _report.Stations) -> None:
        stage = folder.stage
        cells = (map(row.get, COLUMNS) for row in journal.rows())
        write_table(stage / _report.TABLE, COLUMNS, cells)
        write_frame(stage / _report.SUMMARY, report.summary)
        for name, text in report.texts.items():
            (stage / name).write_text(text, encoding="utf-8")
        if self.figures:
            folder.draw(report.figures)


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


def _warn_of(doubts: Counter[str], findings: list[Findings], account: Account) -> None:
    faults = list(filter(None, (each.summary.get("orientation_note") for each in findings)))
    for fault in faults[:_MOST_DOUBTS]:
        account.doubt(fault)
    if len(faults) > _MOST_DOUBTS:
        account.doubt(f"orientation_note names {len(faults) - _MOST_DOUBTS} more faulty sensors")
    for doubt, rows in doubts.most_common(_MOST_DOUBTS):
        account.doubt(f"{doubt} (rows: {rows})")
    if len(doubts) > _MOST_DOUBTS:
        account.doubt(f"the rows' notes give {len(doubts) - _MOST_DOUBTS} more such doubts")
