"""Remarks for the user that do not stop the work."""

import logging
import sys
import warnings

LOG = logging.getLogger("ringnet.generator")


def understood(*lines: str) -> None:
    """Log how the files were read. This is no warning: it is said of the cleanest file too."""
    for line in filter(None, lines):
        LOG.info("%s", line)


def remark(message: str) -> None:
    """Issue a `UserWarning` that points at the line which called into the generator."""
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
