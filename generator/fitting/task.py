"""What is asked of a fit, and what it answers."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ringnet.generator.catalogue import Catalogue
from ringnet.instance import Bounds, Ints


class FitTask(NamedTuple):
    """The sites to put into layers, and the limits on the design."""

    catalogue: Catalogue  # the sites and the links on offer
    fixed: Ints  # by site, the layer that it must keep, or 0
    limits: Sequence[int]  # the most sites in layers 1..K
    bounds: Mapping[int, Bounds]  # on the edges of a path, for layers 2..K
    sizes: Sequence[int]  # of layers 1..K to start from; they would have a design if every pair could be built


class Fitted(NamedTuple):
    """Layers, and a design that they carry."""

    layers: Ints  # by site
    design: Ints  # pairs of sites
