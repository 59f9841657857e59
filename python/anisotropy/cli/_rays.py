"""anisotropy rays"""

from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from .. import jobs
from . import _console as console
from ._console import Columns, FigureFormat, Figures, Out, Workers


def rays(
    model: Annotated[
        Path, typer.Argument(help="TOML file of a rock, layers, a fault zone or a grid.")
    ],
    out: Out,
    sources: Annotated[Path | None, Option(help="Table of source, north, east, depth.")] = None,
    receivers: Annotated[Path | None, Option(help="Table of receiver, north, east, depth.")] = None,
    picks: Annotated[
        Path | None,
        Option(
            help="Fits the model to a table of time, wave and error, with the places of both ends "
            "or their names, or to an .sgt file."
        ),
    ] = None,
    wave: Annotated[
        list[str] | None, Option(help="P, SV or SH; may be repeated. All by default.")
    ] = None,
    arrivals: Annotated[str, Option(help="first, or all for every branch.")] = "first",
    frequency: Annotated[
        float | None, Option(metavar="HZ", help="Warn if the model is too steep for rays at it.")
    ] = None,
    parameters: Annotated[
        str | None,
        Option(
            "--parameters",
            "--fit",
            metavar="NAMES",
            help="Parameters to fit, as in vp,epsilon,delta or vp_1,top_2,source_statics or "
            "peak,width,dip.",
        ),
    ] = None,
    bound: Annotated[
        list[str] | None, Option(metavar="NAME=LOW:HIGH", help="May be repeated.")
    ] = None,
    loss: Annotated[str, Option(help="linear, soft_l1, huber or cauchy.")] = "linear",
    compare: Annotated[bool, Option("--compare", help="Say if anisotropy is needed.")] = False,
    columns: Columns = None,
    figures: Figures = True,
    figure_format: FigureFormat = "png",
    workers: Workers = 1,
) -> None:
    """Find P, SV and SH first arrivals, or fit a rock, layers or a fault zone to picks."""
    given = dict(locals())
    with console.working("Fitting" if picks else "Tracing"):
        report = jobs.rays(**given)
    console.show_inputs(report)
    times = report.tables["times"]
    if picks:
        console.show_table(
            report.tables["parameters"], parameter="", value=".5g", error=".2g", resolved=""
        )
    else:
        console.show_table(
            times, source="", receiver="", wave="", branch="", time_s=".6f", status=""
        )
    if compare:
        console.say("")
        console.show_table(
            report.tables["comparison"], model="", rms_s=".5f", score=".0f", status=""
        )
    console.show_notes(report.notes)
    console.show_summary(report)
    console.say(f"Times: {console.tally(times['status'])}.")
    console.show_written(out, report)
