"""Cross-dipole waveforms and the tool's orientation, from each pass of a DLIS file."""

import contextlib
import math
import threading
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ..._arguments import Array
from ..._errors import InputError
from ..._extras import require
from ..._warnings import warn
from .._account import Account, Inputs
from . import units
from .dlis_frame import ANGLES, COMPONENTS, PART, ROLES, Frame

Part = tuple[Array, list[Array], dict[str, Array]]
_lock = threading.Lock()


def _resampled(depths: Array, known: Array, angles: Array) -> Array:
    """Angles at other depths, turning the short way round. NaN across a gap, or past the ends."""
    order = np.argsort(known)[: np.count_nonzero(~np.isnan(known))]
    known = known[order]
    turns = np.exp(1j * np.radians(angles[order]))
    if not len(known):
        return np.full(len(depths), np.nan)
    step = np.median(np.diff(known)) if len(known) > 1 else 0
    after = np.searchsorted(known, depths).clip(0, len(known) - 1)
    before = (after - 1).clip(0)
    span = known[after] - known[before]
    share = np.divide(depths - known[before], span, out=0 * span, where=span > 0).clip(0, 1)
    between = np.angle(turns[before]) + share * np.angle(turns[after] * turns[before].conj())
    # A depth that was sampled needs no neighbour.
    nearest = np.where(share < 0.5, before, after)
    apart = np.abs(depths - known[nearest])
    found = np.where(apart <= 1e-3 * step, np.angle(turns[nearest]), between)
    return np.where(apart <= step + 1e-6, np.degrees(found) % 360, np.nan)


class Pass:
    """A frame of waveforms. Its orientation may lie in other frames of its logical file."""

    def __init__(self, frame: Frame, others: list[Frame], receivers: int, order: list[str]) -> None:
        self._frame, self._receivers, self._order = frame, receivers, order
        if frame.metres is None:
            raise InputError(
                f"{frame.path} is not indexed by depth: {frame.index.name} has the unit "
                f"{frame.index.units!r}"
            )
        self.roles = dict(frame.roles)
        self._beside: dict[str, tuple[Array, Array]] = {}
        others = [each for each in others if not each.has_waveforms and each.metres]
        for other in sorted(others, key=lambda each: -len(each.records)):
            roles = [role for role in ANGLES if role in other.roles and role not in self.roles]
            parts = [
                [other.depths(curves), *(other.angles(curves, role) for role in roles)]
                for curves in (other.curves(100 * PART) if roles else ())
            ]
            for index, role in enumerate(roles if parts else (), 1):
                self.roles[role] = other.roles[role]
                self._beside[role] = tuple(np.hstack(parts)[[0, index]])

    def __len__(self) -> int:
        return len(self._frame.records)

    def assumed(self) -> list[str]:
        """In words, all that was taken for granted."""
        lines = [
            f"{role} is {', '.join(found)}"
            + (", from another frame" if role in self._beside else "")
            for role, found in self.roles.items()
        ]
        if "all" in self.roles:
            lines.append(f"the four are in the order {', '.join(self._order)}")
        if any(role.startswith("gain") for role in self.roles):
            lines.append("PWN factors multiply, and other gains divide (as dB if so marked)")
        else:
            lines.append("there are no gains to take out")
        return [*lines, f"{self._receivers} receivers, nearest first, whose records start together"]

    def interval(self) -> float | None:
        """Seconds between samples, if the file says."""
        for parameter in self._frame.file.find("PARAMETER", "DSIX"):
            unit = units.factor("duration", parameter.attic["VALUES"].units or "us")
            return float(np.ravel(parameter.values)[0]) * (unit or 1e-6)
        return None

    def _waveforms(self, curves: Array, role: str) -> Array:
        frame = self._frame
        data = frame.values(curves, role)
        traces = self._receivers * (4 if role == "all" else 1)
        shape = frame.channels[frame.roles[role][0]].dimension
        if data.shape[1] % traces or (len(shape) > 1 and shape[-2] != self._receivers):
            raise InputError(
                f"{frame.path}: {frame.roles[role][0]} of shape {shape} does not hold {traces} "
                "traces: give --receivers"
            )
        data = data.reshape(len(curves), traces, -1)
        if (gain := f"gain_{role}") in frame.roles:
            values = frame.values(curves, gain)
            name = frame.roles[gain][0]
            if traces % values.shape[1]:
                raise InputError(f"{frame.path}: the gains of {name} do not fit {traces} traces")
            values = (
                10 ** (values / 20)
                if (frame.channels[name].units or "").lower() == "db"
                else np.where(values == 0, np.nan, values)
            )
            data *= np.repeat(
                values if name.startswith("PWN") else 1 / values, traces // values.shape[1], axis=1
            )[..., None]
        return data

    def parts(self) -> Iterator[Part]:
        """Depths in metres, the four components, and the orientation channels in degrees."""
        frame = self._frame
        for curves in frame.curves():
            if "all" in frame.roles:
                stacked = self._waveforms(curves, "all").reshape(
                    len(curves), 4, self._receivers, -1
                )
                data = [stacked[:, self._order.index(c)] for c in COMPONENTS]
            else:
                data = [self._waveforms(curves, c) for c in COMPONENTS]
            depths = frame.depths(curves)
            angles = {role: frame.angles(curves, role) for role in ANGLES if role in frame.roles}
            angles |= {role: _resampled(depths, *known) for role, known in self._beside.items()}
            yield depths, data, angles


def repeats(depths: list[Array]) -> list[Array]:
    """For each pass, which of its depths lie within a longer one, or an earlier one as long."""
    known = [each[~np.isnan(each)] for each in depths]
    ends = [(each.min(), each.max()) if len(each) else (np.nan, np.nan) for each in known]
    order = np.argsort([-round(high - low, 3) for low, high in ends], kind="stable")
    found = [np.zeros(len(each), bool) for each in depths]
    for place, index in enumerate(order):
        for low, high in (ends[longer] for longer in order[:place]):
            found[index] |= (depths[index] >= low - 1e-4) & (depths[index] <= high + 1e-4)
    return found


def _passes(
    path: Path,
    files: Any,
    names: Mapping[str, str],
    receivers: int,
    order: list[str],
    account: Account,
) -> list[Pass]:
    logical = [
        [Frame(path, file, frame, names, receivers) for frame in file.frames if frame.channels]
        for file in files
    ]
    every = [frame for frames in logical for frame in frames]
    if not any(frame.has_waveforms for frame in every):
        channels = (channel for frame in every for channel in frame.channels.values())
        wide = sorted({channel.name for channel in channels if math.prod(channel.dimension) > 1})
        raise InputError(
            f"{path} lacks the four cross-dipole waveforms (PWFX, TXXWV or DXXW and the rest); its "
            f"array channels are: {', '.join(wide) or 'none':.300}. Name them with "
            "--channel xx=NAME"
        )
    frames = [(f, own) for own in logical for f in own if f.has_waveforms and len(f.records)]
    if not frames:
        raise InputError(f"the waveforms' frame of {path} holds no depth")
    # A calibration, or a station log, is indexed by time.
    by_depth = [each for each in frames if each[0].metres] or frames
    if len(by_depth) < len(frames):
        account.note(f"frames passed over, since they have no depth: {len(frames) - len(by_depth)}")
    passes = [Pass(frame, own, receivers, order) for frame, own in by_depth]
    roles = {role: found for each in passes for role, found in each.roles.items()}
    if lost := [name for role, name in names.items() if role not in roles and role != "all"]:
        raise InputError(f"{path} has no channel {', '.join(lost)} beside its waveforms")
    account.titles = list(dict.fromkeys(name for frame in every for name in frame.channels))
    account.rows = sum(map(len, passes))
    unit_of = {name: c.units or "" for frame in every for name, c in frame.channels.items()}
    used = [("depth", frame.index.name) for frame, _ in by_depth]
    used += [
        (role, name) for each in passes for role, found in each.roles.items() for name in found
    ]
    for role, name in used:
        account.use(account.titles.index(name), role, unit_of[name])
    if len(passes) > 1:
        account.note(
            f"it has {len(passes)} passes, of {', '.join(str(len(p)) for p in passes)} depths"
        )
    return passes


@contextlib.contextmanager
def _in_latin_1() -> Iterator[None]:
    """A unit may hold a degree sign in Latin-1. dlisio's list of encodings is the whole process's,
    so ours stays in it until the last thread's file is closed."""
    common = require("dlisio.common", "formats")
    with _lock:
        common.set_encodings([*common.get_encodings(), "latin-1"])
    try:
        yield
    finally:
        with _lock:
            common.set_encodings(common.get_encodings()[:-1])


@contextlib.contextmanager
def _loaded(path: Path) -> Iterator[Any]:
    try:
        with _in_latin_1(), require("dlisio.dlis", "formats").load(str(path)) as files:
            yield files
    except (RuntimeError, EOFError, IndexError, AttributeError) as error:  # dlisio's ways to fail
        raise InputError(
            f"{path} cannot be read as DLIS: {' '.join(str(error).split()):.200}"
        ) from None


@contextlib.contextmanager
def open_dipoles(
    path: Path, channels: Mapping[str, str] | None, receivers: int, components: str, inputs: Inputs
) -> Iterator[list[Pass]]:
    if not isinstance(names := channels or {}, Mapping):
        raise InputError(f"channel must be a dict such as {{'xx': 'WF1'}}, not {names!r:.60}")
    order = str(components).lower().split(",")
    if unknown := set(names) - set(ROLES):
        raise InputError(f"--channel takes the roles {', '.join(ROLES)}, not {', '.join(unknown)}")
    namings = [naming for naming in inputs.namings_for("file") if naming.role in ROLES]
    names = {**names, **{naming.role: naming.name for naming in namings}}
    if sorted(order) != list(COMPONENTS):
        raise InputError("--order must name each of xx, xy, yx and yy once")
    if not path.is_file():
        raise InputError(f"{path} does not exist, or is not a file")
    with _loaded(path) as files:
        passes = _passes(path, files, names, receivers, order, inputs.add("file", path, "DLIS"))
        if order != list(COMPONENTS) and not any("all" in each.roles for each in passes):
            warn(
                "--order has no effect, since each component has a channel of its own. Name them "
                "with --channel, as in xx=NAME"
            )
        inputs.roles |= dict.fromkeys(ROLES)
        inputs.served.update(namings)
        yield passes
