"""Instances of the standard set, as they are and in disguise."""

from pathlib import Path

import numpy as np

from ringnet import Instance
from ringnet.generator.standard.instances import standard_instance
from ringnet.generator.standard.plans import PLANS

ROOT = Path(__file__).parents[2]


def instance_named(name):
    return standard_instance(next(plan for plan in PLANS if plan.name == name))


def disguised(instance, backwards=False):
    """The same problem with another name, other ids, and its nodes and edges shuffled; and the new id of each old."""
    rng = np.random.default_rng(1)
    order = np.arange(instance.num_nodes)[::-1] if backwards else rng.permutation(instance.num_nodes)
    position = np.argsort(order)
    other = Instance(
        name="other",
        ids=[f"v{at}" for at in range(instance.num_nodes)],
        layers=instance.layers[order],
        bounds=instance.bounds,
        coords=instance.coords[order],
        metric=instance.metric,
        edges=None if instance.is_dense else position[rng.permutation(instance.edges)[:, ::-1]],
    )
    return other, {node: f"v{at}" for node, at in zip(instance.ids, position, strict=True)}
