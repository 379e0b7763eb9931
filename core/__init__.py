"""Instances and solutions of Multi Layer Hierarchical Ring Network Design, and their files."""

# Each name is imported on first use, so that the `ringnet` command handles Ctrl-C before NumPy is loaded.
TYPE_CHECKING = False  # type checkers take it for true; importing `typing` would take longer than all else here

if TYPE_CHECKING:
    from ringnet._version import __version__
    from ringnet.errors import InputError, RingnetError
    from ringnet.files.formats.instances import read_instance, write_instance
    from ringnet.files.formats.proofs import read_proof, write_proof
    from ringnet.files.formats.solutions import read_solution, write_solution
    from ringnet.graphs import from_networkx, to_networkx
    from ringnet.instance import Bounds, Instance
    from ringnet.solution import Path, Solution
else:
    _NAMES_BY_MODULE = {
        "ringnet._version": ["__version__"],
        "ringnet.errors": ["InputError", "RingnetError"],
        "ringnet.files.formats.instances": ["read_instance", "write_instance"],
        "ringnet.files.formats.proofs": ["read_proof", "write_proof"],
        "ringnet.files.formats.solutions": ["read_solution", "write_solution"],
        "ringnet.graphs": ["from_networkx", "to_networkx"],
        "ringnet.instance": ["Bounds", "Instance"],
        "ringnet.solution": ["Path", "Solution"],
    }

    def __getattr__(name: str) -> object:
        from importlib import import_module

        for module, names in _NAMES_BY_MODULE.items():
            if name in names:
                return globals().setdefault(name, getattr(import_module(module), name))
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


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
