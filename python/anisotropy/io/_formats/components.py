"""Which component each trace of a multi-component line is, by its codes in the SEG-Y standard."""

from collections import defaultdict

import numpy as np

from ..._arguments import Array
from .segy import DEAD, SeismicFile

# A component is 3 × receiver + source, where 0 is in-line, 1 cross-line and 2 vertical.
NINE = ("11", "12", "13", "21", "22", "23", "31", "32", "33")
PLACE = ("cdp", "delay", "offset", "cdp_x", "cdp_y")  # in which a midpoint's components agree
_RECEIVERS = {14: 0, 13: 1, 12: 2}
_SOURCES = {code: (3 - code) % 3 for code in range(1, 10)}
# Release 0.1 took the kind of source for its direction.
_OLD_SOURCES = {4: 1, 5: 1, 6: 1, 7: 0, 8: 0, 9: 0}
_MOST_ALIKE = 12  # traces of one midpoint


def _looked_up(codes: Array, table: dict[int, int]) -> Array:
    return np.select([codes == code for code in table], list(table.values()), -1)


class Codes:
    """The codes of one file's traces."""

    def __init__(self, file: SeismicFile) -> None:
        self._file = file
        parts = [
            np.array([headers["code"], headers["source_type"]], np.int16)
            for headers in map(file.headers, file.parts())
        ]
        codes, self.sources = np.hstack(parts)
        self.receivers = _looked_up(codes, _RECEIVERS)
        self.dead = codes == DEAD

    def components(self, *, old: bool) -> Array:
        """Each trace's place in NINE, or -1."""
        sources = _looked_up(self.sources, _OLD_SOURCES if old else _SOURCES)
        found = np.where((self.receivers < 0) | (sources < 0), -1, 3 * self.receivers + sources)
        if not self.dead.any() or (found < 0).all():
            return found
        # The mark of a dead trace stands where its receiver's code would.
        patterned = self._by_pattern(found)
        return self._by_place(found, sources) if patterned is None else patterned

    def _by_pattern(self, found: Array) -> Array | None:
        """For components that take turns, or that follow each other as whole sections."""
        for count in range(len(set(found[found >= 0].tolist())), _MOST_ALIKE + 1):
            if len(found) % count:
                continue
            index = np.arange(len(found))
            for slots in index.reshape(-1, count).T, index.reshape(count, -1):
                kinds = [set(found[slot[~self.dead[slot]]].tolist()) for slot in slots]
                named = [min(each) for each in kinds if each - {-1}]
                if all(len(each) == 1 for each in kinds) and len(set(named)) == len(named):
                    filled = found.copy()
                    filled[slots] = [[*each] for each in kinds]
                    return filled
        return None

    def _by_place(self, found: Array, sources: Array) -> Array:
        """A dead trace is the component of its source that its midpoint lacks."""
        midpoints = defaultdict(list)
        headers = map(self._file.headers, self._file.parts())
        places = np.vstack([np.column_stack([each[name] for name in PLACE]) for each in headers])
        for trace, place in enumerate(np.nan_to_num(places).tolist()):
            midpoints[tuple(place)].append(trace)
        filled = found.copy()
        every = sorted(set(found.tolist()) - {-1})
        for traces in (each for each in midpoints.values() if len(each) <= _MOST_ALIKE):
            for trace in filter(self.dead.__getitem__, traces):
                lacking = (
                    c for c in every if c not in filled[traces] and sources[trace] in (c % 3, -1)
                )
                filled[trace] = next(lacking, -1)
        return filled


def are_old(files: list[Codes]) -> list[int]:
    """The in-line and the cross-line code, if only the old reading gives both sources."""
    level = [each.sources[np.isin(each.receivers, (0, 1))] for each in files]
    codes = np.unique(np.concatenate(level)).tolist()
    if {0, 1} <= {_SOURCES.get(code) for code in codes}:
        return []
    old = {_OLD_SOURCES[code]: code for code in codes if code in _OLD_SOURCES}
    return [old[0], old[1]] if len(old) == 2 else []
