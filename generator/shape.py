"""Layer sizes and path bounds: their defaults, and whether a design can exist for them."""

from collections.abc import Mapping, Sequence

from ringnet.errors import InputError
from ringnet.instance import Bounds, Ints
from ringnet.limits import MAX_NODES
from ringnet.rules import PathRule

DEFAULT_MAX_MIDDLE = 4
DEFAULT_MAX_LAST = 6


def listed(numbers: Sequence[int], separator: str = ",") -> str:
    return separator.join(map(str, numbers))


def _check_layers(sizes: Sequence[int]) -> None:
    if len(sizes) < 2:
        raise InputError("--layers needs the sizes of at least layers 1 and 2, such as 5,15")
    if min(sizes) < 1:
        raise InputError(f"--layers {listed(sizes)}: every layer needs nodes")


def check_limits(limits: Sequence[int], fixed: Ints, origin: str) -> None:
    """Refuse `--layers` values, as upper limits, that the layers filled in (not 0) in `fixed` break."""
    _check_layers(limits)
    if limits[0] < 3:
        raise InputError(f"--layers {listed(limits)}: a ring needs at least 3 nodes")
    if fixed.max() > len(limits) + 1:
        raise InputError(
            f"{origin} has a site in layer {fixed.max()}, but --layers {listed(limits)} makes {len(limits) + 1} layers"
        )
    for layer, limit in enumerate(limits, 1):
        if (filled := int((fixed == layer).sum())) > limit:
            raise InputError(
                f"{origin} has {filled} sites in layer {layer}, which --assign fit keeps there, "
                f"but --layers {listed(limits)} allows {limit}"
            )


def check_sizes(sizes: Sequence[int], num_nodes: int) -> None:
    """Refuse `--layers` values that do not give three or more layers, each with a node."""
    _check_layers(sizes)
    if sum(sizes) >= num_nodes:
        raise InputError(
            f"--layers {listed(sizes)} takes {sum(sizes)} nodes and there are {num_nodes}, which leaves none for layer "
            f"{len(sizes) + 1}; give the sizes of all layers but the last"
        )


def path_bounds(num_layers: int, min_edges: Sequence[int] | None, max_edges: Sequence[int] | None) -> dict[int, Bounds]:
    """The bounds of layers 2..K. A default max is at least twice the min, so any layer above min nodes fits."""
    for option, values in (("--min-edges", min_edges), ("--max-edges", max_edges)):
        if values is not None and len(values) != num_layers - 1:
            raise InputError(
                f"{option} {listed(values)}: {num_layers} layers need {num_layers - 1} values, "
                f"one for each of layers 2..{num_layers}"
            )
        if values is not None and min(values) < 1:
            raise InputError(f"{option} {listed(values)}: a path has at least 1 edge")
        if values is not None and max(values) > MAX_NODES:
            raise InputError(f"{option} {listed(values)} is over the limit of {MAX_NODES:,}")
    lows = min_edges or [1] * (num_layers - 1)
    usual = [DEFAULT_MAX_MIDDLE] * (num_layers - 2) + [DEFAULT_MAX_LAST]
    highs = max_edges or [max(high, 2 * low) for low, high in zip(lows, usual, strict=True)]
    bounds = dict(enumerate(map(Bounds, lows, highs), 2))
    for layer, (low, high) in bounds.items():
        if low > high:
            raise InputError(f"layer {layer}: --min-edges {low} is above --max-edges {high}")
    return bounds


def path_counts(size: int, bounds: Bounds) -> range:
    """The numbers of paths into which a layer of `size` nodes can be split."""
    rule = PathRule.of(bounds)
    return range(rule.fewest_paths(size), rule.most_paths(size) + 1)


def obstacle(sizes: Sequence[int], bounds: Mapping[int, Bounds]) -> str | None:
    """Why layers 1..K of these sizes have no design even with every edge present; None if they have one."""
    if sizes[0] < 3:
        return f"layer 1 has {_nodes(sizes[0])}, but a ring needs at least 3"
    for layer, size in enumerate(sizes[1:], 2):
        rule = PathRule.of(bounds[layer])
        if not rule.can_split(size):
            low, high = bounds[layer]
            return (
                f"layer {layer} has {_nodes(size)}, which cannot be split into paths of {_span(low, high)} "
                f"edge{'s' * (high > 1)} ({_span(rule.least, rule.most)} nodes each)"
            )
    return None


def _nodes(count: int) -> str:
    return f"{count} node{'s' * (count != 1)}"


def _span(low: int, high: int) -> str:
    return str(low) if low == high else f"{low} to {high}"
