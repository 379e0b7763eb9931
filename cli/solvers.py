"""`ringnet solvers`"""

from ringnet.cli import console


def command() -> None:
    """List the installed solvers."""
    from ringnet.solver import available_solvers

    solvers = available_solvers()
    width = max((len(solver.name) for solver in solvers), default=0)
    for solver in solvers:
        text = solver.description if solver.error is None else solver.error
        console.out(f"{solver.name:<{width}}  {console.one_line(text)}")
