"""From the command line to a subcommand, and from whatever happens there to an exit status."""

from __future__ import annotations

import gc
import io
import os
import re
import sys
import threading
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import Any, TextIO

import densest
from densest._base.errors import is_out_of_memory, unknown_name
from densest._base.files import files_at, protecting
from densest._base.suggestions import running
from densest._cli.commands import BAD_INPUT, FAILED_CHECK, INTERRUPTED, NO_ANSWER, commands
from densest._cli.flags import Parser
from densest._compiling import built
from densest._plugins.extensions import Command
from densest._plugins.request import files_named


def _overview() -> str:
    lines = [f"  {name:10} {command.summary}" for name, command in commands().items()]
    lines += ["", "options:", "  --version  Show the version.", "  -h, --help Show this help, or that of a command."]
    return "\n".join(
        [
            "usage: densest COMMAND [flags], or densest FILE [flags] to solve it",
            "",
            str(densest.__doc__),
            "",
            "commands:",
            *lines,
        ]
    )


def _version() -> str:
    form = "are built in" if built.is_installed() else f"compile at run time; to build them in, {built.REMEDY}"
    return f"densest {densest.__version__} (kernels {form})"


def _dispatch(words: Sequence[str]) -> int:
    if not words or words[0] in ("-h", "--help", "--version"):
        print(_version() if words and words[0] == "--version" else _overview())
        return 0 if words else BAD_INPUT
    known = commands()
    if words[0] not in known and (re.search(r"^-|[./\\*]", words[0]) or Path(words[0]).exists()):
        words = ["solve", *words]
    if words[0] not in known:
        raise unknown_name("command", words[0], known)
    try:
        own, keywords = Parser(known[words[0]]).read(words[1:])
    except SystemExit:  # The parser has shown its help.
        return 0
    command = known[words[0]]
    suggesting = running(words) if command.shares in ("question", "reading") else nullcontext()
    with protecting(files_at(own.get("file"), *files_named(keywords).values())), suggesting:
        return int(command.run(own, keywords) or 0)


def execute(words: Sequence[str]) -> int:
    """Run a command line, and return its exit status."""
    try:
        return _dispatch(words)
    except densest.VerificationError as error:
        Command.tell("Verification failed: ", [error])
        return FAILED_CHECK
    except densest.DensestError as error:
        Command.tell("Error: ", [error])
        return BAD_INPUT if isinstance(error, densest.InputError) else NO_ANSWER
    except (MemoryError, OSError, RuntimeError, ImportError) as error:
        if not is_out_of_memory(error):
            raise
        Command.tell("Error: ", ["The machine ran out of memory. Use a smaller input or a larger machine."])
        return NO_ANSWER
    except KeyboardInterrupt as interruption:
        Command.tell("", ["Interrupted.", *getattr(interruption, "__notes__", ())])
        return INTERRUPTED


class _Output:
    """Standard output, which remembers a failure and goes on, so that files are still saved."""

    def __init__(self, stream: TextIO) -> None:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
        self._stream, self.is_used = stream, False
        self.failure: OSError | None = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        self.is_used = True
        self._attempt(lambda: self._stream.write(text))
        return len(text)

    def flush(self) -> None:
        self._attempt(self._stream.flush)

    def _attempt(self, action: Callable[[], object]) -> None:
        try:
            action()
        except OSError as error:  # Python would flush again at exit, and complain.
            self.failure = error
            os.dup2(os.open(os.devnull, os.O_WRONLY), self._stream.fileno())


def main() -> None:
    """Run the command."""
    gc.freeze()  # What is imported stays to the end, so no collection need look at it.
    if sys.stderr is None:  # Otherwise print would send warnings to standard output.
        sys.stderr = io.StringIO()
    is_closed = sys.stdout is None
    sys.stdout = output = _Output(io.StringIO() if is_closed else sys.stdout)
    status = execute(sys.argv[1:])
    output.flush()
    if output.failure or (is_closed and output.is_used):
        status = status or NO_ANSWER
        if not isinstance(output.failure, BrokenPipeError):  # A reader that leaves, as `head` does, wants no more.
            cause = output.failure.strerror if output.failure else "it is closed"
            Command.tell("Error: ", [f"Cannot write to standard output: {cause}. Save the result with -o FILE."])
    if any(thread.name == "densest" for thread in threading.enumerate()):
        # Native code that could not be stopped may crash if the interpreter is torn down under it.
        sys.stderr.flush()
        os._exit(status)
    gc.freeze()
    sys.exit(status)
