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
