"""Which of a run's rows each line of a review is for."""

from collections import defaultdict

from ..io._tables.picks import Pick
from ..io._tables.review import Verdict
from ._task import Row

_NEAR = 10**9  # ns between a line's time and its pick's


def _applies(verdict: Verdict, pick: Pick) -> bool:
    is_then = verdict.time is None or pick.time is None or abs(verdict.time - pick.time) <= _NEAR
    is_there = verdict.station in ("", pick.station, pick.codes[1])
    return is_then and is_there and verdict.phase.upper() in ("", pick.phase.upper())


def _closeness(verdict: Verdict) -> tuple[bool, ...]:
    is_dated = bool(verdict.event) or verdict.time is not None
    return is_dated, bool(verdict.station), bool(verdict.phase)


def matched(verdicts: list[Verdict], picks: list[Pick]) -> tuple[dict[int, Verdict], list[str]]:
    """The verdict for each reviewed pick, by its position; and the lines that match no pick.

    Where several lines are for one pick, the word of the one that names it most closely holds,
    and then that of the later.
    """
    by_event = defaultdict(list)
    for line, verdict in enumerate(verdicts):
        by_event[verdict.event].append(line)
    found: dict[int, Verdict] = {}
    used = set()
    for position, pick in enumerate(picks if verdicts else ()):
        lines = {*by_event.get(pick.event, ()), *by_event.get("", ())}
        for line in sorted(lines, key=lambda each: (_closeness(verdicts[each]), each)):
            if _applies(verdict := verdicts[line], pick):
                used.add(line)
                earlier = found.get(position, verdict)
                found[position] = verdict._replace(
                    exclude=verdict.exclude or (earlier.exclude and not verdict.grade),
                    grade=verdict.grade or earlier.grade,
                    window=verdict.window or earlier.window,
                    band=verdict.band or earlier.band,
                )
    unused = [verdict for line, verdict in enumerate(verdicts) if line not in used]
    return found, [" ".join(filter(None, verdict[:3])) for verdict in unused]


def regraded(verdict: Verdict, row: Row) -> Row:
    """What a review changes in a finished row. No screening overrules a grade that it gives."""
    grade = "D" if verdict.exclude else verdict.grade
    if not grade or row["status"] != "ok":
        return {"reviewed": True}
    note = (
        "excluded by the review" if verdict.exclude else f"graded {row['grade']} before the review"
    )
    return {"reviewed": True, "grade": grade, "note": note, "screened": grade == "D", "final": True}
