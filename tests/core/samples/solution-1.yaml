format: ringnet-solution/1
instance: valley
status: optimal
cost: 1289.0
lower_bound: 1288.9995
ring: [1, 2, 3]
paths:
- {layer: 2, hubs: [1, 2], nodes: [Mühle, Old Town]}
- {layer: 3, hubs: [Mühle, Old Town], nodes: [6, 7]}
