"""Loads plugins, each guarded, and keeps what they declare by name."""

from __future__ import annotations

import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from typing import Any, TypeVar

import pluggy

from densest import hookspecs
from densest._contracts import Checker, Detector, GraphView, Problem, Reader, Solver, Verifier, Writer
from densest._entry_points import entry_points
from densest._errors import DensestError, unknown_name
from densest._options import Option
from densest._steps import Step

hookimpl = pluggy.HookimplMarker("densest")
_T = TypeVar("_T")


class Registry:
    """Everything that the loaded plugins declare. A broken plugin costs a warning and nothing else."""

    def __init__(
        self, extra: tuple[object, ...] = (), prefer: tuple[str, ...] = (), disable: tuple[str, ...] = ()
    ) -> None:
        from densest import _builtins

        self.extra, self.prefer, self.disable = extra, prefer, disable
        self.installed = {entry.name: entry for entry in sorted(entry_points(), key=lambda entry: entry.name)}
        self.owners: dict[str, str] = {}
        """The plugin of each solver."""
        self.warnings: list[str] = []
        self.manager = pluggy.PluginManager("densest")
        self.manager.add_hookspecs(hookspecs)
        self.manager.register(_builtins, "engine")
        for entry in self.installed.values():
            if entry.name not in disable:
                with self._guarded(entry.name):
                    self.manager.register(entry.load(), entry.name)
        for plugin in extra:
            name = getattr(plugin, "__name__", type(plugin).__name__)
            self.manager.register(plugin, f"{name} {id(plugin)}" if self.manager.has_plugin(name) else name)
        self.problems: dict[str, Problem] = self._collect("problems", Problem)
        self.solvers: dict[str, Solver] = self._collect("solvers", Solver, "problems", "guarantee")
        self.detectors: dict[str, Detector] = self._collect("detectors", Detector)
        self.checkers: dict[str, Checker] = self._collect("checkers", Checker)
        self.verifiers: dict[str, Verifier] = self._collect("verifiers", Verifier, "problems")
        self.graph_views: dict[str, GraphView] = self._collect("graph_views", GraphView)
        self.readers: dict[str, Reader] = self._collect("readers", Reader)
        self.writers: dict[str, Writer] = self._collect("writers", Writer, "extensions")
        self.steps: dict[str, Step] = self._collect("steps", Step)
        self.input_options: dict[str, Option] = self._collect("input_options", Option)

    def first(self, hook: str, warnings: list[str], **arguments: Any) -> Any:
        """The first answer that is not None, latest plugin first. One that raises adds a warning and is passed over."""
        for each in reversed(getattr(self.manager.hook, f"densest_{hook}").get_hookimpls()):
            try:
                if (answer := each.function(*(arguments[name] for name in each.argnames))) is not None:
                    return answer
            except (DensestError, MemoryError):
                raise
            except Exception as error:
                warnings.append(f"The plugin {each.plugin_name!r} failed on this input ({failure_text(error)}).")
        return None

    @cached_property
    def versions(self) -> dict[str, str | None]:
        """The version of each installed plugin's distribution."""
        return {name: entry.version() for name, entry in self.installed.items()}

    def is_preferred(self, solver: str) -> bool:
        return solver in self.prefer or self.owners[solver] in self.prefer

    @contextmanager
    def _guarded(self, plugin: str) -> Iterator[None]:
        try:
            yield
        except (Exception, SystemExit) as error:
            self.warnings.append(f"The plugin {plugin!r} failed to load ({failure_text(error)}). Update or remove it.")

    def _collect(self, hook: str, base: type, *attributes: str) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for implementation in getattr(self.manager.hook, f"densest_{hook}").get_hookimpls():
            with self._guarded(implementation.plugin_name):
                for item in implementation.function():
                    if not isinstance(item, base) or not all(hasattr(item, name) for name in ("name", *attributes)):
                        needs = ", ".join(("name", *attributes))
                        raise TypeError(f"densest_{hook} must return {base.__name__} instances with {needs}")
                    name = item.name  # type: ignore[attr-defined]
                    if base is Solver:
                        self.owners.setdefault(name, implementation.plugin_name)
                        if name in self.disable:
                            continue
                    if found.setdefault(name, item) is not item:
                        plugin = implementation.plugin_name
                        self.warnings.append(f"Left out {name!r} of the plugin {plugin!r}: that name is taken.")
        return found


def failure_text(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}"


def named(what: str, name: str, choices: Mapping[str, _T]) -> _T:
    if not isinstance(name, str) or name not in choices:
        raise unknown_name(what, name, choices)
    return choices[name]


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
