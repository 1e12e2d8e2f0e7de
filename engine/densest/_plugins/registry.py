"""Loads plugins, each guarded, and keeps what they declare by name."""

from __future__ import annotations

import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property, partial
from typing import Any

import pluggy

from densest._base.errors import InputError, failure_text, unknown_name
from densest._base.notes import Note
from densest._base.options import Option
from densest._inputs.source import Source
from densest._plugins import guards, hookspecs
from densest._plugins.contracts import Checker, Detector, GraphView, Problem, Reader, Solver, Verifier, Writer
from densest._plugins.declarations import NO_SUMMARY, check_declaration, hook_mistakes
from densest._plugins.entry_points import entry_points
from densest._plugins.extensions import Command, Search, Section
from densest._plugins.step_contracts import Step, Transform

hookimpl = pluggy.HookimplMarker("densest")

engine_plugins: dict[str, object] = {}
"""The engine's own declarations. They lie above this layer, so the package hands them down when it is imported."""


class Registry:
    """Everything that the loaded plugins declare. A broken plugin costs a warning and nothing else."""

    def __init__(
        self, extra: tuple[object, ...] = (), prefer: tuple[str, ...] = (), disable: tuple[str, ...] = ()
    ) -> None:
        self.extra, self.prefer, self.disable = extra, prefer, disable
        self.installed = {entry.name: entry for entry in sorted(entry_points(), key=lambda entry: entry.name)}
        self.owners: dict[str, str] = {}
        """The plugin of each solver."""
        self.warnings: list[str] = []
        self._declared: dict[int, tuple[str, Any]] = {}
        self._built_in = {*engine_plugins, *(name for name, entry in self.installed.items() if entry.is_built_in)}
        self._manager = pluggy.PluginManager("densest")
        self._manager.add_hookspecs(hookspecs)
        self._register_all()
        self.problems: dict[str, Problem] = self._collect("problems", Problem)
        self.solvers: dict[str, Solver] = self._collect("solvers", Solver)
        self.detectors: dict[str, Detector] = self._collect("detectors", Detector)
        self.checkers: dict[str, Checker] = self._collect("checkers", Checker)
        self.verifiers: dict[str, Verifier] = self._collect("verifiers", Verifier)
        self.graph_views: dict[str, GraphView] = self._collect("graph_views", GraphView)
        self.readers: dict[str, Reader] = self._collect("readers", Reader)
        self.writers: dict[str, Writer] = self._collect("writers", Writer)
        self.steps: dict[str, Step] = self._collect("steps", Step)
        self.searches: dict[str, Search] = self._collect("searches", Search)
        self.sections: dict[str, Section] = self._collect("sections", Section)
        self.commands: dict[str, Command] = self._collect("commands", Command)
        self.input_options: dict[str, Option] = self._collect("input_options", Option)
        transforms = (
            step for _, step in self._declared.values() if isinstance(step, Transform) and step.is_reading_option
        )
        self.refinements = sorted(transforms, key=lambda step: step.rank)
        for step in self.refinements:
            for option in step.options:
                if self.is_built_in(step) or option.name not in self.input_options:
                    self.input_options[option.name] = option
        self._warn_of_mismatches()

    def _warn_of_mismatches(self) -> None:
        """Mistakes that show only once every plugin's declarations are in."""
        for solver in self.solvers.values():
            if not self.disable and not self.problems.keys() & set(solver.problems):
                owner, wanted = self.owners[solver.name], ", ".join(solver.problems)
                self.warnings.append(
                    Note(
                        "plugin-mistake",
                        f"The solver {solver.name!r} of the plugin {owner!r} is for {wanted}, "
                        "which no plugin declares. Correct its problems, or return the problem from "
                        "densest_problems.",
                    )
                )

    @property
    def extensions(self) -> list[Search | Section]:
        """The searches, innermost first, and then the sections."""
        return [*sorted(self.searches.values(), key=lambda search: search.rank), *self.sections.values()]

    def plugin_of(self, item: object) -> str:
        """The plugin that declared something."""
        return self._declared.get(id(item), ("", None))[0]

    def is_built_in(self, item: object) -> bool:
        return self.plugin_of(item) in self._built_in

    def declared_by_others(self) -> list[tuple[str, Any]]:
        """All that is not built in, each with its plugin."""
        return [(plugin, item) for plugin, item in self._declared.values() if plugin not in self._built_in]

    def implements(self, plugin: str, *hooks: str) -> bool:
        callers = (getattr(self._manager.hook, f"densest_{hook}") for hook in hooks)
        return any(each.plugin_name == plugin for caller in callers for each in caller.get_hookimpls())

    def best_reader(self, source: Source, warnings: list[str]) -> str | None:
        """The name of the one that is surest of a file. One that raises adds a warning and is passed over."""
        scores = dict.fromkeys(self.readers, 0)
        for name, reader in self.readers.items():
            try:
                scores[name] = int(reader.recognise(source))
            except InputError:
                raise
            except Exception as error:
                warnings.append(Note("plugin-failed", f"The reader {name!r} failed ({failure_text(error)})."))
        return max(scores, key=scores.__getitem__) if any(scores.values()) else None

    def problem(self, name: str) -> Problem:
        if isinstance(name, str) and name in self.problems:
            return self.problems[name]
        unknown = f"{unknown_name('problem', name, self.problems)} For a plugin's problem, install that plugin."
        raise InputError(Note("unknown-name", "\n".join([unknown, *self.warnings]), what="problem", name=name))

    def _register_all(self) -> None:
        for name, plugin in engine_plugins.items():
            self._manager.register(plugin, name)
        for name, entry in self.installed.items():
            if name not in self.disable:
                with self._loading(name):
                    self._manager.register(entry.load(), name)
        for plugin in self.extra:
            name = getattr(plugin, "__name__", type(plugin).__name__)
            with self._loading(name := f"{name} {id(plugin)}" if self._manager.has_plugin(name) else name):
                self._manager.register(plugin, name)
        for name, plugin in self._manager.list_name_plugin():
            self.warnings += [
                Note("plugin-mistake", f"In the plugin {name!r}: {each}")
                for each in hook_mistakes(self._manager, plugin)
            ]
        for caller in vars(self._manager.hook).values():
            for implementation in caller.get_hookimpls():
                guards.protect(implementation)

    @contextmanager
    def _loading(self, plugin: str) -> Iterator[None]:
        try:
            yield
        except (Exception, SystemExit) as error:
            self.warnings.append(guards.load_failure(plugin, error))

    def ask(self, hook: str, warnings: list[str], **arguments: Any) -> Any:
        """The first answer that is not None. A plugin that raises adds a warning and is passed over."""
        with guards.supervised(guards.Question(warnings)):
            return getattr(self._manager.hook, f"densest_{hook}")(**arguments)

    def _collect(self, hook: str, base: type) -> dict[str, Any]:
        call = guards.Declarations(self.warnings, partial(check_declaration, hook, base))
        with guards.supervised(call):
            declared = getattr(self._manager.hook, f"densest_{hook}")()
        found: dict[str, Any] = {}
        items = [item for items in reversed(declared) for item in items]  # pluggy calls the last loaded first.
        if base in (Option, Step):  # Another plugin's step comes first. Its option is settled for each request.
            items.sort(key=lambda item: call.owner_of(item) in self._built_in, reverse=base is Option)
        for item in items:
            plugin = call.owner_of(item)
            if base is Solver:
                self.owners.setdefault(item.name, plugin)
                if item.name in self.disable:
                    continue
            if base is Problem and not hasattr(item, "summary"):  # The first release solved such a problem.
                item.summary = NO_SUMMARY
                self.warnings.append(
                    Note(
                        "plugin-mistake", f"The problem {item.name!r} of the plugin {plugin!r} lacks summary. Add one."
                    )
                )
            first = found.setdefault(item.name, item)
            if first is item or (base in (Option, Step) and self.is_built_in(first) != (plugin in self._built_in)):
                self._declared[id(item)] = plugin, item
            else:
                self.warnings.append(
                    Note("plugin-mistake", f"Left out {item.name!r} of the plugin {plugin!r}: that name is taken.")
                )
        return found

    @cached_property
    def versions(self) -> dict[str, str | None]:
        """The version of each installed plugin's distribution."""
        return {name: entry.version() for name, entry in self.installed.items()}

    def is_preferred(self, solver: str) -> bool:
        return solver in self.prefer or self.owners[solver] in self.prefer


_lock = threading.RLock()
_stack: list[Registry] = []


def current() -> Registry:
    """The registry in force, loaded on first use."""
    with _lock:
        if not _stack:
            _stack.append(Registry())
        return _stack[-1]


@contextmanager
def using(*plugins: object, prefer: Iterable[str] = (), disable: Iterable[str] = ()) -> Iterator[None]:
    """Add plugins that are not installed, for the whole process, until the block ends.

    `prefer` and `disable` name installed plugins or single solvers. A preferred solver that bids runs first.
    """
    outer = current()
    registry = Registry((*outer.extra, *plugins), (*outer.prefer, *prefer), (*outer.disable, *disable))
    known = {*registry.installed, *registry.owners, *outer.owners}
    for name in {*registry.prefer, *registry.disable} - known:
        raise unknown_name("plugin or solver", name, known)
    _stack.append(registry)
    try:
        yield
    finally:
        _stack.remove(registry)
