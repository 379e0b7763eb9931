format: ringnet-instance/1
name: seven
bounds:
- {layer: 2, min: 1, max: 1}
- {layer: 3, min: 1, max: 1}
nodes:
- {id: 1, layer: 1}
- {id: 2, layer: 1}
- {id: 3, layer: 1}
- {id: 4, layer: 2}
- {id: 5, layer: 2}
- {id: 6, layer: 3}
- {id: Old Mill, layer: 3}
edges:
- [1, 2, 1]
- [2, 3, 2]
- [1, 3, 3]
- [1, 4, 0]
- [4, 5, 0.1]
- [2, 5, 6]
- [4, 6, 7]
- [6, Old Mill, 8]
- [5, Old Mill, 9]
