format: ringnet-suite/1
name: paper
description: The eleven rows of Table 1 in Schauer and Raidl (2016), with the same sizes but not the same costs.
metric: euclidean
grids:
- {random: 30, layers: [3, 10], max_edges: [4, 6]}
- {random: 35, layers: [3, 10], max_edges: [[4, 4], [4, 6]]}
- {random: 45, layers: [5, 15], max_edges: [4, 6], density: [dense, 197]}
- {source: att48.tsp, layers: [4, 10], max_edges: [4, 6], density: [dense, 167]}
- {source: berlin52.tsp, layers: [5, 15], max_edges: [4, 6], density: [dense, 201]}
- {source: eil76.tsp, layers: [5, 20], max_edges: [7, 11], density: [dense, 281]}
