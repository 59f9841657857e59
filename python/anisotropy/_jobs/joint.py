"""From observations to the tables and figure of a joint fracture model."""

import functools
from typing import Any

import pandas as pd

from .. import fractures, plot
from .._arguments import choice
from .evidence import Evidence
from .report import Report


def _tie(evidence: Evidence, groups: list[str]) -> None:
    elastic = [each for each in evidence.observations if each.scale]
    for group in groups:
        scales = list(dict.fromkeys(str(each.scale) for each in elastic))
        names = scales if group == "all" else [name.strip() for name in group.split(",")]
        for name in names:
            choice("a scale of --tie", name, scales)
        for each in elastic:
            each.scale = "+".join(names) if each.scale in names else each.scale


def _free(evidence: Evidence) -> None:
    for index, each in enumerate(evidence.observations, 1):
        each.scale = each.scale and f"{each.scale} ({index})"


def _verdicts(found: fractures.Fit, sets: int) -> list[str]:
    lines = [
        f"Conflict: {' and '.join(group)} disagree beyond their errors."
        for group in found.conflicts
    ]
    if not found.solutions:
        lines.append(
            "No joint solution is given. Leave a method out, or --force one, which may treat a "
            "whole method as outliers."
        )
    elif found.alone and not found.conflicts:
        lines.append(f"The methods agree (p = {found.agreement:.2g}).")
    verdict = (
        "is warranted" + ": fit it with --sets 2" * (sets == 1)
        if found.second_set
        else "is not warranted"
    )
    return [*lines, f"A second set, which lowers χ² by {found.second_set_gain:.1f}, {verdict}."]


def analyse(
    evidence: Evidence, *, tie: list[str], free: bool, **options: Any
) -> tuple[Report, list[str]]:
    """The report, and its conclusions in words."""
    if not evidence.observations:
        raise ValueError("give at least one output folder, or a table such as --splitting")
    if free:
        _free(evidence)
    _tie(evidence, tie)
    if evidence.host is None and any(o.scale and not o.host for o in evidence.observations):
        raise ValueError("the uncracked rock is needed: give --host VP VS DENSITY")
    found = fractures.fit(evidence.observations, host=evidence.host, **options)
    methods = pd.concat([each.to_frame() for each in found.methods]).rename(
        columns={"name": "method"}
    )
    methods["conflicts_with"] = [
        "; ".join(n for group in found.conflicts if name in group for n in group if n != name)
        for name in methods["method"]
    ]
    alone = found.alone or {found.methods[0].name: found}
    tables = {
        "solutions": found.to_frame(),
        "methods": methods,
        "alone": pd.concat({name: each.to_frame() for name, each in alone.items()})
        .droplevel(1)
        .reset_index(names="method"),
        "predictions": found.predictions().assign(row=lambda table: table["row"] + 1),
        "tests": pd.DataFrame(
            {"conflict": [bool(found.conflicts)]}
            | {
                name: [getattr(found, name)]
                for name in ("agreement", "second_set", "second_set_gain")
            }
        ),
    }
    figures: dict[str, Any] = {"fractures": functools.partial(plot.fracture_fit, found)}
    return Report(tables, figures, notes=evidence.notes), _verdicts(found, options["sets"])
