"""Suite files: grids of settings, expanded to one recipe for each combination."""

from collections.abc import Callable, Iterator
from itertools import product
from math import prod
from pathlib import Path
from typing import Any, NamedTuple

from ringnet.files.reading.documents import open_document
from ringnet.files.reading.fields import Field
from ringnet.files.sources.hints import DECIMALS, ROLES
from ringnet.generator.layers import ASSIGNMENTS
from ringnet.generator.points import DISTRIBUTIONS
from ringnet.generator.recipe import Recipe
from ringnet.metrics import METRICS

FORMAT = "ringnet-suite/1"
BUILT_IN = {"paper": Path(__file__).with_name("paper.yaml")}
MAX_INSTANCES = 10_000

_Settings = dict[str, list[Any]]  # for each key, the values to combine


class Entry(NamedTuple):
    """One instance of a suite. The recipe's paths are as typed, and `grid` is the place to blame."""

    recipe: Recipe
    label: str | None
    grid: Field


class Suite(NamedTuple):
    name: str
    entries: list[Entry]


def read_suite(path: Path, seed: int | None, assign: str | None) -> Suite:
    """Read and expand a suite file. `seed` and `assign` replace the file's own."""
    root, keys = _open(path)
    grids = _grids(root, keys)
    overrides = {key: [value] for key, value in {"seeds": seed, "assign": assign}.items() if value is not None}
    grids = [(grid, settings | overrides) for grid, settings in grids]
    count = sum(prod(map(len, settings.values())) for _, settings in grids)
    if count > MAX_INSTANCES:
        raise root.error(f"the grids give {count:,} combinations, over the limit of {MAX_INSTANCES:,}")
    name = _text(keys["name"]) if "name" in keys else path.stem
    return Suite(name, [entry for grid, settings in grids for entry in _entries(grid, settings)])


def _open(path: Path) -> tuple[Field, dict[str, Field]]:
    root = open_document(path)
    root.check_format(FORMAT)
    keys = root.mapping(["format"], ["name", "description", "extends", "grids", *_AXES, *_SINGLES])
    if "description" in keys:
        _text(keys["description"])
    return root, keys


def _grids(root: Field, keys: dict[str, Field]) -> list[tuple[Field, _Settings]]:
    shared = _settings(root, keys)
    grids = []
    if "extends" in keys:
        inherited = _grids(*_open(BUILT_IN[keys["extends"].choice(BUILT_IN)]))
        grids += [(keys["extends"], _merged(settings, shared)) for _, settings in inherited]
    for grid in _some(keys["grids"]) if "grids" in keys else []:
        grids.append((grid, _merged(shared, _settings(grid, grid.mapping((), [*_AXES, *_SINGLES])))))
    return grids or [(root, shared)]


def _settings(place: Field, keys: dict[str, Field]) -> _Settings:
    if "source" in keys and "random" in keys:
        raise place.error('give either "source" or "random", not both')
    axes = {key: [read(value) for value in _values(keys[key], key)] for key, read in _AXES.items() if key in keys}
    return axes | {key: [read(keys[key])] for key, read in _SINGLES.items() if key in keys}


def _merged(base: _Settings, winner: _Settings) -> _Settings:
    origins = {"source", "random"}
    replaced = origins if origins & winner.keys() else set()
    return {key: values for key, values in base.items() if key not in replaced} | winner


def _entries(grid: Field, settings: _Settings) -> Iterator[Entry]:
    if "source" not in settings and "random" not in settings:
        raise grid.error('the key "source" or "random" is missing')
    keys = [key for key in (*_AXES, *_SINGLES) if key in settings and (key != "distribution" or "random" in settings)]
    for values in product(*(settings[key] for key in keys)):
        chosen = dict(zip(keys, values, strict=True))
        label, density, seed = chosen.pop("label", None), chosen.pop("density", "dense"), chosen.pop("seeds", 0)
        edges = density if isinstance(density, int) else None
        with grid.blamed():
            recipe = Recipe(**chosen, sparse=density != "dense", edges=edges, seed=seed)
        yield Entry(recipe, label, grid)


def _values(field: Field, key: str) -> list[Field]:
    """One value or a list of them, where a value may itself be a list of numbers."""
    if not isinstance(field.value, list):
        return [field]
    items = _some(field)
    return [field] if _AXES[key] is _counts and not isinstance(items[0].value, list) else items


def _some(field: Field) -> list[Field]:
    if not (items := field.items()):
        raise field.error("the list is empty")
    return items


def _text(field: Field) -> str:
    if not (text := field.text().strip()):
        raise field.error("expected text, found nothing")
    return text


def _path(field: Field) -> Path:
    if not (text := _text(field)).isprintable():
        raise field.error("a file name cannot hold control characters")
    return Path(text)


def _counts(field: Field) -> tuple[int, ...]:
    if len(items := field.items()) < 2:
        raise field.error("expected at least two numbers, such as [4, 6]")
    return tuple(item.integer(minimum=1) for item in items)


def _density(field: Field) -> str | int:
    is_word = isinstance(field.value, str) and not field.value.strip().isdecimal()
    return field.choice(("dense", "sparse")) if is_word else field.integer(minimum=1)


def _columns(field: Field) -> dict[str, str]:
    return {role: heading.text() for role, heading in field.mapping((), ROLES).items()}


_AXES: dict[str, Callable[[Field], Any]] = {
    "source": _path,
    "random": lambda field: field.integer(minimum=1),
    "distribution": lambda field: field.choice(DISTRIBUTIONS),
    "layers": _counts,
    "max_edges": _counts,
    "min_edges": _counts,
    "density": _density,
    "assign": lambda field: field.choice(ASSIGNMENTS),
    "seeds": Field.integer,
}
_SINGLES: dict[str, Callable[[Field], Any]] = {
    "metric": lambda field: field.choice(METRICS),
    "links": _path,
    "columns": _columns,
    "decimal": lambda field: field.choice(DECIMALS),
    "encoding": _text,
    "new_links": Field.number,
    "label": _text,
}
