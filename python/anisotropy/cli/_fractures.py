"""anisotropy fractures"""

from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Option

from .. import jobs
from . import _console as console
from ._console import Columns, FigureFormat, Figures, Host, Out, Workers

Tables = list[Path] | None


def _table(columns: str) -> Any:
    return Option(
        metavar="FILE", help=columns, rich_help_panel="Plain tables, which may be repeated"
    )


def fractures(
    out: Out,
    folders: Annotated[
        Tables,
        typer.Argument(
            help="Output folders of split, sonic, borehole, alford, rays, tubewave or fabric."
        ),
    ] = None,
    host: Host = None,
    sets: Annotated[int, Option(help="Sets of aligned cracks: 1 or 2.")] = 1,
    model: Annotated[str, Option(help="kachanov, or hudson to second order.")] = "kachanov",
    fill: Annotated[
        list[str] | None, Option(help="dry by default, or wet; may be given for each set.")
    ] = None,
    random: Annotated[
        float | None,
        Option(
            help="Density of random cracks. Else fitted for cores and times, and zero elsewhere."
        ),
    ] = None,
    tie: Annotated[
        list[str] | None,
        Option(metavar="SCALES", help="That share a crack density, as in splitting,log; or all."),
    ] = None,
    free: Annotated[
        bool, Option("--free", help="Give each input its own density, even within one scale.")
    ] = False,
    force: Annotated[
        bool, Option("--force", help="Give the best solution whatever the status.")
    ] = False,
    layering: Annotated[
        bool, Option("--layering", help="Also fit the host's epsilon, delta and gamma.")
    ] = False,
    crack_depth: Annotated[
        str | None, Option(metavar="METRES|fit", help="The depth at which the cracks end.")
    ] = None,
    by: Annotated[str | None, Option(metavar="station", help="Fit each station by itself.")] = None,
    level: Annotated[float, Option(help="Of the confidence regions.")] = 0.95,
    path_length: Annotated[
        float | None, Option(metavar="M", help="Of cracked rock, for rays with no path length.")
    ] = None,
    pressure_mpa: Annotated[
        float | None, Option(metavar="MPA", help="At which to take cores. The highest by default.")
    ] = None,
    ratio_error: Annotated[
        float, Option(help="Relative error of tube-wave ratios that have none.")
    ] = 0.1,
    splitting: Annotated[
        Tables,
        _table("fast, delay, back_azimuth, incidence, path_length; or MFAST or SWSPy output."),
    ] = None,
    log: Annotated[Tables, _table("fast, anisotropy, hole_azimuth, inclination.")] = None,
    alford: Annotated[Tables, _table("fast, gamma.")] = None,
    times: Annotated[Tables, _table("wave, time, and source_north to receiver_depth.")] = None,
    ratios: Annotated[Tables, _table("depth, ratio, offset, azimuth, elevation.")] = None,
    planes: Annotated[Tables, _table("dip_direction, dip.")] = None,
    core: Annotated[Tables, _table("Velocities by direction, as for fabric.")] = None,
    columns: Columns = None,
    figures: Figures = True,
    figure_format: FigureFormat = "png",
    workers: Workers = 1,
) -> None:
    """Fit one fracture model to the results of several methods, or of one."""
    given = dict(locals())
    with console.working("Fitting"):
        report = jobs.fractures(**given)
    console.show_inputs(report)
    console.show_notes(report.notes)
    if by:
        console.show_table(report.tables["tests"], station="", rays="", status="", explained=".2f")
    else:
        formats = {"rms": ".2f", "widening": ".2f", "rise": ".1f", "explained": ".2f"}
        console.show_table(report.tables["methods"], method="", count="", outliers="", **formats)
    console.say("")
    solutions = report.tables["solutions"]
    formats = dict.fromkeys(["station", "method", "rank", "set"], "")
    formats |= dict.fromkeys(["dip_direction_deg", "dip_deg", "extent_deg"], ".1f") | {"scale": ""}
    formats |= dict.fromkeys(["crack_density", "crack_density_error"], ".4f")
    console.show_table(solutions if len(solutions) else report.tables["alone"], **formats)
    formats = {n + end: ".3f" for n in ("epsilon", "delta", "gamma") for end in ("", "_error")}
    formats |= dict.fromkeys(["crack_depth_m", "crack_depth_error_m"], ".0f")
    if layering or crack_depth == "fit":
        console.say("")
        console.show_table(solutions, station="", rank="", **formats)
    console.show_summary(report)
    console.show_written(out, report)
