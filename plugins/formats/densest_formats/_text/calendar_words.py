"""The names of months and weekdays. Those of other languages than English are loaded only when they are needed."""

from __future__ import annotations

from functools import cache

_ENGLISH_MONTHS = "january february march april may june july august september october november december"
_ENGLISH_DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_ENGLISH = {name[:size]: place for place, name in enumerate(_ENGLISH_MONTHS.split(), 1) for size in (3, 4, 9)}
_LANGUAGES = "de de_AT fr es ca it pt nl sv da nb fi et pl cs sk hu ro tr el ru uk"
_OLDER_FORMS = {"mrz": 3, "mär": 3, "fév": 2, "aoû": 8}  # Excel still writes these.


def month_number(word: str) -> int | None:
    """For a word in lower case."""
    return _ENGLISH.get(word) or _foreign()[0].get(word)


def is_weekday(word: str) -> bool:
    return word.startswith(_ENGLISH_DAYS) or word in _foreign()[1]


@cache
def _foreign() -> tuple[dict[str, int], set[str]]:
    """A word that is one month in one language and another in the next is left out."""
    from babel import Locale

    months: dict[str, set[int]] = {word: {number} for word, number in _OLDER_FORMS.items()}
    days = set()
    for locale in map(Locale.parse, _LANGUAGES.split()):
        for context in ("format", "stand-alone"):
            for width in ("wide", "abbreviated"):
                days |= {name.lower().partition("-")[0].rstrip(".") for name in locale.days[context][width].values()}
                for number, name in locale.months[context][width].items():
                    months.setdefault(name.lower().rstrip(".").split()[-1], set()).add(number)
    return {word: min(numbers) for word, numbers in months.items() if len(numbers) == 1}, days
