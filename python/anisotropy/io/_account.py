"""What a run has understood of each of its inputs, and the columns that the user has named."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

from .._errors import InputError
from .._warnings import warn

Columns: TypeAlias = Mapping[str, str | Iterable[str]] | Iterable[str] | None
_MOST_SKIPPED = 1000  # rows of one input that are listed; the rest are counted


class Naming(NamedTuple):
    """One ``--column [INPUT:]ROLE=NAME``."""

    scope: str
    role: str
    name: str

    def __str__(self) -> str:
        return f"--column {self.scope}{':' if self.scope else ''}{self.role}={self.name}"


@dataclass
class Account:
    """One file, sheet or DataFrame. `input` is its job, such as "picks"."""

    input: str
    source: str
    format: str
    sheet: str | None = None
    header_line: int | None = None
    rows: int | None = None
    files: int = 1
    titles: list[str] = field(default_factory=list)
    used: dict[int, dict[str, str]] = field(default_factory=dict)  # by position in `titles`
    skipped: list[dict[str, Any]] = field(default_factory=list)
    skipped_rows: int = 0
    defaults: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    # A folder's files may all raise one doubt.
    raised: set[tuple[str, str]] = field(default_factory=set)

    @property
    def place(self) -> str:
        return self.source if self.sheet is None else f"{self.source}, sheet {self.sheet}"

    def use(self, position: int, role: str, unit: str = "") -> None:
        self.used[position] = {"role": role, "column": self.titles[position], "unit": unit}

    def skip(self, line: int, text: str, reason: str) -> None:
        self.skipped_rows += 1
        if len(self.skipped) < _MOST_SKIPPED:
            self.skipped.append({"line": line, "text": text[:200], "reason": reason})

    def note(self, message: str) -> None:
        if message not in self.notes:
            self.notes.append(message)

    def doubt(self, message: str) -> None:
        if message not in self.warnings:
            self.warnings.append(message)
        if (self.input, message) not in self.raised:
            self.raised.add((self.input, message))
            warn(f"{self.place}: {message}")

    def plain(self) -> dict[str, Any]:
        return {
            "input": self.input,
            "source": self.source,
            "format": self.format,
            "sheet": self.sheet,
            "header_line": self.header_line,
            "rows": self.rows,
            "files": self.files,
            "columns": [self.used[position] for position in sorted(self.used)],
            "ignored": [t for i, t in enumerate(self.titles) if t and i not in self.used],
            "skipped": self.skipped,
            "skipped_rows": self.skipped_rows,
            "defaults": self.defaults,
            "notes": self.notes,
            "warnings": self.warnings,
        }


def _pairs(columns: Any) -> list[tuple[Any, Any]]:
    if isinstance(columns, Mapping):
        return [
            (role, name)
            for role, names in columns.items()
            for name in (names if isinstance(names, list | tuple) else [names])
        ]
    many = isinstance(columns, Iterable) and not isinstance(columns, str)
    return [str(each).partition("=")[::2] for each in (columns if many else [columns])]


def _namings(columns: Columns) -> list[Naming]:
    namings = []
    for role, name in [] if columns is None else _pairs(columns):
        scope, _, role = str(role).rpartition(":")
        naming = Naming(scope.strip().lower(), role.strip(), str(name).strip())
        if not naming.role or not naming.name:
            raise InputError(
                f"a column is named as ROLE=NAME, such as depth_ft=Teufe, not as {columns!r:.60}"
            )
        namings.append(naming)
    return list(dict.fromkeys(namings))


class Inputs:
    """Every reader of one run shares this."""

    def __init__(self, columns: Columns = None) -> None:
        self.namings = _namings(columns)
        self.accounts: list[Account] = []
        self.roles: dict[str, None] = {}  # those of the inputs so far, in order
        self.understood: set[Naming] = set()  # an input has the role
        self.served: set[Naming] = set()  # and has the column too
        self._raised: set[tuple[str, str]] = set()

    def add(self, input: str, source: Any, format: str, **known: Any) -> Account:
        account = Account(input, str(source), format, raised=self._raised, **known)
        self.accounts.append(account)
        return account

    def namings_for(self, input: str) -> list[Naming]:
        return [naming for naming in self.namings if naming.scope in ("", input)]

    def fold(self, first: int, folder: Any) -> None:
        """Joins the accounts from `first` on, where a folder's files were read alike."""
        alike: dict[tuple[str, ...], Account] = {}
        for account in self.accounts[first:]:
            kept = alike.setdefault((account.format, *account.titles), account)
            for row in account.skipped:
                row["file"] = account.source
            if kept is not account:
                kept.source = str(folder)
                kept.files += 1
                kept.rows = (kept.rows or 0) + (account.rows or 0)
                kept.skipped = [*kept.skipped, *account.skipped][:_MOST_SKIPPED]
                kept.skipped_rows += account.skipped_rows
                kept.used |= account.used
                kept.notes = list(dict.fromkeys(kept.notes + account.notes))
                kept.warnings = list(dict.fromkeys(kept.warnings + account.warnings))
        self.accounts[first:] = alike.values()

    def require_served(self) -> None:
        """Refuses a naming that has changed nothing. Call it once the inputs are read."""
        for naming in self.namings:
            if naming in self.served:
                continue
            if naming.scope and all(each.input != naming.scope for each in self.accounts):
                names = ", ".join(dict.fromkeys(each.input for each in self.accounts))
                raise InputError(f"{naming}: there is no input {naming.scope}, only {names}")
            if naming not in self.understood:
                roles = f"They have {', '.join(self.roles)}" if self.roles else "None is a table"
                raise InputError(f"{naming}: no input has the role {naming.role}. {roles}")
            titles = dict.fromkeys(t for each in self.accounts for t in each.titles if t)
            raise InputError(
                f"{naming}: no input that has this role has {naming.name}. The columns are "
                f"{', '.join(titles):.400}"
            )

    def plain(self) -> list[dict[str, Any]]:
        return [account.plain() for account in self.accounts]
