"""What the engine sees in an input, and whom it would ask."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from densest._base.text import printable
from densest._plugins.contracts import Bid, Finding
from densest._results.parts import RouteStep

_VERDICT = {True: "yes", False: "no", None: "unknown"}


@dataclass(frozen=True, kw_only=True)
class Inspection:
    """The classes found, each solver's bid or reason, and the router's choice. `print` it for a table."""

    input_summary: str
    problem: str
    classes: Mapping[str, Finding]
    bids: Mapping[str, Bid]
    route: list[RouteStep]
    solver: str | None
    """The solver that would run first."""
    reason: str
    warnings: list[str]
    reading: str | None = None
    """How the input was read."""
    first_rows: Sequence[str] = ()
    """Its first few rows, as they were understood."""

    def __str__(self) -> str:
        width = max(map(len, [*self.classes, *(step.solver for step in self.route)]), default=0)
        lines = [f"Input     {self.input_summary}"]
        if self.reading:
            lines.append(f"Read as   {self.reading}")
        lines += [f"{'' if place else 'Begins':9} {row:.200}" for place, row in enumerate(self.first_rows)]
        lines.append(f"Problem   {self.problem}")
        if self.classes:
            lines.append("Classes")
            lines += [
                f"  {name:{width}}  {_VERDICT[finding.holds]}: {finding.summary}"
                for name, finding in self.classes.items()
            ]
        lines.append("Solvers")
        for step in self.route:
            lines.append(
                f"  {step.solver:{width}}  {'offers' if step.solver in self.bids else 'refuses'}: {step.reason}"
            )
        return "\n".join(map(printable, [*lines, f"Choice    {self.solver or 'none'}: {self.reason}"]))
