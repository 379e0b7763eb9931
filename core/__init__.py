"""Instances and solutions of Multi Layer Hierarchical Ring Network Design, and their files."""

from ringnet.errors import InputError, RingnetError
from ringnet.instance import Bounds, Instance
from ringnet.solution import Path, Solution
from ringnet._version import __version__

__all__ = ["Bounds", "InputError", "Instance", "Path", "RingnetError", "Solution", "__version__"]
