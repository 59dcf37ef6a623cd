"""The command line."""

from wind2fe.cli.commands import app, main

__all__ = ["app", "main"]
