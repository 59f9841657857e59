"""anisotropy sonic"""

from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from .. import jobs
from ..borehole import Quality
from . import _console as console
from ._console import Columns, FigureFormat, Figures, Out, Workers

RULES = Quality()
MinAnisotropy = Annotated[float, Option(metavar="%", help="Of a depth that is kept.")]
MinDifference = Annotated[
    float, Option(metavar="%", help="Between the least and the greatest cross energy.")
]
MaxCross = Annotated[
    float, Option(metavar="%", help="The least cross energy's share of the total.")
]


def sonic(
    file: Annotated[Path, typer.Argument(help="DLIS file of cross-dipole waveforms.")],
    out: Out,
    channel: Annotated[
        list[str] | None, Option(metavar="ROLE=NAME", help="As in xx=WF1; may be repeated.")
    ] = None,
    order: Annotated[
        str, Option(help="Of the components in a channel that holds all four.")
    ] = "xx,xy,yx,yy",
    receivers: Annotated[int, Option(help="In the array.")] = 8,
    spacing: Annotated[float, Option(metavar="M", help="Between receivers.")] = 0.1524,
    interval: Annotated[
        float | None, Option(metavar="S", help="Between samples. The file's DSIX, or else 40e-6.")
    ] = None,
    high_frequency: Annotated[
        float | None, Option(metavar="HZ", help="Top of the flat part of the dispersion curves.")
    ] = None,
    window: Annotated[
        tuple[float, float] | None,
        Option(metavar="START END", help="Seconds that hold the flexural wave. All by default."),
    ] = None,
    min_anisotropy: MinAnisotropy = RULES.min_anisotropy,
    min_energy_difference: MinDifference = RULES.min_energy_difference,
    max_cross_energy: MaxCross = RULES.max_cross_energy,
    columns: Columns = None,
    figures: Figures = True,
    figure_format: FigureFormat = "png",
    workers: Workers = 1,
) -> None:
    """Turn cross-dipole sonic waveforms into a log of fast direction and anisotropy."""
    given = dict(locals())
    with console.progress_bar() as progress:
        report = jobs.sonic(**given, progress=progress)
    console.show_inputs(report)
    console.say("Assumed:\n  " + "\n  ".join(report.summary))
    log = report.tables["sonic"]
    console.show_table(
        log.iloc[:: -(-len(log) // 10)],
        depth_m=".1f",
        fast_deg=".1f",
        anisotropy_percent=".1f",
        kind="",
        status="",
    )
    console.show_notes(report.notes)
    console.say(f"Depths: {console.tally(log['status'])}.")
    console.show_written(out, report)
