"""`ringnet generate`: one instance, a suite of them, or a check of a suite against its manifest."""

from pathlib import Path
from typing import Annotated, Any

import typer

from ringnet import InputError
from ringnet.cli import advice, console
from ringnet.cli import generate_options as options
from ringnet.cli.console import ExitCode


def command(
    source: Annotated[
        Path | None,
        typer.Argument(metavar="[SOURCE]", help="Sites: a table, a workbook, or a GIS, graph or TSPLIB file."),
    ] = None,
    output: Annotated[
        Path | None, typer.Option("-o", "--output", help="The .yaml or .json file to write; for --suite, a folder.")
    ] = None,
    random: options.Random = None,
    distribution: options.Distribution = None,
    layers: options.Layers = None,
    max_edges: options.MaxEdges = None,
    min_edges: options.MinEdges = None,
    sparse: options.Sparse = False,
    edges: options.Edges = None,
    assign: options.Assign = None,
    metric: options.Metric = None,
    links: options.Links = None,
    columns: options.Columns = None,
    decimal: options.Decimal = None,
    encoding: options.Encoding = None,
    new_links: options.NewLinks = None,
    name: options.Name = None,
    seed: Annotated[int | None, typer.Option(metavar="S", help="Fixes every random choice. Default: 0.")] = None,
    suite: Annotated[
        str | None, typer.Option(metavar="standard|paper|FILE", help="Write a whole set of instances and its manifest.")
    ] = None,
    tsplib_dir: Annotated[Path | None, typer.Option(metavar="DIR", help="Where a suite's TSPLIB files are.")] = None,
    check: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Compare a generated set with its manifest; write nothing.")
    ] = None,
) -> None:
    """Make an instance from a file of sites or from random points, or make a suite of instances."""
    single: dict[str, Any] = {
        "random": random,
        "distribution": distribution,
        "layers": layers,
        "max_edges": max_edges,
        "min_edges": min_edges,
        "sparse": sparse,
        "edges": edges,
        "metric": metric,
        "links": links,
        "columns": columns,
        "decimal": decimal,
        "encoding": encoding,
        "new_links": new_links,
        "name": name,
    }
    if check is not None:
        _refuse_with("--check", source, **single, assign=assign, seed=seed, suite=suite, output=output)
        _check(check)
    elif output is None:
        raise InputError("say where to write with -o, such as -o instance.yaml")
    elif suite is not None:
        _refuse_with("--suite", source, **single)
        _write_suite(suite, output, tsplib_dir, seed, assign)
    elif tsplib_dir is not None:
        raise InputError("--tsplib-dir goes with --suite; for one instance, give the file's path")
    else:
        _write_one(source, output, **single, assign=assign, seed=seed)


def _refuse_with(mode: str, source: Path | None, **others: Any) -> None:
    if extra := [str(source)] * (source is not None) + options.given_flags(**others):
        raise InputError(f"{mode} cannot go with {', '.join(extra)}")


def _write_one(source: Path | None, output: Path, **arguments: Any) -> None:
    from ringnet import write_instance
    from ringnet.validator import explain_infeasibility

    instance = options.generate_instance(source, **arguments)
    write_instance(instance, output)
    sizes = "+".join(str(len(instance.layer_nodes(layer))) for layer in range(1, instance.num_layers + 1))
    console.out(console.one_line(f"{output}: {instance.name}, {sizes} nodes, {instance.num_edges} edges"))
    if advice.has_own_links(instance, arguments) and (reasons := explain_infeasibility(instance)):
        for reason in reasons:
            console.note(f"these links admit no design: {reason}")
        advice.suggest_remedies(arguments)


def _write_suite(suite: str, folder: Path, tsplib_dir: Path | None, seed: int | None, assign: str | None) -> None:
    from ringnet.generator import write_suite

    files = write_suite(suite, folder, tsplib_dir=tsplib_dir, seed=seed, assign=assign)
    for file in files:
        console.out(console.one_line(file))
    console.err(f"wrote {len(files)} instance{'s' * (len(files) != 1)} and a manifest to {folder}")


def _check(folder: Path) -> None:
    from ringnet.generator import check_manifest

    faults = check_manifest(folder)
    for line in faults or [f"{folder}: every instance matches the manifest"]:
        console.out(console.one_line(line))
    if faults:
        raise typer.Exit(ExitCode.REFUTED)
