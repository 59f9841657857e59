"""P in a uniform rock of any symmetry."""

from typing import Any

import numpy as np

from .._arguments import Array
from ..geometry._lines import unit_vectors
from ..medium import Medium, _tensors


def straight_p(medium: Medium, offsets: Array, threads: int) -> dict[str, Array]:
    """In a medium of any symmetry, P has one ray each way: find the phase whose energy takes it."""
    wanted = unit_vectors("the path", offsets)
    normal = wanted
    step = np.full((len(offsets), 1), 0.5)
    waves = medium.waves(normal, wave="P", workers=threads)
    for _ in range(500):
        miss = wanted - unit_vectors("the ray", waves.group_velocity)
        if not (np.abs(miss) > 1e-7).any():
            break
        tried = unit_vectors("the phase", normal + step * miss)
        speed = medium.waves(tried, wave="P", workers=threads).phase_velocity
        # The time is the greatest over all phases, so only a step that raises it is right.
        better = (
            (tried * wanted).sum(axis=1) / speed
            > (normal * wanted).sum(axis=1) / waves.phase_velocity
        )[:, None]
        normal = np.where(better, tried, normal)
        step = np.where(better, step, step / 2)
        waves = medium.waves(normal, wave="P", workers=threads)
    slowness = normal / waves.phase_velocity[:, None]
    time = np.where(offsets.any(axis=1), (slowness * offsets).sum(axis=1), 0)
    return {
        "time": time,
        "source_slowness": slowness,
        "receiver_slowness": slowness,
        "turns": 0 * time,
        "status": np.where(np.isnan(time), "not_finite", "ok"),
    }


def has_no_axis(model: Any) -> bool:
    """Whether the model is a `Medium` that is not transversely isotropic."""
    if not isinstance(model, Medium):
        return False
    symmetric = _tensors.spun(model.stiffness, _tensors.best_axis(model.stiffness))
    return _tensors.departure(model.stiffness, symmetric) >= 1e-7
