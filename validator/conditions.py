"""Conditions (i)-(v), one function each. Arrays find the faults; a piece is walked only to name one."""

from collections.abc import Iterator

from ringnet.validator.design import Design
from ringnet.validator.layered import counted, where
from ringnet.validator.verdict import Violation


def check_ring(design: Design) -> Iterator[Violation]:
    """Condition (i): layer 1 is connected, and each of its nodes has two neighbours in it."""
    in_layer = design.layer == 1
    if in_layer.sum() < 3:
        nodes = where(in_layer)
        yield Violation("i", f"layer 1 has {counted(len(nodes), 'node')}; a ring needs 3", design.ids(nodes))
        return
    for node in where(in_layer & (design.degree != 2)):
        neighbours = design.neighbours[node]
        found = counted(len(neighbours), "ring edge") + (f" (to {design.name(neighbours)})" if neighbours else "")
        yield Violation("i", f"layer-1 node {design.name([node])} has {found}; it needs 2", design.ids([node]))
    pieces = where(in_layer & (design.piece_size > 1))
    for piece in pieces if len(pieces) > 1 else ():
        message = f"layer 1 is not one ring: {design.piece_name(piece)} is not joined to the rest of it"
        yield Violation("i", message, design.ids(design.walk(piece)))


def check_paths(design: Design) -> Iterator[Violation]:
    """Condition (ii): below layer 1 there is no branch, no cycle and no node left out."""
    below = design.layer > 1
    for node in where(below & (design.degree > 2)):
        neighbours = design.neighbours[node]
        message = f"layer {design.layer[node]} branches at node {design.name([node])}, to {design.name(neighbours)}"
        yield Violation("ii", message, design.ids([node, *neighbours]))
    for piece in where(below & design.has_cycle):
        message = f"layer {design.layer[piece]} has a cycle among nodes {design.piece_name(piece)}"
        yield Violation("ii", message, design.ids(design.walk(piece)))
    for node in where(design.is_left_out):
        message = f"layer-{design.layer[node]} node {design.name([node])} lies on no path"
        yield Violation("ii", message, design.ids([node]))


def check_dual_homing(design: Design) -> Iterator[Violation]:
    """Condition (iii): the two ends of a path go up to two different hubs, and no inner node goes up."""
    needed = 2 - design.degree
    for node in where(design.is_path[design.piece] & (design.uplink_count != needed)):
        hubs = design.hubs[node]
        found = counted(len(hubs), "uplink") + (f" (to {design.name(hubs)})" if hubs else "")
        role, rule = (("inner node", "may have none"), ("end", "needs 1"), ("its only node", "needs 2"))[needed[node]]
        message = f"{design.path_name(design.piece[node])}: {role} {design.name([node])} has {found}; it {rule}"
        yield Violation("iii", message, design.ids([node, *hubs]))
    pieces, first, second = design.homed
    for at in where(first == second):
        message = f"{design.path_name(pieces[at])}: both ends go up to hub {design.name([first[at]])}"
        yield Violation(
            "iii", f"{message}; they need two different hubs", design.ids([*design.walk(pieces[at]), first[at]])
        )


def check_hubs_share_a_path(design: Design) -> Iterator[Violation]:
    """Condition (iv): both hubs lie on one path. For layer 2 this follows from (i)."""
    pieces, first, second = design.homed
    for at in where((design.layer[pieces] > 2) & (design.piece[first] != design.piece[second])):
        nodes = design.walk(pieces[at])
        hubs = [design.hubs[nodes[0]][0], design.hubs[nodes[-1]][-1]]
        theirs = " and ".join(design.piece_name(design.piece[hub]) for hub in hubs)
        message = (
            f"{design.path_name(pieces[at])}: hubs {design.name(hubs, ' and ')} lie on different "
            f"layer-{design.layer[hubs[0]]} paths ({theirs})"
        )
        yield Violation("iv", message, design.ids([*nodes, *hubs]))


def check_lengths(design: Design) -> Iterator[Violation]:
    """Condition (v): a path has from min to max edges, uplinks not counted."""
    low, high = design.bounds
    for piece in where(design.is_path & ((design.piece_edges < low) | (design.piece_edges > high))):
        bounds, length = design.instance.bounds[int(design.layer[piece])], int(design.piece_edges[piece])
        rule = f"needs at least {bounds.min}" if length < bounds.min else f"may have at most {bounds.max}"
        message = f"{design.path_name(piece)} has {counted(length, 'edge')}; it {rule}"
        yield Violation("v", message, design.ids(design.walk(piece)))


CHECKS = (check_ring, check_paths, check_dual_homing, check_hubs_share_a_path, check_lengths)


def undecided(design: Design, violated: set[str]) -> set[str]:
    """The conditions that speak of a ring, paths or hubs which this design does not have."""
    if "ii" in violated:
        return {"iii", "iv", "v"}
    return {"iv"} if "i" in violated or len(design.homed[0]) < design.is_path.sum() else set()
