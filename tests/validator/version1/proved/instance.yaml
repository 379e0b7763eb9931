format: ringnet-instance/1
# Without its "end of instance" line, this file counts as cut short.
name: rand30-3-10-384-d
metric: euclidean
generated: {generator: ringnet, version: "0.1.0", parameters: {random: 30, distribution: uniform, layers: [3, 10], assign: spread, min_edges: [1, 1], max_edges: [4, 6], seed: 4}}
bounds:
- {layer: 2, min: 1, max: 4}
- {layer: 3, min: 1, max: 6}
nodes:
- {id: 1, layer: 3, x: 5511, y: 5143}
- {id: 2, layer: 3, x: 1374, y: 7500}
- {id: 3, layer: 3, x: 4736, y: 2504}
- {id: 4, layer: 3, x: 6704, y: 9542}
- {id: 5, layer: 1, x: 3502, y: 2606}
- {id: 6, layer: 3, x: 3330, y: 9598}
- {id: 7, layer: 3, x: 1734, y: 696}
- {id: 8, layer: 1, x: 4320, y: 7150}
- {id: 9, layer: 3, x: 5069, y: 7808}
- {id: 10, layer: 3, x: 5378, y: 3245}
- {id: 11, layer: 2, x: 917, y: 6232}
- {id: 12, layer: 3, x: 9763, y: 8676}
- {id: 13, layer: 2, x: 8480, y: 3172}
- {id: 14, layer: 3, x: 2281, y: 2965}
- {id: 15, layer: 3, x: 9451, y: 2959}
- {id: 16, layer: 2, x: 7873, y: 9182}
- {id: 17, layer: 3, x: 2218, y: 318}
- {id: 18, layer: 2, x: 4045, y: 5383}
- {id: 19, layer: 2, x: 4245, y: 7760}
- {id: 20, layer: 2, x: 318, y: 2755}
- {id: 21, layer: 3, x: 816, y: 5755}
- {id: 22, layer: 1, x: 8990, y: 6886}
- {id: 23, layer: 2, x: 4508, y: 2028}
- {id: 24, layer: 3, x: 657, y: 2222}
- {id: 25, layer: 3, x: 7625, y: 9259}
- {id: 26, layer: 2, x: 1804, y: 9664}
- {id: 27, layer: 3, x: 4790, y: 134}
- {id: 28, layer: 2, x: 6739, y: 1740}
- {id: 29, layer: 2, x: 2253, y: 2537}
- {id: 30, layer: 3, x: 3995, y: 5861}
# end of instance
