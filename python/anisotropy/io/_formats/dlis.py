"""Cross-dipole waveforms and the tool's orientation, from a DLIS file, a part at a time."""

import contextlib
import math
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np

from ..._arguments import Array
from ..._errors import InputError
from ..._extras import require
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
    "hole_azimuth": ["HAZI", "DAZXE"],
    "inclination": ["DEVI", "SDEV", "DEVXE"],
}
_OF_Y = ("RBXE", "AZXE")
_PART = 64  # depths


class DipoleFile:
    """`assumed` says, in words, all that was taken for granted."""

    def __init__(
        self, path: Path, files: Any, names: Mapping[str, str], receivers: int, order: list[str]
    ) -> None:
        self._path, self._receivers, self._order = path, receivers, order
        frames = [(file, frame) for file in files for frame in file.frames]
        for self._file, self._frame in frames:
            self._channels = {channel.name: channel for channel in self._frame.channels}
            self._roles = {
                role: found
                for role, usual in ROLES.items()
                if (found := self._find([names[role]] if role in names else usual))
            }
            if set(COMPONENTS) <= set(self._roles):
                self._roles.pop("all", None)
            if "all" in self._roles or set(COMPONENTS) <= set(self._roles):
                break
        else:
            wide = sorted(
                {
                    c.name
                    for _, frame in frames
                    for c in frame.channels
                    if math.prod(c.dimension) > 1
                }
            )
            raise InputError(
                f"{path} lacks the four cross-dipole waveforms (PWFX, TXXWV or DXXW and the "
                "rest); its array "
                f"channels are: {', '.join(wide) or 'none':.300}. Name them with --channel xx=NAME"
            )
        if lost := [
            name for role, name in names.items() if role not in self._roles and role != "all"
        ]:
            raise InputError(f"{path} has no channel {', '.join(lost)} beside its waveforms")
        depth = self._frame.channels[0]
        self._metres = units.factor("length", depth.units or "")
        if self._metres is None:
            raise InputError(
                f"{path} is not indexed by depth: {depth.name} has the unit {depth.units!r}"
            )
        self._records = self._file.fdata_index.get(self._frame.fingerprint, [])
        if not len(self._records):
            raise InputError(f"the waveforms' frame of {path} holds no depth")
        self.assumed = [f"{role} is {', '.join(found)}" for role, found in self._roles.items()]
        self.assumed += [f"the four are in the order {', '.join(order)}"] * ("all" in self._roles)
        gains = any(role.startswith("gain") for role in self._roles)
        self.assumed.append(
            "PWN factors multiply, and other gains divide (as dB if so marked)"
            if gains
            else "there are no gains to take out"
        )
        self.assumed.append(f"{receivers} receivers, nearest first, whose records start together")

    def _find(self, names: list[str]) -> list[str]:
        for name in names:
            numbered = [
                each for each in self._channels if re.fullmatch(re.escape(name) + r"\d+", each)
            ]
            if name in self._channels or len(numbered) == self._receivers:
                return (
                    [name]
                    if name in self._channels
                    else sorted(numbered, key=lambda each: int(each[len(name) :]))
                )
        return []

    def __len__(self) -> int:
        return len(self._records)

    def interval(self) -> float | None:
        """Seconds between samples, if the file says."""
        for parameter in self._file.find("PARAMETER", "DSIX"):
            unit = units.factor("duration", parameter.attic["VALUES"].units or "us")
            return float(np.ravel(parameter.values)[0]) * (unit or 1e-6)
        return None

    def _values(self, curves: Array, role: str) -> Array:
        fields = [
            next(f for f in curves.dtype.names or () if f.partition(".")[0] == name)
            for name in self._roles[role]
        ]
        values = np.hstack([curves[field].reshape(len(curves), -1) for field in fields]).astype(
            float
        )
        return np.where(values == -999.25, np.nan, values)

    def _waveforms(self, curves: Array, role: str) -> Array:
        data, traces = self._values(curves, role), self._receivers * (4 if role == "all" else 1)
        shape = self._channels[self._roles[role][0]].dimension
        if data.shape[1] % traces or (len(shape) > 1 and shape[-2] != self._receivers):
            raise InputError(
                f"{self._path}: {self._roles[role][0]} of shape {shape} does not hold {traces} "
                "traces: give --receivers"
            )
        data = data.reshape(len(curves), traces, -1)
        if (gain := f"gain_{role}") in self._roles:
            values, name = self._values(curves, gain), self._roles[gain][0]
            if traces % values.shape[1]:
                raise InputError(f"{self._path}: the gains of {name} do not fit {traces} traces")
            values = (
                10 ** (values / 20)
                if (self._channels[name].units or "").lower() == "db"
                else np.where(values == 0, np.nan, values)
            )
            data *= np.repeat(
                values if name.startswith("PWN") else 1 / values, traces // values.shape[1], axis=1
            )[..., None]
        return data

    def parts(self) -> Iterator[tuple[Array, list[Array], dict[str, Array]]]:
        """Depths in metres, the four components, and the orientation channels in degrees."""
        for first in range(0, len(self), _PART):
            # dlisio reads all the records that this index lists.
            self._file.fdata_index[self._frame.fingerprint] = self._records[first : first + _PART]
            curves = self._frame.curves(strict=False)
            if "all" in self._roles:
                stacked = self._waveforms(curves, "all").reshape(
                    len(curves), 4, self._receivers, -1
                )
                data = [stacked[:, self._order.index(c)] for c in COMPONENTS]
            else:
                data = [self._waveforms(curves, c) for c in COMPONENTS]
            angles = {}
            for role in filter(self._roles.__contains__, list(ROLES)[-4:]):
                name = self._roles[role][0]
                scale = units.factor("angle", self._channels[name].units or "") or 1
                angles[role] = scale * self._values(curves, role)[:, 0] - 90 * (name in _OF_Y)
            yield curves[curves.dtype.names[1]].astype(float) * self._metres, data, angles


@contextlib.contextmanager
def open_dipoles(
    path: Path, channels: Mapping[str, str] | None, receivers: int, components: str
) -> Iterator[DipoleFile]:
    if not isinstance(names := channels or {}, Mapping):
        raise InputError(f"channel must be a dict such as {{'xx': 'WF1'}}, not {names!r:.60}")
    order = str(components).lower().split(",")
    if unknown := set(names) - set(ROLES):
        raise InputError(f"--channel takes the roles {', '.join(ROLES)}, not {', '.join(unknown)}")
    if sorted(order) != list(COMPONENTS):
        raise InputError("--order must name each of xx, xy, yx and yy once")
    if not path.is_file():
        raise InputError(f"{path} does not exist, or is not a file")
    try:
        with require("dlisio.dlis", "formats").load(str(path)) as files:
            yield DipoleFile(path, files, names, receivers, order)
    except (RuntimeError, EOFError, IndexError, AttributeError) as error:  # dlisio's ways to fail
        raise InputError(
            f"{path} cannot be read as DLIS: {' '.join(str(error).split()):.200}"
        ) from None


def write_dlis(
    path: Path, depths: Array, channels: Mapping[str, Array], depth_unit: str = "m"
) -> None:
    """For synthetic wells. Each channel has a row for each depth."""
    writer = require("dliswriter", "formats")
    file = writer.DLISFile()
    logical = file.add_logical_file()
    logical.add_origin("SYNTHETIC")
    made = [logical.add_channel("TDEP", data=depths, units=depth_unit)]
    made += [
        logical.add_channel(name, data=data.reshape(len(data), -1) if data.ndim > 1 else data)
        for name, data in channels.items()
    ]
    logical.add_frame("MAIN", channels=made, index_type="BOREHOLE-DEPTH")
    # dliswriter has no option against its progress bar, and a library must not print.
    with mock.patch("dliswriter.file.writer.progressbar", lambda items, **_: items):
        file.write(path, output_chunk_size=2**22)
