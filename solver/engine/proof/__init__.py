"""What the solvers need to end in a proof: exact units, goals, and the record of steps (docs/proofs.md)."""
