"""One frame of a DLIS file, and the channels in it that a cross-dipole log needs."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ..._arguments import Array
from ..._errors import InputError
from . import units

COMPONENTS = ("xx", "xy", "yx", "yy")
# Schlumberger's, Baker Hughes' and Halliburton's names. A waveform's may be followed by a number.
ROLES = {
    "all": ["PWFX"],
    **{c: [f"T{c.upper()}WV", f"D{c.upper()}W"] for c in COMPONENTS},
    "gain_all": ["PWNX"],
    **{f"gain_{c}": [f"T{c.upper()}GN"] for c in COMPONENTS},
    "relative_bearing": ["RB", "RBXE"],
    "pad_azimuth": ["P1AZ", "AZXE", "AZI1"],
    "hole_azimuth": ["HAZI", "DAZXE", "DAZ"],
    "inclination": ["DEVI", "SDEV", "DEVXE", "DEV"],
}
ANGLES = ("relative_bearing", "pad_azimuth", "hole_azimuth", "inclination")
_OF_Y = ("RBXE", "AZXE")
_ABSENT = (-999.25, -999, -9999)
PART = 64  # depths


class Frame:
    """One frame of a logical file, with the channels that it has for each role."""

    def __init__(
        self, path: Path, file: Any, frame: Any, names: Mapping[str, str], count: int
    ) -> None:
        self.path, self.file, self._frame = path, file, frame
        self.channels = {channel.name: channel for channel in frame.channels}
        self.roles = {
            role: found
            for role, usual in ROLES.items()
            if (found := self._find([names[role]] if role in names else usual, count))
        }
        if set(COMPONENTS) <= set(self.roles):
            self.roles.pop("all", None)
        self.has_waveforms = "all" in self.roles or set(COMPONENTS) <= set(self.roles)
        self.records = file.fdata_index.get(frame.fingerprint, [])
        self.index = frame.channels[0]
        self.metres = units.factor("length", self.index.units or "")

    def _find(self, names: list[str], receivers: int) -> list[str]:
        for name in names:
            numbered = [c for c in self.channels if re.fullmatch(re.escape(name) + r"\d+", c)]
            if name in self.channels:
                return [name]
            if len(numbered) == receivers:
                return sorted(numbered, key=lambda each: int(each[len(name) :]))
        return []

    def curves(self, size: int = PART) -> Iterator[Array]:
        for first in range(0, len(self.records), size):
            # dlisio reads all the records that this index lists.
            self.file.fdata_index[self._frame.fingerprint] = self.records[first : first + size]
            yield self._frame.curves(strict=False)

    def depths(self, curves: Array) -> Array:
        depths = curves[(curves.dtype.names or ())[1]].astype(float)
        return np.where(np.isin(depths, _ABSENT), np.nan, depths * self.metres)

    def values(self, curves: Array, role: str) -> Array:
        fields = [
            next(f for f in curves.dtype.names or () if f.partition(".")[0] == name)
            for name in self.roles[role]
        ]
        values = np.hstack([curves[f].reshape(len(curves), -1) for f in fields]).astype(float)
        # A waveform's sample may well be -999, but not all of a depth's.
        marked = np.isin(values, _ABSENT)
        is_waveform = role in (*COMPONENTS, "all")
        absent = (
            (values == _ABSENT[0]) | marked.all(axis=1, keepdims=True) if is_waveform else marked
        )
        return np.where(absent, np.nan, values)

    def angles(self, curves: Array, role: str) -> Array:
        name = self.roles[role][0]
        unit = self.channels[name].units or "deg"
        if (scale := units.factor("angle", unit)) is None:
            raise InputError(
                f"{self.path}: {name} has the unit {unit!r:.40}, which is not an angle's"
            )
        return scale * self.values(curves, role)[:, 0] - 90 * (name in _OF_Y)
