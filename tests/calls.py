"""One small, valid, synthetic call of every public function, class and method.

Each entry gives the callable and its arguments by name.
"""

import functools
import inspect

import numpy as np

import anisotropy as an
from anisotropy import (
    alford,
    borehole,
    cracks,
    fabric,
    fractures,
    geometry,
    medium,
    rays,
    reflection,
    splitting,
    traces,
    tubewave,
)
from chance import SEED, generator
from cracked import HOST, cone, rock
from streams import FIXED, pick, plain_stream
from tubewave import sections as vsp
from waveforms import pulse, split_pulse

RNG = generator(0)
ROCK, UP = rock((130, 65)), np.array([0.1, 0.2, 1])
ANGLES, DIPS = np.array([10.0, 40, 75, 130]), np.array([20.0, 35, 50, 65])
DEPTHS, LINES = np.array([100.0, 101, 102, 115]), cone(RNG, 24, 89)
SPEEDS = ROCK.waves(LINES).phase_velocity + RNG.normal(0, 0.5, (24, 3))
TIMES = np.arange(128) / 100
NORTH, EAST = split_pulse(TIMES - 0.5, [30, -50], 0.03, 80) + RNG.normal(0, 0.003, (2, 2, 128))
RECORD = {"north": NORTH, "east": EAST, "sampling_rate": 100.0}
SEARCH = RECORD | {"window": (0.3, 0.8), "max_delay": 0.06, "angle_step": 3.0, "workers": 1}
EARLY, LATE = (pulse(TIMES - [[t], [t + 0.1]], 10) for t in (0.5, 0.52))
SURVEY = tubewave.Survey([250, 400, 350], [20, 150, 260])
WELL = {"survey": SURVEY, "depth": 300.0, "host": HOST, "fluid": tubewave.Fluid()}
RATIOS = np.abs(tubewave.ratio(130, 65, **WELL))
SHOTS, SONDES = (
    np.outer([60.0, 120, 180, 90], [1, 0, 0]),
    np.outer([150.0, 200, 250, 280], [0, 0, 1]),
)
PLACE = {"normal": geometry.pole(180, 60), "origin": np.array([0.0, 0, 300])}
ZONE = rays.FaultZone(HOST, **PLACE, crack_density=rays.Gaussian(0.04, 40))
HOLE = {"hole_azimuth": ANGLES + 20, "inclination": DIPS}
HALO = {"peak": 0.04, "width": 30.0, "background": 0.01}


def four(early, late):
    cross = 0.433 * (early - late)
    parts = 0.75 * early + 0.25 * late, cross, cross, 0.25 * early + 0.75 * late
    return [part + RNG.normal(0, 1e-3, part.shape) for part in parts]


FOUR = dict(zip(("s11", "s12", "s21", "s22"), four(EARLY, LATE), strict=True))
FOUR |= {"sampling_rate": 100.0, "max_delay": 0.05, "neighbours": 0, "workers": 1}
ARRAY = [
    pulse(np.arange(256) / 25e3 - 3e-3 - 0.15 * np.arange(4)[:, None] / speed, 2000)[None]
    for speed in (2600, 2400)
]


def _geometry():
    yield geometry.axial_mean, {"azimuths": 20 + ANGLES / 99, "weights": DIPS}
    yield geometry.dip_direction_dip, {"normal": LINES}
    yield geometry.frame, {"x": np.array([1.0, 0, 0]), "z": np.array([0, 0.6, 0.8])}
    yield geometry.line, {"trend": ANGLES, "plunge": DIPS}
    yield geometry.orientations, {"lines": UP + LINES[:4] / 99, "depths": DEPTHS, "length": 50.0}
    yield geometry.pole, {"dip_direction": ANGLES, "dip": DIPS}
    yield geometry.rotate_pair, {"first": NORTH, "second": EAST, "angle": ANGLES[:2]}
    yield geometry.rotation, {"axis": UP, "angle": 20.0}
    yield geometry.to_geographic, {"components": NORTH, "directions": geometry.line([5, 95], 0)}
    yield geometry.transverse_axes, {"direction": LINES}
    yield geometry.trend_plunge, {"direction": LINES}
    yield geometry.wrap_axial, {"azimuth": ANGLES}
    signal = {"traces": NORTH, "sampling_rate": 100.0}
    yield traces.bandpass, signal | {"band": (2.0, 20.0), "poles": 4}
    yield traces.dominant_period, {"components": NORTH, "sampling_rate": 100.0}
    yield traces.ricker, {"times": TIMES, "frequency": 2.0}
    yield traces.shift, signal | {"delay": np.array([0.01, 0.025])}
    fan = {"sampling_rate": 25e3, "spacing": 0.15, "velocity": 2000.0}
    yield traces.velocity_fan, {"section": ARRAY[0], **fan}


def _media():
    speeds = {"vp": 4000.0, "vs": 2000.0, "density": 2500.0}
    yield an.Medium, {"stiffness": ROCK.stiffness, "density": 2500.0}
    yield an.Medium.isotropic, speeds
    yield an.Medium.from_thomsen, speeds | {"epsilon": 0.1, "delta": 0.1, "gamma": 0.1, "axis": UP}
    yield an.Medium.from_layers, {"layers": [HOST, ROCK], "thicknesses": DIPS[:2], "normal": UP}
    yield ROCK.rotated, {"rotation": geometry.rotation(UP, 20)}
    yield ROCK.splitting, {"directions": LINES[:4], "length": DEPTHS, "workers": 1}
    yield ROCK.thomsen, {}
    yield ROCK.waves, {"directions": LINES, "wave": "SV", "workers": 1}
    yield cracks.Fill, {"bulk_modulus": 2e9, "aspect_ratio": 0.01, "shear_modulus": 1e7}
    extremes = {"v_max": 4900 + DIPS, "v_min": 4500 + DIPS, "method": "numerical", "workers": 1}
    yield cracks.from_velocities, {"host": HOST, **extremes}
    sets = {"host": HOST, "crack_density": DIPS[:2] / 2e3, "normal": LINES[:2], "fill": "wet"}
    yield cracks.hudson, sets | {"order": 2}
    yield cracks.kachanov, sets | {"random": 0.1, "tensor": np.eye(3) / 50}


def _splitting():
    layers = {"lower": (20.0, 0.5), "upper": (70.0, 0.9)}
    seen = {"polarization": np.arange(5.0, 90, 12), "period": np.linspace(6, 12, 8)}
    fast, delay = splitting.apparent(**seen, **layers)
    errors = {"fast_error": np.full(8, 3.0), "delay_error": np.full(8, 0.1)}
    yield splitting.Acceptance, {"min_rectilinearity": 0.8, "max_difference": 9.0}
    yield splitting.apparent, seen | layers
    yield splitting.apply, RECORD | {"fast": ANGLES[:2], "delay": np.array([0.01, 0.02])}
    yield splitting.remove, RECORD | {"fast": ANGLES[:2], "delay": np.array([0.01, 0.02])}
    yield (
        splitting.fit_two_layers,
        seen | errors | {"fast": fast, "delay": delay} | {"upper_fast": 70.0, "max_delay": 2.0},
    )
    yield splitting.measure, SEARCH | {"acceptance": splitting.Acceptance()}
    known = {"pick": np.full(2, 0.42), "polarization": np.full(2, 80.0), "workers": 1}
    yield splitting.measure_auto, RECORD | known | {"band": (2.0, 30.0), "max_delay": 0.2}
    yield splitting.measure_transverse, SEARCH | {"polarization": np.full(2, 80.0)}
    edges = {"starts": np.array([0.3, 0.35]), "ends": np.array([0.7, 0.8])}
    yield splitting.measure_windows, RECORD | edges | {"max_delay": 0.06}
    yield splitting.refine_pick, RECORD | {"pick": np.full(2, 0.42), "reach": 0.1}
    yield splitting.surfaces, SEARCH | {"polarization": np.full(2, 80.0)}
    yield (
        splitting.stack,
        {"surfaces": splitting.surfaces(**SEARCH), "weights": DIPS[:2], "rng": SEED},
    )
    wave = {"sampling_rate": 100.0, "frequency": 9.0, "duration": 1.0, "arrival": 0.4}
    yield (
        splitting.synthetic,
        wave
        | {"fast": ANGLES, "delay": DIPS / 1e3, "polarization": DIPS, "noise": 0.1, "rng": SEED},
    )
    yield (
        an.catalog.split,
        {"waveforms": plain_stream(), "picks": [pick()], **FIXED}
        | {
            "velocity": 3000.0,
            "refine_pick": 0.02,
            "frame": "horizontal",
            "remove_layer": (5.0, 0.002),
        },
    )


def _reflections():
    yield alford.rotate, FOUR | {"window": (0.2, 1.0)}
    yield alford.rotate_windows, FOUR | {"centres": np.array([0.5, 0.6]), "length": 0.6}
    yield alford.strip_layers, FOUR | {"windows": [(0.2, 1.0)]}
    two = {"first": FOUR["s12"], "second": FOUR["s22"], "sampling_rate": 100.0}
    yield alford.from_two, two | {"components": ("s12", "s22"), "fast": np.full(2, 30.0)}
    angles = {"upper": HOST, "lower": ROCK, "incidence": DIPS, "azimuth": ANGLES, "workers": 1}
    yield reflection.coefficients, angles | {"incident": "SV"}
    yield reflection.response, angles
    yield reflection.Liquid, {"vp": 1500.0, "density": 1025.0}
    yield reflection.crack_density, {"gamma": DIPS / 1e3, "vp_vs": 1.8}
    pair = {"fast_trace": EARLY, "slow_trace": LATE, "sampling_rate": 100.0, "start": 0.1}
    pair |= {"length": 0.4, "max_delay": 0.05}
    yield reflection.delays, pair
    yield (
        reflection.unstretch,
        {
            "slow_trace": LATE,
            "sampling_rate": 100.0,
            "found": reflection.delays(**pair),
            "start": 0.1,
        },
    )
    yield reflection.gamma_jumps, {"fast_trace": EARLY, "unstretched": LATE, "amplitude": 2.0}
    yield reflection.moveout_velocity, {"medium": ROCK, "azimuth": ANGLES, "wave": "S1"}
    wave = {"sampling_rate": 100.0, "frequency": 9.0, "duration": 1.0, "azimuth": 5.0}
    yield (
        reflection.synthetic,
        wave
        | {
            "layers": [ROCK, HOST],
            "thicknesses": np.array([[500.0], [600]]),
            "noise": 0.01,
            "rng": SEED,
        },
    )


def _boreholes():
    array = {"sampling_rate": 25e3, "spacing": 0.15}
    planes, lines = {"dip_direction": 2 * ANGLES, "dip": DIPS}, {"trend": ANGLES, "plunge": DIPS}
    yield borehole.Quality, {"min_anisotropy": 2.0, "max_cross_energy": 9.0}
    yield borehole.allowed_dip, lines | {"dip_direction": ANGLES + 30}
    yield borehole.anisotropy_along, {"medium": ROCK, **HOLE, "workers": 1}
    seen = borehole.structural_fast(3 * ANGLES, DIPS, 225, 39)
    yield borehole.best_plane, {"trend": seen.trend, "plunge": seen.plunge}
    yield borehole.dispersion, array | {"waveforms": ARRAY[0], "near": np.array([4e-4])}
    yield borehole.fast_direction, {"angle": ANGLES, **HOLE, "relative_bearing": DIPS}
    yield (
        borehole.fracture_counts,
        {"depths": DEPTHS, **planes, **HOLE, "length": 10.0, "max_weight": 5.0},
    )
    trials = {"slownesses": np.linspace(2e-4, 6e-4, 30), "length": 2e-3, "workers": 1}
    yield borehole.semblance, array | {"waveforms": ARRAY[0]} | trials
    dipoles = dict(zip(("xx", "xy", "yx", "yy"), four(*ARRAY), strict=True))
    yield (
        borehole.sonic_log,
        array | dipoles | {"high_frequency": 3e3, "quality": borehole.Quality()},
    )
    yield borehole.stress_azimuth, lines
    yield borehole.stress_fast, HOLE | {"stress_azimuth": ANGLES, "workers": 1}
    yield borehole.structural_fast, HOLE | planes | {"workers": 1}
    log = {"depths": DEPTHS, "fast": 15 + DIPS / 99, "hole_azimuth": DIPS, "inclination": DIPS / 99}
    beds = np.column_stack([100 + np.arange(6.0), np.full(6, 225), np.full(6, 39)])
    yield (
        borehole.verdicts,
        log | {"beds": beds, "stress_azimuth": 15.0, "length": 10.0, "tolerance": 15.0},
    )


def _cores():
    core = {"directions": LINES, "velocities": np.tile(SPEEDS[:, 0], (2, 1)), "workers": 1}
    core["weights"] = np.linspace(1, 2, 24)
    azimuths = np.arange(24) * 7.5
    ring = {
        "azimuths": azimuths,
        "velocities": ROCK.waves(geometry.line(azimuths, 0)).phase_velocity[:, 0],
    }
    found = fabric.fit(**core)
    yield fabric.fit, core
    yield fabric.fit_fourth_rank, core
    yield fabric.fit_plane, ring
    yield (
        fabric.fit_stiffness,
        {
            "directions": LINES,
            "vp": SPEEDS[:, 0],
            "density": 2650.0,
            "vs": SPEEDS[:, 1:],
            "vp_vs": 1.7,
        },
    )
    yield fabric.plug_directions, {}
    yield fabric.sphere_directions, {}
    yield found.ellipses, {"level": 0.9}
    yield found.ellipses().contains, {"axes": found.axes}
    yield found.predict, {"directions": LINES}
    yield found.rotated, {"rotation": geometry.rotation(UP, 20)}
    yield found.significance, {}
    plugs = {
        "angles": np.array([0.0, 45, 90]),
        "vp": np.array([3e3, 3250, 3600]),
        "density": 2400.0,
    }
    yield (
        fabric.fit_transverse,
        plugs | {"vsh": plugs["vp"] / 2, "errors": 20.0, "velocity": "phase"},
    )
    pores = {"porosity": 0.1, "fluid_modulus": 2e9, "fluid_density": 1e3, "mineral_modulus": 9e10}
    yield HOST.saturated, pores
    yield HOST.tsvankin, {}
    yield ROCK.nearest_transverse, {}
    slip = {"normal_compliance": 1e-12, "tangential_compliance": 2e-12, "normal": UP}
    yield cracks.linear_slip, slip | {"host": ROCK}
    logs = {"vp": 4e3 + ANGLES, "vs": 2e3 + DIPS, "density": 2.4e3 + DIPS}
    yield medium.backus, logs | {"depth": DEPTHS, "length": 3.0}
    yield fabric.fit_fourth_rank(**core).predict, {"directions": LINES}
    yield fabric.fit_plane(**ring).predict, {"azimuths": ANGLES}


def _rays():
    ends, nodes = {"sources": SHOTS, "receivers": SONDES}, np.linspace(0, 1, 12).reshape(3, 4)
    picks = ends | {"times": rays.travel_times(ZONE, **ends, paired=True).time + DIPS / 1e7}
    picks |= {"model": ZONE, "wave": "P", "errors": np.full(4, 1e-4), "parameters": ["peak"]}
    picks |= {"bounds": {"peak": (0, 0.07)}, "loss": "linear"}
    walls = {
        "hanging_edge": 20.0,
        "foot_edge": 9.0,
        "hanging_gradient": 1e-3,
        "foot_gradient": 1e-3,
    }
    place = {"origin": np.zeros(3), "spacing": np.array([90.0, 99]), "azimuth": 5.0}
    yield rays.Composite, HALO | walls | {"rounding": 2.0}
    yield rays.Gaussian, HALO
    yield rays.Linear, HALO
    yield rays.PowerLaw, HALO | {"exponent": 2.0}
    yield rays.Tabulated, {"distances": ANGLES, "densities": DIPS / 1e3}
    yield rays.FaultZone, {"host": HOST, **PLACE, "crack_density": 0.04, "fill": "dry", "order": 1}
    yield ZONE.distance, {"points": SHOTS}
    yield rays.Grid, place | {"vp": 5e3 + nodes, "vs": 3e3 + nodes, "gamma": nodes / 9, "axis": UP}
    yield rays.Grid.from_model, place | {"model": ZONE, "shape": (3, 4)}
    beds = {"media": [HOST, HOST], "tops": np.array([0.0, 90]), "gradients": np.array([2.0, 0.5])}
    yield rays.Layers, beds
    yield rays.first_arrivals, ends | {"model": rays.Layers(**beds), "wave": "SV", "workers": 1}
    guide = {"model": rays.Layers(**beds), "frequencies": 9 * ANGLES, "modes": 1}
    yield rays.guided_modes, guide | {"free_surface": True, "workers": 1}
    yield rays.compare, picks
    yield rays.invert, picks
    yield rays.invert(**picks).profiles, {"distances": ANGLES}
    shot = {"model": ZONE, "wave": "SV", "tolerance": 1e-6, "workers": 1}
    yield (
        rays.fan,
        shot | {"sources": SHOTS, "directions": LINES[:4], "duration": DIPS / 1e3, "samples": 5},
    )
    yield (
        rays.travel_times,
        shot | ends | {"arrivals": "first", "max_turns": 4, "fan_density": 1, "frequency": 500.0},
    )
    sonde = {"first": NORTH, "second": EAST, "vertical": EARLY, "compass": DIPS[:2]}
    yield rays.wave_components, sonde | {"direction": LINES[:2], "normal": UP}


def _tube_waves():
    ratios = WELL | {"ratios": RATIOS, "weights": DIPS[:3], "coupling": "physical", "workers": 1}
    plane = {"dip_direction": ANGLES, "dip": DIPS}
    shot = vsp.shot(200, 300, [(235, 130, 65)], 3, generator(0))[:40, :400]
    raw = {"traces": shot, "depths": vsp.DEPTHS[:40], "sampling_rate": 2e3, "band": (80.0, 200.0)}
    section = tubewave.prepare(**raw)
    field = {"sections": [section], "survey": tubewave.Survey(200, 300), "host": vsp.HOST}
    yield tubewave.Fluid, {"velocity": 1500.0, "density": 1100.0}
    yield (
        tubewave.Survey,
        {"offset": DEPTHS, "azimuth": ANGLES, "elevation": DIPS, "inclination": DIPS},
    )
    yield tubewave.best_nodes, ratios
    yield tubewave.misfit, ratios
    yield (
        tubewave.invert,
        WELL | {"ratios": RATIOS, "errors": RATIOS / 20, "degrees_of_freedom": 20.0, "level": 0.9},
    )
    yield tubewave.invert(RATIOS, **WELL).contains, plane
    yield tubewave.prepare, raw | {"monitor": np.ones(40), "records": np.zeros(40), "start": 0.0}
    yield section.fan, {"velocity": 2000.0}
    yield (
        tubewave.find_fractures,
        field | {"fan_velocity": 2e3, "min_snr": 6.0, "min_strength": 0.2},
    )
    yield (
        tubewave.measure_ratios,
        field | {"depths": np.array([235.0]), "method": "joint", "tube_velocity": 1390.0},
    )
    yield tubewave.openings, field | {"depths": np.array([235.0]), "radius": 0.08}
    yield tubewave.next_shot, WELL | plane | {"candidates": SURVEY, "error": 0.1}
    yield tubewave.pressures, {"inclination": DIPS, "host": HOST, "frequency": 100.0}
    yield tubewave.ratio, WELL | plane
    yield tubewave.resolution, WELL | {"error": 0.1}
    yield tubewave.tube_velocity, {"host": HOST, "fluid": tubewave.Fluid()}


def _fractures():
    seen, errors = ROCK.splitting(LINES, 4000), {"fast_error": np.full(24, 3.0)}
    split = {"directions": LINES, "length": np.full(24, 4e3), "fast": seen.fast}
    split |= errors | {"delay": seen.delay, "delay_error": np.full(24, 0.003), "name": "quakes"}
    joint = {"observations": [fractures.Splitting(**split)], "host": HOST, "sets": 1}
    joint |= {"model": "kachanov", "fill": "dry", "random": 0.0, "level": 0.9, "workers": 1}
    found, fast = fractures.fit(**joint), {"fast": 40 + DIPS / 99, "fast_error": DIPS / 9}
    yield fractures.Splitting, split
    yield fractures.Alford, fast | {"gamma": DIPS / 1e3, "gamma_error": DIPS / 1e4, "host": HOST}
    yield fractures.Log, HOLE | fast | {"anisotropy": DIPS / 9, "scale": "well"}
    yield (
        fractures.Core,
        {"directions": LINES, "velocities": SPEEDS[:, 0], "wave": "P", "errors": np.full(24, 9.0)},
    )
    yield fractures.Planes, {"dip_direction": 130 + DIPS / 9, "dip": DIPS, "errors": DIPS / 3}
    yield (
        fractures.TravelTimes,
        {
            "sources": SHOTS,
            "receivers": SONDES,
            "times": np.array([0.032, 0.046, 0.06, 0.058]),
            "wave": "P",
        },
    )
    yield fractures.TubeWaves, WELL | {"ratios": RATIOS, "errors": RATIOS / 20}
    yield fractures.fit, joint
    yield found.contains, {"dip_direction": 130 + DIPS / 99, "dip": 65 + DIPS / 99, "index": 0}
    yield found.predictions, {}
    yield found.region, {"index": 0}
    yield found.solutions[0].medium, {"scale": "splitting"}


def name_of(function):
    return f"{function.__module__.split('.')[1]}.{function.__qualname__}"


@functools.cache
def calls():
    topics = _geometry, _media, _splitting, _reflections, _boreholes, _cores, _rays
    every = (call for topic in (*topics, _tube_waves, _fractures) for call in topic())
    return {name_of(function): (function, arguments) for function, arguments in every}


def public():
    """Every public name, with its object: of each module, and of each of its classes."""
    for module in an.__all__:
        if inspect.isclass(getattr(an, module)):
            continue
        for name in getattr(an, module).__all__:
            yield f"{module}.{name}", (found := getattr(getattr(an, module), name))
            for member in dir(found) if inspect.isclass(found) else ():
                value = getattr(found, member)
                if member[0] != "_" and (callable(value) or isinstance(value, property)):
                    yield f"{module}.{name}.{member}", value
