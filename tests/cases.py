"""Small synthetic input files for every command, and the command lines that read them."""

import contextlib
import io

import numpy as np
import pandas as pd

import anisotropy as an
from anisotropy.cli import main
from anisotropy.examples._reflection import write_line
from anisotropy.examples._safod import FREQUENCIES, dipole_waveforms
from anisotropy.io._formats.dlis_writer import write_dlis
from chance import generator
from cracked import HOST, catalogue, cone, rock
from streams import FIXED_FLAGS, write_catalog

# A word with a dot is a file of the folder.
COMMANDS = {
    "split": f"split ./data --picks picks.csv --stations stations.csv --events events.csv --stack "
    f"--two-layers {FIXED_FLAGS}",
    "fabric": "fabric cores.csv --extremes extremes.csv --host 5200 3000 2650 --stiffness",
    "rays": "rays model.toml --sources sources.csv --receivers receivers.csv --picks times.csv "
    "--parameters peak --wave P",
    "tubewave": "tubewave shots.csv --ratios ratios.csv --televiewer planes.csv "
    "--host 5200 3000 2650",
    "alford": "alford line.sgy --line-azimuth 20 --layer 0.5",
    "reflect": "reflect rocks.toml --step 15 --azimuth-step 45",
    "sonic": "sonic dipole.dlis",
    "borehole": "borehole log.csv --survey survey.csv --picks image.csv --fault-strike 315",
    "fractures": "fractures --splitting splitting.csv --host 5200 3000 2650",
}
MODEL = """format_version = 1

[host]
vp_m_s = 5200
vs_m_s = 3000
density_kg_m3 = 2650

[fault]
dip_direction_deg = 180
dip_deg = 60
origin_m = [0, 0, 300]

[cracks]
profile = "gaussian"
peak = 0.03
width_m = 40
"""
ROCKS = """format_version = 1

[upper]
vp_m_s = 3800
vs_m_s = 2100
density_kg_m3 = 2400
epsilon = 0.1

[lower]
vp_m_s = 4600
vs_m_s = 2600
density_kg_m3 = 2550

[lower.cracks]
crack_density = 0.08
dip_direction_deg = 140
dip_deg = 90
"""


def run(name, folder, out, *more):
    """A command's exit status, and all that it printed."""
    words = [
        str(folder / word) if "." in word and not word[0].isdigit() else word
        for word in COMMANDS.get(name, name).split()
    ]
    printed = io.StringIO()
    with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(printed):
        try:
            main([*words, "--no-figures", "--out", str(out), *more])
        except SystemExit as stopped:
            if stopped.code and not isinstance(stopped.__context__, an.InputError):
                raise stopped.__context__ from None
            return stopped.code, printed.getvalue()


def _core_tables(rng):
    directions = cone(rng, 24, 89)
    speeds = rock((130, 65)).waves(directions).phase_velocity[:, 0]
    trend, plunge = an.geometry.trend_plunge(directions)
    names = {"specimen": "0012", "pressure_mpa": 10.5}
    yield (
        "cores",
        names
        | {
            "trend_deg": trend,
            "plunge_deg": plunge,
            "velocity_m_s": rng.normal(speeds, 5),
            "density_kg_m3": 2650,
        },
    )
    yield "extremes", names | {"v_max_m_s": [4910.5], "v_min_m_s": [4536.5]}


def _ray_tables(rng):
    north, depth = np.array([60.5, 120.5, 180.5]), np.array([150.5, 250.5])
    zone = an.rays.FaultZone(
        HOST,
        normal=an.geometry.pole(180, 60),
        origin=(0, 0, 300),
        crack_density=an.rays.Gaussian(0.04, 40),
    )
    times = an.rays.travel_times(zone, np.outer(north, [1, 0, 0]), np.outer(depth, [0, 0, 1])).time
    yield "sources", {"source": ["NA", "0012", "1E3"], "north_m": north, "depth_m": 0}
    yield "receivers", {"receiver": ["R1", "R2"], "north_m": 0, "depth_m": depth}
    yield (
        "times",
        {
            "source": np.repeat(["NA", "0012", "1E3"], 2),
            "receiver": ["R1", "R2"] * 3,
            "wave": "P",
            "time_ms": rng.normal(1e3 * times.ravel(), 0.02),
            "error_ms": 0.02,
        },
    )


def _tube_tables(rng):
    survey, shots = an.tubewave.Survey([250.5, 400, 350], [20, 150, 260]), ["NA", "0012", "1E3"]
    ratio = abs(an.tubewave.ratio(130, 65, survey=survey, depth=300, host=HOST))
    yield "shots", {"shot": shots, "offset_m": survey.offset, "azimuth_deg": survey.azimuth}
    yield "ratios", {"depth_m": 300, "shot": shots, "ratio": ratio, "error": ratio / 20}
    yield "planes", {"depth_m": [300.5], "dip_direction_deg": 128, "dip_deg": 61.5}


def _well_tables(rng):
    depths = np.arange(600.25, 690, 1.5)
    yield (
        "log",
        {
            "depth_m": depths,
            "fast_deg": rng.normal(15, 2, 60),
            "anisotropy_percent": rng.normal(5, 0.2, 60),
        },
    )
    yield "survey", {"md_m": [0, 500.5, 700], "inclination_deg": [0, 5, 9.5], "azimuth_deg": 35}
    yield (
        "image",
        {
            "depth_m": depths,
            "dip_direction_deg": rng.normal(225, 5, 60),
            "dip_deg": rng.normal(39, 3, 60),
            "type": ["bed", "bed", "bed", "fracture"] * 15,
        },
    )


def _splitting_tables(rng):
    seen = catalogue(rock((130, 65)), rng, 20, outliers=0)
    trend, plunge = an.geometry.trend_plunge(seen["directions"])
    yield "stations", {"station": ["A", "B"], "north_m": [0, 900.5], "east_m": 0}
    yield (
        "events",
        {"event": ["0000", "0001"], "north_m": 500, "east_m": [-700.5, 800]} | {"depth_km": 4.5},
    )
    yield (
        "splitting",
        {
            "fast_deg": seen["fast"],
            "delay_ms": 1e3 * seen["delay"],
            "back_azimuth_deg": trend,
            "incidence_deg": 90 - plunge,
            "path_length_m": seen["length"],
        },
    )


def write_inputs(folder):
    rng = generator(0)
    for tables in _core_tables, _ray_tables, _tube_tables, _well_tables, _splitting_tables:
        for name, columns in tables(rng):
            pd.DataFrame(columns).round(4).to_csv(folder / f"{name}.csv", index=False)
    write_catalog(folder, 2)
    (folder / "model.toml").write_text(MODEL)
    (folder / "rocks.toml").write_text(ROCKS)
    layers = [rock((130, 90)), an.Medium.isotropic(4000, 2200, 2400)]
    options = {
        "sampling_rate": 500,
        "frequency": 22,
        "duration": 0.7,
        "noise": 1e-3,
        "rng": generator(0),
    }
    write_line(folder / "line.sgy", an.reflection.synthetic(layers, [[500]] * 3, **options))
    fast = np.full((3, len(FREQUENCIES)), 1 / 2600)
    waves = dipole_waveforms(fast, 1.05 * fast, np.full(3, 30), 3500, rng)
    channels = {"PWFX": (2e4 * waves).astype(np.int16), "P1AZ": np.full(3, 10.0)}
    write_dlis(folder / "dipole.dlis", np.arange(600.0, 603), channels)
