import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import anisotropy as an
from chance import generator

N = an.fabric.sphere_directions()
V = generator(0).normal(N**2 @ [3300, 3100, 3080], 10)


def residuals(columns, values):
    design = np.transpose(columns)
    return values - design @ np.linalg.lstsq(design, values)[0]


def six_terms(x, y, z):
    return [x * x, y * y, z * z, y * z, x * z, x * y]


def test_the_extreme_readings_turn_with_the_fabric():
    turn = Rotation.from_rotvec([0.3, -0.5, 0.4])
    found = an.fabric.fit(N, V).rotated(turn)
    np.testing.assert_allclose(
        [found.max_direction, found.min_direction], turn.apply(N[[V.argmax(), V.argmin()]])
    )


@pytest.mark.parametrize(("name", "order"), [("f12", [0, 1, 2]), ("f23", [1, 2, 0])])
def test_two_axes_are_told_apart_by_the_extra_sum_of_squares(name, order):
    found = an.fabric.fit(N, V)
    x, y, z = found.axes[order] @ N.T
    free, tied = (
        np.sum(residuals(terms, V) ** 2)
        for terms in (six_terms(x, y, z), [x * x + y * y, z * z, y * z, x * z])
    )
    expected = (tied - free) / 2 / (free / (len(V) - 6))
    assert getattr(found.significance(), name) == pytest.approx(expected)
