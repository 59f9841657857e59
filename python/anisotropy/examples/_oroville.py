"""The survey of Leary, Li & Aki (1987) at the Oroville fault, with synthetic picks."""

from pathlib import Path

import numpy as np

from .. import geometry, rays
from ..io._output.files import write_table
from ..io._tables.models import model_text
from ..medium import Medium
from ._case import Case, command

SOURCES = np.outer(np.linspace(60, 230, 20), [1, 0, 0])
RECEIVERS = np.outer(np.linspace(90, 305, 12), [0, 0, 1])


def zone(profile: object, vp: float = 1.0, vs: float = 1.0) -> rays.FaultZone:
    """The paper's fault, in its host of λ = 68.7 GPa and μ = 11 GPa with the velocities scaled."""
    host = Medium.isotropic(vp * np.sqrt(90.7e9 / 2500), vs * np.sqrt(11e9 / 2500), 2500)
    return rays.FaultZone(
        host, normal=geometry.pole(180, 60), origin=(0, 0, 305), crack_density=profile
    )


def write(inputs: Path, out: Path) -> Case:
    rng = np.random.default_rng(1987)
    truth = zone(rays.Gaussian(0.05, 30))
    picks = []
    for wave in "P", "SV", "SH":
        times = rays.travel_times(truth, SOURCES, RECEIVERS, wave=wave).time + rng.normal(
            0, 5e-4, (20, 12)
        )
        picks += [
            [f"S{s + 1}", f"R{r + 1}", wave, round(1e3 * t, 2), 0.5]
            for (s, r), t in np.ndenumerate(times)
        ]
    write_table(inputs / "picks.csv", ["source", "receiver", "wave", "time_ms", "error_ms"], picks)
    arguments = command("rays", inputs / "model.toml", "--picks", inputs / "picks.csv")
    for name, points in ("source", SOURCES), ("receiver", RECEIVERS):
        rows = [[f"{name[0].upper()}{i}", *point] for i, point in enumerate(points, 1)]
        write_table(inputs / f"{name}s.csv", [name, "north_m", "east_m", "depth_m"], rows)
        arguments += command(f"--{name}s", inputs / f"{name}s.csv")
    (inputs / "model.toml").write_text(model_text(zone(rays.Gaussian(0.035, 39), 0.95, 1.05)))
    return Case(
        "Synthetic data: the paper's geometry and host rock, but not its picks, which were "
        "never printed. "
        "The true zone is a Gaussian of peak 0.05 and width 30 m, with vp 6023 and vs 2098 m/s.",
        [arguments + command("--parameters vp,vs,peak,width,dip --compare --out", out)],
    )
