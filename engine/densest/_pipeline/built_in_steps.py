"""The steps that follow a solve. The runner performs `read` and `solve` itself."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from densest._api import verify
from densest._base.errors import named
from densest._base.options import Option
from densest._plugins.plotting import check_plot, check_plot_name
from densest._plugins.registry import current
from densest._plugins.step_contracts import Output
from densest._plugins.writing import writer_named_by
from densest._results.result import Result

_PATH = Option("path", "The file to write, within the output folder.", str, required=True)


class Verify(Output):
    name = "verify"
    options = (Option("verifier", "Ask this verifier too, such as lp.", str),)

    def validate(self, options: Mapping[str, Any]) -> None:
        if options["verifier"] is not None:
            named("verifier", options["verifier"], current().verifiers)

    def run(self, result: Result, options: Mapping[str, Any]) -> None:
        verify(result.input, result, verify=options["verifier"], progress=False)


class Write(Output):
    name = "write"
    options = (_PATH,)

    def validate(self, options: Mapping[str, Any]) -> None:
        writer_named_by(options["path"])

    def run(self, result: Result, options: Mapping[str, Any]) -> None:
        result.save(options["path"])


class Plot(Output):
    name = "plot"
    options = (
        _PATH,
        Option("kind", "'answer', or another kind that `Result.plot` takes.", str, default="answer"),
    )

    def validate(self, options: Mapping[str, Any]) -> None:
        check_plot(None, options["kind"])
        check_plot_name(Path(options["path"]))

    def run(self, result: Result, options: Mapping[str, Any]) -> None:
        result.plot(options["path"], kind=options["kind"])


STEPS = (Verify(), Write(), Plot())
