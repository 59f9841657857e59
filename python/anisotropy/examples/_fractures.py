"""One synthetic cracked rock, seen by earthquakes, a shear-wave line, a VSP and a core."""

from pathlib import Path

import numpy as np
import obspy

from .. import cracks, fabric, geometry, reflection, splitting, traces, tubewave
from ..io._formats.segy import write_segy
from ..io._output.files import write_table
from ..medium import Medium
from ._case import Case, command
from ._catalog import stream_of
from ._reflection import write_line

_VP, _VS, _PLANE = 5400, 3100, (130, 65)
_HOST, _HOST_OPTION = Medium.isotropic(_VP, _VS, 2650), f"--host {_VP} {_VS} 2650"


def _rock(density: float, random: float = 0, host: Medium = _HOST) -> Medium:
    return cracks.kachanov(host, density, normal=geometry.pole(*_PLANE), random=random)


def _earthquakes(inputs: Path, rng: np.random.Generator) -> list[str]:
    rays = geometry.line(rng.uniform(0, 360, 60), rng.uniform(52, 88, 60))
    lengths = rng.uniform(3000, 6000, 60)
    start = obspy.UTCDateTime(2020, 1, 1)
    seen = _rock(0.04).splitting(rays, lengths)
    # No real rock is uniform, so each path departs from it more than the noise explains.
    records = splitting.synthetic(
        *(seen.fast + rng.normal(0, 8, 60), seen.delay * rng.normal(1, 0.12, 60)),
        rng.uniform(0, 180, 60),
        **{"sampling_rate": 250, "frequency": 7, "duration": 4, "noise": 0.02},
        rng=rng,
    )
    stream = obspy.Stream()
    events = []
    picks = []
    for index, (north, east) in enumerate(zip(*records, strict=True)):
        name, arrival = f"ev{index + 1:02}", start + 3600 * index
        stream += stream_of("ROCK", arrival - 2, 250, HHN=north, HHE=east)
        events.append([name, *np.round(rays[index] * lengths[index])])
        picks.append([name, "ROCK", "S", arrival - 0.09])
    stream.write(str(inputs / "earthquakes.mseed"), format="MSEED")
    write_table(inputs / "picks.csv", ["event", "station", "phase", "time"], picks)
    write_table(inputs / "events.csv", ["event", "north_m", "east_m", "depth_m"], events)
    write_table(
        inputs / "stations.csv", ["station", "north_m", "east_m", "depth_m"], [["ROCK", 0, 0, 0]]
    )
    tables = [(f"--{name}", inputs / f"{name}.csv") for name in ("picks", "events", "stations")]
    return command(
        "split", inputs / "earthquakes.mseed", *(part for each in tables for part in each)
    )


def _line(inputs: Path, rng: np.random.Generator) -> list[str]:
    layers = [_rock(0.03, host=Medium.isotropic(_VP, _VS, rho)) for rho in (2400, 2650, 2900)]
    data = reflection.synthetic(
        layers,
        np.tile([700, 600], (30, 1)),
        **{"sampling_rate": 500, "frequency": 22, "duration": 1.2, "azimuth": 10, "noise": 0.008},
        rng=rng,
    )
    write_line(inputs / "line.sgy", data)
    return command("alford", inputs / "line.sgy", "--line-azimuth 10")


def _vsp(inputs: Path, rng: np.random.Generator) -> list[str]:
    survey = tubewave.Survey([250, 400, 350], [20, 150, 260])
    fracture = 300.0
    depths = np.arange(180.0, 421, 3)[:, None]
    times = np.arange(800) / 2000
    ratios = tubewave.ratio(*_PLANE, survey=survey, depth=fracture, host=_HOST)
    late = np.abs(depths - fracture) / tubewave.tube_velocity(_HOST)
    shots = []

    def waves(offset: float, depth: np.ndarray, delay: np.ndarray, share: float) -> np.ndarray:
        length = np.hypot(offset, depth)
        angle = np.degrees(np.arctan2(offset, depth))
        p, s = tubewave.pressures(angle, host=_HOST, frequency=130)
        pulses = [traces.ricker(times - delay - length / speed, 130) for speed in (_VP, _VS)]
        return (p * pulses[0] + share * s * pulses[1]) / length

    for index, (offset, azimuth) in enumerate(zip(survey.offset, survey.azimuth, strict=True)):
        data = waves(offset, depths, 0 * late, 1)
        data = data / (size := np.abs(data).max()) + rng.normal(0, 0.25, data.shape)
        data += (
            waves(offset, np.array(fracture), late, ratios[index])
            * 2
            / size
            / np.hypot(1, ratios[index])
        )
        write_segy(inputs / f"shot{index + 1}.sgy", data, 5e-4, elevation=-depths[:, 0])
        shots.append([index + 1, offset, azimuth, f"shot{index + 1}.sgy"])
    write_table(inputs / "shots.csv", ["shot", "offset_m", "azimuth_deg", "file"], shots)
    return command("tubewave", inputs / "shots.csv", _HOST_OPTION)


def _core(inputs: Path, rng: np.random.Generator) -> list[str]:
    directions = fabric.sphere_directions()
    speeds = _rock(0.06, random=0.3).waves(directions).phase_velocity[:, 0] + rng.normal(
        0, 120, 132
    )
    rows = np.column_stack([*geometry.trend_plunge(directions), speeds]).round()
    write_table(inputs / "core.csv", ["trend_deg", "plunge_deg", "velocity_m_s"], rows)
    return command("fabric", inputs / "core.csv")


def write(inputs: Path, out: Path) -> Case:
    rng = np.random.default_rng(2026)
    commands = [each(inputs, rng) for each in (_earthquakes, _line, _vsp, _core)]
    folders = [out / each[0] for each in commands]
    commands = [each + command("--out", out / each[0]) for each in commands]
    return Case(
        "Synthetic data: one rock, whose dry cracks dip 65° toward 130°. Their density is 0.04 for "
        "the earthquakes, 0.03 for the line, and 0.06 in the core, over 0.3 of random ones. "
        "The earthquakes' paths scatter about it by 8° and 12%, so the fit widens their errors.",
        [*commands, command("fractures", *folders, _HOST_OPTION, "--out", out)],
    )
