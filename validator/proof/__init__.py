"""The proof checker. It believes nothing in a proof, and decides in integers.

docs/proofs.md states each rule under the name that `require` is given here, with its argument. Read in this order:
rules, problem, rows, check, tree, steps, edge_steps, path_steps, prices, pricing, walks, labels,
spanning_steps; and for large dense instances geometry, cells, sieve.
"""
