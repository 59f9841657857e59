"""Finding the depths at which tube waves start."""

import functools
from collections.abc import Sequence

import numpy as np

from .._arguments import Array, finite, number, positive, speed
from .._errors import InputError
from .._result import (
    Floats,
    Metres,
    Result,
)
from .._warnings import warn
from ..medium import Medium
from ..traces._fan import envelope
from ._forward import WATER, Fluid, Survey, host_speeds, tube_velocity
from ._sections import Section
from ._wavefield import Wavefield

MIN_STRENGTH = 0.15
_ALIKE = 0.6
_MOST_SOURCES, _MOST_REJECTED = 20, 2


class Sources(Result):
    """The depths where tube waves start, from the top down.

    Attributes
    ----------
    strength : the tube wave's peak over the P wave's, in the shot where it is clearest.
    snr : that peak over the noise of its estimate.
    tube_velocity : as fitted, in m/s.
    p_times : for each shot, the time of the P wave's strongest swing at each of its levels.
    """

    _batch_field = "depths"
    _shared = ("tube_velocity", "p_times")
    _summary = ("depths", "strength", "snr", "tube_velocity")

    depths: Metres
    strength: Floats
    snr: Floats
    tube_velocity: float
    p_times: tuple[Array, ...]


def wavefields(
    sections: Sequence[Section],
    survey: Survey,
    host: Medium,
    fluid: Fluid,
    fan_velocity: float | None,
) -> tuple[list[Wavefield], float]:
    """Each shot's wavefield, and the tube velocity in theory."""
    if (
        not isinstance(survey, Survey)
        or not isinstance(sections, Sequence)
        or len(sections) != len(survey)
        or not all(isinstance(s, Section) for s in sections)
    ):
        raise InputError(
            "sections must be a list with one result of tubewave.prepare for each shot of the "
            "survey"
        )
    speeds, velocity = host_speeds(host), tube_velocity(host, fluid=fluid)
    edge = (
        2 / (1 / velocity + 1 / speeds[1])
        if fan_velocity is None
        else speed("fan_velocity", fan_velocity)
    )
    if edge < 1.08 * velocity:
        raise InputError(
            f"the tube wave, at {velocity:.0f} m/s, is too near the fan's edge at {edge:.0f} "
            "m/s to be parted "
            "from the body waves. In slow rock, give a fan_velocity under the body waves' "
            "speed along the hole"
        )
    spacing, highest = max(s.spacing for s in sections), max(s.band[1] for s in sections)
    if highest > 1.05 * velocity / (2 * spacing):
        warn(
            f"with levels {spacing:.3g} m apart, the tube wave is aliased above "
            f"{velocity / (2 * spacing):.0f} Hz, "
            f"and the band reaches {highest:g} Hz: lower the band"
        )
    paths = (
        np.hypot(survey.offset[i], s.depths + survey.elevation[i]) for i, s in enumerate(sections)
    )
    return [
        Wavefield(s, path, speeds, edge) for s, path in zip(sections, paths, strict=True)
    ], velocity


def misfit(fields: list[Wavefield], depths: list[float], velocity: float) -> float:
    return sum(np.log(np.sum(np.abs(field.fit(depths, velocity)[2]) ** 2)) for field in fields)


def scanned_velocity(fields: list[Wavefield], theory: float) -> float:
    """The speed, within 15% of theory, at which tube waves line up best over short stretches."""
    slownesses, power = np.linspace(0.85, 1.15, 61) / theory, np.zeros(61)
    for field in fields:
        slow = field.whiten(field.whitened, back=True)[..., 0]
        for part in np.array_split(np.arange(len(field.depths)), max(len(field.depths) // 40, 1)):
            for index, slowness in enumerate(slownesses):
                steer = np.exp(1j * slowness * np.outer(field.omega, field.depths[part]))
                both = sum(
                    np.sum(np.abs((slow[:, part] * way).sum(axis=1)) ** 2)
                    for way in (steer, steer.conj())
                )
                power[index] += both / np.sum(np.abs(slow) ** 2)
    best = int(power.argmax())
    return float(1 / slownesses[best]) if 0 < best < 60 else theory


def refined_depth(
    fields: list[Wavefield], depths: list[float], which: int, velocity: float, reach: float
) -> float:
    from scipy.optimize import minimize_scalar

    def left(depth: float) -> float:
        return misfit(fields, [*depths[:which], depth, *depths[which + 1 :]], velocity)

    bounds = depths[which] - reach, depths[which] + reach
    return float(minimize_scalar(left, bounds=bounds, options={"xatol": reach / 30}).x)


def corrected_depths(fields: list[Wavefield], given: list[float], velocity: float) -> list[float]:
    """A depth read off a section is good to a level, and the joint fit needs better."""
    depths, spacing = finite("depth", given).tolist(), max(f.section.spacing for f in fields)
    for which in 2 * [*range(len(given))]:
        trials = [
            [*depths[:which], given[which] + step, *depths[which + 1 :]]
            for step in spacing * np.linspace(-1, 1, 9)
        ]
        depths = min(trials, key=lambda trial: misfit(fields, trial, velocity))
        depths[which] = refined_depth(fields, depths, which, velocity, spacing / 4)
    return depths


def _arms(
    field: Wavefield, known: list[float], trials: Array, velocity: float
) -> tuple[Array, Array, float]:
    """What is left, stacked up and down from each trial depth as P and S pass it; and its power."""
    residual = field.fit(known, velocity)[2]
    left = field.whiten(residual, back=True)[..., 0]
    steer = np.exp(1j * np.outer(field.omega, field.depths) / velocity)
    above, below = (
        np.pad(np.cumsum(left * way, axis=1), [(0, 0), (1, 0)]) for way in (steer.conj(), steer)
    )
    split, apex = (
        np.searchsorted(field.depths, trials),
        np.exp(1j * np.outer(field.omega, trials) / velocity),
    )
    arms = above[:, split] * apex, (below[:, -1:] - below[:, split]) / apex
    up, down = (
        np.hstack([field.windows(arm, times, field.period) for times in field.arrivals(trials)])
        for arm in arms
    )
    return up, down, np.sum(np.abs(residual) ** 2)


def _likeness(
    fields: list[Wavefield], known: list[float], trials: Array, velocity: float
) -> tuple[list[Array], Array]:
    """A source sends the same wave each way, and a passing wave does not: so the two arms' product
    in each shot, and their best correlation in any."""
    arms = [_arms(field, known, trials, velocity) for field in fields]
    products = [(up * down).sum(axis=1) / power for up, down, power in arms]
    sizes = [
        np.linalg.norm(up, axis=1) * np.linalg.norm(down, axis=1) / power
        for up, down, power in arms
    ]
    return products, np.max(np.divide(products, np.add(sizes, 1e-300)), axis=0)


def _evidence(
    fields: list[Wavefield], depths: list[float], which: int, velocity: float
) -> tuple[float, float]:
    """The source's signal-to-noise ratio and strength, in the shot where the first is greatest."""
    found = []
    for field in fields:
        sources, tubes, _ = field.fit(depths, velocity)
        size, times = envelope(field.series(sources[:, which])), field.section.times
        apart = np.abs(times - field.arrivals(depths[which])[:, None]).min(axis=0)
        quiet = size[(apart > 2 * field.period) & (apart < 10 * field.period)]
        near = np.argsort(np.abs(field.depths - depths[which]))[:8]
        body = field.windows((field.data - tubes)[:, near], field.p_times[near], field.period)
        peak = size[apart < 0.6 * field.period].max(initial=0)
        noise = np.median(quiet) if quiet.size else np.inf
        found.append(
            (peak / (noise + 1e-9 * peak + 1e-300), peak / np.abs(np.median(body, axis=0)).max())
        )
    return max(found)


def detect(fields: list[Wavefield], theory: float, min_snr: float, min_strength: float) -> Sources:
    from scipy.optimize import minimize_scalar

    velocity = scanned_velocity(fields, theory)
    spacing, step = (
        max(f.section.spacing for f in fields),
        velocity * min(f.period for f in fields) / 16,
    )
    trials = np.arange(max(f.depths[3] for f in fields), min(f.depths[-4] for f in fields), step)
    powers = [
        np.interp(trials, f.depths[::4], f.pattern_power(f.depths[::4], velocity)) for f in fields
    ]
    depths: list[float] = []
    rejected: list[float] = []
    while len(depths) < _MOST_SOURCES and len(rejected) <= _MOST_REJECTED and len(trials):
        products, alike = _likeness(fields, depths, trials, velocity)
        score = np.sum(np.divide(products, powers), axis=0)
        taken = (
            np.abs(trials[:, None] - (depths + rejected)).min(axis=1, initial=np.inf) < 2 * spacing
        )
        best = np.where(taken, -np.inf, score).argmax()
        tried = [*depths, float(trials[best])]
        tried[-1] = refined_depth(fields, tried, len(depths), velocity, 2 * step)
        snr, strength = _evidence(fields, tried, len(depths), velocity)
        # The misfit of a strong source can pass for a second one, but on one side only.
        echo = bool(depths) and alike[best] < _ALIKE
        if snr < min_snr or strength < min_strength or echo or taken.all():
            rejected.append(tried[-1])  # a noisy trace can outscore a weak source
            continue
        depths = tried
        if len(depths) < 3:
            bounds = 0.99 * velocity, 1.01 * velocity
            left = functools.partial(misfit, fields, tried)
            velocity = minimize_scalar(left, bounds=bounds, options={"xatol": 1}).x
    for field in fields if depths else ():
        field.pick(field.series(field.data - field.fit(depths, velocity)[1]))
    for which in range(len(depths) - 1):
        depths[which] = refined_depth(fields, depths, which, velocity, step)
    depths.sort()
    evidence = np.reshape(
        [_evidence(fields, depths, i, velocity) for i in range(len(depths))], (-1, 2)
    )
    kept = (evidence[:, 0] >= min_snr) & (evidence[:, 1] >= min_strength)
    found = np.array(depths)[kept], evidence[kept, 1], evidence[kept, 0]
    return Sources(*found, float(velocity) if depths else theory, tuple(f.p_times for f in fields))


def find_fractures(
    sections: Sequence[Section],
    *,
    survey: Survey,
    host: Medium,
    fluid: Fluid = WATER,
    fan_velocity: float | None = None,
    min_snr: float = 6.0,
    min_strength: float = MIN_STRENGTH,
) -> Sources:
    """The depths that send a tube wave both up and down as P or S passes, in any of the shots.

    Sources are added one at a time, to the joint fit of all arrivals, until the next is too weak.
    They must lie two levels apart, and three from the ends. Spatial aliasing gets a warning.

    Parameters
    ----------
    sections : one for each shot of the survey, from `prepare`.
    host : the average rock. The P wave is sought within about 40% of its straight-ray time.
    fan_velocity : parts tube waves from body waves. By default its slowness is midway between the
        tube wave's and the S wave's.
    """
    fields, theory = wavefields(sections, survey, host, fluid, fan_velocity)
    return detect(
        fields, theory, positive("min_snr", min_snr), number("min_strength", min_strength, 0)
    )
