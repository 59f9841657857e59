"""The four components of a line, in one SEG-Y or SU file or in one each, of up to nine."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..._arguments import Array
from ..._errors import InputError
from .._account import Account, Inputs
from .components import NINE, PLACE, Codes, are_old
from .segy import DEAD, SeismicFile
from .segy_layout import account_of, open_seismic

NAMES = ("11", "12", "21", "22")
_SOURCES = ("11", "21"), ("12", "22")


@dataclass(frozen=True)
class FourComponents:
    """Or the two of one source."""

    names: tuple[str, ...]
    files: list[SeismicFile]
    traces: list[Array]  # each component's positions in its file

    def __len__(self) -> int:
        return len(self.traces[0])

    def read(self, part: slice) -> tuple[list[Array], list[Array], dict[str, Array]]:
        """Each component's samples and raw rows, and the headers, which must agree.

        They gain "dead", for where a component is marked so. Its samples are NaN.
        """
        rows = [
            file.rows(traces[part]) for file, traces in zip(self.files, self.traces, strict=True)
        ]
        headers = [file.headers(each) for file, each in zip(self.files, rows, strict=True)]
        differs = np.array(
            [
                [
                    ~np.isclose(own[name], headers[0][name], 0, 1e-6, equal_nan=True)
                    for name in PLACE
                ]
                for own in headers
            ]
        )
        for trace, which, field in np.argwhere(differs.transpose(2, 0, 1)):
            name, place = PLACE[field], self.traces[which][part][trace] + 1
            raise InputError(
                f"the components differ first at trace {part.start + trace + 1}: "
                f"s{self.names[which]} (trace {place} of "
                f"{self.files[which].path}) has {name} {headers[which][name][trace]:g}, and "
                f"s{self.names[0]} has {headers[0][name][trace]:g}"
            )
        data = [file.data(each) for file, each in zip(self.files, rows, strict=True)]
        for samples, own in zip(data, headers, strict=True):
            samples[own["code"] == DEAD] = np.nan
        dead = np.any([own["code"] == DEAD for own in headers], axis=0)
        return data, rows, headers[0] | {"dead": dead}


def _level(names: list[str]) -> tuple[str, ...]:
    return tuple(name for name in NAMES if name in names)


def _ordered(order: str) -> list[str]:
    names = order.lower().replace("s", "").replace(",", " ").split()
    is_known = set(names) <= set(NINE) and len(set(names)) == len(names)
    if not is_known or _level(names) not in (NAMES, *_SOURCES):
        raise InputError(
            "--order must name each of 11, 12, 21 and 22 once, or the 11,21 or 12,22 of one "
            "source, with any others such as 13 or 33"
        )
    return names


def _coded(files: list[SeismicFile], account: Account) -> list[Array]:
    """The components of each file's traces."""
    codes = [Codes(file) for file in files]
    if old := are_old(codes):
        account.doubt(
            f"its source codes {old[0]} and {old[1]} (bytes 217-218) are taken as in-line and "
            "cross-line, as release 0.1 took them. The standard's are 3, 6 or 9, and 2, 5 or 8"
        )
    if dead := sum(int(each.dead.sum()) for each in codes):
        account.note(f"traces marked dead: {dead}")
    found = [each.components(old=bool(old)) for each in codes]
    if len(files) == 4 and all((each < 0).all() for each in found):
        receivers = [set(each.receivers.tolist()) - {-1} for each in codes]
        if any(own - {int(name[0]) - 1} for own, name in zip(receivers, NAMES, strict=True)):
            raise InputError(
                "the files' trace codes do not fit the order s11, s12, s21, s22: give --order"
            )
    return found


def _of_one(file: SeismicFile, order: str | None, account: Account) -> list[Array]:
    if order is not None:
        names = _ordered(order)
        account.note(f"the components take turns as {', '.join(names)}")
        return [np.arange(names.index(name), file.count, len(names)) for name in _level(names)]
    (components,) = _coded([file], account)
    traces = [np.flatnonzero(components == NINE.index(name)) for name in NAMES]
    if not any(map(len, traces)):
        raise InputError(
            f"{file.path} does not name its components in bytes 29-30 and 217-218: give "
            "the --order in which they take turns, such as 11,12,21,22"
        )
    used = sum(map(len, traces))
    account.note(f"the trace codes name the components, and {used} of {file.count} traces are used")
    return traces


def _of_several(files: list[SeismicFile], order: str | None, accounts: list[Account]) -> list[str]:
    """The component of each file."""
    names = list(NAMES) if order is None else _ordered(order)
    coded = [] if order else [set(each.tolist()) - {-1} for each in _coded(files, accounts[0])]
    if any(coded):
        names = [NINE[min(each)] if len(each) == 1 else "" for each in coded]
        if any(names.count(name) != 1 for name in NAMES):
            raise InputError(
                "the trace codes of the files do not name one component each: give --order"
            )
    if len(names) != len(files):
        raise InputError(
            f"give one file or four, or an --order that names each of the {len(files)} files"
        )
    for name, account in zip(names, accounts, strict=True):
        account.note(f"it is s{name}" if name in NAMES else "it is not used")
    return names


def open_four(paths: list[Path], order: str | None, inputs: Inputs) -> FourComponents:
    """`order` names the files' components, or those that take turns in one file."""
    used = NAMES if order is None else _level(_ordered(order))
    if not (len(paths) == 1 or len(used) <= len(paths) <= len(NINE)):
        raise InputError(
            "give one file or four, or up to nine with the vertical components; or the two of one "
            "source, with --order"
        )
    files = [open_seismic(path) for path in paths]
    accounts = [account_of(file, "files", inputs) for file in files]
    if len(files) == 1:
        traces = _of_one(files[0], order, accounts[0])
        files *= len(used)
    else:
        names = _of_several(files, order, accounts)
        files = [files[names.index(name)] for name in used]
        traces = [np.arange(file.count) for file in files]
    counts = [len(each) for each in traces]
    for name, file in zip(used, files, strict=True):
        if (file.samples, file.rate) != (files[0].samples, files[0].rate):
            raise InputError(
                f"the components differ first at trace 1: s{name} has {file.samples} samples at "
                f"{file.rate:g} Hz, and s{used[0]} has {files[0].samples} at {files[0].rate:g} Hz"
            )
    four = FourComponents(used, files, traces)
    if len(set(counts)) > 1:
        for first in range(0, min(counts), 256):  # a trace may be missing before the end
            four.read(slice(first, min(first + 256, min(counts))))
        raise InputError(
            f"the components differ first at trace {min(counts) + 1}: "
            f"{', '.join(f's{name}' for name in used)} have {counts} traces"
        )
    return four
