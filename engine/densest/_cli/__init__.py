"""The `densest` command."""

from densest._cli.commands import main

__all__ = ["main"]
