format: ringnet-instance/2
# Without its "end of instance" line, this file counts as cut short.
name: valley
metric: euclidean
generated: {source: sites.csv, seed: 3}
bounds:
- {layer: 2, min: 1, max: 2}
- {layer: 3, min: 1, max: 3}
nodes:
- {id: 1, layer: 1, x: 0, y: 0}
- {id: 2, layer: 1, x: 3, y: 4}
- {id: 3, layer: 1, x: 6, y: 0}
- {id: Mühle, layer: 2, x: -1.5, y: 2}
- {id: Old Town, layer: 2, x: 1.25, y: 7.5}
- {id: 6, layer: 3, x: -4.5, y: 6}
- {id: 7, layer: 3, x: -3.5, y: 1200.5}
edges:
- [1, 2]
- [2, 3]
- [3, 1, 0]
- [1, Mühle]
- [Mühle, Old Town, 10.5]
- [Old Town, 2, 1250.75]
- [Mühle, 6]
- [6, 7, 2.25]
- [7, Old Town, 8]
required:
- [1, 2]
- [1, Mühle]
new:
- [6, 7]
# end of instance
