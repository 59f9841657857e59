"""Delays at sources and receivers, which are linear and so are solved for at each trial."""

from collections.abc import Callable

import numpy as np

from .._arguments import Array
from ._picks import Picks

STATICS = ("source_statics", "receiver_statics", "common_static")
# The weight of a squared misfit z, in units of two errors, under each of SciPy's losses.
_WEIGHTS: dict[str, Callable[[Array], Array]] = {
    "soft_l1": lambda z: (1 + z) ** -0.5,
    "huber": lambda z: np.maximum(z, 1) ** -0.5,
    "cauchy": lambda z: 1 / (1 + z),
}
_REWEIGHTINGS = 12


class Statics:
    """One delay for each place and wave, of each kind that is named. Misfits are in errors."""

    def __init__(self, picks: Picks, kinds: list[str], sigma: Array, loss: str) -> None:
        # The others hold a common delay already. Alone, it is the same static at every source.
        common = kinds == ["common_static"]
        kinds = (
            ["source_statics"] if common else [kind for kind in kinds if kind != "common_static"]
        )
        self._kinds, self._sigma, self._loss = kinds, sigma, loss
        self.rank = 0
        if not kinds or not len(sigma):
            return
        from scipy import sparse

        waves = np.unique(picks.waves[picks.used], return_inverse=True)[1]
        self._columns: list[Array] = []
        for kind in kinds:
            places = (picks.sources if kind == STATICS[0] else picks.receivers)[picks.used]
            own = np.unique(np.column_stack([places, waves]), axis=0, return_inverse=True)[
                1
            ].ravel()
            own = 0 * own if common else own
            self._columns.append(self.rank + own)
            self.rank += own.max() + 1
        rows = np.tile(np.arange(len(sigma)), len(kinds))
        self._design = sparse.csr_array((1 / sigma[rows], (rows, np.concatenate(self._columns))))
        # A delay may pass from all sources to all receivers. This leaves the receivers' mean zero.
        self._ridge = np.full(self.rank, 1e-14 / sigma.min() ** 2)
        self._ridge[self._columns[-1]] *= 1e5
        if len(kinds) == 2:
            self.rank -= sparse.csgraph.connected_components(self._design.T @ self._design)[0]

    def _solved(self, values: Array, weights: Array) -> Array:
        from scipy import sparse
        from scipy.sparse.linalg import splu

        weighted = self._design.T @ sparse.diags_array(weights)
        normal = weighted @ self._design + sparse.diags_array(self._ridge)
        return splu(normal.tocsc()).solve(weighted @ np.nan_to_num(values))

    def _weights(self, delays: Array) -> Array:
        known = weights = np.isfinite(delays).astype(float)
        for _ in range(_REWEIGHTINGS if self._loss in _WEIGHTS else 0):
            left = np.nan_to_num(delays - self._design @ self._solved(delays, weights))
            weights = known * _WEIGHTS[self._loss](left**2 / 4)
        return weights

    def removed(self, values: Array, delays: Array) -> Array:
        """What the statics leave of `values`, with the weights that the picks' `delays` earn."""
        if not self.rank or not values.size:
            return values
        return values - self._design @ self._solved(values, self._weights(delays))

    def fields(
        self, delays: Array, slopes: Array, correlation: Array, scatter: float
    ) -> dict[str, Array]:
        """Each pick's statics and their errors. `slopes` are by one error of each parameter."""
        weights = self._weights(delays)
        statics = self._solved(delays, weights)
        moved = self._solved(slopes, weights)
        own = scatter / (self._design.power(2).T @ weights + self._ridge)
        errors = np.sqrt(own + np.abs(np.einsum("si,ij,sj->s", moved, correlation, moved)))
        fields = {}
        for kind, columns in zip(self._kinds, self._columns, strict=True):
            fields[kind] = statics[columns]
            fields[kind.removesuffix("s") + "_errors"] = errors[columns]
        return fields
