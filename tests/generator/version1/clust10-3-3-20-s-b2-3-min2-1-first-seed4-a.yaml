format: ringnet-instance/1
# Without its "end of instance" line, this file counts as cut short.
name: clust10-3-3-20-s-b2-3-min2-1-first-seed4-a
metric: euc_2d
generated: {generator: ringnet, version: "0.1.0", parameters: {random: 10, distribution: clustered, layers: [3, 3], assign: first, min_edges: [2, 1], max_edges: [2, 3], sparse: true, edges: 20, metric: euc_2d, seed: 4}}
bounds:
- {layer: 2, min: 2, max: 2}
- {layer: 3, min: 1, max: 3}
nodes:
- {id: 1, layer: 1, x: 1609, y: 7588}
- {id: 2, layer: 1, x: 4586, y: 4565}
- {id: 3, layer: 1, x: 1575, y: 7427}
- {id: 4, layer: 2, x: 2602, y: 7111}
- {id: 5, layer: 2, x: 5832, y: 2531}
- {id: 6, layer: 2, x: 3308, y: 2811}
- {id: 7, layer: 3, x: 5677, y: 4592}
- {id: 8, layer: 3, x: 5181, y: 5770}
- {id: 9, layer: 3, x: 4973, y: 4425}
- {id: 10, layer: 3, x: 4649, y: 2694}
edges:
- [1, 2]
- [1, 3]
- [2, 3]
- [2, 5]
- [2, 6]
- [3, 4]
- [4, 5]
- [4, 6]
- [4, 8]
- [5, 6]
- [5, 7]
- [5, 8]
- [5, 9]
- [5, 10]
- [6, 10]
- [7, 8]
- [7, 9]
- [7, 10]
- [8, 9]
- [9, 10]
# end of instance
