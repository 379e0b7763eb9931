format: ringnet-instance/1
# Without its "end of instance" line, this file counts as cut short.
name: town
metric: euclidean
bounds:
- {layer: 2, min: 1, max: 2}
- {layer: 3, min: 1, max: 3}
nodes:
- {id: 1, layer: 1, x: 37, y: 13}
- {id: 2, layer: 1, x: 74, y: 52}
- {id: 3, layer: 1, x: 10, y: 28}
- {id: 4, layer: 1, x: 47, y: 30}
- {id: 5, layer: 1, x: 84, y: 58}
- {id: 6, layer: 1, x: 20, y: 23}
- {id: 7, layer: 2, x: 57, y: 14}
- {id: 8, layer: 2, x: 94, y: 31}
- {id: 9, layer: 2, x: 30, y: 74}
- {id: 10, layer: 2, x: 67, y: 54}
- {id: 11, layer: 2, x: 3, y: 60}
- {id: 12, layer: 3, x: 40, y: 3}
- {id: 13, layer: 3, x: 77, y: 61}
- {id: 14, layer: 3, x: 13, y: 56}
- {id: 15, layer: 3, x: 50, y: 77}
- {id: 16, layer: 3, x: 87, y: 35}
- {id: 17, layer: 3, x: 23, y: 19}
- {id: 18, layer: 3, x: 60, y: 29}
# end of instance
