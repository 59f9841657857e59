"""anisotropy rays"""

from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from .. import jobs
from . import _console as console
from ._console import Columns, Figures, Out, Workers


def rays(
    model: Annotated[Path, typer.Argument(help="TOML file of a fault zone, a grid or one rock.")],
    sources: Annotated[Path, Option(help="Table of source, north, east, depth.")],
    receivers: Annotated[Path, Option(help="Table of receiver, north, east, depth.")],
    out: Out,
    picks: Annotated[
        Path | None,
        Option(help="Table of source, receiver, wave, time, error: fits the model to it."),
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
            help="Parameters to fit, as in peak,width,dip. The host and profile by default.",
        ),
    ] = None,
    bound: Annotated[
        list[str] | None, Option(metavar="NAME=LOW:HIGH", help="May be repeated.")
    ] = None,
    loss: Annotated[str, Option(help="linear, soft_l1, huber or cauchy.")] = "linear",
    compare: Annotated[bool, Option("--compare", help="Rank the four classes of model.")] = False,
    columns: Columns = None,
    figures: Figures = True,
    workers: Workers = 1,
) -> None:
    """Trace P, SV and SH rays through a cracked fault zone, or fit one to picks."""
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
            report.tables["comparison"], model="", rms_s=".5f", score=".0f", shadowed=""
        )
    console.show_notes(report.notes)
    console.say(f"Rays: {console.tally(times['status'])}.")
    console.show_written(out, report)
