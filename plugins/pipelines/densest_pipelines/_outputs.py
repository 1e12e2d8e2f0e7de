"""The steps that follow a solve. The runner performs `read` and `solve` itself."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from densest import Result, verify
from densest.plugin import Batch, Option, Output

_PATH = Option("path", "The file to write, within the output folder.", str, required=True)


class Verify(Output):
    name = "verify"
    options = (Option("verifier", "Ask this verifier too, such as lp.", str),)

    def validate(self, options: Mapping[str, Any]) -> None:
        if options["verifier"] is not None:
            Batch.check_verifier(options["verifier"])

    def run(self, result: Result, options: Mapping[str, Any]) -> None:
        verify(result.input, result, verify=options["verifier"], progress=False)


class Write(Output):
    name = "write"
    options = (_PATH,)

    def validate(self, options: Mapping[str, Any]) -> None:
        Batch.check_output(options["path"])

    def run(self, result: Result, options: Mapping[str, Any]) -> None:
        result.save(options["path"])


class Plot(Output):
    name = "plot"
    options = (
        _PATH,
        Option("kind", "'answer', or another kind that `Result.plot` takes.", str, default="answer"),
    )

    def validate(self, options: Mapping[str, Any]) -> None:
        Batch.check_output(options["path"], options["kind"])

    def run(self, result: Result, options: Mapping[str, Any]) -> None:
        result.plot(options["path"], kind=options["kind"])


STEPS = (Verify(), Write(), Plot())
