"""Compile the solvers' and the checker's kernels once, so that parallel test workers do not each do it."""

from ringnet.generator import generate
from ringnet.solver import Options, solve
from ringnet.solver.builtin.warm_up import warm_up
from ringnet.validator import check_proof

if __name__ == "__main__":
    large_thin_ring = generate(random=400, layers=[300, 30], max_edges=[3, 5], sparse=True)  # needs every part
    warm_up(large_thin_ring, Options(proof=True), print, exact=True)
    instance = generate(random=40, layers=[4, 10], max_edges=[3, 5])
    check_proof(instance, solve(instance, "exact", proof=True).proof)
