"""anisotropy split"""

from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from .. import jobs
from ..splitting import Acceptance
from . import _console as console
from ._console import Columns, FigureFormat, Figures, Out, RecordFigures, Workers

Pair = tuple[float, float] | None
_RULE = Acceptance()
_CHOSEN = "Chosen for each record unless given"
_JUDGING = "Judging"
_RUNNING = "Results and running"


def split(
    waveforms: Annotated[list[Path], typer.Argument(help="Seismogram files, or folders of them.")],
    out: Out,
    picks: Annotated[
        Path | None,
        Option(help="Table of event, station, phase, time; or QuakeML. Else from SAC headers."),
    ] = None,
    stations: Annotated[
        Path | None, Option(help="StationXML, or a table of positions and azimuths.")
    ] = None,
    events: Annotated[Path | None, Option(help="QuakeML, or a table of hypocentres.")] = None,
    review: Annotated[
        Path | None, Option(help="Table of rows to exclude, regrade, or give a window or a band.")
    ] = None,
    velocity_model: Annotated[
        Path | None, Option(help="Table of vs against depth or top, to bend local rays.")
    ] = None,
    preset: Annotated[str | None, Option(help="safod: the recipe of Boness & Zoback.")] = None,
    band: Annotated[
        Pair, Option(metavar="LOW HIGH", help="Pass band in Hz.", rich_help_panel=_CHOSEN)
    ] = None,
    window: Annotated[
        Pair,
        Option(
            metavar="BEFORE AFTER",
            help="One window for the eigenvalue method, in seconds either side of the pick.",
            rich_help_panel=_CHOSEN,
        ),
    ] = None,
    max_delay: Annotated[
        float | None, Option(metavar="S", help="Largest delay to try.", rich_help_panel=_CHOSEN)
    ] = None,
    method: Annotated[
        str,
        Option(help="Without a window: likelihood; or cluster, the eigenvalues of 100 windows."),
    ] = "likelihood",
    filter: Annotated[bool, Option(help="Band-pass the records.")] = True,
    phase: Annotated[
        str | None, Option(help="Only these, as in SKS,SKKS,PKS; at iasp91's time if not picked.")
    ] = None,
    refine_pick: Annotated[
        float | None,
        Option(metavar="S", help="Move picks up to this far, to the change in motion."),
    ] = None,
    frame: Annotated[
        str,
        Option(help="horizontal; ray, normal to the ray; or sensor, to allow unknown azimuths."),
    ] = "horizontal",
    velocity: Annotated[
        float | None, Option(metavar="M/S", help="Mean shear velocity, for percent anisotropy.")
    ] = None,
    remove_layer: Annotated[
        Pair, Option(metavar="FAST DELAY", help="Correct for a known layer under the stations.")
    ] = None,
    max_incidence: Annotated[
        float | None,
        Option(
            metavar="DEG",
            help="Edge of the shear-wave window; 45 near the surface by default.",
            rich_help_panel=_JUDGING,
        ),
    ] = None,
    min_rectilinearity: Annotated[
        float, Option(help="Of the corrected motion.", rich_help_panel=_JUDGING)
    ] = _RULE.min_rectilinearity,
    min_correlation: Annotated[
        float, Option(help="Of the fast and slow waves.", rich_help_panel=_JUDGING)
    ] = _RULE.min_correlation,
    max_difference: Annotated[
        float,
        Option(
            metavar="DEG",
            help="Between the two methods' fast directions.",
            rich_help_panel=_JUDGING,
        ),
    ] = _RULE.max_difference,
    stack: Annotated[
        bool, Option("--stack", help="Fit one layer to each station.", rich_help_panel=_RUNNING)
    ] = False,
    two_layers: Annotated[
        bool,
        Option("--two-layers", help="Fit two layers at each station.", rich_help_panel=_RUNNING),
    ] = False,
    orient: Annotated[
        bool,
        Option(
            "--orient",
            help="Correct each sensor by the turn that its core phases show.",
            rich_help_panel=_RUNNING,
        ),
    ] = False,
    columns: Columns = None,
    figures: Figures = True,
    figure_format: FigureFormat = "png",
    record_figures: RecordFigures = False,
    overwrite: Annotated[
        bool,
        Option(
            "--overwrite",
            help="Replace results made with other settings.",
            rich_help_panel=_RUNNING,
        ),
    ] = False,
    workers: Workers = 1,
    scheduler: Annotated[
        str | None,
        Option(metavar="ADDRESS", help="Run on this Dask scheduler.", rich_help_panel=_RUNNING),
    ] = None,
) -> None:
    """Measure shear-wave splitting at every S pick. Given again, it goes on where it stopped."""
    given = dict(locals())
    with console.progress_bar() as progress:
        report = jobs.split(**given, progress=progress, brief=True)
    console.show_inputs(report)
    table, summary = report.tables["splitting"], report.tables["station_summary"]
    console.show_notes(report.notes)
    numbers = {"fast_deg": ".1f", "fast_error_deg": ".1f", "delay_s": ".4g"}
    if len(table) <= 12:
        more = {"delay_error_s": ".2g", "sensor_fast_deg": ".1f", "probability": ".2f"}
        more |= {"grade": "", "status": ""}
        console.show_table(table, event="", station="", **numbers, **more)
    else:
        console.show_table(summary, station="", picks="", used="", nulls="", **numbers)
    joint = {"stack_fast_deg": ".1f", "stack_fast_error_deg": ".1f", "stack_delay_s": ".4g"}
    joint |= {"stack_delay_error_s": ".2g", "misalignment_deg": ".1f"}
    if summary.filter(items=joint).notna().any(axis=None):
        console.say("")
        console.show_table(summary, station="", **joint)
    if two_layers and summary["upper_fast_deg"].notna().any():
        layers = {"upper_fast_deg": ".0f", "upper_delay_s": ".3g", "lower_fast_deg": ".0f"}
        layers |= {"lower_delay_s": ".3g", "layers_p_value": ".2g", "layers_ambiguous": ""}
        console.say("")
        # Layers that are not resolved are no result.
        is_resolved = ~summary["layers_ambiguous"].fillna(True).astype(bool)
        models = summary.filter(regex="^(upper|lower)_").where(is_resolved, axis=0)
        console.show_table(summary.assign(**models), station="", **layers)
    remarks = summary.set_index("station").filter(items=["stack_note", "layers_note"]).stack()
    console.show_notes([f"{station}: {words}" for (station, _), words in remarks.dropna().items()])
    console.say(f"Picks: {console.tally(table['status'])}.")
    if table["grade"].notna().any():
        console.say(f"Grades: {console.tally(sorted(table['grade'].dropna()))}.")
    for row in table[table["status"] != "ok"].drop_duplicates("status").itertuples():
        console.say(f"First {row.status}: event {row.event}, station {row.station}: {row.note}")
    reasons = table["note"][(table["grade"] == "D") & (table["status"] == "ok")]
    for note, rows in reasons.value_counts().head(3).items():
        console.say(f"Grade D, {rows} of {len(table)}: {note}")
    if skips := (table["grade"].isin(["A", "B"]) & table["cycle_skip"]).sum():
        console.say(
            f"Grades A and B, {skips} with cycle_skip: the correlation method finds another delay. "
            "Look at them with --record-figures"
        )
    console.show_summary(report)
    console.show_written(out, report)
