"""anisotropy alford"""

from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from .. import jobs
from . import _console as console
from ._console import Columns, FigureFormat, Figures, Out, Workers


def alford(
    files: Annotated[
        list[Path],
        typer.Argument(help="One SEG-Y or SU file of four components; or s11, s12, s21, s22."),
    ],
    out: Out,
    max_delay: Annotated[float, Option(metavar="S", help="Largest delay to try.")] = 0.05,
    window: Annotated[
        tuple[float, float] | None,
        Option(metavar="START END", help="Times that fix the angle. All by default."),
    ] = None,
    order: Annotated[
        str | None,
        Option(help="The components' order, as in 11,12,21,22; or 11,21 or 12,22 for one source."),
    ] = None,
    angle: Annotated[
        float | None,
        Option(metavar="DEG", help="A known fast direction, from in-line toward cross-line."),
    ] = None,
    neighbours: Annotated[int, Option(help="Traces either side that share in each angle.")] = 0,
    line_azimuth: Annotated[
        float | None,
        Option(metavar="DEG", help="Of the in-line axis, with cross-line 90° clockwise."),
    ] = None,
    length: Annotated[
        float, Option(metavar="S", help="Of the windows that measure delay against time.")
    ] = 0.2,
    layer: Annotated[
        list[float] | None,
        Option(metavar="S", help="Time of a layer's base, for stripping; may be repeated."),
    ] = None,
    vp_vs: Annotated[float, Option(help="For crack density.", show_default="1.732")] = 3**0.5,
    amplitude: Annotated[
        float, Option(help="Peak of a reflection coefficient of +1, for the jump in gamma.")
    ] = 1.0,
    columns: Columns = None,
    figures: Figures = True,
    figure_format: FigureFormat = "png",
    workers: Workers = 1,
) -> None:
    """Rotate four-component shear reflections into fast and slow sections, and measure gamma."""
    given = dict(locals())
    with console.progress_bar() as progress:
        report = jobs.alford(**given, progress=progress, brief=True)
    console.show_inputs(report)
    line = report.tables["line"]
    console.show_notes(report.notes)
    formats = {
        "angle_deg": ".1f",
        "angle_error_deg": ".1f",
        "fast_deg": ".1f",
        "delay_s": ".4f",
        "min_cross_energy": ".3f",
    }
    console.show_table(line.iloc[:: -(-len(line) // 10)], trace="", cdp="", **formats, status="")
    console.show_summary(report)
    console.show_written(out, report)
