"""The `search` solver: ruin and recreate under simulated annealing, with recombination."""
