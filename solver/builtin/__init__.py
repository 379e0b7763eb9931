"""The solvers `auto`, `exact` and `search`: short scripts over the engine."""
