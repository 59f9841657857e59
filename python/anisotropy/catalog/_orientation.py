"""What the check of a station's sensors means for its rows, and how it is told."""

import math
from typing import NamedTuple

from ..splitting._core_phases import CoreFit
from ._arrivals import Entry
from ._task import Correction, Row

# Degrees. Sound installations scatter by a few, and a row that is off by ten is of little use.
_WORTH_A_NOTE = 5.0
_SPOILING = 10.0
_SURE = 3  # errors
_LARGEST_ERROR = 6.0  # of a turn that is applied


class Stay(NamedTuple):
    """An instrument between two changes, with the times of its first and last core phase."""

    instrument: str
    first: str
    last: str
    correction: Correction
    error: float
    may_be_mirrored: bool

    def exceeds(self, degrees: float) -> bool:
        size = abs(self.correction.turn)
        return self.correction.mirrored or size > max(degrees, _SURE * self.error)

    @property
    def is_spoiling(self) -> bool:
        return self.exceeds(_SPOILING)

    @property
    def is_firm(self) -> bool:
        return self.error <= _LARGEST_ERROR

    @property
    def fault(self) -> str:
        turn = self.correction.turn
        turned = f"turned by {turn:.0f} ± {self.error:.1f}°"
        if not self.correction.mirrored:
            return turned
        # Reversing east and turning by a right angle is the same as swapping the two.
        if abs(turn) > 90 - _WORTH_A_NOTE:
            return "wired with its horizontals swapped, which is one reversed and a turn of 90°"
        return f"wired with one horizontal reversed, and {turned}"


def stays_of(fit: CoreFit, entries: list[Entry]) -> list[Stay]:
    """Those of the instruments that have enough records to tell, in order of time."""
    stays = []
    for number, sensor in enumerate(fit.sensors):
        turn, error = fit.turn(number)
        first, last = (entries[sensor.records[end]].row["time"] for end in (0, -1))
        correction = Correction(round(turn, 1), sensor.epoch.mirrored)
        doubtful = sensor.epoch.may_be_mirrored
        if sensor.is_checked:
            stays.append(Stay(sensor.instrument, first, last, correction, error, doubtful))
    return stays


def stay_at(stays: list[Stay], row: Row) -> tuple[Stay | None, bool]:
    """A row's stay, and whether it falls where a change may or may not have come already."""
    own = [stay for stay in stays if stay.instrument == row.get("instrument")]
    if len(own) < 2:
        return next(iter(own), None), False
    is_between = own[0].last < row["time"] < own[1].first
    return own[row["time"] > own[0].last], is_between


def _words(own: list[Stay]) -> str:
    if len(own) > 1:
        early, late = own
        return (
            f"{early.instrument} changed between {early.last[:10]} and {late.first[:10]}: it was "
            f"{early.fault}, and then {late.fault}"
        )
    (stay,) = own
    if not stay.exceeds(_WORTH_A_NOTE):
        return ""
    doubt = ", or has a horizontal reversed, which waves from these directions cannot tell"
    return f"{stay.instrument} is {stay.fault}" + (doubt if stay.may_be_mirrored else "")


def orientation_row(stays: list[Stay], *, oriented: bool) -> Row:
    """The misalignment is that of the latest stay."""
    latest = max(stays, key=lambda stay: stay.last, default=None)
    names = dict.fromkeys(stay.instrument for stay in stays)
    faults = [_words([stay for stay in stays if stay.instrument == name]) for name in names]
    note = "; ".join(filter(None, faults))
    if note:
        done = oriented and all(stay.is_firm for stay in stays)
        note += (
            "; the rows are corrected"
            if done
            else ""
            if oriented
            else "; --orient corrects the rows"
        )
    return {
        "misalignment_deg": latest.correction.turn if latest else math.nan,
        "misalignment_error_deg": latest.error if latest else math.nan,
        "orientation_note": note or None,
    }
