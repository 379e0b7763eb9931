"""Remarks for the user that do not stop the work."""

import sys
import warnings


def remark(message: str) -> None:
    """Issue a `UserWarning` that points at the line which called into the generator."""
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
