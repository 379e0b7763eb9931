"""What `generate` and `run` suggest when a planner's links admit no design."""

from collections.abc import Mapping
from typing import Any

from ringnet import Instance
from ringnet.cli import console


def has_own_links(instance: Instance, options: Mapping[str, Any]) -> bool:
    """Whether an instance that was generated with these options owes its edges to the user's files."""
    return not (instance.is_dense or options["sparse"] or options["edges"] is not None)


def suggest_remedies(options: Mapping[str, Any]) -> None:
    """Name the options that may help and are not yet in use."""
    if options["assign"] != "fit":
        console.note("--assign fit chooses layers that suit the links, for every site whose layer is not filled in")
    if options["new_links"] is None:
        console.note("--new-links FACTOR also allows links that are not listed, at FACTOR times their distance")
