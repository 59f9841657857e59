"""What every result can do: print a summary, be indexed like its batch, and become a table."""

import dataclasses
import typing
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Self, TypeAlias, dataclass_transform

import numpy as np
from numpy.typing import NDArray

from ._arguments import Array
from ._extras import require

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

# Arrays over the batch. A single item gives NumPy scalars, which act as arrays of no dimension.
Floats: TypeAlias = NDArray[np.float64]
Complexes: TypeAlias = NDArray[np.complex128]
Integers: TypeAlias = NDArray[np.integer[Any]]
Flags: TypeAlias = NDArray[np.bool]
Texts: TypeAlias = NDArray[np.str_]
# The default of a field that a program which builds the result itself may not know of.
UNKNOWN: Any = np.float64(np.nan)
# The note ends a column's name.
Degrees: TypeAlias = Annotated[Floats, "deg"]
Hertz: TypeAlias = Annotated[Floats, "hz"]
Metres: TypeAlias = Annotated[Floats, "m"]
MetresPerSecond: TypeAlias = Annotated[Floats, "m_s"]
Seconds: TypeAlias = Annotated[Floats, "s"]
# One number, in a result that has no batch.
Angle: TypeAlias = Annotated[float, "deg"]
Duration: TypeAlias = Annotated[float, "s"]
Speed: TypeAlias = Annotated[float, "m_s"]


@dataclass_transform(frozen_default=True, eq_default=False)
class Result:
    """Subclasses are frozen dataclasses."""

    # The field whose shape is the batch's, and the fields that all items share.
    _batch_field: ClassVar[str] = "status"
    _shared: ClassVar[tuple[str, ...]] = ()
    _summary: ClassVar[tuple[str, ...]] = ()
    # For each field with axes after the batch's, the shared fields that run along them.
    _axes: ClassVar[dict[str, tuple[str, ...]]] = {}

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
                name: value if name in self._shared or value is None else _part(value, where)
                for name, value in self._fields().items()
            }
        )

    def __len__(self) -> int:
        """The length of the batch's first axis."""
        if not (batch := self._batch()):
            raise TypeError(f"this {type(self).__name__} is of a single item, and has no length")
        return batch[0]

    def __iter__(self) -> Iterator[Self]:
        return map(self.__getitem__, range(len(self)))

    def __bool__(self) -> bool:
        return True

    def __repr__(self) -> str:
        batch = self._batch()
        parts = [f"shape={batch}"] if batch else []
        for name in self._summary or self._fields():
            parts.append(f"{name}={_describe(getattr(self, name))}")
        return f"{type(self).__name__}({', '.join(parts)})"

    def to_frame(self) -> "pd.DataFrame":
        """Make a table.

        Returns
        -------
        pandas.DataFrame
            With one row for each item, and the unit in each column's name. A short vector field
            gets a column for each entry, and traces and surfaces are left out.
        """
        import pandas as pd

        batch = self._batch()
        hints = typing.get_type_hints(type(self), include_extras=True)
        columns = {}
        for name, value in self._fields().items():
            if name in self._shared or value is None or isinstance(value, Result):
                continue
            unit = "".join(f"_{note}" for note in _units(hints[name]))
            inner = np.shape(value)[len(batch) :]
            if any(length > 3 for length in inner):
                continue
            for entry in np.ndindex(inner):
                label = name + "".join(f"_{i + 1}" for i in entry) + unit
                columns[label] = np.asarray(value)[(..., *entry)].reshape(-1)
        return pd.DataFrame(columns)

    def _variables(self, items: tuple[str, ...], prefix: str = "") -> dict[str, Any]:
        """Each field as xarray takes it. Those of a result within this one get its name first."""
        hints = typing.get_type_hints(type(self), include_extras=True)
        variables: dict[str, Any] = {}
        for name, value in self._fields().items():
            if isinstance(value, Result):
                more = range(len(items), len(value._batch()))
                inner = *items, *(f"{name}_axis_{i - len(items) + 1}" for i in more)
                variables |= value._variables(inner, f"{prefix}{name}_")
            elif name[0] != "_" and (array := _as_array(value)) is not None:
                leading = () if name in self._shared else items
                count = array.ndim - len(leading)
                own = [f"{name}_axis_{i + 1}" for i in range(count)]
                along = (name,) if any(name in each for each in self._axes.values()) else own
                axes = *leading, *(prefix + each for each in self._axes.get(name, along))
                notes = (
                    {"units": unit[0].replace("_", "/")} if (unit := _units(hints[name])) else {}
                )
                variables[prefix + name] = axes, array, notes
        return variables

    def to_xarray(self) -> "xr.Dataset":
        """Make a labelled data set.

        Returns
        -------
        xarray.Dataset
            With a variable for each field that holds numbers or names. The batch's dimension is
            "item", or "item_1", "item_2" and so on where it has several.
        """
        count = len(self._batch())
        items = ("item",) if count == 1 else tuple(f"item_{i + 1}" for i in range(count))
        return require("xarray", "xarray").Dataset(self._variables(items))


def _units(hint: Any) -> tuple[str, ...]:
    return getattr(hint, "__metadata__", ())


def _part(value: Any, where: tuple[Array, ...]) -> Any:
    if not isinstance(value, tuple):
        return value[where]
    return tuple(value[i] for i in where[0]) if where[0].ndim else value[where[0]]


def _as_array(value: Any) -> Array | None:
    plain = np.ndarray | np.generic | float | int | str
    flat = isinstance(value, tuple) and all(isinstance(each, float | str) for each in value)
    return np.asarray(value) if flat or isinstance(value, plain) else None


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
