"""The files-to-table job as one call."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from typing import TYPE_CHECKING, Any

from .._errors import InputError
from ..io._account import Columns
from ..splitting import Acceptance
from ._run import Run
from ._settings import Settings
from ._task import COLUMNS

if TYPE_CHECKING:
    import pandas as pd


def split(
    waveforms: Any,
    picks: Any = None,
    *,
    stations: Any = None,
    events: Any = None,
    review: Any = None,
    velocity_model: Any = None,
    columns: Columns = None,
    preset: str | None = None,
    band: tuple[float, float] | None = None,
    filter: bool = True,
    window: tuple[float, float] | None = None,
    max_delay: float | None = None,
    method: str = "likelihood",
    phase: str | Sequence[str] | None = None,
    refine_pick: float | None = None,
    frame: str = "horizontal",
    max_incidence: float | None = None,
    velocity: float | None = None,
    remove_layer: tuple[float, float] | None = None,
    acceptance: Acceptance | None = None,
    out: "str | os.PathLike[str] | None" = None,
    overwrite: bool = False,
    figures: bool = False,
    record_figures: bool = False,
    stack: bool = False,
    two_layers: bool = False,
    orient: bool = False,
    workers: int = 1,
    executor: Executor | None = None,
    progress: Callable[[str, int, int], None] | None = None,
    figure_format: str = "png",
) -> "pd.DataFrame":
    """Measures splitting at every shear-wave pick, as ``anisotropy split`` does.

    Parameters
    ----------
    waveforms : an ObsPy Stream, or files and folders. A Stream is not changed.
    picks : a table (file or DataFrame) with event, station, phase and time; a picker's output; an
        event file or an ObsPy Catalog; a folder of such files; or None for those in SAC headers.
    stations, events : tables, station and event files, or an ObsPy Inventory and Catalog.
    review : a table of event, station and phase, with any of exclude, grade, window_before,
        window_after, band_low and band_high. It has the last word on those rows.
    velocity_model : a table of vs against depth, or against each layer's top, which bends local
        rays.
    columns : the column for a role, as ``{"azimuth": "Ausrichtung"}``.
    preset : "safod" is Boness & Zoback's band, window, largest delay and incidence limit.
        Other arguments override it.
    band : (low, high) in Hz. By default it is chosen from what rises at each pick.
    filter : False measures the traces as they are, less a straight line.
    window : (before, after), positive seconds either side of the pick. The eigenvalue method
        then measures there, in place of `method`.
    max_delay : seconds. By default it is six periods for the likelihood and two for the eigenvalue
        method, and at most 4 s.
    method : "likelihood" is `splitting.measure_auto`. "cluster" is the stable answer of the
        eigenvalue method in 100 windows that follow from the dominant period.
    phase : measures only these phases, as in "SKS,SKKS", at iasp91's time where one is not picked.
    refine_pick : moves each pick, by at most these seconds, to the change in particle motion.
    frame : "horizontal"; "ray", for the plane normal to the ray; or "sensor", which also measures
        horizontals of unknown azimuth, into `sensor_fast_deg`.
    max_incidence : degrees. A ray further from the vertical is not accepted. By default it is 45,
        and holds only for sensors near the surface.
    velocity : mean shear velocity in m/s, for `anisotropy_percent`.
    remove_layer : (fast, delay) of a known layer under the stations.
    acceptance : thresholds for `accepted`.
    out : a folder for the table, the station summary and the settings. A later call with the same
        folder measures only what is new or changed.
    overwrite : allows other settings than that folder's.
    figures, record_figures : draws the summary figures, and one for each record, into `out`.
    stack, two_layers : add one layer, and two, fitted to all of a station's waveforms, to the
        station summary.
    orient : corrects each sensor by the misalignment that its core phases show.
    workers : processes; -1 for every core. Where Python spawns them, as on Windows and macOS, a
        script needs the usual ``if __name__ == "__main__":``.
    executor : any `concurrent.futures.Executor`, used in place of `workers`, such as a Dask
        client's ``get_executor()``. Its workers must see the files at the same paths.
    progress : called with the stage's name, the items done and their total.

    Returns
    -------
    A row for every shear-wave pick, in order. `status` is "ok", or the reason for a row with no
    numbers. ``attrs["notes"]`` lists the files that were skipped, and the like, and
    ``attrs["inputs"]`` has the account of each input.

    Examples
    --------
    >>> import obspy
    >>> pick = dict(event="quake", station="RJOB", phase="S", time="2009-08-24T00:20:08.7")
    >>> table = split(obspy.read(), [pick])
    >>> print(f"{table.fast_deg[0]:.0f} {table.delay_s[0]:.2f} {table.grade[0]}")
    75 0.09 A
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
        acceptance=acceptance,
    )
    if out is None and (figures or record_figures or stack or two_layers):
        raise InputError("figures and station results are written to a folder: give out")
    outcome = Run(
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
    ).execute(COLUMNS, summarized=out is not None)
    outcome.table.attrs["notes"] = outcome.notes
    outcome.table.attrs["inputs"] = outcome.inputs
    return outcome.table
