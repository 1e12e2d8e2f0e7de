"""What a plugin implements to build on a solve: a search around it, a section of its result, or a command."""

from __future__ import annotations

import sys
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Protocol

from densest._base.errors import VerificationError
from densest._base.files import files_at, protecting, replacing, require_writable
from densest._base.options import Option
from densest._base.text import printable

if TYPE_CHECKING:
    from fractions import Fraction

    from numpy.random import Generator

    from densest._inputs.base import Input
    from densest._plugins.contracts import Problem
    from densest._plugins.task import Task
    from densest._results.parts import Certificate, Group
    from densest._results.result import Result
    from densest._results.verdict import Verdict
    from densest.jit import Array


class Extension:
    """It is in use if any of its options is given, or always if it has none. Their values are in `task.options`."""

    name: str
    options: tuple[Option, ...] = ()

    def check_options(self, problem: Problem, options: Mapping[str, Any]) -> None:
        """Raise InputError if the options do not go together. Called before the input is read."""

    def validate(self, task: Task) -> None:
        """Raise InputError if the input does not suit it. Called before anything is solved."""


class Shuffle(NamedTuple):
    copy: Callable[[Generator], Input]
    kept: str
    """What a copy has in common with the input, in words."""


class Inner(Protocol):
    """What a search wraps: the searches of lower rank, and within them the solvers and the checks."""

    @property
    def seconds(self) -> float:
        """How long `verify` may try to refute each kind of claim that has no certificate."""

    @property
    def finds_groups(self) -> bool:
        """Whether a solve that is `aside` leaves out some of the searches within."""

    def solve(self, data: Input, *, aside: bool = False, seconds: float | None = None) -> Result:
        """The checked result of the request on an input. Ctrl-C raises `Interrupted`, with the best so far.

        A solve that is `aside` gives the best answer alone, with no groups, progress or warnings. `seconds`
        replaces the request's time limit.
        """

    def narrowed(self, result: Result, vertices: Array) -> Result:
        """A result from `solve` with only some of its vertices. Raises VerificationError if they are not feasible."""

    def bound(self, data: Input, certificate: Certificate) -> Fraction | None:
        """What a certificate proves on an input, or None if nothing is feasible. Raises VerificationError."""

    def remainder(self, data: Input, group: Group) -> Input | None:
        """What the searches within say that a group leaves, as in `Search.remainder`."""

    def shuffle(self, data: Input) -> Shuffle | None:
        """How the searches within would have an input shuffled, as in `Search.shuffle`."""

    def check(self, data: Input, claim: Result, seconds: float | None = None) -> Verdict:
        """Check an answer and its bound on an input, as `verify` does. Raises VerificationError."""


class Search(Extension, ABC):
    """Solves inputs that it derives from the user's, and combines the outcomes."""

    rank: int = 0
    """Where several are in use, one of higher rank runs around those of lower rank."""
    finds_groups: bool = False
    """Whether it sets a result's `groups`, and checks them."""
    narrows: bool = False
    """Its answer is about a part of the input, which it gives as the result's `scope`."""

    @abstractmethod
    def run(self, task: Task, inner: Inner) -> Result:
        """Return the result for `task.data`. On Ctrl-C, raise `Interrupted` with what there is."""

    def check(self, task: Task, result: Result, inner: Inner) -> Verdict:
        """Check a saved result. Override it unless the answer and its bound are those of `task.data` itself."""
        return inner.check(task.data, result)

    def remainder(self, task: Task, group: Group) -> Input | None:
        """The input without what a group used, but with its vertices. None means all edges among them."""
        return None

    def shuffle(self, task: Task) -> Shuffle | None:
        """What chance means for this search. None means other edges with the same degrees."""
        return None


class Section(Extension):
    """A part of a result and of each group. Its `name` is their attribute, and their key in JSON."""

    has_plot: bool = False
    """Its name is a kind of plot too, which some plugin draws in `densest_plot`."""

    wording: str = ""
    """What `verify` calls it, if its name is not plain enough."""

    def build(self, task: Task, part: Result | Group) -> Any:
        """Its value, as JSON can hold it, or None where it has no meaning. `part.indices` are the vertex numbers.

        It is not asked where a search has set the value.
        """
        return None

    def describe(self, value: Any, part: Result | Group, result: Result) -> list[tuple[str, str]]:
        """Its lines in the summary, as titles and texts. The input may be absent, as in a loaded result."""
        return [(self.name.capitalize(), str(value))]

    def check(self, task: Task, part: Result | Group, value: Any) -> None:
        """Raise VerificationError if a saved value is false. By default it is built again, and must be the same."""
        if (actual := self.build(task, part)) != value:
            raise VerificationError(f"{self.name} is {actual!r:.200}, not {value!r:.200}")

    def unchecked(self, value: Any) -> list[str]:
        """What `check` takes on trust, in plain words, which `verify` lists."""
        return []


class Command(ABC):
    """A subcommand of `densest`."""

    name: str
    summary: str
    arguments: tuple[Option, ...] = (
        Option(
            "file",
            "The input: a file, several files of edges, a folder, or - for standard input.",
            metavar="FILE",
            repeats=True,
        ),
    )
    """What it takes without a flag."""
    options: tuple[Option, ...] = ()
    shares: Literal["question", "reading", "progress", "nothing"] = "question"
    """Which flags of `solve` it takes: all that `densest.solve` has, those of `densest.read`, just --quiet, or none."""

    def help(self) -> str:
        """The text above its flags."""
        return self.summary

    @abstractmethod
    def run(self, own: Mapping[str, Any], keywords: dict[str, Any]) -> int | None:
        """Do the work, and return an exit status other than 0 if there is one. A `DensestError` is shown in a line.

        `own` has the values of its `arguments` and `options`. `keywords` are the shared flags, to pass on.
        """

    @staticmethod
    def tell(prefix: str, messages: Iterable[object]) -> None:
        """Write warnings or news to standard error."""
        for message in messages:
            print(prefix + _harmless(str(message)), file=sys.stderr)

    @staticmethod
    def show(text: str) -> None:
        """Write a table to standard output. On a terminal, its labels cannot steer the screen."""
        sys.stdout.write(_harmless(text) if sys.stdout.isatty() else text)

    @staticmethod
    def save(output: Path, text: str) -> None:
        """Write a table to a file, whole or not at all."""
        with replacing(output) as stream:
            stream.write(text.encode())

    @staticmethod
    def check_output(files: str | list[str], output: Path) -> None:
        """Raise InputError now, not after the work, if a file cannot be written or is one that is read."""
        with protecting(files_at(files)):
            require_writable(output)


def _harmless(text: str) -> str:
    return "\n".join(map(printable, text.split("\n")))
