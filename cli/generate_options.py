"""The options that describe an instance, shared by `generate` and `run`."""

import logging
import re
import sys
from logging.handlers import BufferingHandler
from pathlib import Path
from typing import Annotated, Any

import typer

from ringnet import InputError, Instance, read_instance
from ringnet.cli import console
from ringnet.cli.status_line import status_line


def _option(flag: str, metavar: str | None, text: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=text, show_default=False, rich_help_panel="Instance")


Random = Annotated[int | None, _option("--random", "N", "Use N random points in place of a file.")]
Distribution = Annotated[
    str | None, _option("--distribution", "NAME", "Of the random points: uniform (default) or clustered.")
]
Layers = Annotated[
    str | None, _option("--layers", "5,15", "Sizes of all layers but the last, which takes the other nodes.")
]
MaxEdges = Annotated[
    str | None, _option("--max-edges", "4,6", "Most edges on a path, from layer 2 on. Default: 4, in the last layer 6.")
]
MinEdges = Annotated[str | None, _option("--min-edges", "1,1", "Fewest edges on a path, from layer 2 on. Default: 1.")]
Sparse = Annotated[bool, _option("--sparse", None, "List about four edges a node in place of all pairs.")]
Edges = Annotated[int | None, _option("--edges", "M", "The exact number of edges; implies --sparse.")]
Assign = Annotated[
    str | None,
    _option(
        "--assign", "RULE", "How --layers picks nodes: spread (default), random, first, or fit (the cheapest design)."
    ),
]
Metric = Annotated[
    str | None, _option("--metric", "NAME", "euclidean, haversine, euc_2d, ... Default: the source's own.")
]
Links = Annotated[Path | None, _option("--links", "FILE", "The possible links and their prices: a list or a matrix.")]
Columns = Annotated[
    str | None, _option("--columns", "ROLE=HEADING,...", "Which columns to read, such as id=Standort,layer=Ebene.")
]
Decimal = Annotated[str | None, _option("--decimal", "point|comma", "The decimal mark in the files.")]
Encoding = Annotated[str | None, _option("--encoding", "NAME", "The encoding of the files, such as cp1251.")]
NewLinks = Annotated[
    float | None, _option("--new-links", "FACTOR", "Allow links that are not listed, at FACTOR times their distance.")
]
Name = Annotated[str | None, _option("--name", "TEXT", "The instance's name. Default: like berlin52-5-15-1166-d.")]

_NUMBER_LISTS = ("layers", "max_edges", "min_edges")


def given_flags(**options: Any) -> list[str]:
    """The flags, such as `--max-edges`, of those options that the user has set."""
    return [_flag(key) for key in _given(options)]


def generate_instance(source: Path | None, **options: Any) -> Instance:
    """Call `generate` with options as typed, under the names of its arguments. None and False mean not given."""
    from ringnet.generator import generate
    from ringnet.generator.remarks import LOG
    from ringnet.generator.watch import FitProgress, watching

    arguments = {key: _numbers(key, text) if key in _NUMBER_LISTS else text for key, text in _given(options).items()}
    if "columns" in arguments:
        arguments["columns"] = _columns(arguments["columns"])
    understood, level = BufferingHandler(sys.maxsize), LOG.level
    LOG.addHandler(understood)
    LOG.setLevel(logging.INFO)
    try:
        with status_line() as show, watching(FitProgress(show, console.note)):
            instance = generate(source, **arguments)
    finally:
        LOG.removeHandler(understood)
        LOG.setLevel(level)
    for record in understood.buffer:
        console.err(f"read {console.one_line(record.getMessage())}")
    return instance


def instance_from(source: Path | None, seed: int, **options: Any) -> tuple[Instance, bool]:
    """Read a finished instance, or generate one from any other source. Also says whether it was finished."""
    from ringnet.files.sources.sites import is_instance_file

    if source is None and options["random"] is None:
        raise InputError("give an instance, a file of sites, or --random N")
    if source is None or not is_instance_file(source):
        return generate_instance(source, **options, seed=seed), False
    if flags := given_flags(**options):
        raise InputError(f"{source}: is a finished instance, so it cannot go with {', '.join(flags)}")
    return read_instance(source), True


def _columns(text: str) -> dict[str, str]:
    """A heading may hold commas, since only one before `role=` starts the next pair."""
    columns = {}
    for pair in re.split(r",(?=\s*\w+\s*=)", text):
        role, equals, heading = (part.strip() for part in pair.partition("="))
        if not equals:
            raise InputError(f'--columns takes pairs such as id=Standort,layer=Ebene, not "{console.one_line(text)}"')
        if role in columns:
            raise InputError(f"--columns names two columns for {role}")
        columns[role] = heading.strip('"')
    return columns


def _given(options: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in options.items() if value is not None and value is not False}


def _flag(key: str) -> str:
    return "--" + key.replace("_", "-")


def _numbers(key: str, text: str) -> Any:
    try:
        return [int(part) for part in text.split(",")]
    except ValueError:
        raise InputError(f'{_flag(key)} takes whole numbers with commas between, such as 4,6, not "{text}"') from None
