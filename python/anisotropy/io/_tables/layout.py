"""What one kind of table holds. The quantities' names and units are the registry's."""

import functools
from collections.abc import Callable, Collection
from dataclasses import dataclass

from .quantities import QUANTITIES

# For a title of a wide table and the quantities found so far: the cells that the title stands for,
# by quantity, and the title that its column would have in a long table. None for other titles.
Spread = Callable[[str, Collection[str]], tuple[dict[str, str], str] | None]


@dataclass(frozen=True, kw_only=True)
class Layout:
    """Lists are keys of the registry, with spaces between them.

    Attributes
    ----------
    name : the input's, as in "picks".
    required : with bars between those of which one will do.
    optional : where two quantities could take one column, the first that is listed does.
    key : what tells one row from another. Sheets that share it are versions of one table.
    along : the same for a depth, where sheets that overlap are.
    per_sheet : given the names of several sheets, the quantity that they stand for, or "".
    """

    name: str
    required: str
    optional: str = ""
    key: str = ""
    along: str = ""
    per_sheet: Callable[[list[str]], str] | None = None
    spread: Spread | None = None

    @functools.cached_property
    def needs(self) -> list[list[str]]:
        return [each.split("|") for each in self.required.split()]

    @functools.cached_property
    def order(self) -> dict[str, int]:
        """Each quantity's place in the list."""
        names = f"{self.required} {self.optional}".replace("|", " ").split()
        assert QUANTITIES.keys() >= set(names), set(names) - QUANTITIES.keys()
        return {name: index for index, name in enumerate(dict.fromkeys(names))}
