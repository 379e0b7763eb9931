"""The `ringnet` command."""

from ringnet.cli.app import main

__all__ = ["main"]
