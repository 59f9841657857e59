import pickle

import numpy as np
import pytest

import anisotropy as an
from anisotropy import rays
from chance import generator
from rays.exact import NORMAL, ORIGIN, RECEIVERS, SOURCES, first_by_scanning, quadrature, zone
from rocks import oroville, triclinic

WAVES = ["P", "SV", "SH"]
BELL = rays.Gaussian(0.06, 30)
COMPOSITE = rays.Composite(
    0.05, 20, hanging_edge=15, foot_edge=20, hanging_gradient=4e-4, foot_gradient=8e-4
)
OFF_PLANE = SOURCES[::3] + np.outer(np.linspace(-80, 90, 7), [0, 1, 0])


@pytest.mark.parametrize("wave", WAVES)
def test_a_homogeneous_medium_by_its_group_velocity(wave):
    medium = an.Medium.from_thomsen(
        4000, 2000, 2500, epsilon=0.3, delta=-0.1, gamma=0.2, axis=NORMAL
    )
    directions = np.vstack([generator(0).normal(size=(60, 3)), NORMAL, [0, 1, 0]])
    ends = 0.1 * medium.waves(directions, wave=wave).group_velocity
    found = rays.travel_times(medium, [0, 0, 0], ends, wave=wave, arrivals="all")
    assert np.nanmin(np.abs(found.time - 0.1), axis=1).max() < 1e-6
    assert np.median(found.branches) == (3 if wave == "SV" else 1)


def test_p_in_a_medium_of_any_symmetry():
    ends = 0.1 * triclinic(1).waves(generator(0).normal(size=(50, 3)), wave="P").group_velocity
    np.testing.assert_allclose(
        rays.travel_times(triclinic(1), [0, 0, 0], ends).time, 0.1, atol=1e-9
    )


@pytest.mark.parametrize("wave", WAVES)
@pytest.mark.parametrize("profile", [BELL, COMPOSITE, rays.PowerLaw(0.05, 80, 2.5)])
def test_every_branch_equals_quadrature(wave, profile):
    sources = np.vstack([SOURCES[1::2], OFF_PLANE])
    found = rays.travel_times(zone(profile), sources, RECEIVERS, wave=wave, arrivals="all")
    assert np.nanmax(found.drift) < 3e-5
    assert (np.nanmax(found.turns) > 0) == (wave != "SH")
    for s, r, k in np.argwhere(np.isfinite(found.time))[::3]:
        ray = found.source_slowness[s, r, k]
        if abs(ray @ NORMAL) > 0.03 * np.linalg.norm(ray):  # the integrals lose a grazing ray
            time, miss = quadrature(
                profile, wave, sources[s], RECEIVERS[r], ray, found.turns[s, r, k]
            )
            assert abs(time - found.time[s, r, k]) < 1e-6
            assert abs(miss) < 2


@pytest.mark.parametrize("wave", ["P", "SV"])
def test_no_earlier_turning_ray_is_missed(wave):
    found = rays.travel_times(zone(BELL), SOURCES, RECEIVERS, wave=wave)
    assert (found.status == "ok").all()
    scanned = np.array(
        [[first_by_scanning(BELL, wave, s, r) for r in RECEIVERS[::2]] for s in SOURCES[::2]]
    )
    assert np.isfinite(scanned).sum() > 5
    assert (found.time[::2, ::2] < scanned + 1e-6).all()


@pytest.mark.parametrize("wave", WAVES)
def test_reciprocity_threads_and_a_finer_search(wave):
    found = rays.travel_times(zone(BELL), SOURCES, RECEIVERS, wave=wave).time
    # One source at a time is shot from the source; the whole survey, from the receivers.
    singly = [
        rays.travel_times(zone(BELL), s, RECEIVERS, wave=wave, fan_density=8).time for s in SOURCES
    ]
    np.testing.assert_allclose(found, singly, atol=1e-6, rtol=0)
    copy = pickle.loads(pickle.dumps(zone(BELL)))
    np.testing.assert_array_equal(
        found, rays.travel_times(copy, SOURCES, RECEIVERS, wave=wave, workers=2).time
    )


def test_along_the_fault_the_straight_ray_is_the_last():
    found = rays.travel_times(zone(BELL), ORIGIN, ORIGIN + np.array([0, 352, 0]), arrivals="all")
    assert found.branches == 5
    straight = an.cracks.hudson(oroville(), 0.06).waves([1, 0, 0]).phase_velocity[0]
    assert found.time[-1] == pytest.approx(352 / straight, abs=1e-7)


@pytest.mark.parametrize(
    ("wave", "speed", "stretch"), [("P", 3000, 1.4), ("SV", 1500, 1), ("SH", 1500, 1.2)]
)
@pytest.mark.parametrize("shape", [(31, 31), (9, 9, 31)])
def test_an_elliptical_medium_with_a_linear_gradient(wave, speed, stretch, shape):
    growth = np.broadcast_to(1 + np.linspace(0, 600, 31) / 1000, shape)
    spacing = 20 if len(shape) == 2 else (75, 75, 20)
    grid = rays.Grid(
        3000 * growth,
        1500 * growth,
        epsilon=0.2,
        delta=0.2,
        gamma=0.1,
        origin=(0, 0, 0),
        spacing=spacing,
    )
    ends = np.array([[600, 0, 0], [500, 0, 300], [0, 0, 400], [400, 300, 50]])
    for receivers in ends[:3], ends:
        x, z = np.hypot(*receivers[:, :2].T), receivers[:, 2]
        exact = 1000 / speed * np.arccosh(1 + (x**2 / stretch + z**2) / (2e6 * (1 + z / 1000)))
        np.testing.assert_allclose(
            rays.travel_times(grid, [0, 0, 0], receivers, wave=wave).time, exact, atol=1e-7, rtol=0
        )


@pytest.mark.parametrize("wave", WAVES)
def test_a_sampled_grid_converges_to_its_zone(wave):
    def error(step, sources):
        shape = (600 // step + 1,) * 2
        grid = rays.Grid.from_model(zone(BELL), shape=shape, origin=(-150, 0, -150), spacing=step)
        times = [
            rays.travel_times(m, sources, RECEIVERS[::4], wave=wave).time
            for m in (grid, zone(BELL))
        ]
        return np.abs(np.subtract(*times)).max()

    assert error(5, SOURCES) < min(error(15, SOURCES) / 10, 1e-6)
    assert error(5, OFF_PLANE) < 1e-6


def test_a_tilting_axis_keeps_the_eikonal_and_reciprocity():
    x, z = np.meshgrid(*[np.linspace(0, 1, 21)] * 2, indexing="ij")
    axis = an.geometry.line(0, 50 + 60 * x - 30 * z) * np.where(x + z > 1, -1, 1)[..., None]
    grid = rays.Grid(
        4000 + 0 * x, 2200, epsilon=0.2, delta=0.1, axis=axis, origin=(0, 0, 0), spacing=20
    )
    there, back = (
        rays.travel_times(grid, *pair)
        for pair in (([50, 0, 50], [350, 0, 300]), ([350, 0, 300], [50, 0, 50]))
    )
    assert there.time == pytest.approx(back.time, abs=1e-7)
    assert there.drift < 1e-5


def test_statuses():
    growth = np.broadcast_to(1 + np.linspace(0, 0.5, 6), (51, 6))
    grid = rays.Grid(3000 * growth, 1500 * growth, origin=(0, 0, 0), spacing=20)
    found = rays.travel_times(
        grid, [0, 0, 0], [[200, 0, 0], [1000, 0, 0], [0, 0, 150], [np.nan, 0, 0], [0, 0, 0]]
    )
    assert found.status.tolist() == ["ok", "left_grid", "outside_grid", "not_finite", "ok"]
    assert np.isnan(found.time).tolist() == [False, True, True, True, False]
    assert rays.travel_times(grid, np.empty((0, 3)), RECEIVERS).time.shape == (0, 12)
    ended = zone(rays.Linear(0.05, 30), normal=(0, 0, 1), origin=(0, 0, 0))
    assert rays.travel_times(
        ended, [0, 0, 0], [[60, 0, 25], [900, 0, 25]], max_turns=1
    ).status.tolist() == ["ok", "shadow"]


@pytest.mark.parametrize("wave", WAVES)
def test_a_fan_reaches_the_receivers_with_the_local_polarisation(wave):
    found = rays.travel_times(zone(BELL), OFF_PLANE[5], RECEIVERS, wave=wave)
    shot = rays.fan(zone(BELL), OFF_PLANE[5], found.source_slowness, duration=found.time, wave=wave)
    np.testing.assert_allclose(shot.position[:, -1], RECEIVERS, atol=0.02)
    rock = an.cracks.hudson(
        oroville(), BELL(zone(BELL).distance(shot.position[9, 20])), normal=NORMAL
    )
    assert abs(
        rock.waves(shot.slowness[9, 20], wave=wave).polarization @ shot.polarization[9, 20]
    ) == pytest.approx(1)


def test_the_papers_limits():
    with pytest.warns(UserWarning, match="gradient"):
        zone(rays.Gaussian(0.05, 5))
    with pytest.warns(UserWarning, match="density reaches"):
        zone(0.09, fill="wet")
    with pytest.warns(UserWarning, match="frequency"):
        rays.travel_times(zone(BELL), SOURCES[0], RECEIVERS[0], frequency=20)
    with pytest.raises(ValueError, match="unstable"):
        zone(0.085)
    with pytest.raises(ValueError, match="as slow as SV"):
        rays.travel_times(zone(0.072), SOURCES, RECEIVERS)


def test_profiles():
    z = np.linspace(-200, 200, 40001)
    assert np.abs(np.diff(COMPOSITE(z), 2)).max() < 1e-3 * 0.01**2
    assert COMPOSITE([0, 40, 200]) == pytest.approx(
        [0.05, 0.05 * np.exp(-(0.75**2)) - 25 * 4e-4, 0]
    )
    table = rays.Tabulated(z[::100], BELL(z[::100]))
    times = [rays.travel_times(zone(p), SOURCES[::4], RECEIVERS).time for p in (table, BELL)]
    np.testing.assert_allclose(*times, atol=2e-6)


def test_records_are_turned_into_the_three_waves():
    ray = an.geometry.line(150, 40)
    sh = np.cross(NORMAL, ray) / np.linalg.norm(np.cross(NORMAL, ray))
    motion = np.column_stack([ray, np.cross(sh, ray), sh])
    first, second = an.geometry.rotate_pair(motion[0], motion[1], 70)
    found = rays.wave_components(
        first, second, -motion[2], compass=70, direction=ray, normal=NORMAL
    )
    np.testing.assert_allclose(found, np.eye(3), atol=1e-12)
