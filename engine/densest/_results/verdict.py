"""What `verify` found."""

from __future__ import annotations

from collections.abc import Iterable


class Verdict(list[str]):
    """Sentences that say what was established and what was not. `print` it for the whole report."""

    def __init__(
        self,
        sentences: Iterable[str],
        headline: str = "",
        question: str = "",
        proven: bool = False,
        unchecked: str = "",
        sections: str = "",
    ) -> None:
        super().__init__(sentences)
        self.headline = headline
        self.question = question
        """The problem and the options that the result was checked against."""
        self.proven = proven
        """Whether a certificate shows the answer to be optimal, or that there is none."""
        self.unchecked = unchecked
        """The fields that only record how the result came about."""
        self.sections = sections
        """The sections that were checked, if any."""

    def __str__(self) -> str:
        return "\n  ".join(filter(None, [self.headline, self.question, *self, self.sections, self.unchecked]))
