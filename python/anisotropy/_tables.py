"""Checks of the result tables that users hand back to us."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from ._arguments import LARGEST
from ._errors import InputError

if TYPE_CHECKING:
    import pandas as pd


def checked_table(
    name: str, table: Any, origin: str, numbers: Iterable[str], others: Iterable[str] = ()
) -> "pd.DataFrame":
    """A copy, indexed from zero, whose `numbers` are floats with NaN for infinity."""
    import pandas as pd

    if not isinstance(table, pd.DataFrame):
        raise InputError(f"{name} must be a DataFrame of {origin}, not {table!r:.60}")
    numbers = list(numbers)
    if missing := [column for column in [*others, *numbers] if column not in table]:
        raise InputError(f"{name} must be a table of {origin}, but has no {', '.join(missing)}")
    table = table.reset_index(drop=True)
    for column in numbers:
        try:
            values = table[column].astype(float)
        except (TypeError, ValueError) as error:
            raise InputError(f"{column} of {name} must hold numbers: {error}") from None
        table[column] = values.where(values.abs() < LARGEST)
    return table


def checked_grades(grades: Any) -> list[str]:
    letters = list(grades) if isinstance(grades, Iterable) else [grades]
    if not all(isinstance(each, str) and each in tuple("ABCDN") for each in letters):
        raise InputError(f"grades must be letters of A, B, C, D and N, not {grades!r:.60}")
    return letters
