"""From a recipe to an instance: sites, then layers, then bounds, then edges."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ringnet.errors import InputError
from ringnet.generator.assigning import NEEDED_FOR_PRICES, Assigned, assign_layers
from ringnet.generator.catalogue import Catalogue
from ringnet.generator.cvrp import reduce_cvrp
from ringnet.generator.layers import skips_a_layer
from ringnet.generator.new_links import check_new_links, new_links
from ringnet.generator.provenance import provenance
from ringnet.generator.randomness import stream
from ringnet.generator.recipe import Recipe, whole, wholes
from ringnet.generator.remarks import remark
from ringnet.generator.shape import listed, obstacle, path_bounds
from ringnet.generator.sources import Sites, load_source
from ringnet.generator.space import space_of
from ringnet.generator.sparse import default_count, dense_count, sparse_edges
from ringnet.instance import Bounds, Instance, Ints
from ringnet.limits import MAX_EDGES
from ringnet.metrics import Floats


class Generated(NamedTuple):
    """An instance and, if a design was planted or the layers fitted to one, its edges (node positions)."""

    instance: Instance
    planted: Ints | None


class _OfferedEdges(NamedTuple):
    pairs: Ints | None = None
    costs: Floats | None = None
    planted: Ints | None = None
    required: Ints | None = None
    new: Ints | None = None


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
        source: A TSPLIB file, a unit-demand CVRP file, or sites in a table, workbook, GIS file or graph file.
        random: In place of `source`, a number of random points.
        layers: The sizes of layers 1..K-1; the other nodes form layer K. Not needed if the source has layers.
        max_edges: The most edges on a path, for layers 2..K. By default 4, and 6 in layer K.
        min_edges: The fewest edges on a path, for layers 2..K. By default 1.
        sparse: List about four edges a node, in place of all pairs.
        edges: The exact number of edges; implies `sparse`.
        assign: How nodes are chosen for `layers`: "spread", "random", "first", or "fit" for the layers that carry the
            cheapest design found. With "fit", `layers` are upper limits and sites keep the layers that they have.
        metric: A metric to use in place of the source's own.
        distribution: Of the random points: "uniform" or "clustered".
        links: A file of the possible links and their prices.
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
    if recipe.new_links is not None:
        check_new_links(recipe, sites, links)
    catalogue = Catalogue.of(sites, links, recipe.new_links)
    assigned = assign_layers(catalogue, recipe)
    layers = assigned.layers
    sizes = np.bincount(layers)[1:].tolist()
    bounds = path_bounds(len(sizes), recipe.min_edges, recipe.max_edges)
    if reason := obstacle(sizes, bounds):
        raise InputError(f"{origin}: no design is possible: {reason}")
    if links is None:
        edges = _all_or_sparse(sites, layers, sizes, bounds, recipe)
    else:
        edges = _listed_and_new(catalogue, assigned, bounds, recipe.seed)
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
            new=edges.new,
            provenance=notes,
        )
    except InputError as error:
        raise InputError(f"{origin}: {error}") from None
    if recipe.max_edges is None:
        remark(f"no --max-edges given; using {listed([high for _, high in bounds.values()])}")
    return Generated(instance, assigned.design if edges.planted is None else edges.planted)


def _all_or_sparse(
    sites: Sites, layers: Ints, sizes: list[int], bounds: Mapping[int, Bounds], recipe: Recipe
) -> _OfferedEdges:
    space = space_of(sites, recipe.origin, NEEDED_FOR_PRICES)
    if recipe.sparse:
        count = default_count(sizes) if recipe.edges is None else recipe.edges
        _check_edge_limit(min(count, dense_count(sizes)))
        pairs, planted = sparse_edges(space, layers, bounds, count, stream(recipe.seed, "edges"))
    elif sites.matrix is not None:
        _check_edge_limit(dense_count(sizes))
        pairs, planted = np.argwhere(np.triu(np.abs(layers[:, None] - layers) <= 1, 1)), None
    else:
        return _OfferedEdges()
    return _OfferedEdges(pairs, None if sites.matrix is None else sites.matrix[pairs[:, 0], pairs[:, 1]], planted)


def _check_edge_limit(count: int) -> None:
    if count > MAX_EDGES:
        raise InputError(f"the instance would list {count:,} edges, over the limit of {MAX_EDGES:,}")


def _listed_and_new(catalogue: Catalogue, assigned: Assigned, bounds: Mapping[int, Bounds], seed: int) -> _OfferedEdges:
    """A planner's links, without those that skip a layer, since no design can hold one; then any new links."""
    links, usable = catalogue.links, ~skips_a_layer(catalogue.links.pairs, assigned.layers)
    if skipping := int((~usable).sum()):
        named = ", ".join(map(catalogue.named, links.pairs[~usable][:5]))
        remark(
            f"{links.origin}: left out {skipping} of {len(usable)} links, which skip a layer and so fit no design: "
            f"{named}{', ...' * (skipping > 5)}"
        )
    pairs, costs = links.pairs[usable], catalogue.costs[usable]
    if catalogue.factor is None:
        return _OfferedEdges(pairs, costs, required=catalogue.required)
    new = new_links(catalogue, assigned.layers, bounds, assigned.design, stream(seed, "edges"))
    _check_edge_limit(len(pairs) + len(new))
    costs = np.append(costs, catalogue.factor * catalogue.distance(*new.T))
    return _OfferedEdges(np.concatenate([pairs, new]), costs, required=catalogue.required, new=new)
