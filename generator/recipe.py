"""Everything that determines a generated instance."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from numbers import Integral
from pathlib import Path

from ringnet.errors import InputError
from ringnet.files.sources.hints import DECIMALS, check_encoding, checked_columns
from ringnet.generator.layers import ASSIGNMENTS
from ringnet.generator.points import DISTRIBUTIONS
from ringnet.metrics import METRICS


@dataclass(frozen=True)
class Recipe:
    """The arguments of `generate`. Those that cannot go together are refused before any file is read."""

    source: Path | None = None
    random: int | None = None
    layers: tuple[int, ...] | None = None
    max_edges: tuple[int, ...] | None = None
    min_edges: tuple[int, ...] | None = None
    sparse: bool = False
    edges: int | None = None
    assign: str = "spread"
    metric: str | None = None
    distribution: str = "uniform"
    links: Path | None = None
    columns: Mapping[str, str] | None = None
    decimal: str | None = None
    encoding: str | None = None
    new_links: float | None = None
    seed: int = 0

    def __post_init__(self) -> None:
        if self.source is None and self.random is None:
            raise InputError("give a source: a file of sites, or --random N")
        if self.source is not None and self.random is not None:
            raise InputError(f"give either {self.source} or --random, not both")
        if self.random is not None and self.random < 1:
            raise InputError(f"--random {self.random}: the number of nodes must be positive")
        check_choice("--assign", self.assign, ASSIGNMENTS)
        check_choice("--distribution", self.distribution, DISTRIBUTIONS)
        if self.metric is not None:
            check_choice("--metric", self.metric, METRICS)
        if self.source is not None and self.distribution != "uniform":
            raise InputError(f"--distribution shapes --random points, and does not apply to {self.source}")
        if self.links is not None and self.sparse:
            raise InputError("--links gives the edges, so it cannot go with --sparse or --edges")
        if self.columns is not None:
            object.__setattr__(self, "columns", checked_columns(self.columns))
        if self.decimal is not None:
            check_choice("--decimal", self.decimal, DECIMALS)
        if self.encoding is not None:
            check_encoding(self.encoding)

    @property
    def origin(self) -> str:
        """Where the sites come from, for messages."""
        return f"--random {self.random}" if self.source is None else str(self.source)


def whole(value: object, option: str) -> int:
    """A plain `int` from any integer type."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise InputError(f"{option} takes whole numbers, not {value!r}")
    return int(value)


def wholes(values: Iterable[int] | None, option: str) -> tuple[int, ...] | None:
    if values is None:
        return None
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InputError(f"{option} takes a list of whole numbers, not {values!r}")
    return tuple(whole(value, option) for value in values)


def check_choice(option: str, value: str, choices: Collection[str]) -> None:
    if value not in choices:
        raise InputError(f'{option} "{value}" is unknown; choose from {", ".join(choices)}')
