"""One fracture model for all the observations, and the tests of whether there is one."""

import itertools
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .._arguments import Array, choice, number, probability, thread_count
from .._errors import InputError
from .._warnings import warn
from ..cracks._models import HUDSON_LIMIT, Fills
from ..cracks._sets import crack_compliances
from ..medium import Medium
from ..medium._medium import lame_constants
from . import _search, _summary
from ._observation import Observation
from ._problem import MOST_DENSITY, Cracks, Problem, Term
from ._regions import rise
from ._results import Fit, Method, Solution
from ._search import Minima

MAX_METHODS = 16
# The chance of calling a conflict, or a second set, where there is none.
_FALSE_ALARM = 0.001
_MOST_OUTLIERS = 0.3


def _terms(observations: Any, host: Medium | None) -> tuple[Term, ...]:
    every = [observations] if isinstance(observations, Observation) else observations
    if not isinstance(every, list | tuple) or not all(isinstance(o, Observation) for o in every):
        raise InputError(
            f"observations must be a list of such as fractures.Splitting, not {every!r:.60}"
        )
    if not 0 < len(every) <= MAX_METHODS:
        raise InputError(f"observations must hold 1 to {MAX_METHODS} methods, not {len(every)}")
    if host is not None:
        lame_constants("host", host)
    terms: dict[str, Term] = {}
    for data in every:
        names = itertools.chain([data.name], (f"{data.name} {n}" for n in itertools.count(2)))
        name, rock = next(name for name in names if name not in terms), data.host or host
        if rock is not None:
            data._check_against(rock)
        elif data.scale:
            raise InputError(f"{name} needs the uncracked rock: give a host")
        terms[name] = Term(name, data, rock, np.ones(len(data._measured)))
    return tuple(terms.values())


def _cracks(model: str, fill: Any, random: Any, sets: int, terms: Sequence[Term]) -> Cracks:
    choice("model", model, MOST_DENSITY)
    choice("sets", sets, (1, 2))
    fills = list(fill) if isinstance(fill, list | tuple) else [fill] * sets
    if len(fills) != sets:
        raise InputError(f"a list of fills must have one for each of {sets} sets, not {len(fills)}")
    for each in fills:
        crack_compliances(1, 1, each)
    scales = [term.data.scale for term in terms if term.data.scale]
    if not isinstance(random, Mapping):
        random = {} if random is None else dict.fromkeys(scales, random)
    for scale in random:
        choice("a scale of random", scale, scales)
    known = {s: number("random", value, 0, MOST_DENSITY[model][1]) for s, value in random.items()}
    return Cracks(model, (fills[0], fills[-1]), known)


class _Searches:
    """The minima of each method, and of any group of them."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._single: list[tuple[Minima, Array]] = [
            _search.search_alone(problem.but(terms=(term,), sets=1)) for term in problem.terms
        ]
        self.alone = [found for found, _ in self._single]
        if problem.sets == 2:
            self.alone = [_search.rescaled(_search.search_second(f, True)) for f in self.alone]

    def one_set(self, group: Sequence[int]) -> Minima:
        if len(group) == 1 == self._problem.sets:
            return self.alone[group[0]]
        problem = self._problem.but(terms=tuple(self.alone[i].problem.terms[0] for i in group))
        found, surfaces = zip(*(self._single[i] for i in group), strict=True)
        return _search.search_together(problem, list(found), np.sum(surfaces, axis=0))

    def of(self, group: Sequence[int], single: Minima | None = None) -> Minima:
        if len(group) == 1:
            return self.alone[group[0]]
        single = single or self.one_set(group)
        if self._problem.sets == 1:
            return single
        return _search.search_second(single, True, [self.alone[i].best.normals for i in group])

    def agreement(self, group: Sequence[int], together: Minima) -> float:
        """The likelihood-ratio test of one model for all against one for each."""
        from scipy.special import chdtrc

        own = [self.alone[index] for index in group]
        freedom = sum(each.problem.unknowns for each in own) - together.problem.unknowns
        gap = max(together.costs[0] - sum(each.costs[0] for each in own), 0)
        return float(chdtrc(freedom, gap)) if freedom else np.nan

    def conflicts(self, together: Minima) -> tuple[tuple[str, ...], ...]:
        everyone = tuple(range(len(self.alone)))
        if not self.agreement(everyone, together) < _FALSE_ALARM:
            return ()
        pairs: list[tuple[int, ...]] = (
            list(itertools.combinations(everyone, 2)) if len(everyone) > 2 else []
        )
        groups = [p for p in pairs if self.agreement(p, self.of(p)) < _FALSE_ALARM] or [everyone]
        return tuple(tuple(together.problem.terms[i].name for i in group) for group in groups)


def _second_set(one: Minima, two: Minima) -> tuple[bool, float]:
    """By the Bayesian information criterion, and never on weaker evidence than a conflict."""
    extra, gain = two.problem.unknowns - one.problem.unknowns, max(one.costs[0] - two.costs[0], 0)
    needed = max(extra * np.log(one.problem.measurements), rise(1 - _FALSE_ALARM, extra))
    return bool(gain > needed), gain


def _warn_of_densities(found: Minima) -> None:
    problem, densities = found.problem, found.best.densities[0]
    for scale in dict(problem.labels):
        own = np.array([label == scale for label, _ in problem.labels])
        total, hudson = densities[own].sum(), problem.cracks.model == "hudson"
        if hudson and total > HUDSON_LIMIT:
            message = f"is past {HUDSON_LIMIT}, the range of Hudson's model: use Kachanov's"
        elif (densities >= problem.bounds[1, 2 * problem.sets :])[own].any():
            message = "is the most that is tried: check the host and the units"
        else:
            continue
        warn(f"the crack density of {scale}, {total:.3g}, {message}")


def _warn_of_outliers(methods: Sequence[Method]) -> None:
    for each in methods:
        if each.outliers > _MOST_OUTLIERS * each.count:
            warn(
                f"{each.outliers} of the {each.count} measurements of {each.name} do not fit: "
                "they may be of another rock or another set, so try fitting them apart"
            )


def _alone(found: Minima, level: float) -> Fit:
    solutions, bound = _summary.solutions(found, level)
    methods = _summary.methods(found, [found.costs[0]])
    return Fit(solutions, methods, {}, (), np.nan, None, np.nan, level, bound)


def fit(
    observations: Any,
    *,
    host: Medium | None = None,
    sets: int = 1,
    model: str = "kachanov",
    fill: Fills = "dry",
    random: float | Mapping[str, float] | None = None,
    level: float = 0.95,
    force: bool = False,
    workers: int = 1,
) -> Fit:
    """Finds every model of aligned cracks that fits one observation, or a list of them.

    The methods share each set's orientation, and each scale has its own crack densities. Where a
    method scatters clearly more than its errors say, they are widened to match. Confidence regions
    are of the likelihood ratio, and leave out the error of the crack model and of the host.

    Parameters
    ----------
    host : the isotropic rock without its cracks, for observations that have none of their own.
    sets : 1 or 2.
    model : "kachanov"; or "hudson", to second order.
    fill : as in `cracks.hudson`: one for all sets, or a list. Random cracks have the first.
    random : the density of a background of random cracks, for all scales or by scale. Where it is
        not given, it is fitted for cores and travel times, which feel it, and is otherwise zero.
    force : give the joint solutions even if the methods conflict. A conflict always warns.

    Examples
    --------
    >>> import anisotropy as an
    >>> host = an.Medium.isotropic(5200, 3000, 2650)
    >>> rock = an.cracks.kachanov(host, 0.05, normal=an.geometry.pole(120, 70))
    >>> rays = an.geometry.line(range(0, 360, 20), 60)
    >>> seen = rock.splitting(rays, 4000)
    >>> errors = {"fast_error": 5, "delay_error": 0.005}
    >>> data = an.fractures.Splitting(rays, 4000, seen.fast, seen.delay, **errors)
    >>> cracks = fit(data, host=host).solutions[0].sets[0]
    >>> round(cracks.dip_direction), round(cracks.dip), round(cracks.crack_density["splitting"], 3)
    (120, 70, 0.05)
    """
    terms, level = _terms(observations, host), probability("level", level)
    cracks = _cracks(model, fill, random, sets, terms)
    searches = _Searches(Problem(terms, cracks, int(sets), thread_count(workers)))
    everyone = range(len(terms))
    one = searches.one_set(everyone)
    found = searches.of(everyone, one)
    second = _second_set(one, found if sets == 2 else _search.search_second(one, False))
    conflicts = searches.conflicts(found)
    alone = {
        each.problem.terms[0].name: _alone(each, level) for each in searches.alone if terms[1:]
    }
    if conflicts:
        listed = "; ".join(" and ".join(group) for group in conflicts)
        warn(f"these methods disagree beyond their errors: {listed}")
    solutions: tuple[Solution, ...] = ()
    bound, methods = np.nan, tuple(each.methods[0] for each in alone.values())
    if force or not conflicts:
        _warn_of_densities(found)
        solutions, bound = _summary.solutions(found, level)
        methods = _summary.methods(found, [each.costs[0] for each in searches.alone])
    _warn_of_outliers(() if conflicts else methods)
    agreement = searches.agreement(everyone, found)
    return Fit(solutions, methods, alone, conflicts, agreement, *second, level, bound)
