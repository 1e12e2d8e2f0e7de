"""Hands the lower layers what they need from the higher ones. It runs once, when the package is imported."""

from __future__ import annotations

from densest import _api, _builtins
from densest._inputs.base import Input
from densest._inputs.graph import Graph
from densest._plugins import plotting, registry, writing
from densest._results.result import provide
from densest._routing import sections


class _ResultServices:
    save = staticmethod(writing.save)
    plot = staticmethod(plotting.plot)
    described = staticmethod(sections.described)

    @staticmethod
    def is_section(name: str) -> bool:
        return name in registry.current().sections

    @staticmethod
    def graph_of(data: Input) -> Graph:
        return data.own_graph() or _api.as_graph(data, weight=data.weighted)


def assemble() -> None:
    registry.engine_plugins["engine"] = _builtins
    provide(_ResultServices())
