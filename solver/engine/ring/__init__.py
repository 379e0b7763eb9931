"""Layer 1: a travelling salesman problem that is independent of the rest of the design."""
