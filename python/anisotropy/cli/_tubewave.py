"""anisotropy tubewave"""

from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from .. import jobs
from . import _console as console
from ._console import Columns, FigureFormat, Figures, Host, Out

_SECTIONS = "From sections"


def tubewave(
    shots: Annotated[
        Path, typer.Argument(help="Table of shot, offset, azimuth, elevation, and each one's file.")
    ],
    out: Out,
    ratios: Annotated[
        Path | None, Option(help="Table of depth, shot, ratio, error: used in place of sections.")
    ] = None,
    host: Host = None,
    fluid: Annotated[
        tuple[float, float], Option(metavar="VELOCITY DENSITY", help="In the hole.")
    ] = (1484, 1000),
    coupling: Annotated[
        list[str] | None, Option(help="physical by default, or published; may be repeated.")
    ] = None,
    signed: Annotated[bool, Option("--signed", help="Trust the ratios' signs.")] = False,
    level: Annotated[float, Option(help="Of the confidence regions.")] = 0.95,
    televiewer: Annotated[
        Path | None, Option(help="Table of depth, dip_direction, dip to compare.")
    ] = None,
    survey: Annotated[
        Path | None, Option(help="Table of depth, inclination, azimuth of a deviated hole.")
    ] = None,
    radius: Annotated[
        float | None,
        Option(
            metavar="M",
            help="Of the hole, for apertures and permeabilities.",
            rich_help_panel=_SECTIONS,
        ),
    ] = None,
    caliper: Annotated[
        Path | None,
        Option(
            help="Log of depth and diameter, for the radius and its changes.",
            rich_help_panel=_SECTIONS,
        ),
    ] = None,
    change: Annotated[
        list[float] | None,
        Option(
            metavar="DEPTH",
            help="Of the radius or the casing; may be repeated.",
            rich_help_panel=_SECTIONS,
        ),
    ] = None,
    band: Annotated[
        tuple[float, float],
        Option(metavar="LOW HIGH", help="Pass band in Hz.", rich_help_panel=_SECTIONS),
    ] = (80, 200),
    depth: Annotated[
        list[float] | None,
        Option(
            help="A fracture's depth, in place of those found; may be repeated.",
            rich_help_panel=_SECTIONS,
        ),
    ] = None,
    method: Annotated[
        str, Option(help="joint; or the paper's rms or spectral.", rich_help_panel=_SECTIONS)
    ] = "joint",
    fan_velocity: Annotated[
        float | None,
        Option(metavar="M/S", help="Parts tube waves from body waves.", rich_help_panel=_SECTIONS),
    ] = None,
    min_snr: Annotated[
        float, Option(help="Of a tube wave that counts.", rich_help_panel=_SECTIONS)
    ] = 6.0,
    monitor_channel: Annotated[
        int | None, Option(help="Each record's source monitor.", rich_help_panel=_SECTIONS)
    ] = None,
    well_elevation: Annotated[
        float | None,
        Option(
            metavar="M", help="Of the well head, on the headers' datum.", rich_help_panel=_SECTIONS
        ),
    ] = None,
    columns: Columns = None,
    figures: Figures = True,
    figure_format: FigureFormat = "png",
) -> None:
    """Find open fractures and their orientation from the tube waves of a hydrophone VSP."""
    given = dict(locals())
    with console.working("Inverting"):
        report = jobs.tubewave(**given)
    console.show_inputs(report)
    solutions = report.tables["solutions"]
    formats = {
        "dip_direction_deg": ".1f",
        "dip_deg": ".1f",
        "misfit": ".4f",
        "extent_deg": ".1f",
        "televiewer_angle_deg": ".0f",
    }
    if not ratios:
        sizes = dict.fromkeys(
            ["aperture_m", "aperture_error_m", "transmissivity_m2_s", "permeability_m2"], ".2g"
        )
        console.show_table(
            report.tables["sources"], depth_m=".1f", kind="", strength=".2f", **sizes
        )
        console.say("")
    console.show_table(
        solutions, True, depth_m=".1f", estimate="", coupling="", rank=".0f", **formats, status=""
    )
    if not ratios and solutions.empty:
        console.show_table(
            report.tables["velocities"], shot="", top_m=".0f", bottom_m=".0f", vp_m_s=".0f"
        )
    console.show_notes(report.notes)
    if len(solutions):
        console.say(f"Solutions: {console.tally(solutions['status'])}.")
    console.show_written(out, report)
