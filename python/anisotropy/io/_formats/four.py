"""The four components of a line, in one SEG-Y or SU file or in one each."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..._arguments import Array
from ..._errors import InputError
from .segy import SeismicFile, open_seismic

NAMES = ("11", "12", "21", "22")
_RECEIVERS = {14: 0, 13: 1}
_MATCHED = ("cdp", "delay", "offset", "cdp_x", "cdp_y")


@dataclass(frozen=True)
class FourComponents:
    files: list[SeismicFile]
    traces: list[Array]  # each component's positions in its file

    def __len__(self) -> int:
        return len(self.traces[0])

    def read(self, part: slice) -> tuple[list[Array], list[Array], dict[str, Array]]:
        """Each component's samples and raw rows, and the headers, which must agree."""
        rows = [
            file.rows(traces[part]) for file, traces in zip(self.files, self.traces, strict=True)
        ]
        headers = [file.headers(each) for file, each in zip(self.files, rows, strict=True)]
        differs = np.array(
            [
                [
                    ~np.isclose(own[name], headers[0][name], 0, 1e-6, equal_nan=True)
                    for name in _MATCHED
                ]
                for own in headers
            ]
        )
        for trace, which, field in np.argwhere(differs.transpose(2, 0, 1)):
            name, place = _MATCHED[field], self.traces[which][part][trace] + 1
            raise InputError(
                f"the components differ first at trace {part.start + trace + 1}: "
                f"s{NAMES[which]} (trace {place} of "
                f"{self.files[which].path}) has {name} {headers[which][name][trace]:g}, and s11 "
                f"has {headers[0][name][trace]:g}"
            )
        data = [file.data(each) for file, each in zip(self.files, rows, strict=True)]
        for samples, own in zip(data, headers, strict=True):
            samples[own["code"] == 2] = 0  # marked dead
        return data, rows, headers[0]


def _components(file: SeismicFile) -> Array:
    """Each trace's place in NAMES by its codes, or -1."""
    found = []
    for rows in file.parts():
        headers = file.headers(rows)
        receiver = np.select(
            [headers["code"] == code for code in _RECEIVERS], list(_RECEIVERS.values()), -9
        )
        source = np.select(
            [(headers["source_type"] - 1) // 3 == kind for kind in (2, 1)], [0, 1], -9
        )
        found.append(np.maximum(2 * receiver + source, -1).astype(np.int8))
    return np.concatenate(found)


def open_four(paths: list[Path], order: str | None) -> FourComponents:
    """`order` names the files' components, or those that take turns in one file."""
    names = (
        list(NAMES) if order is None else order.lower().replace("s", "").replace(",", " ").split()
    )
    if sorted(names) != list(NAMES) or len(paths) not in (1, 4):
        raise InputError(
            "give one file or four, and an --order that names each of 11, 12, 21 and 22 once"
        )
    files = [open_seismic(path) for path in paths]
    if len(files) == 4:
        coded = [set(_components(file).tolist()) - {-1} for file in files]
        if order is None and any(coded) and sorted(map(sorted, coded)) != [[0], [1], [2], [3]]:
            raise InputError(
                "the trace codes of the four files do not name one component each: give --order"
            )
        names = [NAMES[each.pop()] for each in coded] if order is None and any(coded) else names
        files = [files[names.index(name)] for name in NAMES]
        traces = [np.arange(file.count) for file in files]
    elif order is not None:
        traces = [np.arange(names.index(name), files[0].count, 4) for name in NAMES]
    else:
        codes = _components(files[0])
        traces = [np.flatnonzero(codes == index) for index in range(4)]
        if not any(map(len, traces)):
            raise InputError(
                f"{paths[0]} does not name its components in bytes 29-30 and 217-218: give "
                "the --order in which they take turns, such as 11,12,21,22"
            )
    files, counts = files * (4 // len(files)), [len(each) for each in traces]
    for name, file in zip(NAMES, files, strict=True):
        if (file.samples, file.rate) != (files[0].samples, files[0].rate):
            raise InputError(
                f"the components differ first at trace 1: s{name} has {file.samples} samples at "
                f"{file.rate:g} Hz, and s11 has {files[0].samples} at {files[0].rate:g} Hz"
            )
    four = FourComponents(files, traces)
    if len(set(counts)) > 1:
        for first in range(0, min(counts), 256):  # a trace may be missing before the end
            four.read(slice(first, min(first + 256, min(counts))))
        raise InputError(
            f"the components differ first at trace {min(counts) + 1}: s11, s12, s21 and s22 "
            f"have {counts} traces"
        )
    return four
