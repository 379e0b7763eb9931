"""Branch and cut over plain edges, for the ring and for a relaxation of the paths."""
