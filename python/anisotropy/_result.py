"""What every result can do: print a summary, be indexed like its batch, and become a table."""

import dataclasses
import typing
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Self, TypeAlias, dataclass_transform

import numpy as np

from ._arguments import Array

if TYPE_CHECKING:
    import pandas as pd

# An array over the batch, or a NumPy scalar for a single item. The note ends a column's name.
Values: TypeAlias = Any
Degrees: TypeAlias = Annotated[Any, "deg"]
Hertz: TypeAlias = Annotated[Any, "hz"]
Metres: TypeAlias = Annotated[Any, "m"]
MetresPerSecond: TypeAlias = Annotated[Any, "m_s"]
Seconds: TypeAlias = Annotated[Any, "s"]


@dataclass_transform(frozen_default=True, eq_default=False)
class Result:
    """Subclasses are frozen dataclasses."""

    # The field whose shape is the batch's, and the fields that all items share.
    _batch_field: ClassVar[str] = "status"
    _shared: ClassVar[tuple[str, ...]] = ()
    _summary: ClassVar[tuple[str, ...]] = ()

    def __init_subclass__(cls) -> None:
        dataclasses.dataclass(frozen=True, repr=False, eq=False)(cls)

    def _fields(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}  # type: ignore[arg-type]

    def _batch(self) -> tuple[int, ...]:
        return np.shape(getattr(self, self._batch_field))

    def __getitem__(self, index: Any) -> Self:
        """The result for part of the batch."""
        # Index the batch's own positions, so that an ellipsis never reaches a field's last axes.
        shape = self._batch()
        where = tuple(
            np.broadcast_to(axis, shape)[index] for axis in np.indices(shape, sparse=True)
        )
        if not where:
            raise IndexError("this result is of a single item")
        return type(self)(
            **{
                name: value if name in self._shared or value is None else value[where]
                for name, value in self._fields().items()
            }
        )

    def __repr__(self) -> str:
        batch = self._batch()
        parts = [f"shape={batch}"] if batch else []
        for name in self._summary or self._fields():
            parts.append(f"{name}={_describe(getattr(self, name))}")
        return f"{type(self).__name__}({', '.join(parts)})"

    def to_frame(self) -> "pd.DataFrame":
        """A table with one row for each item. Columns carry their unit in their name.

        A short vector field gets a column for each entry; traces and surfaces are left out.
        """
        import pandas as pd

        batch = self._batch()
        hints = typing.get_type_hints(type(self), include_extras=True)
        columns = {}
        for name, value in self._fields().items():
            if name in self._shared or value is None or isinstance(value, Result):
                continue
            unit = "".join(f"_{note}" for note in getattr(hints[name], "__metadata__", ()))
            inner = np.shape(value)[len(batch) :]
            if any(length > 3 for length in inner):
                continue
            for entry in np.ndindex(inner):
                label = name + "".join(f"_{i + 1}" for i in entry) + unit
                columns[label] = np.asarray(value)[(..., *entry)].reshape(-1)
        return pd.DataFrame(columns)


def _describe(value: Any) -> str:
    if isinstance(value, Result | tuple) or value is None:
        return repr(value)
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key!r}: {_describe(each)}" for key, each in value.items()) + "}"
    array = np.asarray(value)
    if array.ndim == 0:
        return f"{value:.4g}" if array.dtype.kind in "fc" else repr(array.item())
    if array.size <= 3:
        return "[" + ", ".join(map(_describe, array)) + "]"
    if array.dtype.kind == "U":
        names, counts = np.unique(array, return_counts=True)
        return "<" + ", ".join(f"{n} {name}" for name, n in zip(names, counts, strict=True)) + ">"
    if array.dtype.kind == "b":
        return f"<{array.sum()} of {array.size}>"
    known = array[np.isfinite(array)] if array.dtype.kind in "fi" else array[:0]
    return f"<{known.min():.4g} to {known.max():.4g}>" if known.size else f"<{array.shape}>"


def shaped(batch: tuple[int, ...], **flat: Array) -> dict[str, Any]:
    """Gives flat fields the batch's shape, which makes scalars of a single item's."""
    if not batch:
        return {name: value[0] for name, value in flat.items()}
    return {name: value.reshape(batch + value.shape[1:]) for name, value in flat.items()}
