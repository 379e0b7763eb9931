"""Unit-demand vehicle routing as a ringnet instance.

Five nodes stand on the depot: a ring of three and a layer-2 path of two, all at cost zero. Each layer-3 path of
customers, with its two uplinks, is then a route of the same cost. A route has at least two customers.
"""

from dataclasses import replace

import numpy as np

from ringnet.errors import InputError
from ringnet.files.sources.sites import Sites
from ringnet.generator.recipe import Recipe
from ringnet.limits import MAX_NODES

_DEPOT_LAYERS = (1, 1, 1, 2, 2)


def reduce_cvrp(sites: Sites, recipe: Recipe) -> tuple[Sites, Recipe]:
    """The layered sites, and the recipe with the bounds that express the capacity."""
    assert sites.capacity is not None and sites.depot is not None
    fixed = {"--layers": recipe.layers, "--max-edges": recipe.max_edges, "--min-edges": recipe.min_edges}
    for option, value in fixed.items():
        if value is not None:
            raise InputError(f"{recipe.source}: a CVRP file fixes its own layers and bounds; leave out {option}")
    if sites.capacity < 2:
        raise InputError(f"{recipe.source}: CAPACITY is {sites.capacity}, but a path holds at least 2 customers")
    customers = np.delete(np.arange(len(sites.ids)), sites.depot)
    if len(customers) < 2:
        raise InputError(f"{recipe.source}: a path holds at least 2 customers, and the file has {len(customers)}")
    rows = np.concatenate([np.full(len(_DEPOT_LAYERS), sites.depot), customers])
    depots = (f"depot{copy}" for copy in range(1, len(_DEPOT_LAYERS) + 1))
    layered = replace(
        sites,
        ids=(*depots, *(sites.ids[at] for at in customers)),
        layers=np.concatenate([_DEPOT_LAYERS, np.full(len(customers), 3)]),
        coords=None if sites.coords is None else sites.coords[rows],
        matrix=None if sites.matrix is None else sites.matrix[np.ix_(rows, rows)] * (rows[:, None] != rows),
    )
    return layered, replace(recipe, max_edges=(1, min(sites.capacity - 1, MAX_NODES)))
