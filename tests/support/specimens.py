"""True proofs of small instances with known optima, which between them use every feature of the format."""

import json
import random
from contextlib import contextmanager, nullcontext
from itertools import combinations
from typing import NamedTuple
from unittest.mock import patch

from enumeration import Model, document, pair
from oracle import (
    awkward_instance,
    dear_instance,
    exact_cost,
    instance_with_required,
    optimal_design,
    with_required,
)
from prover import grown_tree

from ringnet import Instance
from ringnet.metrics import METRICS
from ringnet.solver import solve
from ringnet.solver.builtin.stages import Stages
from ringnet.solver.engine.exact import long_paths
from ringnet.validator import check_proof
from ringnet.validator.proof import problem, sieve

PARTS = ("ring", "paths")
FEATURES = {
    *(f"{kind} row" for kind in ("edge", "band", "subtour", "comb", "paths", "capacity", "rank1", "together", "link")),
    *(f"split on {kind}" for kind in ("edge", "together", "paths", "band", "subtour")),
    *("subtour row below the ring", "subtour row at its lower limit"),
    *("ring over edges", "ring over trees", "paths over edges", "paths over paths"),
    *("slack over edges", "slack over paths", "list", "ends", "evident"),
    *("step after listing", "slack after listing", "split after listing"),
}


class Specimen(NamedTuple):
    """A true proof. `optimum` is None if there is no design. An `unlisted` one is checked by geometry."""

    instance: Instance
    proof: dict
    optimum: object
    unlisted: bool = False

    def checked(self):
        with by_geometry() if self.unlisted else nullcontext():
            return check_proof(self.instance, self.proof)

    def refutes(self, proved):
        return self.optimum is not None and (proved.infeasible or proved.bound > self.optimum)


@contextmanager
def by_geometry():
    """Every dense instance counts as too large to list. With one near edge a node, the cells cover nearly all."""
    with patch.object(problem, "MOST_LISTED_EDGES", 0), patch.object(sieve, "NEAR", 1):
        yield


def dense_instance(seed):
    """Seeds go through the metrics. Some nodes share a place, and a third of the instances have required edges."""
    rng = random.Random(f"dense {seed}")
    sizes, side = rng.choice([(3, 3, 5), (4, 4, 4), (5, 2, 5), (6, 4, 3)]), rng.choice([3, 40, 90])
    places = [[rng.uniform(-side, side) for _ in range(3)] for _ in range(rng.choice([6, 40]))]
    layers = [k for k, size in enumerate(sizes, 1) for _ in range(size)]
    shape = {"ids": range(len(layers)), "layers": layers, "bounds": {2: (1, 2), 3: (rng.randint(1, 2), 4)}}
    metric = list(METRICS)[seed % len(METRICS)]
    instance = Instance(name=f"dense-{seed}", **shape, coords=rng.choices(places, k=len(layers)), metric=metric)
    return with_required(instance, seed) if rng.random() < 1 / 3 else instance


def prism_instance(seed):
    """A ring of two triangles that needs a comb or a subtour row, over an awkward instance's other layers."""
    rng = random.Random(f"prism {seed}")
    layers, rung = [1] * 6 + [2] * 3 + [3] * 3, 50 * (seed // 2 % 2)
    edges = [(u, v) for u, v in combinations(range(12), 2) if layers[v] - layers[u] <= 1]
    costs = [
        rng.randint(0, 4) + (0 if v > 5 else rung if v == u + 3 else 20 if v < 3 or u > 2 else 90) for u, v in edges
    ]
    shape = {"ids": range(12), "layers": layers, "bounds": {2: (1, 2), 3: (1, 2)}}
    return Instance(name=f"prism-{seed}", **shape, edges=edges, edge_costs=costs)


def routing_instance(seed):
    """A node's uplinks all cost the same, so a tree over edges can reach the optimum."""
    rng = random.Random(f"routing {seed}")
    size, longest = rng.choice([(7, 2), (8, 2), (8, 2), (8, 3)])
    layers = [1] * 3 + [2] * 2 + [3] * size
    edges = [(u, v) for u, v in combinations(range(len(layers)), 2) if layers[v] - layers[u] <= 1]
    uplinks = [rng.randint(40, 90) for _ in layers]
    costs = [rng.randint(0, 60) if layers[u] == layers[v] else uplinks[v] for u, v in edges]
    shape = {"ids": range(len(layers)), "layers": layers, "bounds": {2: (1, 1), 3: (1, longest)}}
    return Instance(name=f"routing-{seed}", **shape, edges=edges, edge_costs=costs)


@contextmanager
def only_over_edges():
    """Every path counts as long, the solver's tree over edges goes on to its end, and no columns follow."""
    unfinished = property(lambda tree: not (tree.finished or tree.given_up))
    with (
        patch.object(long_paths, "LONG", 0),
        patch.object(long_paths.EdgeTree, "promising", unfinished),
        patch.object(Stages, "prove_paths", lambda *_: None),
    ):
        yield


def copied(value):
    return json.loads(json.dumps(value))


def exact_proof(instance):
    """Even a tiny ring gets combs, so that they are among the rows that are forged."""
    with patch("ringnet.solver.engine.ring.tree.TINY", 0):
        return solve(instance, "exact", proof=True, iterations=0, threads=1).proof


def split_over_edges(seed):
    """The first routing instance from a seed on whose tree over edges has a split, and the proof with that tree."""
    with only_over_edges():
        proved = ((own, exact_proof(own)) for own in map(routing_instance, range(100 * seed, 100 * seed + 100)))
        return next((instance, proof) for instance, proof in proved if len(proof["paths"]) > 1)


def specimens(seed):
    """The proof of `exact`, and where the instance allows it, that proof with either tree grown by prover.py."""
    makers = awkward_instance, instance_with_required, dear_instance, prism_instance, dense_instance, routing_instance
    make, rng = makers[seed % len(makers)], random.Random(f"specimens {seed}")
    instance, proof = split_over_edges(seed) if make is routing_instance else (own := make(seed), exact_proof(own))
    design = optimal_design(instance)
    found = [Specimen(instance, proof, design and exact_cost(instance, design))]
    if design is None or make is dear_instance:
        return found
    model = Model(instance, proof["nodes"])
    edges = [pair(model.ids.index(u), model.ids.index(v)) for u, v in design.edges.tolist()]

    def grown(proof, part, plain=False):
        if case := model.root(part, most=1500):
            proof, optimum = copied(proof), sum(model.cost[edge] for edge in edges if edge[1] in case.nodes)
            return proof | {part: grown_tree(rng, case, proof["rows"], optimum, plain)}
        return None

    if make is dense_instance:
        proof = grown(grown(document(model.ids), "ring", plain=True), "paths", plain=True)
        return [*found, found[0]._replace(proof=proof, unlisted=True)]
    others = (grown(proof, part) for part in (PARTS if len(model.members[1]) > 3 else ["paths"]))
    return found + [found[0]._replace(proof=other) for other in others if other]


def features(proof):
    """Which of FEATURES a proof has. A row counts if it has a multiplier."""
    found = {"evident"} & set(proof)
    for part in set(PARTS) & set(proof):
        waiting = [False]
        for node in proof[part]:
            listed = waiting.pop()
            for step in node.get("steps", []):
                found |= {f"{part} over {step['over']}", *(key for key in ("list", "ends") if step.get(key))}
                found |= {f"{proof['rows'][number]['kind']} row" for number, own in step.get("rows", []) if own}
                for own in (own for number, own in step.get("rows", []) if proof["rows"][number]["kind"] == "subtour"):
                    found |= {"subtour row below the ring"} if own and part == "paths" else set()
                    found |= {"subtour row at its lower limit"} if own > 0 else set()
                if step.get("slack"):
                    found.add("slack after listing" if listed else f"slack over {step['over']}")
                found |= {"step after listing"} if listed else set()
                listed |= step.get("list", False)
            if "split" in node:
                found.add(f"split on {proof['rows'][node['split'][0]]['kind']}")
                found |= {"split after listing"} if listed else set()
                waiting += [listed, listed]
    return found
