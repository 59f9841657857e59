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
    """Measure splitting at every shear-wave pick, as ``anisotropy split`` does.

    Parameters
    ----------
    waveforms : obspy.Stream, path or list of paths
        The records, or their files and folders. A Stream is not changed.
    picks : path, DataFrame or obspy.Catalog, optional
        A table with event, station, phase and time; a picker's output; an event file; or a folder
        of such files. By default, the picks are those in SAC headers.
    stations, events : path, DataFrame, obspy.Inventory or obspy.Catalog, optional
        They give each sensor's orientation, and each ray's direction and length.
    review : path or DataFrame, optional
        A table of event, station and phase, with any of exclude, grade, window_before,
        window_after, band_low and band_high. It has the last word on those rows.
    velocity_model : path or DataFrame, optional
        A table of vs against depth, or against each layer's top, which bends local rays.
    columns : dict or list of str, optional
        The column for a role, as ``{"depth_ft": "Teufe"}`` or ``["depth_ft=Teufe"]``.
    preset : {"safod"}, optional
        Boness & Zoback's band, window, largest delay and limit of incidence. Other arguments
        override it.
    band : (float, float), optional
        The corners of the filter in Hz. By default they are chosen from what rises at each pick.
    filter : bool, default: True
        False measures the traces as they are, less a straight line.
    window : (float, float), optional
        Positive seconds before and after the pick. The eigenvalue method then measures there, in
        place of `method`.
    max_delay : float, optional
        In seconds. By default it is six periods for the likelihood and two for the eigenvalue
        method, and at most 4 s.
    method : {"likelihood", "cluster"}, default: "likelihood"
        The first is `splitting.measure_auto`. The second is `splitting.measure_windows`, in 100
        windows that follow from the dominant period.
    phase : str or list of str, optional
        Measures only these phases, as in "SKS,SKKS", at iasp91's time where one is not picked.
    refine_pick : float, optional
        Moves each pick, by at most these seconds, to the change in particle motion.
    frame : {"horizontal", "ray", "sensor"}, default: "horizontal"
        "ray" measures in the plane normal to the ray. "sensor" also measures horizontals of unknown
        azimuth, into `sensor_fast_deg`.
    max_incidence : float, optional
        A ray that is more degrees than this from the vertical is not accepted. By default it is 45,
        and holds only for sensors near the surface.
    velocity : float, optional
        The mean shear velocity in m/s, for `anisotropy_percent`.
    remove_layer : (float, float), optional
        The fast direction and the delay of a known layer under the stations, in degrees and
        seconds.
    acceptance : splitting.Acceptance, optional
        The thresholds for `accepted`.
    out : path, optional
        A folder for the table, the station summary and the settings. A later call with the same
        folder measures only what is new or changed.
    overwrite : bool, default: False
        Allows other settings than those of that folder.
    figures, record_figures : bool, default: False
        Draw the summary figures, and one for each record, into `out`.
    figure_format : {"png", "pdf", "svg"}, default: "png"
        The format of those figures.
    stack, two_layers : bool, default: False
        Fit one layer, and two, to all of a station's waveforms, and add them to its summary.
    orient : bool, default: False
        Corrects each sensor by the misalignment that its core phases show.
    workers : int, default: 1
        The number of processes, or -1 for every core. Where Python spawns them, as on Windows and
        macOS, a script needs the usual ``if __name__ == "__main__":``.
    executor : concurrent.futures.Executor, optional
        It is used in place of `workers`, and may be a Dask client's ``get_executor()``. Its workers
        must see the files at the same paths.
    progress : callable, optional
        It is called with the stage's name, the items done and their total.

    Returns
    -------
    pandas.DataFrame
        A row for every shear-wave pick, in order, with the unit in each column's name. Use the rows
        whose `grade` is A or B. `status` is "ok", or the reason for a row with no numbers.
        ``attrs["notes"]`` lists the files that were skipped, and the like, and ``attrs["inputs"]``
        has the account of each input.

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
