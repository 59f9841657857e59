"""The account of an input, in one line."""

import re
from collections.abc import Sequence
from typing import Any

_MOST_NAMES = 8


def _some(names: Sequence[str]) -> str:
    more = len(names) - _MOST_NAMES
    return ", ".join([*names[:_MOST_NAMES], f"and {more} more"] if more > 1 else names)


def _is_plain(column: dict[str, str]) -> bool:
    """Whether a column's own title tells its role and its unit."""
    title, role, unit = (
        re.sub(r"[\W_]", "", column[n].lower()) for n in ("column", "role", "unit")
    )
    return title == role + unit or (title == role and column["unit"] != "km")


def _role(column: dict[str, str]) -> str:
    """A column of a wide table has labels after its role, and they are put in brackets."""
    role, *labels = column["role"].split(" for ")
    unit = f" in {column['unit']}" if column["unit"] else ""
    shown = [label for label in labels if not label.startswith("specimen ")]
    return f"{column['column']} as {role}{unit}" + (f" ({', '.join(shown)})" if shown else "")


def brief(account: dict[str, Any]) -> str:
    where = account["source"] + (f", sheet {account['sheet']}" if account["sheet"] else "")
    known = [account["format"]]
    if account["files"] > 1:
        known.append(f"{account['files']} files")
    if (account["header_line"] or 0) > 1:
        known.append(f"header on line {account['header_line']}")
    roles = [_role(column) for column in account["columns"] if not _is_plain(column)]
    rows = [row for row in account["skipped"] if row["reason"] != "title"]
    lists = {
        "took": roles,
        "ignored": account["ignored"],
        "skipped": [
            f"line {row['line']} ({row['text'][:20].strip() or row['reason']})" for row in rows
        ],
    }
    parts = [f"{verb} {_some(names)}" for verb, names in lists.items() if names]
    if account["defaults"]:
        parts.append(f"defaults stand in for {_some(list(account['defaults']))}")
    parts += [note[:120] for note in account["notes"][:_MOST_NAMES]]
    return f"Read {where} ({', '.join(known)})" + (f": {'; '.join(parts)}" if parts else "")
