import io

import numpy as np
import pytest

import anisotropy as an
from waveforms import RATE, record


def test_the_diagnostic_figure_marks_the_answer():
    batch = record(fast=[30, 50])
    found = an.splitting.measure_windows(
        *batch, RATE, starts=[4.7, 4.8], ends=[5.3], max_delay=0.06
    )
    figure = an.plot.measurement(found[0], *batch[:, 0], RATE, title="$x^$")
    figure.savefig(io.BytesIO())
    (surface,) = (axes for axes in figure.axes if axes.get_label() == "surface")
    (best,) = surface.containers
    assert best.lines[0].get_xydata().tolist() == [[found.delay[0], found.fast[0]]]
    with pytest.raises(ValueError, match="one item"):
        an.plot.measurement(found, *batch, RATE)


def test_the_figure_of_a_likelihood_shows_its_band_window_and_probability():
    raw = record(noise=0.03) + 1e4
    found = an.splitting.measure_auto(*raw, RATE, pick=4.92)
    figure = an.plot.measurement(found, *raw, RATE)
    axes = {each.get_label(): each for each in figure.axes}
    assert f"{found.band_low:.3g} to {found.band_high:.3g} Hz" in axes["record"].get_title()
    assert axes["record"].patches[0].get_x() == pytest.approx(found.onset - 4.92)
    mesh = axes["surface"].collections[0]
    row, column = np.unravel_index(mesh.get_array().argmax(), mesh.get_array().shape)
    delay, fast = mesh.get_coordinates()[row : row + 2, column : column + 2].mean(axis=(0, 1))
    assert (fast, delay) == pytest.approx((30, 0.0225), rel=0.25)
    fast_wave, slow_wave = (line.get_ydata() for line in axes["after"].lines)
    assert np.corrcoef(fast_wave, slow_wave)[0, 1] > 0.95
    with pytest.raises(ValueError, match="raw components"):
        an.plot.measurement(found, *record(delay=0), RATE)


def test_the_stack_figure_shows_the_surface():
    stack = an.splitting.stack(
        an.splitting.surfaces(*record(), RATE, window=(4.7, 5.3), max_delay=0.06)
    )
    assert (an.plot.stack(stack).axes[0].collections[0].get_array() == stack.surface.T).all()


def test_a_mediums_net_has_its_fast_direction_at_the_centre():
    axes = an.plot.velocities(
        an.Medium.from_thomsen(4e3, 2e3, 2500, gamma=0.1, axis=(1, 0, 0))
    ).axes[3]
    bars = [line.get_xydata() for line in axes.lines if line.get_linewidth() == 1.2]
    (central,) = (bar for bar in bars if abs(bar.sum(axis=0)).max() < 1e-9)
    assert abs(central[1]) == pytest.approx([0.05, 0], abs=1e-6)
