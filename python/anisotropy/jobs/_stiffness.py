"""The tables of stiffness, and of Thomsen's parameters."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from .. import fabric as fabrics
from .._arguments import Array
from .._errors import InputError
from .._warnings import collected
from ..fabric._plugs import levelled
from ..io._tables.cores import Cores
from ..io._tables.plugs import Plugs
from ..io._tables.steps import Step

Row = dict[str, Any]
_CONSTANTS = ("c11", "c33", "c13", "c44", "c66")


def levelled_speeds(cores: Cores, step: Step) -> Array:
    """P and the two shear waves, (readings, 3), with each plug shifted to agree with the others."""
    rows = cores.steps[step]
    speeds = np.column_stack([cores.velocities[rows], cores.shear[rows]])
    speeds[~(cores.weights[rows] > 0)] = np.nan
    return (
        speeds
        if cores.plugs is None
        else levelled(cores.directions[rows], speeds, cores.plugs[rows])
    )


def _stiffness_row(
    cores: Cores, step: Step, units: Array, density: float | None, velocity: str
) -> Row:
    rows = cores.steps[step]
    own = cores.density[rows][~np.isnan(cores.density[rows])]
    density = own[0] if len(own) else density
    if density is None:
        raise InputError("stiffness needs a density: give a density column, or --host")
    try:
        speeds = levelled_speeds(cores, step)
        found = fabrics.fit_stiffness(
            units,
            speeds[:, 0],
            density,
            vs=speeds[:, 1:],
            weights=cores.weights[rows],
            velocity=velocity,
        )
    except InputError as error:
        return step.columns() | {"status": "no_fit", "note": str(error)}
    row = step.columns() | {"status": "ok", "rank": found.rank, "residual_m_s": found.residual}
    for i, j in zip(*np.triu_indices(6), strict=True):
        name = f"c{i + 1}{j + 1}"
        row |= {f"{name}_pa": found.medium.stiffness[i, j], f"{name}_error_pa": found.errors[i, j]}
    unresolved = [f"C{i + 1}{j + 1}" for i, j in np.argwhere(np.triu(~found.resolved))]
    return row | {"unresolved": " ".join(unresolved)}


def stiffness_table(
    cores: Cores, directions: Mapping[Step, Array], density: float | None, velocity: str
) -> pd.DataFrame:
    return pd.DataFrame(
        _stiffness_row(cores, *each, density, velocity) for each in directions.items()
    )


def _transverse_row(step: Step, plugs: Plugs, density: float, velocity: str) -> Row:
    known = plugs.density if np.isfinite(plugs.density) else density
    try:
        with collected():  # the table's reader has already judged the errors' unit
            found = fabrics.fit_transverse(
                plugs.angles,
                np.nan_to_num(known, nan=1000),  # Thomsen's parameters do not depend on it
                **plugs.speeds,
                errors=plugs.errors_by_wave(),
                velocity=velocity,
            )
    except InputError as error:
        return step.columns() | {"status": "no_fit", "note": str(error)}
    row = step.columns() | found.to_frame().iloc[0].to_dict() | {"density_kg_m3": known}
    for name, value, error_pa in zip(
        _CONSTANTS, found.stiffness, found.stiffness_error, strict=True
    ):
        row |= {f"{name}_pa": value + 0 * known, f"{name}_error_pa": error_pa + 0 * known}
    return row


def transverse_table(
    steps: Mapping[Step, Plugs], density: float | None, velocity: str
) -> pd.DataFrame:
    """`density` serves the steps that have none. Without any, the stiffnesses are empty."""
    rows = [_transverse_row(*each, density or np.nan, velocity) for each in steps.items()]
    if all(row["status"] == "no_fit" for row in rows):
        raise InputError(rows[0]["note"])
    return pd.DataFrame(rows)
