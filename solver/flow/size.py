"""How large the flow model of an instance would be, found without building it."""

import numpy as np

from ringnet import InputError, Instance
from ringnet.limits import MAX_FLOW_COEFFICIENTS


def model_size(instance: Instance) -> int:
    """A close upper estimate of the number of coefficients, with an allowance for rows that have none."""
    nodes = np.bincount(instance.layers).tolist()
    if instance.edges is None:
        arcs = [count * (count - 1) for count in nodes]
        uplinks = [count * nodes[k - 1] for k, count in enumerate(nodes)]
    else:
        upper, lower = np.sort(instance.layers[instance.edges], axis=1).T
        arcs = (2 * np.bincount(lower[upper == lower], minlength=len(nodes))).tolist()
        uplinks = np.bincount(lower[upper != lower], minlength=len(nodes)).tolist()
    size = 10 * (sum(arcs) + sum(uplinks))
    for k in range(2, len(nodes)):
        flow_arcs = arcs[k] + arcs[k - 1]
        per_commodity = 5 * flow_arcs + 6 * uplinks[k] + nodes[k] + 2 * nodes[k - 1]
        size += nodes[k] * per_commodity + uplinks[k] * flow_arcs  # the second term is (7) and (9)
    return size


def check_size(instance: Instance) -> None:
    size = model_size(instance)
    if size > MAX_FLOW_COEFFICIENTS:
        raise InputError(
            f"the flow model of {instance.name} would have about {size:,} coefficients, and the limit is "
            f"{MAX_FLOW_COEFFICIENTS:,}; use the solver auto, exact or search, or an instance with fewer edges"
        )
