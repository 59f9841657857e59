"""Two rocks to tables and figures of their coefficients and moveout."""

import contextlib
import functools
import itertools
from pathlib import Path

import numpy as np
import pandas as pd

from .. import plot, reflection
from .._arguments import Array, number
from ..io._models import read_rocks
from .report import Report


def _complex(name: str, values: Array) -> dict[str, Array]:
    return {f"{name}_real": values.real.ravel(), f"{name}_imag": values.imag.ravel()}


def analyse(
    path: Path,
    incident: list[str],
    max_incidence: float,
    step: float,
    azimuth_step: float,
    workers: int,
) -> Report:
    upper, lower = read_rocks(path)
    angles = np.arange(
        0, number("--max-incidence", max_incidence, 1, 90) + 1e-9, number("--step", step, 0.05, 45)
    )
    azimuths = np.arange(0, 360, number("--azimuth-step", azimuth_step, 1, 90))
    bearing, angle = np.meshgrid(azimuths, angles, indexing="ij")
    grid, tables = {"azimuth_deg": bearing.ravel(), "incidence_deg": angle.ravel()}, []
    for wave in incident:
        found = reflection.coefficients(
            upper, lower, angle, bearing, incident=wave, workers=workers
        )
        columns = {"incident": wave, **grid, "status": found.status.ravel()}
        for kind, (index, name) in itertools.product(
            ("reflected", "transmitted"), enumerate(("p", "s1", "s2"))
        ):
            columns |= _complex(f"{kind}_{name}", getattr(found, kind)[..., index])
            columns[f"{kind}_{name}_energy"] = getattr(found, f"{kind}_energy")[..., index].ravel()
        tables.append(pd.DataFrame(columns))
    shear = reflection.response(upper, lower, angle, bearing, workers=workers)
    response = grid | _complex(
        "pp", reflection.coefficients(upper, lower, angle, bearing).reflected[..., 0]
    )
    for receiver, source in np.ndindex(2, 2):
        response |= _complex(f"s{receiver + 1}{source + 1}", shear[..., receiver, source])
    lines, moveout = np.arange(0, 181, 2.0), []
    for (name, rock), (index, wave) in itertools.product(
        (("upper", upper), ("lower", lower)), enumerate(("P", "S1", "S2"))
    ):
        speeds = {"vertical_m_s": rock.waves([0, 0, 1]).phase_velocity[index], "weak_m_s": np.nan}
        speeds["moveout_m_s"] = reflection.moveout_velocity(rock, lines, wave=wave)
        with contextlib.suppress(ValueError):  # the rock has no vertical or level axis
            speeds["weak_m_s"] = reflection.moveout_velocity(rock, lines, wave=wave, method="weak")
        moveout.append(pd.DataFrame({"rock": name, "wave": wave, "azimuth_deg": lines, **speeds}))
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
