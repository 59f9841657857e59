"""From a hydrophone VSP to the depths and orientations of open fractures."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._arguments import choice, number
from .._errors import InputError
from ..io._account import Columns, Inputs
from ..io._output.folder import claimed
from ..io._tables.planes import read_planes
from ..io._tables.vsp import read_caliper, read_ratios
from ..io._tables.wells import WellPath
from ..tubewave import Fluid
from ..tubewave._amplitudes import METHODS
from ..tubewave._caliper import Caliper
from ..tubewave._openings import checked_radii
from . import _vsp
from ._options import Host, Out, checked_host, numbers, repeated, rock, source
from ._orientations import add_solutions
from ._report import Report, finished


def tubewave(
    shots: Any,
    *,
    out: Out = None,
    ratios: Any = None,
    host: Host = None,
    fluid: tuple[float, float] = (1484, 1000),
    coupling: str | Sequence[str] | None = None,
    signed: bool = False,
    level: float = 0.95,
    televiewer: Any = None,
    survey: Any = None,
    radius: float | None = None,
    caliper: Any = None,
    change: float | Sequence[float] | None = None,
    band: tuple[float, float] = (80, 200),
    depth: float | Sequence[float] | None = None,
    method: str = "joint",
    fan_velocity: float | None = None,
    min_snr: float = 6.0,
    monitor_channel: int | None = None,
    well_elevation: float | None = None,
    columns: Columns = None,
    figures: bool = True,
    figure_format: str = "png",
) -> Report:
    """Find open fractures from the tube waves of a VSP, as ``anisotropy tubewave`` does.

    Parameters
    ----------
    shots : path or DataFrame
        Shot, offset, azimuth, elevation, and each one's file. Files are found from the table's
        folder, or for a DataFrame from the working folder.
    ratios : path or DataFrame, optional
        Depth, shot, ratio and error, used in place of sections.
    host : (vp, vs, density) or Medium, optional
        The rock.
    fluid : (velocity, density)
        In the hole.
    coupling : str or list of str, optional
        "physical" by default, or "published".
    signed, level
        As in `tubewave.invert`. The joint fit's ratios always keep their signs.
    survey : path or DataFrame, optional
        The hole's depth, inclination and azimuth, if it is not vertical.
    radius : float, optional
        Of the hole, in metres. With it, each fracture gets an aperture and a permeability.
    caliper : path or DataFrame, optional
        Depth and diameter. It gives the radius at each fracture, and the changes of radius.
    change : float or list of float, optional
        Depths where the radius or the casing changes, which are not fractures.
    televiewer : path or DataFrame, optional
        Depth, dip_direction and dip to compare.
    band, method, fan_velocity, min_snr
        For sections, as in `tubewave.prepare`, `find_fractures` and `measure_ratios`.
    depth : float or list of float, optional
        The fractures' depths, in place of those found.
    monitor_channel : int, optional
        Each record's source monitor.
    well_elevation : float, optional
        Of the well head, on the headers' datum.
    columns : dict or list of str, optional
        The column for a role, as ``{"depth_ft": "Teufe"}`` or ``["depth_ft=Teufe"]``.
    out : path, optional
        A folder for the results. Without it, nothing is written.
    figures : bool, default: True
        Whether the figures are written to `out` too.
    figure_format : {"png", "pdf", "svg"}, default: "png"
        The format of the figures that are written.

    Returns
    -------
    Report
        With the tables "ratios" and "solutions", and from sections "sources" and "velocities".
    """
    choice("--method", method, METHODS)
    if signed and ratios is None and method != "joint":
        raise InputError(f"--method {method} gives no signs: drop --signed, or use the joint fit")
    speeds = checked_host(host)
    liquid = numbers("fluid", fluid, "VELOCITY DENSITY")
    medium = rock(speeds)
    water = Fluid(*liquid)
    couplings = list(dict.fromkeys(map(str, repeated(coupling) or ["physical"])))
    processing: dict[str, Any] = {
        "band": band,
        "depths": [number("depth", each) for each in repeated(depth)],
        "changes": [number("change", each) for each in repeated(change)],
        "radius": None if radius is None else float(checked_radii(number("radius", radius), 1)[0]),
        "method": method,
        "fan_velocity": fan_velocity,
        "min_snr": min_snr,
        "well_elevation": well_elevation,
        "monitor_channel": monitor_channel,
    }
    if ratios is not None and (processing["changes"] or radius is not None or caliper is not None):
        raise InputError("--radius, --caliper and --change need the sections, and not --ratios")
    settings = {
        "shots": source(shots),
        "ratios": source(ratios),
        "host": speeds,
        "fluid": liquid,
        "coupling": couplings,
        "signed": signed,
        "level": level,
        "televiewer": source(televiewer),
        "survey": source(survey),
        "caliper": source(caliper),
        **(processing if ratios is None else {}),
    }
    results = ["ratios.csv", "solutions.csv"]
    results += ["sources.csv", "velocities.csv"] if ratios is None else []
    inputs = Inputs(columns)
    with claimed(out, "tubewave", results, settings, figure_format) as folder:
        hole = None if survey is None else WellPath(survey, inputs).from_head()
        log = None if caliper is None else Caliper(*read_caliper(caliper, inputs))
        report = Report()
        points = _vsp.Shots(source(shots), hole, inputs)
        fitted = None
        given = None if ratios is None else read_ratios(ratios, points.names, inputs)
        picks = np.empty((0, 3))
        if televiewer is not None:
            picks = read_planes(televiewer, "televiewer", inputs).with_depths()
        inputs.require_served()
        if given is not None:
            table = _vsp.from_table(given, points, medium)
        elif medium is None:
            raise InputError("the rock is needed: give --host VP VS DENSITY")
        else:
            fitted = _vsp.from_sections(report, points, medium, water, log, **processing)
            table = fitted.ratios
        add_solutions(
            report, points.with_rays(table), couplings, picks, signed, level=level, fluid=water
        )
        if fitted and medium and (log is not None or radius is not None):
            _vsp.add_openings(report, fitted, points, medium, water)
        return finished(report, folder, settings, figures, inputs)
