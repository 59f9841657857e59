"""Each figure takes the result that its method returns."""

import io

import numpy as np
import pytest

import anisotropy as an
from calls import ROCK, SHOTS, SONDES, calls
from cracked import HOST

INCIDENCE, AZIMUTH = np.arange(0, 31, 10), np.arange(0, 360, 30)[:, None]
MOVEOUT = {"azimuth": AZIMUTH, "vertical": 5000}
FIGURES = [
    ("roses", "splitting.measure", {}),
    ("roses", "splitting.measure_auto", {"grades": "ABCD"}),
    ("roses", "alford.rotate", {}),
    ("fabric_shape", "fabric.fit", {}),
    ("fabric_against_pressure", "fabric.fit", {"pressure": [1e6, 2e6]}),
    ("cracks_against_pressure", "cracks.from_velocities", {"pressure": [1e6, 2e6, 3e6, 4e6]}),
    ("sonic_log", "borehole.sonic_log", {"depth": 600}),
    ("borehole_verdicts", "borehole.verdicts", {}),
    ("alford_line", "alford.rotate", {}),
    ("reflection_coefficients", "reflection.coefficients", {}),
    ("ray_times", "rays.travel_times", {"sources": SHOTS, "receivers": SONDES}),
    ("fault_profiles", "rays.invert", {}),
    (
        "reflection_response",
        lambda: an.reflection.response(HOST, ROCK, INCIDENCE, AZIMUTH),
        {"incidence": INCIDENCE, "azimuth": AZIMUTH},
    ),
    ("moveout", lambda: an.reflection.moveout_velocity(HOST, AZIMUTH), MOVEOUT),
]


def result_of(source):
    function, arguments = (source, {}) if callable(source) else calls()[source]
    return function(**arguments)


@pytest.mark.filterwarnings("ignore::anisotropy.AnisotropyWarning")
@pytest.mark.parametrize(("name", "source", "options"), FIGURES)
def test_a_result_is_drawn(name, source, options):
    figure = getattr(an.plot, name)(result_of(source), **options)
    figure.savefig(io.BytesIO(), dpi=20)
    assert any(axes.has_data() for axes in figure.axes)


def test_the_results_own_numbers_are_drawn():
    found = result_of("fabric.fit")
    drawn = an.plot.fabric_shape(found).axes[0].lines[0].get_xydata()
    np.testing.assert_array_equal(drawn.T, [found.degree, found.shape])
    with pytest.raises(an.InputError, match="pressure"):
        an.plot.fabric_against_pressure(found)
