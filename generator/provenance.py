"""The record of how an instance was made. It holds no folder and no time, so that equal inputs give equal bytes."""

import hashlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ringnet._version import __version__
from ringnet.errors import InputError
from ringnet.files.sources.gis import shapefile_companions
from ringnet.generator.recipe import Recipe
from ringnet.instance import Bounds


def file_digest(path: Path) -> str:
    """The SHA-256 of a file's bytes, in hexadecimal."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror})") from None


def _file_record(path: Path) -> dict[str, Any]:
    record: dict[str, Any] = {"file": path.name, "sha256": file_digest(path)}
    if path.suffix.lower() == ".shp":
        record["beside"] = {file.name: file_digest(file) for file in shapefile_companions(path)}
    return record


def provenance(recipe: Recipe, bounds: Mapping[int, Bounds], num_edges: int) -> dict[str, Any]:
    """The tool, the input files, and as `parameters` the arguments of `generate` with defaults filled in."""
    files = {"source": recipe.source, "links": recipe.links}
    parameters: dict[str, Any] = {}
    if recipe.random is not None:
        parameters.update(random=recipe.random, distribution=recipe.distribution)
    if recipe.layers is not None:
        parameters.update(layers=list(recipe.layers), assign=recipe.assign)
    elif recipe.assign == "fit":
        parameters.update(assign=recipe.assign)
    if bounds:
        parameters.update(min_edges=[low for low, _ in bounds.values()], max_edges=[top for _, top in bounds.values()])
    if recipe.sparse:
        parameters.update(sparse=True, edges=num_edges)
    if recipe.metric is not None:
        parameters.update(metric=recipe.metric)
    reading = {"columns": dict(recipe.columns or {}), "decimal": recipe.decimal, "encoding": recipe.encoding}
    parameters.update({option: value for option, value in reading.items() if value})
    if recipe.new_links is not None:
        parameters.update(new_links=float(recipe.new_links))
    return {
        "generator": "ringnet",
        "version": __version__,
        **{role: _file_record(path) for role, path in files.items() if path is not None},
        "parameters": parameters | {"seed": recipe.seed},
    }
