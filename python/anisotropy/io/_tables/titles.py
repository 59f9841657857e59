"""What a header's cell may mean: a quantity's name, with its unit and the words that qualify it."""

import functools
import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from .._formats.units import UNITS, factor, key
from .quantities import QUANTITIES, Quantity

_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_LONGEST = 100  # letters of a title

BETTER = frozenset(["true", "tru", "t", "corrected", "corr", "final"])
# These are not quite the quantity, and serve only with a warning.
LESSER = frozenset(["apparent", "app", "magnetic", "mag", "relative", "raw", "uncorrected"])
_VERTICAL = frozenset(["tvd", "tvdss", "ss"])
_PREFIXES = ("", "true", "corrected", "final", "apparent", "app", "magnetic", "grid", "raw", "utc")
_ANY = "corrected corr final raw uncorrected"
_ANGLE = "true tru apparent app magnetic mag relative grid 090"
_DATUM = "kb rkb rt brt rf df gl bgl bgs bsf below ground surface sea level msl bsl driller logger"
_DEGREES = "d decimal dec dd dms wgs84"
_WORDS = {
    "azimuth": "t n from north cw clockwise 0360 rhr righthandrule lhr lefthandrule",
    "latitude": f"{_DEGREES} n north s south",
    "longitude": f"{_DEGREES} e east w west",
    "depth": f"{_DATUM} tvd tvdss ss",
    "along_hole": f"{_DATUM} md tvd tvdss ss",
    "height": "asl amsl msl above mean sea level",
}


class Meaning(NamedTuple):
    """How a title spells one quantity. `unit` is "" where it names none."""

    name: str  # as the registry has it, without punctuation
    order: int  # of that name, among the quantity's
    loose: bool
    unit: str = ""
    words: frozenset[str] = frozenset()
    foreign: bool = False  # the unit is not one of the quantity's
    named: bool = False  # the user, or a known program, has said so

    def lesser(self, quantity: Quantity) -> frozenset[str]:
        return self.words & (LESSER | _VERTICAL if quantity.form == "along_hole" else LESSER)

    def rank(self, quantity: Quantity) -> tuple[int, ...]:
        """The least is the best: true comes before grid, and grid before apparent."""
        worse = 2 if self.lesser(quantity) else "grid" in self.words
        return not self.named, self.foreign, worse, self.loose, not self.words & BETTER


@functools.cache
def _by_name() -> dict[str, list[tuple[str, Meaning]]]:
    found = defaultdict(list)
    for name, quantity in QUANTITIES.items():
        own = quantity.names.split()
        for order, word in enumerate(own + quantity.loose.split()):
            spelling, _, unit = word.partition(":")
            meaning = Meaning(key(spelling), order, loose=order >= len(own), unit=unit)
            found[meaning.name].append((name, meaning))
    return dict(found)


def _either(words: list[str]) -> str:
    return "|".join(sorted(words, key=len, reverse=True)) or "(?!)"


@functools.cache
def _endings(kind: str, form: str) -> tuple[re.Pattern[str], re.Pattern[str]]:
    """Patterns for all that may follow a name, and for one qualifying word."""
    words = f"{_ANY} {_ANGLE if kind == 'angle' else ''} {_WORDS.get(form, '')}".split()
    word = _either([] if kind == "text" else words)
    # In a latitude, "°S" is not the plural.
    unit = _either([unit for unit in UNITS[kind] if (unit, form) != ("degs", "latitude")])
    return re.compile(f"((?:{word})*?)(?:(?:in)?({unit}))?((?:{word})*)"), re.compile(word)


def _qualified(quantity: Quantity, meaning: Meaning, prefix: str, ending: str) -> Meaning | None:
    whole, word = _endings(quantity.kind, quantity.form)
    if prefix and not (word.fullmatch(prefix) or (prefix, quantity.kind) == ("utc", "time")):
        return None
    if not (found := whole.fullmatch(ending)):
        return None
    words = frozenset(word.findall(f"{prefix} {found[1]} {found[3]}"))
    return meaning._replace(unit=found[2] or meaning.unit, words=words)


def is_foreign(quantity: Quantity, unit: str) -> bool:
    """Whether this cannot be the quantity's unit. A bare number's brackets may hold any remark."""
    if quantity.kind == "number":
        return key(unit) == "db"
    return quantity.is_measured and bool(unit) and not factor(quantity.kind, unit)


def parted(title: str) -> tuple[str, str]:
    """A title without its brackets, and what they hold."""
    return _BRACKETS.sub("", title).strip(), " ".join(_BRACKETS.findall(title)).strip()


def _spellings(text: str) -> Iterator[tuple[str, Meaning, str, str]]:
    """Each quantity whose name is in the text, with what stands before and after the name."""
    names = _by_name()
    for prefix in filter(text.startswith, _PREFIXES):
        for end in range(len(text), len(prefix), -1):
            for name, meaning in names.get(text[len(prefix) : end], ()):
                yield name, meaning, prefix, text[end:]


@functools.lru_cache(maxsize=4096)
def meanings(title: str) -> dict[str, Meaning]:
    """By quantity. Do not change what is returned."""
    if len(title) > _LONGEST:
        return {}
    found: dict[str, Meaning] = {}
    base, bracket = parted(title)
    for name, meaning, prefix, ending in _spellings(key(base)) if bracket else ():
        quantity = QUANTITIES[name]
        if (plain := _qualified(quantity, meaning, prefix, ending)) is None:
            continue
        if factor(quantity.kind, bracket) and quantity.form != "latitude":
            found.setdefault(name, plain._replace(unit=bracket))
        elif worded := _qualified(quantity, meaning, prefix, ending + key(bracket)):
            found.setdefault(name, worded)
        elif not ending:
            found.setdefault(
                name, plain._replace(unit=bracket, foreign=is_foreign(quantity, bracket))
            )
    for name, meaning, prefix, ending in _spellings(key(title)):
        if whole := _qualified(QUANTITIES[name], meaning, prefix, ending):
            found.setdefault(name, whole)
    return found


def stated_unit(title: str) -> str:
    """The unit in the title of a column whose name is not known, or ""."""
    if bracket := parted(title)[1]:
        return bracket
    words = re.split(r"[\s_/]+", title.strip())
    for count in 3, 2, 1:
        ending = "_".join(words[-count:])
        if len(words) > count and any(factor(kind, ending) for kind in UNITS if kind != "time"):
            return ending
    return ""


def spells(title: str, name: str) -> bool:
    """Whether a user who gives this name means this title, with or without its unit."""
    return bool(key(name)) and key(name) in (key(title), key(parted(title)[0]))
