"""Finding the depths at which tube waves start, and telling fractures from other sources."""

from collections.abc import Sequence

import numpy as np

from .._arguments import Array, speed
from .._errors import InputError
from .._warnings import warn
from ..medium import Medium
from ..traces._fan import envelope
from ._forward import Fluid, Survey, host_speeds, tube_velocity
from ._hole import FRACTURE, LISTED, OTHER, SHOE, STEP, Hole, Node, Waves, refined
from ._response import responses
from ._sections import Section
from ._wavefield import Wavefield

MIN_STRENGTH = 0.15
# Correlations of the two arms: of any source, of a casing shoe, and its lead over a fracture.
_ALIKE, _OPPOSITE, _UNLIKE = 0.6, 0.85, 0.03
_MOST_SOURCES, _MOST_REJECTED, _MOST_OTHERS = 20, 2, 4
# A source too weak to report is still fitted, down to this share of the least strength.
_FITTED = 0.3
# A place that sends no wave of its own stays in the fit if it lowers the misfit by this share.
_USEFUL = 0.15
# A change of radius reflects at least this much, which is 4% in the radius, by this many errors.
_LEAST_REFLECTION, _SIGNIFICANT = 0.04, 5
# Where the radius is not known, this serves for how a fracture's intake changes with frequency.
USUAL_RADIUS = 0.08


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
    speeds = host_speeds(host)
    velocity = tube_velocity(host, fluid=fluid)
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
    spacing = max(s.spacing for s in sections)
    highest = max(s.band[1] for s in sections)
    if highest > 1.05 * velocity / (2 * spacing):
        warn(
            f"with levels {spacing:.3g} m apart, the tube wave is aliased above "
            f"{velocity / (2 * spacing):.0f} Hz, "
            f"and the band reaches {highest:g} Hz: lower the band"
        )
    paths = (np.linalg.norm(survey._lines(s.depths)[i], axis=1) for i, s in enumerate(sections))
    return [
        Wavefield(s, path, speeds, edge) for s, path in zip(sections, paths, strict=True)
    ], velocity


def scanned_velocity(fields: list[Wavefield], theory: float) -> float:
    """The speed, within 15% of theory, at which tube waves line up best over short stretches."""
    slownesses = np.linspace(0.85, 1.15, 61) / theory
    power = np.zeros(61)
    for field in fields:
        slow = field.slow(field.data)
        stretches = min(
            len(field.depths) // 40, int(np.ptp(field.depths) / (5 * theory * field.period))
        )
        for part in np.array_split(np.arange(len(field.depths)), max(stretches, 1)):
            phases = 1j * np.outer(field.omega, field.depths[part])
            steer = np.exp(slownesses[0] * phases)
            onward = np.exp(np.diff(slownesses)[0] * phases)
            for index in range(len(slownesses)):
                for way in steer, steer.conj():
                    stacked = np.einsum("fl,fl->f", slow[:, part], way)
                    power[index] += np.vdot(stacked, stacked).real / np.vdot(slow, slow).real
                steer *= onward
    best = int(power.argmax())
    return float(1 / slownesses[best]) if 0 < best < 60 else theory


def _misfit(waves: Sequence[Waves]) -> float:
    return float(np.mean([np.log(each.misfit + 1e-300) for each in waves]))


def _repick(fields: list[Wavefield], hole: Hole) -> None:
    for field in fields if hole.nodes else ():
        field.pick(field.series(field.data - hole.waves(field).tubes))


def given_hole(
    fields: list[Wavefield], depths: Array, changes: Array, theory: float, *, search: bool = False
) -> tuple[Hole, list[int]]:
    """The hole with these nodes, and each fracture's place among them.

    A depth read off a section is good to a level, and the fit needs better: `search` looks so far.
    """
    nodes = [Node(depth, FRACTURE) for depth in depths.tolist()] + _listed(fields, changes)
    if len(nodes) > 3 * _MOST_SOURCES:
        raise InputError(f"at most {3 * _MOST_SOURCES} depths can be fitted, not {len(nodes)}")
    hole = Hole.plain(nodes, scanned_velocity(fields, theory))
    places = np.argsort(sorted(range(len(nodes)), key=nodes.__getitem__))[: len(depths)].tolist()
    steps = max(field.section.spacing for field in fields) * np.linspace(-1, 1, 9)
    for depth, index in 2 * [*zip(depths, places, strict=True)] if search else ():
        trials = [hole.replacing(index, Node(depth + step, FRACTURE)) for step in steps]
        trials = [each for each in trials if (np.diff(each.depths) >= 0).all()] or [hole]
        hole = min(trials, key=lambda trial: _misfit([trial.waves(field) for field in fields]))
    hole = refined(hole, fields) if nodes else hole
    _repick(fields, hole)
    return hole, places


def _listed(fields: list[Wavefield], changes: Array) -> list[Node]:
    top = min(f.depths[0] for f in fields)
    bottom = max(f.depths[-1] for f in fields)
    return [Node(depth, LISTED) for depth in np.unique(changes).tolist() if top < depth < bottom]


def _pulses(field: Wavefield, spectra: Array, depths: Array) -> Array:
    """Each column as P and then S pass its depth, (depths, samples)."""
    return np.hstack(
        [field.windows(spectra, each, field.period) for each in field.arrivals(depths)]
    )


def _score(field: Wavefield, hole: Hole, waves: Waves, trials: Array) -> Array:
    """The product of what is left, stacked up and down from each trial depth as P and S pass it."""
    left = field.slow(field.data - waves.tubes)
    steer, apex = (
        np.exp(1j * np.outer(field.omega, hole.times(z))) for z in (field.depths, trials)
    )
    above, below = (
        np.pad(np.cumsum(left * way, axis=1), [(0, 0), (1, 0)]) for way in (steer.conj(), steer)
    )
    split = np.searchsorted(field.depths, trials)
    arms = above[:, split] * apex, (below[:, -1:] - below[:, split]) / apex
    up, down = (_pulses(field, arm, trials) for arm in arms)
    return (up * down).sum(axis=1) / (waves.misfit + 1e-300)


def _classed(fields: list[Wavefield], hole: Hole, waves: list[Waves], index: int) -> Node:
    """A fracture sends the same wave each way, a casing shoe opposite ones, and an echo one only.

    Moving the node delays one arm against the other, so that the best place is sought too.
    """
    depth, slowness = hole.nodes[index].depth, hole.slownesses[index]
    shifts = min(field.period for field in fields) / slowness * np.linspace(-0.35, 0.35, 29)
    products, powers, matched = np.zeros((3, len(shifts))) + 1e-300
    for field, own in zip(fields, waves, strict=True):
        even, odd = own.even[:, index, None], own.odd[:, index, None]
        delay = np.exp(1j * slowness * np.outer(field.omega, shifts))
        up, down = (
            _pulses(field, arm, depth + shifts) / np.sqrt(own.misfit + 1e-300)
            for arm in ((even - odd) * delay, (even + odd) / delay)
        )
        sizes = np.linalg.norm([up, down], axis=2)
        products += (up * down).sum(axis=1)
        powers += np.mean(sizes**2, axis=0)
        matched += sizes.prod(axis=0)
    alike = products / powers.max()
    shaped = products / matched
    if np.abs(alike).max() < _ALIKE:
        return Node(depth, OTHER)
    # Half a period's shift mimics a change of sign, so that noise alone must not make a shoe.
    if -shaped.min() > max(shaped.max() + _UNLIKE, _OPPOSITE):
        return Node(float(depth + shifts[shaped.argmin()]), SHOE)
    return Node(
        float(depth + shifts[alike.argmax()]), FRACTURE if alike.max() > _ALIKE / 2 else OTHER
    )


def _evidence(
    fields: list[Wavefield], hole: Hole, waves: list[Waves], index: int
) -> tuple[float, float]:
    """The source's signal-to-noise ratio and strength, in the shot where the first is greatest."""
    found, depth = [], hole.nodes[index].depth
    for field, own in zip(fields, waves, strict=True):
        size = np.hypot(*(envelope(field.series(each[:, index])) for each in (own.even, own.odd)))
        apart = np.abs(field.section.times - field.arrivals(depth)[:, None]).min(axis=0)
        quiet = size[(apart > 2 * field.period) & (apart < 10 * field.period)]
        near = np.argsort(np.abs(field.depths - depth))[:8]
        body = field.windows((field.data - own.tubes)[:, near], field.p_times[near], field.period)
        peak = size[apart < 0.6 * field.period].max(initial=0)
        # A fracture also answers the tube waves that pass it, which are no noise.
        noise = 2 * np.quantile(quiet, 0.16) if quiet.size else np.inf
        found.append(
            (peak / (noise + 1e-9 * peak + 1e-300), peak / np.abs(np.median(body, axis=0)).max())
        )
    return max(found)


def _search(fields: list[Wavefield], hole: Hole, min_snr: float, min_strength: float) -> Hole:
    """Adds sources one at a time, until the next few are too weak."""
    velocity = 1 / hole.slownesses[0]
    spacing = max(f.section.spacing for f in fields)
    wavelength = velocity * min(f.period for f in fields)
    trials = np.arange(
        max(f.depths[3] for f in fields), min(f.depths[-4] for f in fields), wavelength / 16
    )
    coarse = np.append(trials[::16], trials[-1:])
    powers = (
        [np.interp(trials, coarse, f.pattern_power(coarse, velocity)) for f in fields]
        if len(trials)
        else []
    )
    waves = [hole.waves(field) for field in fields]
    listed = len(hole.nodes)
    rejected: list[float] = []
    while len(hole.nodes) - listed < _MOST_SOURCES and len(rejected) <= _MOST_REJECTED:
        apart = np.abs(trials[:, None] - [*hole.depths, *rejected]).min(axis=1, initial=np.inf)
        if not (free := apart >= max(2 * spacing, wavelength / 4)).any():
            break
        score = sum(
            _score(f, hole, w, trials) / p for f, w, p in zip(fields, waves, powers, strict=True)
        )
        depth = float(trials[np.argmax(np.abs(score) * free)])
        tried, index = hole.adding(Node(depth, OTHER))
        tried = refined(tried, fields)
        node = _classed(fields, tried, [tried.waves(field) for field in fields], index)
        if np.searchsorted(np.delete(tried.depths, index), node.depth) == index:
            tried = tried.replacing(index, node)
        tried = refined(tried, fields) if node.is_even else tried
        after = [tried.waves(field) for field in fields]
        snr, strength = _evidence(fields, tried, after, index)
        heard = node.kind != OTHER and snr >= min_snr and strength >= _FITTED * min_strength
        useful = _misfit(waves) - _misfit(after) > _USEFUL
        wanted = heard or (useful and sum(n.kind == OTHER for n in hole.nodes) < _MOST_OTHERS)
        # A shoe also changes the body waves, and what that leaves can pass for a weaker source.
        if wanted and not any(
            strength < _evidence(fields, hole, waves, other)[1]
            for other, each in enumerate(hole.nodes)
            if each.kind == SHOE and abs(each.depth - depth) < wavelength
        ):
            hole, waves = tried, after
        else:
            rejected.append(depth)  # a noisy trace can outscore a weak source
    return hole


def _reviewed(fields: list[Wavefield], hole: Hole, min_snr: float, min_strength: float) -> Hole:
    """Judges each source again, now that all the others are in the fit."""
    for index in reversed(range(len(hole.nodes))):
        if hole.nodes[index].kind == LISTED:
            continue
        tried = hole.replacing(index, Node(hole.nodes[index].depth, OTHER))
        waves = [tried.waves(field) for field in fields]
        node = _classed(fields, tried, waves, index)
        own = hole.nodes[index]
        in_order = np.searchsorted(np.delete(hole.depths, index), node.depth) == index
        if node.kind != own.kind:
            hole = hole.replacing(index, node) if in_order else tried
        waves = [hole.waves(field) for field in fields]
        snr, strength = _evidence(fields, hole, waves, index)
        if hole.nodes[index].kind == OTHER or snr < min_snr or strength < _FITTED * min_strength:
            less = refined(hole.without(index), fields)
            useful = _misfit([less.waves(field) for field in fields]) - _misfit(waves) > _USEFUL
            hole = tried if useful else less
    return refined(hole, fields) if hole.nodes else hole


def _with_steps(fields: list[Wavefield], hole: Hole, fluid: Fluid) -> Hole:
    """A change of radius reflects with one sign from above, and with the other from below."""
    radii = {i: USUAL_RADIUS for i, node in enumerate(hole.nodes) if node.kind == FRACTURE}
    for index, found in zip(
        radii, responses(fields, hole, radii, fluid, reflects=True), strict=True
    ):
        if abs(found.reflection) > max(_LEAST_REFLECTION, _SIGNIFICANT * found.reflection_error):
            hole = hole.replacing(index, Node(hole.nodes[index].depth, STEP))
    return hole


def detect(
    fields: list[Wavefield],
    theory: float,
    fluid: Fluid,
    changes: Array,
    min_snr: float,
    min_strength: float,
) -> tuple[Hole, dict[int, tuple[float, float]]]:
    """The hole, and by their index the snr and strength of the nodes that are worth reporting."""
    hole = Hole.plain(_listed(fields, changes), scanned_velocity(fields, theory))
    hole = _search(fields, hole, min_snr, min_strength)
    _repick(fields, hole)
    hole = _with_steps(fields, _reviewed(fields, hole, min_snr, min_strength), fluid)
    waves = [hole.waves(field) for field in fields]
    shown = {}
    for index, node in enumerate(hole.nodes):
        snr, strength = _evidence(fields, hole, waves, index)
        weak = node.kind == FRACTURE and (snr < min_snr or strength < min_strength)
        if not weak and node.kind != OTHER:
            shown[index] = snr, strength
    return hole if hole.nodes else Hole.plain([], theory), shown
