"""Seeded forgeries of true proofs, and what the checker makes of them beside brute force."""

import random
import re
from itertools import combinations
from typing import NamedTuple

import numpy as np
from enumeration import Model
from oracle import (
    exact_optimum,
)
from specimens import PARTS, copied


class Outcome(NamedTuple):
    """`verdict` is "true", "false" or the rule that was broken."""

    name: str
    verdict: str


def try_forgery(specimen, seed):
    """Forge a proof, or move it to another instance, and check it."""
    rng, instance, proof = random.Random(f"forgery {seed}"), specimen.instance, copied(specimen.proof)
    changes = [rng.choice(CHANGES if "rows" in proof else [*BLIND, *MOVES])]
    if changes[0] in DISGUISES:
        changes.append(rng.choice([lift_nodes, lift_rows, *MOVES]))
    for change in changes:
        instance = change(rng, instance, proof) or instance
    if instance is specimen.instance and proof == specimen.proof and changes[0] is not retype:
        return try_forgery(specimen, f"{seed} again")
    forged = specimen._replace(instance=instance, proof=proof)
    proved, name = forged.checked(), " and ".join(change.__name__ for change in changes)
    if proved.rejected:
        return Outcome(name, re.search(r'rule "(.*?)"', proved.rejected)[1])
    if instance is not specimen.instance:
        forged = forged._replace(optimum=exact_optimum(instance))
    return Outcome(name, "false" if forged.refutes(proved) else "true")


# Changes that know nothing of the format.


def _place(rng, proof, wanted=lambda value: True):
    """A container and a key in it. Each level is as likely as the next, so that long lists do not prevail."""
    for _ in range(100):
        holder, key = proof, rng.choice(list(proof))
        while holder[key] and isinstance(holder[key], dict | list) and rng.random() < 0.85:
            holder = holder[key]
            key = rng.choice(list(holder)) if isinstance(holder, dict) else rng.randrange(len(holder))
        if wanted(holder[key]):
            return holder, key
    return [[0, 0]] if wanted([0, 0]) else [0], 0


def change_number(rng, instance, proof):
    holder, key = _place(rng, proof, lambda value: type(value) in (int, float))
    old, far = holder[key], rng.choice([1, -1]) * 2 ** rng.choice([20, 35, 56, 62, 64, 300])
    holder[key] = rng.choice([old + 1, old - 1, old + 1, old - 1, -old, 2 * old, old // 2, 0, old + far])


def retype(rng, instance, proof):
    holder, key = _place(rng, proof)
    holder[key] = rng.choice([None, True, False, 1.0, float("nan"), float("inf"), "1", [], {}, [[]], [holder[key]]])


def drop(rng, instance, proof):
    holder, key = _place(rng, proof)
    del holder[key]


def swap(rng, instance, proof):
    holder, key = _place(rng, proof, lambda value: isinstance(value, list) and len(value) > 1)
    items = holder[key]
    a, b = rng.sample(range(len(items)), 2)
    items[a], items[b] = items[b], items[a]


def repeat(rng, instance, proof):
    holder, key = _place(rng, proof, lambda value: isinstance(value, list) and len(value) > 0)
    holder[key].insert(rng.randint(0, len(holder[key])), copied(rng.choice(holder[key])))


# Changes that keep to the format and try to lift the bound. It is the least over the leaves, so most go for all steps.


def _steps(tree):
    return [step for node in tree for step in node.get("steps", [])]


def _part(rng, proof):
    return proof[rng.choice(["ring", "paths", "paths", "paths"])]


def _amount(step, share):
    return max(1, int(share * max(map(abs, step["nodes"]))))


def _share(rng):
    return 10 ** rng.uniform(-7, 0.3)


def lift_nodes(rng, instance, proof):
    """Raise a node's multiplier, and perhaps take part of that from another or charge it to the node's end."""
    share, seed = _share(rng), rng.random()
    for step in _steps(_part(rng, proof)):
        same, amount = random.Random(seed), _amount(step, share)
        raised, other = (same.randrange(len(step["nodes"])) for _ in range(2))
        step["nodes"][raised] += amount
        if same.random() < 0.3:
            step["nodes"][other] -= amount // 2
        elif same.random() < 0.3:
            step.setdefault("ends", [0] * len(step["nodes"]))[other] += same.choice([1, -1]) * (amount // 2)


def lift_rows(rng, instance, proof):
    """Change the multiplier of a row that the tree uses or splits on."""
    tree, share, sign = _part(rng, proof), _share(rng), rng.choice([1, -1])
    used = [number for step in _steps(tree) for number, _ in step.get("rows", [])]
    for number in rng.sample(used + [node["split"][0] for node in tree if "split" in node], len(used) > 0):
        for step in _steps(tree):
            step.setdefault("rows", []).append([number, sign * _amount(step, share)])


def invent_row(rng, instance, proof):
    """A new row with a multiplier of the right sign, whose nodes then earn more."""
    model, share = Model(instance, proof["nodes"]), _share(rng)
    layer = rng.choice([k for k in model.members if len(model.members[k]) > 1])
    row = model.random_row(rng, rng.choice(model.kinds(layer)), layer)
    sign, first = 1 if model.limits(row)[1] is None else -1, 0 if layer == 1 else len(model.members[1])
    nodes = [v - first for v in row.get("nodes", row.get("handle", [])) if v >= first]
    proof["rows"].append(row)
    for step in _steps(proof["ring" if layer == 1 else "paths"]):
        amount = _amount(step, share)
        step.setdefault("rows", []).append([len(proof["rows"]) - 1, 2 * sign * amount])
        for v in nodes:
            step["nodes"][v] -= sign * amount


def rescale(rng, instance, proof):
    for step in _steps(_part(rng, proof)):
        step["scale"] -= 1


def claim_evident(rng, instance, proof):
    proof["evident"] = True


def alter_row(rng, instance, proof):
    """Give a row in use a member more, a member less or another one."""
    used = [
        proof["rows"][number] for part in PARTS for step in _steps(proof[part]) for number, _ in step.get("rows", [])
    ]
    used = [row for row in used if row["kind"] not in ("paths", "band")]
    for row in rng.sample(used, min(1, len(used))):
        sets = [row[key] for key in ("nodes", "handle") if key in row] + row.get("teeth", []) + row.get("pairs", [])
        members, layers = rng.choice(sets), np.sort(instance.layers)
        other = int(rng.choice(np.flatnonzero(layers == layers[members[0]])))
        members[-1:] = rng.choice([[other], [members[-1], other], []])
        if "weights" in row:
            row["weights"] = [*row["weights"], 1][: len(members)]
        if "teeth" in row and rng.random() < 0.3:
            row["teeth"].pop()


def _end_of(tree, at):
    """Where the subtree ends that begins at a node."""
    return _end_of(tree, _end_of(tree, at + 1)) if "split" in tree[at] else at + 1


def _split(rng, proof):
    """A tree, and where one of its splits, the upper side and what follows begin. A tree without any gets one."""
    tree = _part(rng, proof)
    if len(tree) == 1:
        proof["rows"].append({"kind": "edge", "nodes": rng.sample(range(len(proof["nodes"])), 2)})
        tree[:] = [{"split": [len(proof["rows"]) - 1, 0]}, tree[0], copied(tree[0])]
    at = rng.choice([at for at, node in enumerate(tree) if "split" in node])
    return tree, at, _end_of(tree, at + 1), _end_of(tree, at)


def keep_one_side(rng, instance, proof):
    """Let one side of a split stand for both, or in place of the split."""
    tree, at, upper, end = _split(rng, proof)
    side = rng.choice([tree[at + 1 : upper], tree[upper:end]])
    if rng.random() < 0.5:
        tree[at + 1 : end] = side + copied(side)
    else:
        side[0]["steps"] = tree[at].get("steps", []) + side[0].get("steps", [])
        tree[at:end] = side


def swap_sides(rng, instance, proof):
    tree, at, upper, end = _split(rng, proof)
    tree[at + 1 : end] = tree[upper:end] + tree[at + 1 : upper]


def alter_split(rng, instance, proof):
    tree, at, _, _ = _split(rng, proof)
    number, value = tree[at]["split"]
    tree[at]["split"] = rng.choice([[rng.randrange(len(proof["rows"])), value], [number, abs(value - 1)]])


def narrow(rng, instance, proof):
    """Put a copy of each step, with a slack, before it."""
    share, listing = _share(rng), rng.random() < 0.5
    for node in _part(rng, proof):
        for step in copied(node.get("steps", [])[-1:]):
            node["steps"].insert(-1, step | {"slack": min(_amount(step, share), 2**56), "list": listing})


def alter_slack(rng, instance, proof):
    factor = rng.choice([0, 0.5, 2, 100])
    for step in _steps(_part(rng, proof)):
        step["slack"] = int(step.get("slack", 0) * factor)


def alter_hints(rng, instance, proof):
    model = Model(instance, proof["nodes"])
    layers = [model.members[layer] for layer in model.layer if layer > 1]
    for step in _steps(proof["paths"]):
        step["memory"] = [rng.choices(own, k=rng.randint(0, 8)) for own in layers]
        step |= {"watched": rng.randint(0, 6), "elementary": rng.random() < 0.5}


# Moves to an instance whose optimum may be lower.


def cheaper_links(rng, instance, proof):
    edges, costs = instance.all_edges()
    factors = [rng.choice([0, 0.5, 0.99]) if rng.random() < 3 / len(costs) else 1 for _ in costs]
    factors[rng.randrange(len(costs))] = 0
    return instance.replace(edges=edges, edge_costs=costs * factors)


def more_links(rng, instance, proof):
    """New links, or in a dense instance a site that has moved towards another."""
    if instance.is_dense:
        coords, (a, b) = instance.coords.copy(), rng.sample(range(instance.num_nodes), 2)
        coords[a] += rng.choice([0.01, 0.3, 1]) * (coords[b] - coords[a])
        return instance.replace(coords=coords)
    pairs = [pair for pair in combinations(range(instance.num_nodes), 2) if np.ptp(instance.layers[[*pair]]) <= 1]
    new = [pair for pair in pairs if np.isinf(instance.cost(*pair)) and rng.random() < 0.3]
    costs = [*instance.edge_costs, *rng.choices(instance.edge_costs.tolist(), k=len(new))]
    return instance.replace(edges=[*instance.edges.tolist(), *new], edge_costs=costs) if new else None


def looser_bounds(rng, instance, proof):
    layer = rng.choice(list(instance.bounds))
    low, high = instance.bounds[layer]
    return instance.replace(bounds={**instance.bounds, layer: (rng.randint(1, low), high + rng.randint(1, 3))})


def fewer_required(rng, instance, proof):
    kept = [edge for edge in instance.required.tolist() if rng.random() < 0.5]
    return instance.replace(required=kept) if len(kept) < len(instance.required) else None


BLIND = [change_number, change_number, change_number, retype, drop, swap, repeat]
MOVES = [cheaper_links, more_links, looser_bounds, fewer_required]
DISGUISES = [keep_one_side, swap_sides, alter_split, narrow, alter_slack, alter_hints]  # another change follows
CHANGES = [*BLIND, *MOVES, *DISGUISES, *[lift_nodes, lift_rows, invent_row, alter_row] * 2, rescale, claim_evident]
