"""The `densest` command: its flags, its subcommands and its exit statuses."""

from densest._cli.entry import main

__all__ = ["main"]
