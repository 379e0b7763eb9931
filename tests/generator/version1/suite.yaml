format: ringnet-suite/1
name: first
description: Every key of version 1 but extends, source and links, which need other files.
metric: euc_2d
max_edges: [2, 3]
seeds: 4
grids:
- {random: 10, distribution: clustered, layers: [3, 3], min_edges: [2, 1], density: [dense, 20], assign: first, label: a}
