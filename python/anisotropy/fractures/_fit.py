"""One fracture model for all the observations, and the tests of whether there is one."""

import itertools
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._arguments import Array, choice, number, positive, probability, thread_count
from .._errors import InputError
from .._warnings import warn
from ..cracks._models import HUDSON_LIMIT, Fills
from ..cracks._sets import crack_compliances
from ..medium import Medium
from ..medium._medium import lame_constants, require_medium
from . import _chance, _rivals, _search, _summary
from ._observation import Observation
from ._problem import MOST_DENSITY, Cracks, Problem, Term
from ._regions import rise
from ._results import REASONS, Fit, Method, Solution
from ._search import Minima
from ._shear import Splitting

MAX_METHODS = 16
# The chance of calling a conflict, or a second set, where there is none.
_FALSE_ALARM = 0.001
_MOST_OUTLIERS = 0.3
_MOST_WIDENING = 2
_FEWEST_STRAY_NULLS, _MOST_STRAY_NULLS = 5, 0.15  # a count, and a share of all nulls
_LEAST_SHARE_OF_DELAYS = 0.5


def _terms(observations: Any, host: Medium | None) -> tuple[Term, ...]:
    every = [observations] if isinstance(observations, Observation) else observations
    if not isinstance(every, list | tuple) or not all(isinstance(o, Observation) for o in every):
        raise InputError(
            f"observations must be a list of such as fractures.Splitting, not {every!r:.60}"
        )
    if not 0 < len(every) <= MAX_METHODS:
        raise InputError(f"observations must hold 1 to {MAX_METHODS} methods, not {len(every)}")
    if host is not None:
        require_medium("host", host)
    terms: dict[str, Term] = {}
    for data in every:
        names = itertools.chain([data.name], (f"{data.name} {n}" for n in itertools.count(2)))
        name = next(name for name in names if name not in terms)
        rock = data.host or host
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
    for term in terms if model == "hudson" else ():
        if term.data.scale:
            lame_constants("the host of Hudson's model", term.host)
    scales = [term.data.scale for term in terms if term.data.scale]
    if not isinstance(random, Mapping):
        random = {} if random is None else dict.fromkeys(scales, random)
    for scale in random:
        choice("a scale of random", scale, scales)
    known = {s: number("random", value, 0, MOST_DENSITY[model][1]) for s, value in random.items()}
    return Cracks(model, (fills[0], fills[-1]), known)


def _depth(given: Any, terms: Sequence[Term]) -> dict[str, Any]:
    if given is None:
        return {}
    depths = np.concatenate([[], *(t.data._depths for t in terms if isinstance(t.data, Splitting))])
    if not (depths > 0).any():
        raise InputError("crack_depth needs splitting, with the lengths of rays that are not level")
    if not isinstance(given, str):
        return {"depth": positive("crack_depth", given)}
    choice("crack_depth, if it is not in metres,", given, ("fit",))
    return {"depth": float(np.median(depths[depths > 0])), "fits_depth": True}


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
    extra = two.problem.unknowns - one.problem.unknowns
    gain = max(one.costs[0] - two.costs[0], 0)
    needed = max(extra * np.log(one.problem.measurements), rise(1 - _FALSE_ALARM, extra))
    return bool(gain > needed), gain


def _warn_of_densities(found: Minima) -> None:
    problem = found.problem
    densities = found.best.densities[0, : len(problem.labels)]
    for scale in dict(problem.labels):
        own = np.array([label == scale for label, _ in problem.labels])
        total = densities[own].sum()
        hudson = problem.cracks.model == "hudson"
        if hudson and total > HUDSON_LIMIT:
            message = f"is past {HUDSON_LIMIT}, the range of Hudson's model: use Kachanov's"
        elif (densities >= problem.bounds[1, 2 * problem.sets :][: len(own)])[own].any():
            message = "is the most that is tried: check the host and the units"
        else:
            continue
        warn(f"the crack density of {scale}, {total:.3g}, {message}")


def _warn_of_misfits(methods: Sequence[Method]) -> None:
    for each in methods:
        if each.outliers > _MOST_OUTLIERS * each.count:
            warn(
                f"{each.outliers} of the {each.count} measurements of {each.name} do not fit: "
                "they may be of another rock or another set, so try fitting them apart"
            )
        if each.widening > _MOST_WIDENING:
            warn(
                f"the scatter of {each.name} is {each.widening:.1f} times its errors. They are "
                "widened to match, but the rock may not be as uniform as the model"
            )


def _warn_of_nulls(found: Minima) -> None:
    """A null's misfit is bounded, so that it is seldom an outlier however wrong it is."""
    for term in found.problem.terms:
        if not isinstance(term.data, Splitting) or not term.data._null.any():
            continue
        rock = found.problem.rock(term, found.best)[1:]
        stray = term.data._stray_nulls(*rock)
        remedy = "Some paths may have no cracks, so try fitting each station by itself"
        if stray.sum() >= max(_FEWEST_STRAY_NULLS, _MOST_STRAY_NULLS * len(stray)):
            warn(
                f"{stray.sum()} of the {len(stray)} nulls of {term.name} should have been split by "
                f"these cracks. {remedy}"
            )
        elif (share := term.data._share_of_delays(*rock)) < _LEAST_SHARE_OF_DELAYS:
            warn(
                f"the nulls of {term.name} contradict its split rays, so do not trust the crack "
                f"density: it gives only {share:.0%} of their delays. {remedy}"
            )


def _chance_of(found: Minima) -> float:
    (term,) = found.problem.terms
    plain = found.problem.but(sets=1, layering=False, depth=None, fits_depth=False)

    def trials() -> Array:
        poles = _search.grid(10).reshape(-1, 1, 3)
        return plain.moduli(term, poles, np.tile(_search.usual_densities(plain), (len(poles), 1)))

    return term.data._chance(trials)


class _Tested(NamedTuple):
    status: str
    chance: float
    gains: _rivals.Gains


def _tested(found: Minima) -> _Tested:
    """One method by itself."""
    data = found.problem.terms[0].data
    chance = _chance_of(found)
    if isinstance(data, Splitting) and len(data) < _chance.FEWEST:
        return _Tested("too_few", chance, _rivals.Gains(np.nan, np.nan))
    status, gains = _rivals.verdict(found, chance)
    return _Tested(status, chance, gains)


def _joint_status(found: Minima, tests: Sequence[_Tested]) -> str:
    """One method that needs cracks is enough. Else their chances are pooled, by Fisher's rule."""
    from scipy.special import chdtrc

    if len(tests) == 1 or any(each.status == "ok" for each in tests):
        return "ok" if tests[1:] else tests[0].status
    known = [max(each.chance, 1e-300) for each in tests if not np.isnan(each.chance)]
    chance = chdtrc(2 * len(known), -2 * np.log(known).sum()) if known else np.nan
    return _rivals.verdict(found, chance)[0]


def _warn_of_tests(names: Sequence[str], tests: Sequence[_Tested]) -> None:
    for name, each in zip(names, tests, strict=True):
        if each.status == "chance":
            warn(f"{name} shows no more of a pattern than random numbers would: leave it out")
        if each.gains.over_cracks >= _rivals.DECISIVE:
            warn(
                f"{name} needs a layered host, which lowers χ² by {each.gains.over_cracks:.0f}. "
                "These cracks may be far off: fit that too, with layering=True or --layering"
            )


def _explained(methods: Sequence[Method]) -> float:
    known = [(each.explained, each.count) for each in methods if not np.isnan(each.explained)]
    if not known:
        return np.nan
    shares, counts = np.transpose(known)
    return float(np.average(shares, weights=counts))


def _result(
    found: Minima, status: str, methods: tuple[Method, ...], level: float, force: bool, **joint: Any
) -> Fit:
    solutions: tuple[Solution, ...] = ()
    bound, best = np.nan, found.best
    if force or status == "ok":
        solutions, bound = _summary.solutions(found, level)
        best = solutions[0]._outline.take([0])
    single: dict[str, Any] = {"alone": {}, "conflicts": (), "agreement": np.nan}
    single |= {"second_set": None, "second_set_gain": np.nan}
    return Fit(
        solutions=solutions,
        methods=methods,
        **single | joint,
        level=level,
        _bound=bound,
        status=status,
        explained=_explained(methods),
        _best=None if status == "conflict" and not force else (found.problem, best),
    )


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
    layering: bool = False,
    crack_depth: float | str | None = None,
    workers: int = 1,
) -> Fit:
    r"""Find every model of aligned cracks that fits one observation, or a list of them.

    Parameters
    ----------
    observations : Splitting, Log, Alford, TravelTimes, TubeWaves, Planes, Core, or a list
        The methods share each set's orientation, and each scale has its own crack densities.
    host : Medium, optional
        The rock without its cracks, for observations that have none of their own. Hudson's model
        needs an isotropic one.
    sets : {1, 2}, default: 1
        The number of sets of parallel cracks.
    model : {"kachanov", "hudson"}, default: "kachanov"
        The crack model. Hudson's is taken to second order.
    fill : optional
        As in `cracks.hudson`, for all sets or for each. Random cracks have the first.
    random : float or dict, optional
        The density of a background of random cracks, for all scales or by scale. By default it is
        fitted for cores and travel times, which feel it, and is otherwise zero.
    level : float, default: 0.95
        The probability that a confidence region holds the truth.
    force : bool, default: False
        Gives the best solutions whatever the status. Any status but "ok" still warns.
    layering : bool, default: False
        Also fits the host's ε, δ and γ about the vertical.
    crack_depth : float or "fit", optional
        Metres below the stations at which the cracks end. The `length` of each `Splitting` ray is
        then that of its whole path.
    workers : int, default: 1
        The number of threads, or -1 for every core.

    Returns
    -------
    Fit

    Notes
    -----
    The joint fit is our own, and its cracks are those of `cracks.kachanov` or `cracks.hudson`. The
    rock is uniform at each scale, and paths are straight. Each residual :math:`r`, in its own
    errors, is Gaussian over a flat floor :math:`\epsilon` of outliers:

    .. math:: \chi^2 = -2 \sum \ln (e^{-r^2 / 2} + \epsilon)

    Where a method scatters clearly more than its errors say, they are widened to match. Confidence
    regions are those of the likelihood ratio, and leave out the error of the crack model and of the
    host.

    There is a solution only if the data pass two tests: against random numbers, at 1%, and against
    level layering with no cracks, at 0.1%. Level cracks cannot be told from layering.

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
    terms = _terms(observations, host)
    level = probability("level", level)
    cracks = _cracks(model, fill, random, sets, terms)
    choice("layering", layering, (False, True))
    if layering and not any(term.data.scale for term in terms):
        raise InputError("layering needs a method that measures the rock's speeds")
    options = _depth(crack_depth, terms) | {"layering": bool(layering)}
    searches = _Searches(Problem(terms, cracks, int(sets), thread_count(workers), **options))
    everyone = range(len(terms))
    names = [term.name for term in terms]
    one = searches.one_set(everyone)
    found = searches.of(everyone, one)
    tests = list(map(_tested, searches.alone))
    conflicts = searches.conflicts(found)
    status = "conflict" if conflicts else _joint_status(found, tests)
    alone = {}
    for name, each, test in zip(names, searches.alone, tests, strict=True) if terms[1:] else ():
        own = _summary.methods(each, [each.costs[0]], [test.chance])
        alone[name] = _result(each, test.status, own, level, force)
    if conflicts and not force:
        methods = tuple(each.methods[0] for each in alone.values())
    else:
        own_costs = [each.costs[0] for each in searches.alone]
        methods = _summary.methods(found, own_costs, [each.chance for each in tests])
    second = False, np.nan
    if status in ("ok", "conflict") or force:
        second = _second_set(one, found if sets == 2 else _search.search_second(one, False))
        _warn_of_tests(*((names, tests) if status != "chance" else ((), ())))
    if conflicts:
        listed = "; ".join(" and ".join(group) for group in conflicts)
        warn(f"these methods disagree beyond their errors: {listed}")
    elif status != "ok":
        forced = ", and the solutions are forced" if force else ""
        warn(f"no cracks are shown, since {REASONS[status]}{forced}")
    if status == "ok" or force:
        _warn_of_densities(found)
    if status == "ok":
        _warn_of_misfits(methods)
        _warn_of_nulls(found)
    return _result(
        found,
        status,
        methods,
        level,
        force,
        alone=alone,
        conflicts=conflicts,
        agreement=searches.agreement(everyone, found),
        second_set=second[0],
        second_set_gain=second[1],
    )
