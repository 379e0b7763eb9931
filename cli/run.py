"""`ringnet run`"""

from pathlib import Path
from typing import Annotated, Any

import typer

from ringnet.cli import advice, console, generate_options, solve_options
from ringnet.cli.destinations import check_destination


def command(
    output: Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="The folder to write.")],
    source: Annotated[
        Path | None,
        typer.Argument(metavar="[INSTANCE | SOURCE]", help="An instance (.yaml, .json), or a file of sites."),
    ] = None,
    random: generate_options.Random = None,
    distribution: generate_options.Distribution = None,
    layers: generate_options.Layers = None,
    max_edges: generate_options.MaxEdges = None,
    min_edges: generate_options.MinEdges = None,
    sparse: generate_options.Sparse = False,
    edges: generate_options.Edges = None,
    assign: generate_options.Assign = None,
    metric: generate_options.Metric = None,
    links: generate_options.Links = None,
    columns: generate_options.Columns = None,
    decimal: generate_options.Decimal = None,
    encoding: generate_options.Encoding = None,
    new_links: generate_options.NewLinks = None,
    name: generate_options.Name = None,
    solver: solve_options.SolverName = "auto",
    backend: solve_options.Backend = None,
    time_limit: solve_options.TimeLimit = None,
    gap: solve_options.Gap = 0.0,
    seed: solve_options.Seed = 0,
    threads: solve_options.Threads = None,
    iterations: solve_options.Iterations = None,
    start: solve_options.Start = None,
    keep: solve_options.Keep = None,
) -> None:
    """Generate or read an instance, solve it, certify the design and draw it.

    Writes instance.yaml, solution.yaml, certificate.json, report.html and design-links.csv.
    """
    from ringnet.pipeline.single import FILES, run_single

    for file in FILES:
        stays_as_it_is = file == "instance.yaml" and keep is None
        check_destination(output / file, None if stays_as_it_is else source, links)
    recipe: dict[str, Any] = {
        "random": random,
        "distribution": distribution,
        "layers": layers,
        "max_edges": max_edges,
        "min_edges": min_edges,
        "sparse": sparse,
        "edges": edges,
        "assign": assign,
        "metric": metric,
        "links": links,
        "columns": columns,
        "decimal": decimal,
        "encoding": encoding,
        "new_links": new_links,
        "name": name,
    }
    instance, is_finished = generate_options.instance_from(source, seed, **recipe)
    kept = solve_options.kept_links(instance, keep)
    with solve_options.solve_arguments(
        solver, backend, start, time_limit=time_limit, gap=gap, seed=seed, threads=threads, iterations=iterations
    ) as arguments:
        outcome = run_single(instance, output, keep=kept, **arguments)
    exit_code = solve_options.show_result(instance, outcome.result)
    if outcome.result.status == "infeasible" and not is_finished and advice.has_own_links(instance, recipe):
        advice.suggest_remedies(recipe)
    if outcome.certificate is not None:
        required = ", the required links" * ("required" in outcome.certificate["conditions"])
        solve_options.show_field("certified", f"conditions (i)-(v){required} and the cost; survives any single failure")
    for path in outcome.files:
        solve_options.show_field("wrote", path)
    if not outcome.files:
        console.note(f"{output} holds an earlier design, and is left as it was")
    raise typer.Exit(exit_code)
