"""The hooks. A plugin is a module or object, named in the `densest` entry-point group, that implements any of them."""

from densest._plugins.hookspecs import *  # noqa: F403
