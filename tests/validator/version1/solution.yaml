format: ringnet-solution/1
# Without its "end of solution" line, this file counts as cut short.
status: feasible
cost: 1106.005543
lower_bound: 500.0
ring: [1, 2, 3, 4, 5, 6]
paths:
- {layer: 2, hubs: [1, 2], nodes: [7, 8, 9]}
- {layer: 2, hubs: [3, 5], nodes: [10, 11]}
- {layer: 3, hubs: [7, 9], nodes: [12, 13, 14, 15]}
- {layer: 3, hubs: [10, 11], nodes: [16, 17, 18]}
# end of solution
