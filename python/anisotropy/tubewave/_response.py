"""What a node sends out, as a response to the waves that reach it.

At each frequency, s = G (a_P P + a_S S) - Y p + R (D - U). The first term is what the body waves
squeeze out of a fracture, and G is smooth and the same in all shots. The second is what it takes in
at the whole pressure p. The third is how a change of radius reflects the waves D and U.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .._arguments import Array
from ._forward import Fluid
from ._hole import Hole, Waves
from ._slot import intake
from ._wavefield import Wavefield

_NEIGHBOURS = 10  # levels either side that give the body waves, or more where they are close
# S is heard if this share of its energy is not noise, and its size is this share of P's.
_HEARD, _FAINTEST = 0.7, 0.03
_CLEAR = 5  # times its noise's energy, for a passing tube wave
# The share of each amount that is put down to the model, from simulations of other holes.
_MODEL_ERROR = 0.01
# The same for |Y|, as a number and as a share.
_INTAKE_ERROR = 0.003, 0.015
_APERTURES = np.geomspace(2e-5, 0.1, 120)
# Expected sizes of G's phase, exponent, slope of phase and curvature, and of |Y| and R.
_SPREADS = np.array([100, 2.0, 1.0, 1.0, 0.3, 0.3])
_BOUNDS = np.array([[-20, -8, -8, -8, -0.3, -1], [20, 8, 8, 8, 10, 1]])


class Shot(NamedTuple):
    """Spectra at a node, in one shot."""

    tubes: Array  # (frequencies, 3): s, D and U
    covariances: Array  # of those, over the variance of s
    weights: Array
    p: Array
    s: Array
    logs: Array  # of the frequency over the central one
    noises: Array  # (2, times): the variance of P and of S, over that of what is sent
    signal: Array  # the share of the energy of each that is not noise
    heard: bool  # whether S is
    spare: Array  # (frequencies, columns) for an S wave that gives no pressure


class Response(NamedTuple):
    """The first three have one entry for each shot."""

    by_p: Array  # the tube wave over the P wave, at `omega`
    ratio: Array
    ratio_error: Array
    intake: float  # |Y| at `omega`
    intake_error: float
    aperture: float
    aperture_error: float
    reflection: float
    reflection_error: float
    omega: float


def _window(times: Array, centre: Any, half: float) -> Array:
    return np.sin(np.pi / 2 * (4 * (1 - np.abs(times - centre) / half)).clip(0, 1)) ** 2


def _body_waves(field: Wavefield, rest: Array, depth: float) -> tuple[Array, Array, Array]:
    """The spectra of P and S at a depth, their noise's power, and their windows in time.

    Each is a parabola through the neighbouring levels, along its own moveout, cut out in time.
    All three are (2, frequencies), and the windows span the padded record.
    """
    apart = field.depths - depth
    reach = max(
        np.sort(np.abs(apart))[: 2 * _NEIGHBOURS][-1], 1.5 * field.fan_velocity * field.period
    )
    near = np.flatnonzero(np.abs(apart) <= reach)
    design = np.vander(apart[near] / reach, 3)
    solver = np.linalg.pinv(design * field.weights[near, None]) * field.weights[near]
    centres = field.arrivals(depth)
    half = min(4 * field.period, (centres[1] - centres[0]) / 2)
    spectra, noise = [], []
    for centre, times in zip(centres, field.arrivals(field.depths[near]), strict=True):
        traces = field.series(rest[:, near] * np.exp(1j * np.outer(field.omega, times - centre)))
        cut = field.spectra(traces * _window(field.section.times, centre, half))
        scatter = np.sum(np.abs(cut - cut @ (design @ solver).T) ** 2, axis=1) / (len(near) - 3)
        spectra.append(cut @ solver[-1])
        noise.append(scatter * (solver[-1] @ solver[-1]))
    span = field.size / field.section.sampling_rate
    times = field.section.start + span * np.arange(len(field.omega)) / len(field.omega)
    return np.array(spectra), np.array(noise), _window(times, centres[:, None], half)


def shot_at(field: Wavefield, hole: Hole, waves: Waves, index: int, omega: float) -> Shot | None:
    """None where P and S overlap, or the record does not hold them."""
    depth = hole.nodes[index].depth
    centres = field.arrivals(depth)
    gap = centres[1] - centres[0]
    inside = field.depths[0] < depth < field.depths[-1]
    if (
        gap < 1.4 * field.period
        or centres[1] + field.period > field.section.times[-1]
        or not inside
    ):
        return None
    (p, s), noise, windows = _body_waves(field, field.data - waves.tubes, depth)
    energies = np.sum(np.abs([p, s]) ** 2, axis=1)
    signal = 1 - noise.sum(axis=1) / (energies + 1e-300)
    noise /= np.maximum(np.mean(windows**2, axis=1, keepdims=True), 1e-3)
    tubes, covariances = hole.waves_at(field, waves, index)
    logs = np.log(field.omega / omega)
    heard = bool(signal[1] > _HEARD and energies[1] > _FAINTEST**2 * energies[0])
    spare = np.empty((len(p), 0))
    if not heard:  # along the hole, S opens a fracture and yet gives no pressure
        lag = np.interp(depth, field.depths, field.paths) * (
            1 / field.speeds[1] - 1 / field.speeds[0]
        )
        spare = (p * np.exp(-1j * field.omega * lag))[:, None] * logs[:, None] ** np.arange(4)
    # A wave that is lost in its noise says nothing of what the node takes in.
    clear = np.sum(np.abs(tubes) ** 2, axis=0) > _CLEAR * np.einsum("fii->i", covariances).real
    clear[0] = True
    tubes = tubes * clear
    covariances = covariances * np.outer(clear, clear)
    own = covariances[:, 0, 0].real + 1e-300
    # Padded spectra hold each sample's noise more than once.
    variances = own * field.size / field.section.traces.shape[1]
    # Outside the band the filter has left less noise than the windows leak.
    floor = np.quantile(variances, 0.6) + 1e-8 * np.abs(tubes).max() ** 2 + 1e-300
    return Shot(
        tubes=tubes,
        covariances=covariances / own[:, None, None],
        weights=np.sqrt(2 / np.maximum(variances, floor)),
        p=p,
        s=s * heard,
        logs=logs,
        noises=windows**2 * np.mean(noise / np.maximum(variances, floor), axis=1, keepdims=True),
        signal=signal,
        heard=heard,
        spare=np.hstack([spare, 1j * spare]),
    )


def _real(values: Array) -> Array:
    return np.concatenate([values.real, values.imag])


class _Equations:
    """The linear unknowns are a_P and a_S of each shot. The `shape` is G's terms, |Y| and R.

    The residuals are weighted in frequency, and then in time, since the noise of P and S lies only
    in their windows. That of D and U is tied to the noise of s, and would pass for an intake if
    the weights did not follow it.
    """

    def __init__(self, shots: Sequence[Shot]) -> None:
        self._shots = shots
        self._intakes: list[Array] = []  # over their central size
        self._body_noises: list[Array] = []

    def weigh(self, intakes: list[Array], answers: Array) -> None:
        """`answers` are the sizes of what is sent over P and over S, (shots, 2)."""
        self._intakes = intakes
        pairs = zip(self._shots, answers, strict=True)
        self._body_noises = [own**2 @ shot.noises for shot, own in pairs]

    def _block(self, index: int, shape: Array) -> Array:
        """One shot's weighted columns for a_P and a_S, and its data."""
        shot = self._shots[index]
        logs, taken = shot.logs, shape[4] * self._intakes[index]
        reflected = shape[5:].sum()
        kept = 1 / (1 + taken)
        squeeze = np.exp(1j * shape[0] + (shape[1] + 1j * shape[2]) * logs + shape[3] * logs**2)
        mixing = kept[:, None] * np.column_stack([1 + taken, taken - reflected, taken + reflected])
        data = (mixing * shot.tubes).sum(axis=1) + kept * taken * (shot.p + shot.s)
        noise = np.einsum("fi,fij,fj->", mixing, shot.covariances, mixing.conj()).real / len(logs)
        spectra = np.column_stack(
            [kept * squeeze * shot.p, kept * squeeze * shot.s, data, shot.spare]
        )
        traces = np.fft.ifft(spectra * shot.weights[:, None], axis=0, norm="ortho")
        columns = _real(traces / np.sqrt(abs(noise) + self._body_noises[index] + 1e-12)[:, None])
        if not shot.spare.size:
            return columns
        spare = np.linalg.qr(columns[:, 3:])[0]
        return columns[:, :3] - spare @ (spare.T @ columns[:, :3])

    def _columns(self, shape: Array) -> Array:
        """The weighted design, with the data last."""
        from scipy.linalg import block_diag

        blocks = [self._block(index, shape) for index in range(len(self._shots))]
        design = block_diag(*(block[:, :2] for block in blocks))
        return np.column_stack([design, np.concatenate([block[:, 2] for block in blocks])])

    def solved(self, shape: Array) -> tuple[Array, Array]:
        """The linear unknowns, and the residuals with those of the shape's prior."""
        blocks = [self._block(index, shape) for index in range(len(self._shots))]
        amounts = [np.linalg.lstsq(block[:, :2], block[:, 2], rcond=1e-8)[0] for block in blocks]
        off = [block @ np.append(own, -1) for block, own in zip(blocks, amounts, strict=True)]
        return np.concatenate(amounts), np.concatenate([*off, shape / _SPREADS[: len(shape)]])

    def covariance(self, shape: Array) -> Array:
        """Of the linear unknowns and then the shape, scaled to the scatter."""
        amounts, off = self.solved(shape)
        columns = self._columns(shape)
        steps = 1e-6 * np.eye(len(shape))
        changes = [
            (self._columns(shape + each) - columns) @ np.append(amounts, -1) for each in steps
        ]
        prior = np.pad(np.diag(1 / _SPREADS[: len(shape)]), [(0, 0), (len(amounts), 0)])
        slopes = np.vstack([np.hstack([columns[:, :-1], np.transpose(changes) / 1e-6]), prior])
        sizes = np.linalg.norm(slopes, axis=0) + 1e-100
        inverse = np.linalg.inv((slopes / sizes).T @ (slopes / sizes) + 1e-12 * np.eye(len(sizes)))
        return max(np.mean(off**2), 1) * inverse / np.outer(sizes, sizes)


def _ratios(shots: Sequence[Shot], amounts: Array, covariance: Array) -> Array:
    """Rows of a_P, of the ratio and of its error."""
    found = np.full((3, len(shots)), np.nan)
    for index, shot in enumerate(shots):
        own = slice(2 * index, 2 * index + 2)
        # Noise in a body wave makes the answer to it seem smaller.
        signal = shot.signal.clip(_HEARD)
        by_p, by_s = amounts[own] / signal
        found[0, index] = by_p
        if shot.heard and by_p:
            slopes = np.array([-by_s / by_p, 1]) / (by_p * signal)
            variance = (
                slopes @ covariance[own, own] @ slopes + 2 * (_MODEL_ERROR * by_s / by_p) ** 2
            )
            found[1:, index] = by_s / by_p, np.sqrt(variance)
    return found


def response(
    shots: Sequence[Shot | None],
    omega: float,
    radius: float,
    velocity: float,
    fluid: Fluid,
    *,
    reflects: bool = False,
) -> Response:
    """Fits one node. `omega` is the central frequency of the shots' `logs`."""
    from scipy.optimize import least_squares

    each = np.full((3, len(shots)), np.nan)
    used = [shot is not None for shot in shots]
    if not (known := [shot for shot in shots if shot is not None]):
        return Response._make([*each, *[np.nan] * 6, omega])
    equations = _Equations(known)
    sizes = np.abs(intake(omega, _APERTURES, radius, velocity, fluid))
    count = 5 + reflects
    starts = np.outer(np.arange(6) * np.pi / 6, np.eye(count)[0])
    aperture = 1e-3
    answers = np.ones((len(known), 2))
    for _ in range(3):  # the weights, and Y's course over the band, follow the answer
        central = np.abs(intake(omega, aperture, radius, velocity, fluid))
        courses = [intake(omega * np.exp(s.logs), aperture, radius, velocity, fluid) for s in known]
        equations.weigh([course / central for course in courses], answers)
        start = min(starts, key=lambda tried: np.sum(equations.solved(tried)[1] ** 2))
        shape = least_squares(
            lambda x: equations.solved(x)[1],
            start,
            bounds=_BOUNDS[:, :count],
            ftol=1e-5,
            max_nfev=30,
        ).x
        amounts = equations.solved(shape)[0]
        starts = shape[None]
        answers = amounts.reshape(-1, 2) / (1 + shape[4])
        aperture = float(np.interp(max(shape[4], sizes[20]), sizes, _APERTURES))
    covariance = equations.covariance(shape)
    each[:, used] = _ratios(known, amounts, covariance)
    taken = shape[4]
    spreads = np.sqrt(np.diag(covariance))[len(amounts) :]
    error = np.linalg.norm([spreads[4], _INTAKE_ERROR[0], _INTAKE_ERROR[1] * taken])
    low, middle, high = np.interp(taken + error * np.array([-1, 0, 1]), sizes, _APERTURES)
    return Response(
        by_p=each[0],
        ratio=each[1],
        ratio_error=each[2],
        intake=taken,
        intake_error=float(error),
        aperture=middle,
        aperture_error=(high - low) / 2,
        reflection=shape[5] if reflects else np.nan,
        reflection_error=spreads[5] if reflects else np.nan,
        omega=omega,
    )


def responses(
    fields: Sequence[Wavefield],
    hole: Hole,
    radii: dict[int, float],
    fluid: Fluid,
    *,
    reflects: bool = False,
) -> list[Response]:
    """Of the nodes that `radii` lists by their index."""
    waves = [hole.waves(field) for field in fields] if radii else []
    omega = 2 * np.pi / np.mean([field.period for field in fields])
    return [
        response(
            [
                shot_at(field, hole, own, index, omega)
                for field, own in zip(fields, waves, strict=True)
            ],
            omega,
            radius,
            1 / hole.slownesses[index : index + 2].mean(),
            fluid,
            reflects=reflects,
        )
        for index, radius in radii.items()
    ]
