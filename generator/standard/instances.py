"""From a plan to its instance."""

from ringnet.generator.standard.dice import Dice
from ringnet.generator.standard.edges import sparse_edges
from ringnet.generator.standard.plans import Plan
from ringnet.generator.standard.sites import draw_points, layer_by_layer
from ringnet.instance import Instance

SUITE = "standard"


def standard_instance(plan: Plan) -> Instance:
    """Nodes are numbered from 1, layer by layer. The provenance names no version, so the files' bytes stay too."""
    dice = Dice(plan.name)
    points = layer_by_layer(plan, draw_points(plan, dice))
    return Instance(
        name=plan.name,
        ids=range(1, len(points) + 1),
        layers=[layer for layer, size in enumerate(plan.sizes, 1) for _ in range(size)],
        bounds=dict(enumerate(zip(plan.min_edges, plan.max_edges, strict=True), 2)),
        coords=points,
        metric="euc_2d",
        edges=sparse_edges(plan, points, dice) if plan.density == "sparse" else None,
        provenance={"generator": "ringnet", "suite": SUITE, "points": plan.points, "assign": plan.assign},
    )
