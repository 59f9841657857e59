"""The hole as its tube waves see it: where they start, how fast they go, and how they fade."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from .. import _core
from .._arguments import Array
from ._wavefield import Wavefield

FRACTURE, SHOE, STEP, LISTED, OTHER = "fracture", "casing_shoe", "radius_change", "listed", "other"
# Neighbouring stretches' speeds are expected to differ by this share, and 1 / (π Q) to be this.
_SPEED_SPREAD, _LOSS_SPREAD = 0.03, 0.02
_MOST_LOSS = 0.08
_MOST_STEPS = 8
# The hole is fitted to every third frequency, which loses little.
_STRIDE = 3


class Node(NamedTuple):
    depth: float
    kind: str

    @property
    def is_even(self) -> bool:
        """Whether it sends the same wave up and down."""
        return self.kind in (FRACTURE, STEP)


class Waves(NamedTuple):
    """One shot's tube waves. The first axis is the frequency, and the second the node."""

    even: Array
    odd: Array  # goes down as it is, and up with the other sign
    amounts: Array  # those two, as far as they were fitted, and the waves from beyond both ends
    covariances: Array  # of those
    tubes: Array  # (frequencies, levels)
    misfit: float


@dataclass(frozen=True)
class Hole:
    """Nodes from the top down, the slowness of each stretch, and the loss, 1 / (π Q)."""

    nodes: tuple[Node, ...]
    slownesses: Array
    loss: float = 0.0

    @classmethod
    def plain(cls, nodes: Sequence[Node], velocity: float) -> Self:
        return cls(tuple(sorted(nodes)), np.full(len(nodes) + 1, 1 / velocity))

    @property
    def depths(self) -> Array:
        return np.array([node.depth for node in self.nodes])

    def but(self, **changes: Any) -> Self:
        return dataclasses.replace(self, **changes)

    def adding(self, node: Node) -> tuple[Self, int]:
        at = int(np.searchsorted(self.depths, node.depth))
        slownesses = np.insert(self.slownesses, at, self.slownesses[at])
        return self.but(nodes=(*self.nodes[:at], node, *self.nodes[at:]), slownesses=slownesses), at

    def replacing(self, index: int, node: Node) -> Self:
        return self.but(nodes=(*self.nodes[:index], node, *self.nodes[index + 1 :]))

    def without(self, index: int) -> Self:
        nodes = (*self.nodes[:index], *self.nodes[index + 1 :])
        return self.but(nodes=nodes, slownesses=np.delete(self.slownesses, index))

    def lengths(self, depths: Array) -> Array:
        """How much of each stretch lies above each depth, less a constant: (stretches, depths)."""
        edges = np.concatenate([[-np.inf], self.depths, [np.inf]])[:, None]
        return np.clip(depths, edges[:-1], edges[1:]) - np.clip(0, edges[:-1], edges[1:])

    def times(self, depths: Array) -> Array:
        return self.slownesses @ self.lengths(depths)

    def velocity(self, top: float, bottom: float) -> float:
        return float((bottom - top) / np.diff(self.times(np.array([top, bottom])))[0])

    def frequencies(self, field: Wavefield) -> tuple[Array, Array]:
        """Kjartansson's complex frequency for a constant Q, and its derivative by the loss."""
        logs = np.log(1j * field.omega * field.period / (2 * np.pi))
        complex_omega = field.omega * np.exp(-self.loss * logs)
        return complex_omega, -logs * complex_omega

    def _fit(self, field: Wavefield, moving: bool) -> dict[str, Array]:
        patterns = [(i, False) for i in range(len(self.nodes))]
        patterns += [(i, True) for i, node in enumerate(self.nodes) if not node.is_even]
        levels = self.lengths(field.depths)
        nodes = self.lengths(self.depths)
        # The unknowns are the stretches' slownesses, and then the nodes' own times.
        moves = (
            np.pad(levels, [(0, len(self.nodes)), (0, 0)]),
            np.vstack([nodes, np.eye(len(self.nodes))]),
        )
        rows = slice(None, None, _STRIDE if moving else 1)
        return _core.tubewave_section(
            field.data[rows],
            np.array(self.frequencies(field))[:, rows],
            field.weights,
            field.bodies,
            field.body_of[rows].tolist(),
            self.slownesses @ levels,
            self.slownesses @ nodes,
            patterns,
            *(each if moving else each[:0] for each in moves),
        )

    def waves(self, field: Wavefield) -> Waves:
        from scipy.ndimage import uniform_filter1d

        found = self._fit(field, False)
        count = len(self.nodes)
        amounts = found["amounts"]
        odd = np.zeros((len(field.omega), count), complex)
        odd[:, [not node.is_even for node in self.nodes]] = amounts[:, count:-2]
        noise = uniform_filter1d(
            found["misfit"] / np.maximum(field.freedom - amounts.shape[1], 1), 5
        )
        return Waves(
            even=amounts[:, :count],
            odd=odd,
            amounts=amounts,
            covariances=found["covariances"] * np.abs(noise[:, None, None]),
            tubes=found["tubes"],
            misfit=found["misfit"].sum(),
        )

    def waves_at(self, field: Wavefield, waves: Waves, index: int) -> tuple[Array, Array]:
        """What a node sends, and the waves that come down and up to it, with their covariance.

        The shapes are (frequencies, 3) and (frequencies, 3, 3).
        """
        count = len(self.nodes)
        odd = [i for i, node in enumerate(self.nodes) if not node.is_even]
        origins = np.array([*range(count), *odd, -1, count])
        times = self.times(np.append(self.depths, field.depths[[-1, 0]]))
        carried = np.exp(
            -1j * np.outer(self.frequencies(field)[0], np.abs(times[origins] - times[index]))
        )
        upward = np.repeat([1, -1, 1], [count, len(odd), 2])
        parts = [np.arange(len(origins)) == index, origins < index, upward * (origins > index)]
        sums = np.array(parts) * carried[:, None]
        values = np.einsum("fik,fk->fi", sums, waves.amounts)
        return values, sums @ waves.covariances @ sums.conj().swapaxes(1, 2)


def _expanded(hole: Hole, fields: Sequence[Wavefield]) -> tuple[float, Array]:
    """-2 log likelihood, with each shot's noise unknown, and Gauss and Newton's products."""
    count = len(hole.slownesses)
    rows = np.zeros((count, 2 * count + 1))
    rows[:-1, :count] = np.diff(np.eye(count), axis=0) / (_SPEED_SPREAD * hole.slownesses.mean())
    rows[-1, -2] = 1 / _LOSS_SPREAD
    rows[:, -1] = -rows[:, :count] @ hole.slownesses - rows[:, -2] * hole.loss
    cost = float(rows[:, -1] @ rows[:, -1])
    products = rows.T @ rows
    for field in fields:
        found = hole._fit(field, True)
        numbers = field.freedom.sum() / _STRIDE
        misfit = max(found["misfit"].sum(), 1e-300)
        cost += numbers * np.log(misfit)
        products += found["products"].sum(axis=0) * numbers / misfit
    return cost, products


def refined(hole: Hole, fields: Sequence[Wavefield], *, depths: bool = True) -> Hole:
    """The hole that fits best nearby. Only even nodes move, since the others could be anywhere."""
    count = len(hole.slownesses)
    damping = 1e-4
    free = np.array([*[True] * count, *(depths and node.is_even for node in hole.nodes), True])
    reach = min(field.period for field in fields) / 8
    cost, products = _expanded(hole, fields)
    for _ in range(_MOST_STEPS):
        matrix = products[:-1, :-1][np.ix_(free, free)]
        slope = products[:-1, -1][free]
        scale = np.sqrt(np.abs(np.diag(matrix))) + 1e-150
        step = np.zeros(len(free))
        step[free] = (
            np.linalg.solve(
                matrix / np.outer(scale, scale) + damping * np.eye(len(scale)), slope / scale
            )
            / scale
        )
        if step[free] @ slope < 1:
            break
        most = 0.02 * hole.slownesses
        moves = step[count:-1].clip(-reach, reach) / hole.slownesses[1:]
        tried = Hole(
            tuple(
                Node(node.depth + move, node.kind)
                for node, move in zip(hole.nodes, moves.tolist(), strict=True)
            ),
            hole.slownesses + step[:count].clip(-most, most),
            float(np.clip(hole.loss + step[-1], -_MOST_LOSS / 10, _MOST_LOSS)),
        )
        found = (
            _expanded(tried, fields) if (np.diff(tried.depths) >= 0).all() else (np.inf, products)
        )
        if found[0] < cost:
            hole, (cost, products), damping = tried, found, damping / 10
        else:
            damping = max(30 * damping, 0.1)
    return hole
