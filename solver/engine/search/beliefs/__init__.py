"""A first design for a thin graph, by belief propagation over candidate paths."""
