"""The algorithms behind the built-in solvers. All of it is internal."""
