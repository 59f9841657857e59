"""From a table of tube-wave ratios to each fracture's orientations."""

import functools
from typing import Any

import numpy as np
import pandas as pd

from .. import plot, tubewave
from .._arguments import Array
from .._errors import InputError
from .._warnings import collected
from ..geometry import pole
from ..geometry._poles import angle_between
from ..medium import Medium
from ._report import Report, with_last

_NEAR_PICK = 3.0  # metres within which a televiewer pick is taken to be the same fracture


def straight_hole(trend: float, plunge: float) -> list[list[float]] | None:
    return None if np.isnan(trend + plunge) else [[0, 90 - plunge, trend]]


def is_signed(signed: bool, estimate: str, coupling: str) -> bool:
    """The joint fit measures signs, which the published coupling does not keep."""
    return signed or (estimate == "joint" and coupling == "physical")


def _all_or_none(rows: pd.DataFrame, name: str) -> Array | None:
    if rows[name].isna().any() and rows[name].notna().any():
        raise InputError(
            f"at {rows['depth_m'].iloc[0]:g} m, give {name} for every shot or for none"
        )
    return None if rows[name].isna().all() else rows[name].to_numpy()


def _invert(rows: pd.DataFrame, notes: list[str], **options: Any) -> tubewave.Inversion:
    survey = tubewave.Survey(
        *rows[["offset_m", "azimuth_deg", "elevation_m"]].to_numpy().T,
        inclination=_all_or_none(rows, "inclination_deg"),
        hole=straight_hole(*rows.reindex(columns=["hole_trend_deg", "hole_plunge_deg"]).iloc[0]),
    )
    depth = rows["depth_m"].iloc[0]
    freedom = rows["degrees_of_freedom"].min()
    with collected() as caught:
        found = tubewave.invert(
            rows["ratio"].to_numpy(),
            survey=survey,
            depth=depth,
            errors=_all_or_none(rows, "error"),
            host=Medium.isotropic(*rows[["vp_m_s", "vs_m_s", "density_kg_m3"]].iloc[0]),
            degrees_of_freedom=None if np.isnan(freedom) else freedom,
            **options,
        )
    notes += [note for each in caught if (note := f"at {depth:.1f} m, {each}") not in notes]
    return found


def add_solutions(
    report: Report,
    ratios: pd.DataFrame,
    couplings: list[str],
    picks: Array,
    signed: bool,
    **options: Any,
) -> None:
    """`picks` are a televiewer's depths, dip directions and dips."""
    table = ratios.assign(status=np.where(ratios["ratio"].isna(), "no_ratio", "ok"))
    if "hole_trend_deg" in table:
        table = with_last(table, "hole_trend_deg hole_plunge_deg")
    report.tables["ratios"] = table
    if (ratios["ratio"].notna() & ratios["error"].isna()).any():
        report.notes.append(
            "ratios with no error give no confidence region: each orientation that is listed fits "
            "about as well as the first"
        )
    solutions = [pd.DataFrame(columns=["depth_m", "estimate", "coupling", "rank", "status"])]
    for number, (depth, at_depth) in enumerate(ratios.groupby("depth_m"), 1):
        is_near = (np.abs(picks[:, 0] - depth) <= _NEAR_PICK) & ~np.isnan(picks).any(axis=1)
        near = picks[is_near, 1:]
        panels = {}
        for estimate, rows in at_depth.groupby("estimate", sort=False):
            for coupling in couplings:
                key = {"depth_m": depth, "estimate": estimate, "coupling": coupling}
                if rows["ratio"].isna().all():
                    solutions.append(pd.DataFrame([key | {"status": "no_ratio"}]))
                    continue
                found = _invert(
                    rows.dropna(subset="ratio"),
                    report.notes,
                    coupling=coupling,
                    signed=is_signed(signed, estimate, coupling),
                    **options,
                )
                each = found.to_frame().assign(**key, rank=range(1, len(found.solutions) + 1))
                each["status"] = found.status
                if len(near):
                    apart = angle_between(
                        pole(each["dip_direction_deg"], each["dip_deg"])[:, None], pole(*near.T)
                    )
                    each[["televiewer_dip_direction_deg", "televiewer_dip_deg"]] = near[
                        apart.argmin(axis=1)
                    ]
                    each["televiewer_angle_deg"] = apart.min(axis=1)
                solutions.append(each)
                panels[f"{depth:.1f} m: {estimate} ratios, {coupling} coupling"] = found
        if panels:
            report.figures[f"misfit_{number}_{depth:.0f}m"] = functools.partial(
                plot.tubewave_misfit, panels, picks=near
            )
    report.tables["solutions"] = pd.concat(solutions[1:] or solutions).pipe(
        lambda t: t.reindex(columns=solutions[0].columns.union(t.columns, sort=False))
    )
