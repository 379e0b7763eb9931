"""Instances, solutions, edge lists and the files of MIP solvers."""
