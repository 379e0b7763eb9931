"""A recipe's layers: the source's own, or those of the rule that `--assign` names."""

from typing import NamedTuple

import numpy as np

from ringnet.errors import InputError
from ringnet.generator.catalogue import Catalogue
from ringnet.generator.layers import layers_in_order, skips_a_layer, spread_layers
from ringnet.generator.randomness import stream
from ringnet.generator.recipe import Recipe
from ringnet.generator.remarks import remark
from ringnet.generator.shape import check_limits, check_sizes, listed, path_bounds
from ringnet.generator.sources import Sites
from ringnet.generator.space import space_of
from ringnet.instance import Ints

NEEDED_FOR_PRICES = "are needed to price the links; give coordinates, or --links with prices"


class Assigned(NamedTuple):
    """Each site's layer and, if they were fitted, the edges of the design that they were fitted to."""

    layers: Ints
    design: Ints | None = None


def assign_layers(catalogue: Catalogue, recipe: Recipe) -> Assigned:
    sites = catalogue.sites
    if recipe.assign == "fit":
        assigned = _fitted(catalogue, recipe)
    else:
        assigned = Assigned(_own_layers(sites, recipe) if recipe.layers is None else _by_rule(sites, recipe))
    _check_required(catalogue, assigned.layers)
    return assigned


def _by_rule(sites: Sites, recipe: Recipe) -> Ints:
    assert recipe.layers is not None
    count, rng = len(sites.ids), stream(recipe.seed, "layers")
    check_sizes(recipe.layers, count)
    if sites.layers is not None:
        remark(f"{recipe.source}: --layers replaces the file's layer column")
    if recipe.assign != "spread":
        return layers_in_order(rng.permutation(count) if recipe.assign == "random" else np.arange(count), recipe.layers)
    purpose = "--assign spread needs; give a layer column, or choose --assign fit, first or random"
    return spread_layers(space_of(sites, recipe.origin, purpose), np.zeros(count, dtype=np.int64), recipe.layers, rng)


def _own_layers(sites: Sites, recipe: Recipe) -> Ints:
    if sites.layers is None:
        origin = "random points have" if recipe.source is None else f"{recipe.source} has"
        raise InputError(f"{origin} no layers; give the sizes of all layers but the last, such as --layers 5,15")
    if len(blank := np.flatnonzero(sites.layers == 0)):
        others = f" and {len(blank) - 1} more have" if len(blank) > 1 else " has"
        raise InputError(f"{recipe.source}: site {sites.ids[blank[0]]}{others} no layer; --assign fit chooses them")
    present = np.unique(sites.layers).tolist()
    if len(present) < 3 or present != list(range(1, len(present) + 1)):
        raise InputError(
            f"{recipe.source}: the layer column holds {listed(present[:20], ', ')}, but an instance needs "
            "at least layers 1, 2 and 3, numbered from 1 without gaps"
        )
    if recipe.assign != "spread":
        remark(f"{recipe.source} has its own layers, so --assign has no effect")
    return np.asarray(sites.layers)


def _fitted(catalogue: Catalogue, recipe: Recipe) -> Assigned:
    sites, origin = catalogue.sites, recipe.origin
    fixed = np.zeros(len(sites.ids), dtype=np.int64) if sites.layers is None else sites.layers.astype(np.int64)
    if recipe.layers is not None:
        check_limits(recipe.layers, fixed, origin)
    if fixed.all():
        return Assigned(_own_layers(sites, recipe))
    if catalogue.factor is not None:
        space_of(sites, origin, NEEDED_FOR_PRICES)
    _check_required(catalogue, fixed)
    num_layers = max(3, int(fixed.max()), len(recipe.max_edges or recipe.min_edges or ()) + 1)
    if num_layers > len(fixed):
        raise InputError(f"{origin}: no design is possible: {len(fixed)} sites cannot fill {num_layers} layers")
    limits = recipe.layers or [len(fixed)] * (num_layers - 1)
    bounds = path_bounds(len(limits) + 1, recipe.min_edges, recipe.max_edges)

    from ringnet.generator.fitting.choice import fit_layers

    try:
        layers, design = fit_layers(catalogue, fixed, limits, bounds, stream(recipe.seed, "layers"))
    except InputError as error:
        raise InputError(f"{origin}: {error}") from None
    if recipe.layers is None:
        remark(f"no --layers given, so no layer's size is limited; the ring has {(layers == 1).sum()} sites")
    return Assigned(layers, design)


def _check_required(catalogue: Catalogue, layers: Ints) -> None:
    required = catalogue.required
    if len(skipping := required[skips_a_layer(required, layers)]):
        first, second = layers[skipping[0]]
        others = f" (as do {len(skipping) - 1} more)" * (len(skipping) > 1)
        raise InputError(
            f"{catalogue.links.origin}: the required link {catalogue.named(skipping[0])} joins layers {first} and "
            f"{second}, so it skips a layer{others} and no design can hold it; change a site's layer, or leave it "
            "blank for --assign fit to choose"
        )
