"""Declares --project and --together, the search for the best window with its sections, and the command `timeline`."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

from densest import Group, InputError, Result, VerificationError, solve
from densest.plugin import (
    Command,
    Inner,
    Input,
    Note,
    Option,
    Problem,
    Search,
    Section,
    Shuffle,
    Step,
    Task,
    Transform,
    Verdict,
    destinations,
    grouped,
    hookimpl,
    whole_number,
    yes_or_no,
)
from densest_logs._durations import duration

_DELIMITERS = {".csv": ",", ".tsv": "\t", ".txt": "\t"}
_TIME_UNUSED = Note("unused-option", "--time was not used. Add --window or --together, such as --window 7d.")


class Project(Transform):
    name, is_reading_option, rank = "project", True, -35
    options = (
        *grouped(
            "Edges",
            Option(
                "project",
                "Join two first ends that share a second end. The weight is how many they share.",
                yes_or_no,
                switch=True,
                implies=("two_sided",),
            ),
            Option(
                "max_members",
                "With --project, --together or --members, leave out each item or team with more members than this.",
                whole_number(2),
                "N",
            ),
        ),
        *grouped(
            "Time",
            Option(
                "time",
                "The column that says when each row happened. Default: an evident one. Twice for day and hour.",
                metavar="COLUMN",
                names_column=True,
                repeats=True,
            ),
            Option(
                "together",
                "As --project, but two share a second end only by rows at most this far apart, such as 60s.",
                partial(duration, least=0),
                "SPAN",
                implies=("two_sided",),
            ),
        ),
    )

    def apply(self, data: Input, options: Mapping[str, Any]) -> Input:
        if options["project"] or options["together"] is not None:
            from densest_logs._projection import projected

            return projected(data, options)
        if options["max_members"] and "teams" not in map(Note.code_of, data.reading):
            raise InputError("--max-members goes with --project, --together or --members. Add one, or leave it out.")
        if options["time"] is None:
            return data
        from densest_logs._clock import require_same_column

        require_same_column(data, options["time"])
        table = data.table if data.own_graph() is None else getattr(data.recipe.listed, "table", None)
        if table is None or not table.further_columns():
            return data.with_warnings(Note("unused-option", "--time was not used: the input has no column of times."))
        return data.with_warnings(_TIME_UNUSED)


class Window(Search):
    name, rank, narrows = "window", 10, True
    options = grouped(
        "Time",
        Option(
            "window",
            "Find the densest answer in any span of time this long, such as 7d. Units: ms, s, min, h, d, w, mo, y.",
            duration,
            "SPAN",
            phrase=Note("span", "{}"),
        ),
        Option(
            "step",
            "With --window, also give the best density in windows that start this far apart.",
            duration,
            "SPAN",
            phrase=Note("stride", "{}"),
        ),
    )

    def check_options(self, problem: Problem, options: Mapping[str, Any]) -> None:
        if options["window"] is None:
            raise InputError("--step says how far apart the windows start. Add --window, such as --window 7d.")

    def validate(self, task: Task) -> None:
        from densest_logs._clock import TIME_WARNINGS, doubts_on, still_unused
        from densest_logs._log import log_of
        from densest_logs._timeline import steps_of

        log = log_of(task)
        if task.options["step"] and len(log.ticks):
            log.steps = steps_of(task, log)
        for code in TIME_WARNINGS:
            task.withdraw(code)
        for warning in (*still_unused(task.data, log.clock), *doubts_on(log.clock, task.options["window"], "--window")):
            task.warn(warning)

    def run(self, task: Task, inner: Inner) -> Result:
        from densest_logs._windows import best_window

        return best_window(task, inner)

    def check(self, task: Task, result: Result, inner: Inner) -> Verdict:
        from densest_logs._windows import check_window

        return check_window(task, result, inner)

    def remainder(self, task: Task, group: Group) -> Input | None:
        from densest_logs._log import log_of

        return log_of(task).without(group)

    def shuffle(self, task: Task) -> Shuffle:
        from densest_logs._log import log_of

        if "together" in map(Note.code_of, task.data.reading):
            raise InputError("No sound shuffle is known for --together. Leave out --shuffles.")
        return Shuffle(log_of(task).shuffled, "each row kept all but its time, and the times were dealt out at random")


class FromSearch(Section):
    """The search for a window sets these, and checks them."""

    def __init__(self, name: str, has_plot: bool = False) -> None:
        self.name, self.has_plot, self.wording = name, has_plot, "the timeline" if has_plot else "when it happened"

    def describe(self, value: Any, part: Result | Group, result: Result) -> list[tuple[str, str]]:
        return []

    def check(self, task: Task, part: Result | Group, value: Any) -> None:
        if task.options["window"] is None:
            raise VerificationError(f"it has {self.name}, but the question has no --window")

    def unchecked(self, value: Any) -> list[str]:
        return [self.wording] if self.name == "timeline" else []


class When(FromSearch):
    def describe(self, value: Any, part: Result | Group, result: Result) -> list[tuple[str, str]]:
        from densest_logs._clock import span_text

        first, last = value
        times = str(result.details.get("times", ""))
        line = ("When", span_text(first, last, part.sections.get("when_iso") or value))
        return [line, ("", f"the best window of {result.options.get('window')}; {times}")] if part is result else [line]


class Timeline(Command):
    name, summary = "timeline", "Print the best density in each window of time as CSV, or draw it."
    options = (
        Option(
            "output",
            "Save it as .csv, .tsv, .png, a page (.html) or a result (.json).",
            Path,
            "FILE",
            short="o",
            repeats=True,
        ),
        Option("plot", "Draw it, as PNG, SVG or PDF, with the best episodes marked.", Path, "FILE"),
    )

    def run(self, own: Mapping[str, Any], keywords: dict[str, Any]) -> None:
        from densest_logs._timeline import as_csv

        if "window" not in keywords:
            raise InputError("A timeline needs the length of its windows. Add --window, such as --window 7d.")
        outputs, plots = destinations(own["file"], own["output"], own["plot"], "timeline")
        result = solve(own["file"], **{"step": keywords["window"]} | keywords)
        self.tell("Warning: ", result.warnings)
        for output in outputs:
            if delimiter := _DELIMITERS.get(output.suffix.lower()):
                self.save(output, as_csv(result, delimiter))
            else:
                result.save(output)
        if not outputs:
            self.show(as_csv(result))
        for plot in plots:
            result.plot(plot, kind="timeline")
        self.tell("", [f"Saved {path}" for path in (*outputs, *plots)])


@hookimpl
def densest_steps() -> list[Step]:
    return [Project()]


@hookimpl
def densest_searches() -> list[Search]:
    return [Window()]


@hookimpl
def densest_sections() -> list[Section]:
    return [When("when"), FromSearch("when_iso"), FromSearch("window_rows"), FromSearch("timeline", has_plot=True)]


@hookimpl
def densest_commands() -> list[Command]:
    return [Timeline()]
