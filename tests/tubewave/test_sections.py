import struct

import numpy as np
import pytest

import anisotropy as an
from anisotropy import tubewave
from anisotropy.geometry._poles import angle_between
from anisotropy.io._account import Inputs
from anisotropy.io._formats.hydrophones import read_recorded
from anisotropy.io._formats.segy import write_segy
from chance import generator
from tubewave.sections import BAND, DEPTHS, HOST, RATE, SURVEY, shot
from waveforms import pulse

FRACTURES = [(236.4, 170, 60), (285.1, 40, 35), (371.0, 300, 70)]


@pytest.mark.parametrize(
    ("strength", "flags"), [(3, "--no-figures --depth 235 --depth 287 --depth 372"), (10, "")]
)
def test_the_command_on_field_like_files(strength, flags, tmp_path, command):
    rng, lines = generator(strength), ["shot,offset_m,azimuth_deg,file"]
    for index, place in enumerate(zip(SURVEY.offset[:4], SURVEY.azimuth, strict=False)):
        records = []
        for size in 1, 8.5:
            traces = shot(*place, FRACTURES, strength, rng)
            hum = (
                3
                * traces.std()
                * np.sin(
                    2 * np.pi * 120 * np.arange(900) / RATE + rng.uniform(0, 6, (len(DEPTHS), 1))
                )
            )
            traces[[7, 40]], traces[20] = 0, rng.normal(0, 50 * traces.std(), 900)
            records.append(
                size
                * np.vstack(
                    [
                        pulse(np.arange(900) / RATE - 0.02, 100),
                        traces + hum * traces.any(axis=1)[:, None],
                    ]
                )
            )
        fields = {
            "record": np.repeat([1, 2], len(DEPTHS) + 1),
            "channel": np.tile(np.arange(len(DEPTHS) + 1), 2),
        }
        elevation = np.tile(np.append(0, -np.rint(100 * DEPTHS)), 2)
        write_segy(
            tmp_path / f"{index}.sgy",
            np.vstack(records),
            1 / RATE,
            elevation=elevation,
            elevation_scalar=-100,
            **fields,
        )
        lines.append(f"{index},{place[0]},{place[1]},{index}.sgy")
    (tmp_path / "shots.csv").write_text("\n".join(lines))
    command(
        "tubewave",
        tmp_path / "shots.csv",
        "--host 5970 2880 2656 --monitor-channel 0",
        flags,
        "--out",
        tmp_path / "out",
    )
    found = an.io.read_results(tmp_path / "out/solutions.csv").groupby("depth_m")
    for (depth, rows), (true_depth, *plane) in zip(found, FRACTURES, strict=True):
        assert depth == pytest.approx(true_depth, abs=0.5)
        assert (
            angle_between(
                an.geometry.pole(rows.dip_direction_deg, rows.dip_deg), an.geometry.pole(*plane)
            ).min()
            < 5
        )


@pytest.mark.parametrize("method", ["joint", "rms", "spectral"])
def test_each_method_measures_a_weak_tube_wave(method):
    survey = tubewave.Survey(400, 110)
    section = tubewave.prepare(
        shot(400, 110, [(300, 180, 45)], 0.5, generator(0), 0.01),
        DEPTHS,
        RATE,
        band=BAND,
    )
    found = tubewave.measure_ratios([section], [300], survey=survey, host=HOST, method=method)
    assert abs(found.ratio[0, 0]) == pytest.approx(1.1405, rel=0.02 if method == "joint" else 0.1)


def test_seg2(tmp_path):
    def strings(*texts):
        return b"".join(struct.pack("<H", len(t) + 3) + t.encode() + b"\0" for t in texts).ljust(
            96, b"\0"
        )

    traces = [
        struct.pack("<HHIIB19x", 0x4422, 128, 16, 4, 4)
        + strings("SAMPLE_INTERVAL 0.0005", f"RECEIVER_LOCATION {z}")
        + struct.pack("<4f", z, 1, 2, 3)
        for z in (100, 103)
    ]
    start = struct.pack("<HHHHB2sB2s18xII", 0x3A55, 1, 8, 2, 1, b"\0\0", 1, b"\n\0", 136, 280)
    (tmp_path / "a.sg2").write_bytes(start + strings("UNITS METERS") + b"".join(traces))
    found = read_recorded(tmp_path / "a.sg2", np.nan, np.nan, Inputs(), None, None)
    assert (found.depths.tolist(), found.traces[:, 0].tolist(), found.rate) == (
        [100, 103],
        [100, 103],
        2000,
    )


@pytest.fixture
def safod(reference, tmp_path, command):
    depths = np.loadtxt(reference / "wells/PGSIarray_rec_coords_pos1.txt", skiprows=1)[::-1, 1]
    shots = np.array(
        [
            np.fromfile(reference / f"wells/geo_surv_shot_{i}", "<f4").reshape(80, 2001)
            for i in (1, 2)
        ]
    )

    def run(band="15 45", added=0):
        for index, traces in enumerate(shots + added):
            write_segy(
                tmp_path / f"{index}.sgy",
                traces,
                0.00025,
                elevation=-np.rint(100 * depths),
                elevation_scalar=-100,
            )
        (tmp_path / "shots.csv").write_text(
            "shot,offset,azimuth,file\nA,40,0,0.sgy\nA,40,0,1.sgy\n"
        )
        printed = command(
            "tubewave",
            tmp_path / "shots.csv",
            f"--host 3600 2100 2500 --no-figures --band {band} --out",
            tmp_path / "out",
        )
        return printed, an.io.read_results(tmp_path / "out/sources.csv")

    return run, shots, depths


def test_safod_has_its_p_velocities_and_no_fracture(safod):
    run, shots, depths = safod
    printed, sources = run()
    assert sources.empty
    assert "aliased" not in printed
    assert "aliased" in run("80 200")[0]
    section = tubewave.prepare(
        shots.reshape(160, -1),
        np.tile(depths, 2),
        4000,
        band=(15, 45),
        records=np.repeat([0, 1], 80),
    )
    (times,) = tubewave.find_fractures(
        [section], survey=tubewave.Survey(40, 0), host=an.Medium.isotropic(3600, 2100, 2500)
    ).p_times
    for top, bottom, speed in (100, 500, 3000), (500, 750, 3600), (800, 1200, 5200):
        inside = (section.depths > top) & (section.depths < bottom)
        assert 1 / np.polyfit(section.depths[inside], times[inside], 1)[0] == pytest.approx(
            speed, rel=0.05
        )


@pytest.mark.parametrize("depth", [400, 600, 900])
def test_a_weak_tube_wave_added_to_safod_is_found(safod, depth):
    run, shots, depths = safod
    near = an.traces.bandpass(shots[:, np.argsort(abs(depths - depth))[:3]], 4000, (15, 45))
    time = np.median(abs(near).argmax(axis=-1)) / 4000
    wave = pulse(np.arange(2001) / 4000 - time - abs(depths - depth)[:, None] / 1400, 28)
    wave /= abs(an.traces.bandpass(wave, 4000, (15, 45))).max()
    _, sources = run(added=np.median(abs(near).max(axis=-1), axis=1)[:, None, None] / 3 * wave)
    assert sources.depth_m.tolist() == pytest.approx([depth], abs=2 * 15.24)
