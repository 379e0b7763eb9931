"""What is asked of a fit, and what it answers."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ringnet.generator.catalogue import Catalogue
from ringnet.instance import Bounds, Ints


class Task(NamedTuple):
    catalogue: Catalogue
    fixed: Ints  # by site, the layer that it must keep, or 0
    limits: Sequence[int]  # the most sites in layers 1..K
    bounds: Mapping[int, Bounds]
    sizes: Sequence[int]  # of layers 1..K to start from; they would have a design if every pair could be built


class Fitted(NamedTuple):
    layers: Ints
    design: Ints  # pairs of sites
