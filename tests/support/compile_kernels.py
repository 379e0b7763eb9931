"""Compile the solvers' and the checker's kernels once, so that parallel test workers do not each do it."""

from ringnet.generator import generate
from ringnet.solver import solve
from ringnet.solver.builtin.warm_up import warm_up
from ringnet.validator import check_proof

if __name__ == "__main__":
    instance = generate(random=40, layers=[4, 10], max_edges=[3, 5])
    warm_up(instance, print, exact=True)
    check_proof(instance, solve(instance, "exact", proof=True).proof)
