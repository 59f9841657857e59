"""Two rocks to tables and figures of their coefficients and moveout."""

import contextlib
import functools
import itertools
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .. import plot, reflection
from .._arguments import Array, number, pair
from .._errors import InputError
from ..io._account import Columns, Inputs
from ..io._output.folder import claimed
from ..io._tables.models import read_rocks
from ..medium import Medium
from ..reflection._coefficients import coefficient_columns, complex_columns, response_columns
from ._options import Out, repeated, source
from ._report import Report, finished


def _moveout(
    rock: Medium | reflection.Liquid, lines: Array, index: int, wave: str
) -> dict[str, Any]:
    if isinstance(rock, reflection.Liquid):
        return {} if index else dict.fromkeys(["vertical_m_s", "weak_m_s", "moveout_m_s"], rock.vp)
    speeds = {"vertical_m_s": rock.waves([0, 0, 1]).phase_velocity[index], "weak_m_s": np.nan}
    speeds["moveout_m_s"] = reflection.moveout_velocity(rock, lines, wave=wave)
    with contextlib.suppress(InputError):  # the rock has no vertical or level axis
        speeds["weak_m_s"] = reflection.moveout_velocity(rock, lines, wave=wave, method="weak")
    return speeds


def _analyse(
    upper: Medium | reflection.Liquid,
    lower: Medium | reflection.Liquid,
    incident: list[str],
    max_incidence: float,
    step: float,
    azimuth_step: float,
    workers: int,
) -> Report:
    angles = np.arange(
        0, number("--max-incidence", max_incidence, 1, 90) + 1e-9, number("--step", step, 0.05, 45)
    )
    azimuths = np.arange(0, 360, number("--azimuth-step", azimuth_step, 1, 90))
    bearing, angle = np.meshgrid(azimuths, angles, indexing="ij")
    grid = {"azimuth_deg": bearing.ravel(), "incidence_deg": angle.ravel()}
    tables = []
    for wave in incident:
        found = reflection.coefficients(
            upper, lower, angle, bearing, incident=wave, workers=workers
        )
        tables.append(pd.DataFrame(coefficient_columns(found)))
    if isinstance(upper, reflection.Liquid):
        shear = np.full((*angle.shape, 2, 2), complex(np.nan, np.nan))
    else:
        shear = reflection.response(upper, lower, angle, bearing, workers=workers)
    response = grid | complex_columns(
        "pp", reflection.coefficients(upper, lower, angle, bearing).reflected[..., 0]
    )
    response |= response_columns(shear)
    lines = np.arange(0, 181, 2.0)
    moveout = []
    for (name, rock), (index, wave) in itertools.product(
        (("upper", upper), ("lower", lower)), enumerate(("P", "S1", "S2"))
    ):
        if speeds := _moveout(rock, lines, index, wave):
            moveout.append(
                pd.DataFrame({"rock": name, "wave": wave, "azimuth_deg": lines, **speeds})
            )
    report = Report(
        {
            "coefficients": pd.concat(tables),
            "response": pd.DataFrame(response),
            "moveout": pd.concat(moveout),
        }
    )
    for name, draw in (
        ("coefficients", plot.reflection_coefficients),
        ("response", plot.reflection_response),
        ("moveout", plot.moveout),
    ):
        report.figures[name] = functools.partial(draw, report.tables[name])
    return report


def reflect(
    rocks: Any,
    *,
    out: Out = None,
    incident: str | Sequence[str] | None = None,
    max_incidence: float = 45,
    step: float = 1,
    azimuth_step: float = 5,
    columns: Columns = None,
    figures: bool = True,
    workers: int = 1,
    figure_format: str = "png",
) -> Report:
    """Model the reflectivity between two rocks, and their moveout, as ``anisotropy reflect`` does.

    Parameters
    ----------
    rocks : path or (Medium, Medium)
        The upper and the lower rock. Either may be a `reflection.Liquid`.
    incident : str or list of str, optional
        Of "P", "S1", "S2", "SV" and "SH"; P, SV and SH by default, or P alone in a liquid.
    max_incidence, step, azimuth_step : float
        The largest phase angle, and the steps of incidence and of azimuth, in degrees.
    columns : dict or list of str, optional
        Is refused if it is given, since no input is a table.
    out : path, optional
        A folder for the results. Without it, nothing is written.
    figures : bool, default: True
        Whether the figures are written to `out` too.
    figure_format : {"png", "pdf", "svg"}, default: "png"
        The format of the figures that are written.
    workers : int, default: 1
        Threads; -1 for every core.

    Returns
    -------
    Report
        With the tables "coefficients", "response" and "moveout".
    """
    waves = list(dict.fromkeys(map(str, repeated(incident) or ["P", "SV", "SH"])))
    settings = {
        "rocks": source(rocks),
        "incident": waves,
        "max_incidence": max_incidence,
        "step": step,
        "azimuth_step": azimuth_step,
    }
    results = "coefficients.csv", "response.csv", "moveout.csv"
    inputs = Inputs(columns)
    with claimed(out, "reflect", results, settings, figure_format) as folder:
        both = read_rocks(rocks) if isinstance(settings["rocks"], Path) else rocks
        if isinstance(settings["rocks"], Path):
            inputs.add("rocks", settings["rocks"], "TOML")
        inputs.require_served()
        upper, lower = pair("rocks", both, "the upper and the lower Medium, or a file")
        if isinstance(upper, reflection.Liquid) and not repeated(incident):
            settings["incident"] = waves = ["P"]
        report = _analyse(upper, lower, waves, max_incidence, step, azimuth_step, workers)
        return finished(report, folder, settings, figures, inputs)
