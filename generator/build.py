"""From a recipe to an instance: sites, then layers, then bounds, then edges."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ringnet.errors import InputError
from ringnet.generator.cvrp import reduce_cvrp
from ringnet.generator.layers import layers_in_order, spread_layers
from ringnet.generator.provenance import provenance
from ringnet.generator.randomness import stream
from ringnet.generator.recipe import Recipe, whole, wholes
from ringnet.generator.remarks import remark
from ringnet.generator.shape import check_sizes, listed, obstacle, path_bounds
from ringnet.generator.sources import Links, Sites, load_source
from ringnet.generator.space import space_of
from ringnet.generator.sparse import default_count, dense_count, sparse_edges
from ringnet.instance import Bounds, Instance, Ints
from ringnet.limits import MAX_EDGES
from ringnet.metrics import Floats


class Generated(NamedTuple):
    """An instance and, if it is sparse, the edges (node positions) of the design that proves it feasible."""

    instance: Instance
    planted: Ints | None


class _Edges(NamedTuple):
    pairs: Ints | None = None
    costs: Floats | None = None
    planted: Ints | None = None
    required: Ints | None = None


def generate(
    source: str | PathLike[str] | None = None,
    *,
    random: int | None = None,
    layers: Sequence[int] | None = None,
    max_edges: Sequence[int] | None = None,
    min_edges: Sequence[int] | None = None,
    sparse: bool = False,
    edges: int | None = None,
    assign: str = "spread",
    metric: str | None = None,
    distribution: str = "uniform",
    links: str | PathLike[str] | None = None,
    columns: Mapping[str, str] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    new_links: float | None = None,
    seed: int = 0,
    name: str | None = None,
) -> Instance:
    """Make an instance. It is feasible, unless the `links` given admit no design.

    Args:
        source: A TSPLIB file, a unit-demand CVRP file or a CSV of sites.
        random: In place of `source`, a number of random points.
        layers: The sizes of layers 1..K-1; the other nodes form layer K. Not needed if the source has layers.
        max_edges: The most edges on a path, for layers 2..K. By default 4, and 6 in layer K.
        min_edges: The fewest edges on a path, for layers 2..K. By default 1.
        sparse: List about four edges a node, in place of all pairs.
        edges: The exact number of edges; implies `sparse`.
        assign: How nodes are chosen for `layers`: "spread", "random" or "first".
        metric: A metric to use in place of the source's own.
        distribution: Of the random points: "uniform" or "clustered".
        links: A CSV of the possible links and their prices.
        columns: The headings of the columns by their roles, such as `{"id": "Standort", "layer": "Ebene"}`.
        decimal: The decimal mark in the files: "point" or "comma".
        encoding: The encoding of the files, such as "cp1251".
        new_links: Allow links that are not listed, at so many times their distance.
        seed: Fixes every random choice.
        name: In place of a name such as `berlin52-5-15-1166-d`.

    Raises:
        InputError: A file cannot be used, or the parameters admit no design.
    """
    recipe = Recipe(
        source=None if source is None else Path(source),
        random=None if random is None else whole(random, "--random"),
        layers=wholes(layers, "--layers"),
        max_edges=wholes(max_edges, "--max-edges"),
        min_edges=wholes(min_edges, "--min-edges"),
        sparse=sparse or edges is not None,
        edges=None if edges is None else whole(edges, "--edges"),
        assign=assign,
        metric=None if metric is None else metric.lower(),
        distribution=distribution,
        links=None if links is None else Path(links),
        columns=columns,
        decimal=decimal,
        encoding=encoding,
        new_links=new_links,
        seed=whole(seed, "--seed"),
    )
    return build(recipe, name).instance


def build(recipe: Recipe, name: str | None = None) -> Generated:
    (sites, links), origin = load_source(recipe), recipe.origin
    is_cvrp = sites.capacity is not None
    if is_cvrp:
        sites, recipe = reduce_cvrp(sites, recipe)
    layers = _layers(sites, recipe)
    sizes = np.bincount(layers)[1:].tolist()
    bounds = path_bounds(len(sizes), recipe.min_edges, recipe.max_edges)
    if reason := obstacle(sizes, bounds):
        raise InputError(f"{origin}: no design is possible: {reason}")
    edges = _edges(sites, links, layers, sizes, bounds, recipe)
    num_edges = dense_count(sizes) if edges.pairs is None else len(edges.pairs)
    density = "s" if recipe.sparse or links is not None else "d"
    notes = provenance(recipe, {} if is_cvrp else bounds, num_edges)
    try:
        instance = Instance(
            name=name or f"{sites.name}-{listed(sizes[:-1], '-')}-{num_edges}-{density}",
            ids=sites.ids,
            layers=layers,
            bounds=bounds,
            coords=sites.coords,
            metric=sites.metric,
            edges=edges.pairs,
            edge_costs=edges.costs,
            required=edges.required,
            provenance=notes,
        )
    except InputError as error:
        raise InputError(f"{origin}: {error}") from None
    if recipe.max_edges is None:
        remark(f"no --max-edges given; using {listed([high for _, high in bounds.values()])}")
    return Generated(instance, edges.planted)


def _layers(sites: Sites, recipe: Recipe) -> Ints:
    if recipe.layers is not None:
        check_sizes(recipe.layers, len(sites.ids))
        if sites.layers is not None:
            remark(f"{recipe.source}: --layers replaces the file's layer column")
        rng = stream(recipe.seed, "layers")
        if recipe.assign != "spread":
            order = rng.permutation(len(sites.ids)) if recipe.assign == "random" else np.arange(len(sites.ids))
            return layers_in_order(order, recipe.layers)
        purpose = "--assign spread needs; give a layer column, or choose --assign first or random"
        return spread_layers(space_of(sites, recipe.origin, purpose), len(sites.ids), recipe.layers, rng)
    if sites.layers is None:
        origin = "random points have" if recipe.source is None else f"{recipe.source} has"
        raise InputError(f"{origin} no layers; give the sizes of all layers but the last, such as --layers 5,15")
    present = np.unique(sites.layers).tolist()
    if len(present) < 3 or present != list(range(1, len(present) + 1)):
        raise InputError(
            f"{recipe.source}: the layer column holds {listed(present[:20], ', ')}, but an instance needs "
            "at least layers 1, 2 and 3, numbered from 1 without gaps"
        )
    if recipe.assign != "spread":
        remark(f"{recipe.source} has its own layers, so --assign has no effect")
    return np.asarray(sites.layers)


def _edges(
    sites: Sites, links: Links | None, layers: Ints, sizes: list[int], bounds: Mapping[int, Bounds], recipe: Recipe
) -> _Edges:
    if links is not None:
        return _usable_links(links, sites, layers)
    space = space_of(sites, recipe.origin, "are needed to price the links; give coordinates, or --links with prices")
    if recipe.sparse:
        count = default_count(sizes) if recipe.edges is None else recipe.edges
        _check_edge_limit(min(count, dense_count(sizes)))
        pairs, planted = sparse_edges(space, layers, bounds, count, stream(recipe.seed, "edges"))
    elif sites.matrix is not None:
        _check_edge_limit(dense_count(sizes))
        pairs, planted = np.argwhere(np.triu(np.abs(layers[:, None] - layers) <= 1, 1)), None
    else:
        return _Edges()
    return _Edges(pairs, None if sites.matrix is None else sites.matrix[pairs[:, 0], pairs[:, 1]], planted)


def _check_edge_limit(count: int) -> None:
    if count > MAX_EDGES:
        raise InputError(f"the instance would list {count:,} edges, over the limit of {MAX_EDGES:,}")


def _usable_links(links: Links, sites: Sites, layers: Ints) -> _Edges:
    """A planner's links, without those that skip a layer: no design can hold one."""
    pairs, costs = links.pairs, links.costs
    if sites.matrix is not None:
        costs = np.where(np.isnan(costs), sites.matrix[pairs[:, 0], pairs[:, 1]], costs)
    usable = np.abs(layers[pairs[:, 0]] - layers[pairs[:, 1]]) <= 1
    if skipping := int((~usable).sum()):
        named = ", ".join(f"{sites.ids[u]} - {sites.ids[v]}" for u, v in pairs[~usable][:5])
        remark(
            f"{links.origin}: left out {skipping} of {len(pairs)} links, which skip a layer and so fit no design: "
            f"{named}{', ...' * (skipping > 5)}"
        )
    return _Edges(pairs[usable], costs[usable], required=pairs[links.required])
