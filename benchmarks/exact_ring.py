"""`exact` with a TSPLIB file of up to 200 nodes as layer 1, above four nodes that cost nothing to join.

python benchmarks/exact_ring.py [NAME...]
"""

import argparse

import numpy as np
from common import Table, data

from ringnet import Instance
from ringnet.files.sources.sites import read_sites
from ringnet.metrics import distances
from ringnet.solver import solve

# From TSPLIB95's table of optimal tour lengths.
OPTIMA = {
    **{"burma14": 3323, "ulysses16": 6859, "gr17": 2085, "ulysses22": 7013, "gr24": 1272, "fri26": 937},
    **{"bayg29": 1610, "bays29": 2020, "dantzig42": 699, "swiss42": 1273, "att48": 10628, "gr48": 5046},
    **{"eil51": 426, "berlin52": 7542, "brazil58": 25395, "st70": 675, "eil76": 538, "pr76": 108159},
    **{"gr96": 55209, "rat99": 1211, "kroA100": 21282, "kroB100": 22141, "kroC100": 20749, "rd100": 7910},
    **{"eil101": 629, "lin105": 14379, "gr120": 6942, "bier127": 118282, "ch130": 6110, "ch150": 6528},
    **{"si175": 21407, "brg180": 1950, "d198": 15780, "kroA200": 29368},
}


def as_ring(name: str) -> Instance:
    sites = read_sites(data(f"tsplib/{name}.tsp"))
    size = len(sites.ids)
    u, v = np.triu_indices(size, 1)
    costs = distances(sites.metric, sites.coords, u, v) if sites.matrix is None else sites.matrix[u, v]
    below = np.array([(-2, 0), (-1, 1), (0, 1), (0, 2), (1, 3), (2, 3)]) + size
    return Instance(
        ids=range(size + 4),
        layers=[1] * size + [2, 2, 3, 3],
        bounds={2: (1, 1), 3: (1, 1)},
        edges=np.vstack([np.column_stack([u, v]), below]),
        edge_costs=np.append(costs, np.zeros(len(below))),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", default=list(OPTIMA), metavar="NAME")
    table = Table("Layer 1", "Published", "Ring", "Lower bound", "Seconds")
    for name in parser.parse_args().names:
        result = solve(as_ring(name), "exact", time_limit=30)
        table.row(name, OPTIMA[name], f"{result.cost:.0f}", f"{result.lower_bound:.0f}", f"{result.seconds:.1f}")
        table.require(result.status == "optimal" and result.cost == OPTIMA[name], f"{name} proved at its length")
    table.close()


if __name__ == "__main__":
    main()
