"""Rotation of synthetic thin beds, whose delay grows with time, under the faults of a survey."""

import re

import numpy as np
import pytest
from pytest import approx

import anisotropy as an
from anisotropy.io._formats.segy import write_segy
from chance import at_least, at_most, generator
from waveforms import axial, shaped_noise

RATE, COUNT = 500, 1000
FREQUENCIES = np.fft.rfftfreq(2 * COUNT, 1 / RATE)[:300]
TURNS = 2j * np.pi * FREQUENCIES
WAVELET = (FREQUENCIES / 20) ** 2 * np.exp(-((FREQUENCIES / 20) ** 2))


def turning(angles):
    c, s = np.cos(np.radians(angles)), np.sin(np.radians(angles))
    return np.moveaxis([[c, -s], [s, c]], (0, 1), (-2, -1))


def passage(angle, seconds, gamma, loss):
    """One way through rock, for each frequency. `loss` is the slow wave's excess of 1/Q."""
    damping = loss * (np.pi * FREQUENCIES - TURNS / np.pi * np.log(FREQUENCIES.clip(1) / 20))
    factors = np.exp(-seconds * np.array([TURNS, TURNS * (1 + gamma) + damping]).T)
    return turning(angle) * factors[:, None] @ turning(angle).T


def section(rng, layers, times=None):
    """(receiver, source, frequency). A layer is its base's time, its angle, γ and loss."""
    times = rng.uniform(0.1, 1.8, 25) if times is None else times
    total = np.zeros((len(FREQUENCIES), 2, 2), complex)
    for time, size in zip(times, rng.choice([-1, 1], 25) * rng.uniform(0.5, 1, 25), strict=False):
        down, top = np.eye(2), 0
        for base, angle, gamma, loss in layers:
            down = passage(angle, max(min(time, base) - top, 0) / 2, gamma, loss) @ down
            top = base
        total += size * down.swapaxes(1, 2) @ down
    return np.moveaxis(total, 0, -1) * WAVELET


def recorded(rng, sections, noise=0.1):
    data = np.moveaxis(np.fft.irfft(sections, 2 * COUNT)[..., :COUNT], 0, 2).reshape(4, -1, COUNT)
    added = shaped_noise(rng, data.shape, RATE, 20, 1)
    return data / data.std() + noise * added / added.std()


def turned(spectra, degrees):
    return np.einsum("ji,jkf->ikf", turning(degrees), spectra)


def altered(spectra, static, gain):
    return spectra * np.array([1 + 0 * TURNS, gain * np.exp(-TURNS * static)])


FAULTS = {
    "none": lambda spectra: spectra,
    "turn": lambda spectra: turned(spectra, -25),
    "all": lambda spectra: turned(altered(spectra, 0.005, 1.4), 15),
}


def one_layer(fault, gamma=None, count=60):
    rng = generator(0)
    angles = rng.uniform(-90, 90, count)
    gammas = rng.uniform(0.005, 0.06, count) if gamma is None else np.full(count, gamma)
    made = [fault(section(rng, [(2, *each, 0)])) for each in zip(angles, gammas, strict=True)]
    found = an.alford.rotate(*recorded(rng, made), RATE, max_delay=0.12)
    return found, np.abs(axial(found.fast - angles)) < 5


@pytest.mark.parametrize("name", FAULTS)
def test_a_growing_delay_under_faults(name):
    found, is_right = one_layer(FAULTS[name])
    assert at_least((found.status == "ok") & is_right, 0.9)
    assert at_most((found.status == "ok") & ~is_right, 0.02)
    sizes = axial(found.fast - found.receiver_angle), found.source_static, found.source_balance
    expected = {"none": (0, 0, 1), "turn": (-25, 0, 1), "all": (15, 0.005, 1.4)}[name]
    assert np.nanmedian(sizes, axis=1) == approx(expected, rel=0.05)


@pytest.mark.parametrize("name", FAULTS)
def test_no_fault_splits_isotropic_rock(name):
    assert at_most(one_layer(FAULTS[name], gamma=0)[0].status == "ok", 0.02)


@pytest.mark.parametrize("signs", [[[1], [-1]], [[1, -1]]])
def test_a_reversed_component_is_flagged(signs):
    found, _ = one_layer(lambda spectra: spectra * np.array(signs)[..., None], gamma=0.02)
    assert at_least(found.status == "reversed", 0.9)


def run(command, folder, data, flags):
    write_segy(folder / "a.sgy", data.swapaxes(0, 1).reshape(-1, COUNT), 1 / RATE)
    printed = command("alford", folder / "a.sgy", flags, "--no-figures --out", folder / "out")
    return " ".join(printed.split()), an.io.read_results(folder / "out/line.csv")


def test_the_command_says_where_to_strip(command, tmp_path):
    rng, layers = generator(1), [(0.9, 20, 0.02, 0), (2, 65, 0.03, 0)]
    data = recorded(rng, [section(rng, layers) for _ in range(20)])
    printed, line = run(command, tmp_path, data, "--order 11,12,21,22")
    assert at_least(line["status"] == "layered", 0.95)
    assert "layered" in set(an.io.read_results(tmp_path / "out/gamma.csv")["status"])
    assert float(re.search(r"--layer (\d\.\d+)", printed)[1]) == approx(0.9, abs=0.25)


def test_stripping_a_layer_that_attenuates():
    rng, layers = generator(2), [(0.8, 20, 0.03, 0.015), (2, 65, 0.025, 0)]
    data = recorded(rng, [section(rng, layers, [0.8, 1.5]) for _ in range(40)])
    windows = [(0.7, 0.95), (1.4, 1.7)]
    _, lower = an.alford.strip_layers(*data, RATE, windows=windows, max_delay=0.05)
    assert at_least((lower.status == "ok") & (abs(lower.fast - 65) < 3), 0.9)
    assert np.median(lower.delay) == approx(0.0175, abs=0.001)


@pytest.mark.parametrize(("order", "rows"), [("11,21", [0, 2]), ("22,12", [3, 1])])
def test_one_source(command, tmp_path, order, rows):
    rng = generator(3)
    data = recorded(rng, [section(rng, [(2, -55, 0.01, 0)], [1.0]) for _ in range(9)])[rows]
    _, line = run(command, tmp_path, data, f"--order {order} --window 0.9 1.15")
    assert line[["angle_deg", "delay_s"]].median().tolist() == approx([-55, 0.01], rel=0.04)
    assert (line["status"] == "ok").all()
    _, line = run(
        command, tmp_path, rng.normal(size=data.shape), f"--order {order} --window 0.9 1.2"
    )
    assert (line["status"] != "ok").all()
    with pytest.raises(an.InputError, match="give a --window"):
        an.jobs.alford(tmp_path / "a.sgy", order=order)


def test_sparse_reflections_and_a_fault_above(command, tmp_path):
    rng, layers = generator(4), [(0.7, 20, 0.02, 0), (2, 65, 0.03, 0)]
    data = recorded(rng, [section(rng, layers, [0.3, 0.7, 1.3]) for _ in range(9)])
    printed, _ = run(command, tmp_path, data, "--order 11,12,21,22")
    assert float(re.search(r"--layer (\d\.\d+)", printed)[1]) == approx(0.7, abs=0.02)
    data[2:] *= -1
    _, lower = an.alford.strip_layers(
        *data, RATE, windows=[(0.6, 0.85), (1.2, 1.5)], max_delay=0.05
    )
    assert "ok" not in lower.status


@pytest.mark.parametrize("gamma", [0.02, 0.06])
def test_windows_that_match_another_reflection_get_no_delay(gamma):
    rng = generator(0)
    data = recorded(rng, [section(rng, [(2, 0, gamma, 0)]) for _ in range(60)], noise=0.3)
    found = an.reflection.delays(data[0], data[3], RATE, length=0.15, max_delay=0.24)
    misses = np.abs(found.delay - gamma * found.time)[~np.isnan(found.delay)]
    assert len(misses) > 5 * 60
    assert at_most(misses > 0.02, 0.01)


@pytest.mark.parametrize("noise", [0.02, 0.3])
def test_the_noise_between_sparse_reflections_gets_no_delay(noise):
    rng = generator(0)
    made = [section(rng, [(2, 0, 0.03, 0)], [0.5, 1, 1.5]) for _ in range(60)]
    data = recorded(rng, made, noise)
    found = an.reflection.delays(data[0], data[3], RATE, length=0.2, max_delay=0.1)
    is_near = np.abs(found.time[..., None] - [0.5, 1, 1.5]) < 0.03
    assert at_least(is_near.any(axis=1).ravel(), 0.98)
    assert at_most(~is_near.any(axis=2)[~np.isnan(found.time)], 0.03)


@pytest.mark.parametrize("flipped", [[1, 3], [1]])
def test_faulty_traces_do_not_turn_their_neighbours(flipped):
    rng = generator(0)
    data = recorded(rng, [section(rng, [(2, 25, 0.03, 0)]) for _ in range(21)])
    data[flipped, 9:12] *= -1
    found = an.alford.rotate(*data, RATE, max_delay=0.12, neighbours=2)
    assert np.flatnonzero(found.status != "ok").tolist() == [9, 10, 11]
    assert found.fast == approx(25, abs=1)


def test_the_crack_density_has_the_error_of_gamma(command, tmp_path):
    rng = generator(0)
    made = [section(rng, [(2, 25, 0.03, 0)], [0.5, 1, 1.5]) for _ in range(40)]
    run(command, tmp_path, recorded(rng, made), "--order 11,12,21,22 --max-delay 0.1")
    table = an.io.read_results(tmp_path / "out/gamma.csv")
    # Hudson's first order for vp/vs = √3 is e = 7/16 (1 - (1 + γ)⁻²).
    assert table["crack_density"].median() == approx(7 / 16 * (1 - 1.03**-2), rel=0.02)
    slopes = table["crack_density_error"] / table["interval_gamma_error"]
    assert slopes.median() == approx(7 / 8 / 1.03**3, rel=0.01)


@pytest.mark.parametrize(("noise", "is_named"), [(0.3, False), (1.3, True)])
def test_the_command_names_a_line_that_is_mostly_noise(command, tmp_path, noise, is_named):
    rng = generator(0)
    data = recorded(rng, [section(rng, [(2, 25, 0.02, 0)]) for _ in range(30)], noise)
    printed, _ = run(command, tmp_path, data, "--order 11,12,21,22 --neighbours 3")
    assert ("mostly noise" in printed) == is_named
