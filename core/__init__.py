"""Instances and solutions of Multi Layer Hierarchical Ring Network Design, and their files."""

from ringnet._version import __version__
from ringnet.errors import InputError, RingnetError
from ringnet.files.formats.instances import read_instance, write_instance
from ringnet.files.formats.proofs import read_proof, write_proof
from ringnet.files.formats.solutions import read_solution, write_solution
from ringnet.graphs import from_networkx, to_networkx
from ringnet.instance import Bounds, Instance
from ringnet.solution import Path, Solution

__all__ = [
    "Bounds",
    "InputError",
    "Instance",
    "Path",
    "RingnetError",
    "Solution",
    "__version__",
    "from_networkx",
    "read_instance",
    "read_proof",
    "read_solution",
    "to_networkx",
    "write_instance",
    "write_proof",
    "write_solution",
]
