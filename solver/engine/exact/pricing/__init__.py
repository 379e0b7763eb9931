"""Finding the paths of least reduced cost, and the edges and hub pairs that no good design can use."""
