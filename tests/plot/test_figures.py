import io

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
    assert surface.lines[0].get_xydata().tolist() == [[found.delay[0], found.fast[0]]]
    with pytest.raises(ValueError, match="one item"):
        an.plot.measurement(found, *batch, RATE)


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
