"""Benchmark sets: the instances of a suite, in memory or in a folder."""

import os
import re
from dataclasses import replace
from pathlib import Path

from ringnet import write_instance
from ringnet.errors import InputError
from ringnet.generator.build import build
from ringnet.generator.grids import BUILT_IN, Entry, Suite, read_suite
from ringnet.generator.layers import ASSIGNMENTS
from ringnet.generator.manifest import MANIFEST, unlisted_files, write_manifest
from ringnet.generator.recipe import check_choice, whole
from ringnet.generator.remarks import remark
from ringnet.generator.shape import listed
from ringnet.generator.standard.instances import SUITE, standard_instance
from ringnet.generator.standard.plans import PLANS
from ringnet.instance import Instance

TSPLIB_HOME = "http://comopt.ifi.uni-heidelberg.de/software/TSPLIB95/"

_Location = str | os.PathLike[str]


def suite_instances(
    suite: _Location, *, tsplib_dir: _Location | None = None, seed: int | None = None, assign: str | None = None
) -> list[Instance]:
    """The instances of a suite, in its order.

    Args:
        suite: "standard", "paper", or the path of a suite file.
        tsplib_dir: Where to look for source files that are not beside the suite file.
        seed: Replaces the suite's seeds.
        assign: Replaces the suite's rules for choosing layers.

    Raises:
        InputError: The suite file cannot be used, a source is missing, or a combination admits no design.
    """
    return _named_instances(suite, tsplib_dir, seed, assign)[1]


def write_suite(
    suite: _Location,
    folder: _Location,
    *,
    tsplib_dir: _Location | None = None,
    seed: int | None = None,
    assign: str | None = None,
) -> list[Path]:
    """Write the `suite_instances` and their manifest to a folder, and return the instances' paths.

    Nothing is written unless every instance can be made.
    """
    folder = Path(folder)
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file, but a suite is written to a folder")
    name, instances = _named_instances(suite, tsplib_dir, seed, assign)
    files = {folder / _file_name(instance): instance for instance in instances}
    for path, instance in files.items():
        write_instance(instance, path)
    write_manifest(folder, name, files)
    if others := unlisted_files(folder, {path.name for path in files}):
        more = f" and {len(others) - 1} more" * (len(others) > 1)
        remark(f"{folder} also holds {others[0]}{more}, which {MANIFEST} does not list, so its check will fail")
    return list(files)


def _named_instances(
    suite: _Location, tsplib_dir: _Location | None, seed: int | None, assign: str | None
) -> tuple[str, list[Instance]]:
    if suite != SUITE:
        located = _located_suite(suite, tsplib_dir, seed, assign)
        return located.name, _instances(located)
    if seed is not None or assign is not None:
        raise InputError("the standard set is fixed, so it takes neither --seed nor --assign")
    return SUITE, list(map(standard_instance, PLANS))


def _located_suite(suite: _Location, tsplib_dir: _Location | None, seed: int | None, assign: str | None) -> Suite:
    """The suite, with paths that lead to its files."""
    if assign is not None:
        check_choice("--assign", assign, ASSIGNMENTS)
    built_in = BUILT_IN.get(suite) if isinstance(suite, str) else None
    path = built_in or Path(suite)
    if not path.exists():
        raise InputError(f"{suite}: no such suite file; the built-in suites are: {', '.join([*BUILT_IN, SUITE])}")
    name, entries = read_suite(path, None if seed is None else whole(seed, "--seed"), assign)
    folders = [] if built_in else [path.parent]
    if tsplib_dir is not None or built_in:
        folders.append(Path(tsplib_dir or "."))
    wanted = (file for entry in entries for file in (entry.recipe.source, entry.recipe.links) if file is not None)
    found: dict[Path | None, Path | None] = {file: _find(file, folders) for file in dict.fromkeys(wanted)}
    if missing := [str(file) for file, place in found.items() if place is None]:
        raise InputError(f"suite {suite}: {_not_found(missing, folders)}")
    recipes = (replace(r, source=found.get(r.source), links=found.get(r.links)) for r, _, _ in entries)
    return Suite(name, [entry._replace(recipe=recipe) for entry, recipe in zip(entries, recipes, strict=True)])


def _find(file: Path, folders: list[Path]) -> Path | None:
    """TSPLIB's own files come packed with gzip, and will do as they are."""
    places = (folder / f"{file}{packing}" for folder in folders for packing in ("", ".gz"))
    return next(filter(os.path.isfile, places), None)


def _not_found(missing: list[str], folders: list[Path]) -> str:
    searched = " or ".join(dict.fromkeys(str(folder.absolute()) for folder in folders))
    message = f"found no {', '.join(missing)} in {searched}"
    if any(name.lower().endswith((".tsp", ".tsp.gz")) for name in missing):
        message += f"; get TSPLIB files from {TSPLIB_HOME} and give their folder with --tsplib-dir"
    return message


def _instances(suite: Suite) -> list[Instance]:
    """Combinations that come to the same instance give it once; different ones may not share a file name."""
    made: dict[str, Instance] = {}
    for entry in suite.entries:
        with entry.grid.blamed():
            instance = build(entry.recipe).instance
        instance = instance.replace(name=_name(instance, entry))
        if made.setdefault(_file_name(instance).casefold(), instance) != instance:
            raise entry.grid.error(f'two instances would be named {instance.name}; give one grid a "label"')
    return list(made.values())


def _name(instance: Instance, entry: Entry) -> str:
    """The paper's name, the bounds, and what else is not the default: `rand30-3-10-384-d-b4-6-random-seed2`."""
    lows, highs = zip(*instance.bounds.values(), strict=True)
    recipe = entry.recipe
    parts = [
        instance.name,
        f"b{listed(highs, '-')}",
        f"min{listed(lows, '-')}" if max(lows) > 1 else None,
        recipe.assign if recipe.assign == "fit" or (recipe.assign != "spread" and recipe.layers is not None) else None,
        None if recipe.new_links is None else f"new{recipe.new_links:g}",
        f"seed{recipe.seed}" if recipe.seed else None,
        entry.label,
    ]
    return "-".join(filter(None, parts))


def _file_name(instance: Instance) -> str:
    """Part of the name comes from a source file, and must not lead out of the folder or hide the file."""
    return re.sub(r"[^\w.+-]|^[.-]", "_", instance.name) + ".yaml"
