# Eight small instances: two sizes, dense and sparse, two seeds.
format: ringnet-suite/1
name: example
max_edges: [4, 6]
density: [dense, sparse]
seeds: [1, 2]
grids:
- {random: 20, layers: [3, 6]}
- {random: 30, distribution: clustered, layers: [4, 8]}
