"""`ringnet run`"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ringnet.cli import advice, console, generate_options, proof_options, solve_options
from ringnet.cli.destinations import check_destination
from ringnet.files.formats.solutions import read_kept_links
from ringnet.validator.optimality import backs_claims, proved_bound

if TYPE_CHECKING:
    from ringnet.pipeline import Outcome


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
    proof: Annotated[bool, typer.Option("--proof/--no-proof", help="Write a proof of the bound, and check it.")] = True,
    check_limit: proof_options.OwnCheckLimit = None,
) -> None:
    """Generate or read an instance, solve it, certify the design and its bound, and draw it.

    Writes instance.yaml, solution.yaml, proof.json.gz, certificate.json, report.html and design-links.csv.
    """
    from ringnet.pipeline.single import CHECKING, FILES, run_single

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
    kept = None if keep is None else read_kept_links(keep, instance)
    limits = {"time_limit": time_limit, "gap": gap, "threads": threads, "iterations": iterations}
    with solve_options.solve_arguments(solver, backend, start, CHECKING, seed=seed, **limits) as arguments:
        outcome = run_single(instance, output, keep=kept, proof=proof, check_limit=check_limit, **arguments)
    exit_code = solve_options.show_result(instance, outcome.result, _proof_line(outcome))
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


def _proof_line(outcome: "Outcome") -> str | None:
    result, proved, certificate = outcome.result, outcome.proved, outcome.certificate or {}
    if proved is None:
        return None if result.proof is None else "claimed, not checked: the check was interrupted"
    bound, optimal = proved_bound(proved), certificate.get("proved_optimal", False)
    line = f"checked: {proof_options.finding(bound, certificate.get('proved_gap'), optimal)}"
    backed = result.status != "infeasible" and backs_claims(bound, optimal, result.status, result.lower_bound)
    return line if backed or proved.infeasible else f"{line}; the rest is claimed, not checked"
