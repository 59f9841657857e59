"""From seismograms and picks to a table of splitting."""

import contextlib
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from typing import Any

from .._extras import require
from ..catalog._run import Run
from ..catalog._settings import Settings
from ..catalog._stations import SUMMARY_COLUMNS
from ..catalog._task import COLUMNS
from ..io._account import Columns
from ..splitting import Acceptance
from ._options import Out, Progress
from ._report import Report

_BRIEF = [*SUMMARY_COLUMNS, "event", "sensor_fast_deg", "probability", "cycle_skip", "note"]


@contextlib.contextmanager
def _cluster(scheduler: str | Executor | None) -> Iterator[Any]:
    if not isinstance(scheduler, str):
        yield scheduler
        return
    with require("distributed", "dask").Client(scheduler, set_as_default=False) as client:
        yield client.get_executor(pure=False)


def split(
    waveforms: Any,
    *,
    out: Out = None,
    picks: Any = None,
    stations: Any = None,
    events: Any = None,
    review: Any = None,
    velocity_model: Any = None,
    preset: str | None = None,
    band: tuple[float, float] | None = None,
    window: tuple[float, float] | None = None,
    max_delay: float | None = None,
    method: str = "likelihood",
    filter: bool = True,
    phase: str | Sequence[str] | None = None,
    refine_pick: float | None = None,
    frame: str = "horizontal",
    velocity: float | None = None,
    remove_layer: tuple[float, float] | None = None,
    max_incidence: float | None = None,
    min_rectilinearity: float = Acceptance.min_rectilinearity,
    min_correlation: float = Acceptance.min_correlation,
    max_difference: float = Acceptance.max_difference,
    stack: bool = False,
    two_layers: bool = False,
    orient: bool = False,
    columns: Columns = None,
    figures: bool = True,
    record_figures: bool = False,
    overwrite: bool = False,
    workers: int = 1,
    scheduler: str | Executor | None = None,
    progress: Progress = None,
    brief: bool = False,
    figure_format: str = "png",
) -> Report:
    """Measure shear-wave splitting at every S pick, as ``anisotropy split`` does.

    Parameters
    ----------
    waveforms, picks, stations, events, review, velocity_model, columns
        The inputs, as in `catalog.split`.
    preset, band, window, max_delay, method, filter, phase, refine_pick, frame, remove_layer
        How each record is measured, as in `catalog.split`.
    velocity, max_incidence, stack, two_layers, orient
        How the rows and the stations are judged, as in `catalog.split`.
    out, overwrite, figures, record_figures, figure_format, workers, progress
        As in `catalog.split`, except that the figures are drawn by default.
    min_rectilinearity, min_correlation, max_difference : float
        The thresholds of `splitting.Acceptance`.
    scheduler : str or Executor, optional
        A Dask scheduler's address, or any executor, to run on in place of `workers`.
    brief : bool, default: False
        Keeps only the main columns in the report, to save memory. Those in `out` are whole.

    Returns
    -------
    Report
        With the tables "splitting" and "station_summary", and the text "map.txt".
    """
    settings = Settings.checked(
        preset,
        band=band,
        filter=filter,
        window=window,
        max_delay=max_delay,
        method=method,
        phase=phase,
        refine_pick=refine_pick,
        frame=frame,
        max_incidence=max_incidence,
        velocity=velocity,
        remove_layer=remove_layer,
        acceptance=Acceptance(
            min_rectilinearity=min_rectilinearity,
            min_correlation=min_correlation,
            max_difference=max_difference,
        ),
    )
    with _cluster(scheduler) as executor:
        run = Run(
            waveforms=waveforms,
            picks=picks,
            stations=stations,
            events=events,
            review=review,
            velocity_model=velocity_model,
            columns=columns,
            settings=settings,
            out=out,
            overwrite=overwrite,
            figures=figures,
            figure_format=figure_format,
            record_figures=record_figures,
            stack=stack,
            two_layers=two_layers,
            orient=orient,
            workers=workers,
            executor=executor,
            progress=progress,
        )
        outcome = run.execute(_BRIEF if brief else COLUMNS, summarized=True)
    assert outcome.stations is not None
    return Report(
        tables={"splitting": outcome.table, "station_summary": outcome.stations.summary},
        figures=outcome.stations.figures,
        texts=outcome.stations.texts,
        notes=outcome.notes,
        summary=[f"{outcome.reused} rows were finished already."] if outcome.reused else [],
        files=outcome.files,
        inputs=outcome.inputs,
    )
