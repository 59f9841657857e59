"""A column's cells, kept as a few long texts, since a million short ones are slow and large."""

import itertools
from collections.abc import Iterable, Iterator, Sequence

from ... import _core

END = "\0"  # of each cell. No text file holds it


def pack(cells: Sequence[str]) -> str:
    text = END.join(cells) + END
    if text.count(END) != len(cells):
        text = "".join(cell.replace(END, "\ufffd") + END for cell in cells)
    return text


def unpack(chunk: str) -> list[str]:
    # Only Python can hold half of a surrogate pair, as a file's name may have.
    return _core.split_cells(chunk) if chunk.isascii() else chunk.split(END)[:-1]


class Cells:
    def __init__(self, chunks: Iterable[str] = ()) -> None:
        self.chunks = list(chunks)

    def __iter__(self) -> Iterator[str]:
        return itertools.chain.from_iterable(map(unpack, self.chunks))

    def holds(self, text: str) -> bool:
        """Whether any cell has this in it."""
        return any(text in chunk for chunk in self.chunks)

    def first(self, count: int) -> list[str]:
        return list(itertools.islice(self, count))

    def last(self) -> str:
        return self.chunks[-1][:-1].rpartition(END)[2]

    def drop_last(self) -> None:
        rest = self.chunks.pop().removesuffix(END).rpartition(END)
        if rest[1]:
            self.chunks.append(rest[0] + END)
