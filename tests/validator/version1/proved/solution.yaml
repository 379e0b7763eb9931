format: ringnet-solution/1
# Without its "end of solution" line, this file counts as cut short.
instance: rand30-3-10-384-d
status: optimal
cost: 83612.12771896404
lower_bound: 83612.12771742046
ring: [5, 8, 22]
paths:
- {layer: 2, hubs: [8, 5], nodes: [19, 26, 11, 20, 29]}
- {layer: 2, hubs: [22, 8], nodes: [16, 13, 28, 23, 18]}
- {layer: 3, hubs: [23, 18], nodes: [3, 10, 1, 30]}
- {layer: 3, hubs: [19, 11], nodes: [9, 6, 2, 21]}
- {layer: 3, hubs: [13, 16], nodes: [15, 12, 4, 25]}
- {layer: 3, hubs: [29, 20], nodes: [14, 27, 17, 7, 24]}
# end of solution
