"""Find the instances among the files and folders given."""

import hashlib
import os
import re
from collections import Counter
from collections.abc import Callable, Iterable
from pathlib import Path

from ringnet import InputError, Instance, read_instance, read_solution
from ringnet.files.reading.text import read_text
from ringnet.pipeline.batch.job import BatchInstance
from ringnet.pipeline.batch.rows import feasible_cost
from ringnet.validator import find_record

_EXTENSIONS = (".yaml", ".yml", ".json")
_MANIFEST = "manifest.json"
_OTHER_FORMAT = re.compile(
    r"""(^|[{,])\s*["']?format["']?\s*:\s*["']?ringnet-(solution|proof|certificate|suite|manifest|run)/""",
    re.IGNORECASE | re.MULTILINE,
)


def read_cases(paths: Iterable[Path], notify: Callable[[str], None]) -> list[BatchInstance]:
    """Read every instance now, so that a bad file stops the batch before its first run."""
    files: dict[Path, Path] = {}
    for path in paths:
        for file in _folder_files(path) if path.is_dir() else [path]:
            if _may_be_instance(file):
                files.setdefault(Path(os.path.abspath(file)), file)
            elif not path.is_dir():
                notify(f"{file} is not an instance, and is left out")
    if not files:
        raise InputError("no instance files (.yaml, .yml, .json) among the files and folders given")
    cases = []
    for label, file in zip(_labels(list(files)), files.values(), strict=True):
        instance = read_instance(file)
        digest = hashlib.sha256(file.read_bytes()).hexdigest()
        cases.append(
            BatchInstance(label, digest, instance, _cost_beside(file, instance, notify), find_record(instance))
        )
    return cases


def _folder_files(folder: Path) -> list[Path]:
    files = [file for file in sorted(folder.iterdir()) if file.suffix.lower() in _EXTENSIONS and file.is_file()]
    files = [file for file in files if not file.name.startswith(".")]
    if (folder / _MANIFEST).exists():
        _check_set(folder)
        listing = read_text(folder / _MANIFEST)
        files.sort(key=lambda file: listing.find(f'"{file.name}"'))  # the tables keep the suite's order
    if not files:
        raise InputError(f"{folder}: the folder holds no instance files (.yaml, .yml, .json)")
    return files


def _check_set(folder: Path) -> None:
    from ringnet.generator import check_manifest

    if problems := check_manifest(folder):
        raise InputError(
            f"{folder} does not match its manifest: {'; '.join(problems)}. "
            "Generate the set again, or name the instance files instead of the folder"
        )


def _may_be_instance(file: Path) -> bool:
    if file.is_file() and Path(file.stem).suffix.lower() == ".solution":
        return False
    return not _OTHER_FORMAT.search(read_text(file)[:1000])


def _labels(files: list[Path]) -> list[str]:
    """Each file's name without its extension; where several share that, as much of the path as tells them apart."""
    counts = Counter(file.stem for file in files)
    labels = []
    for file in files:
        if counts[file.stem] == 1:
            labels.append(file.stem)
        else:
            root = os.path.commonpath([other for other in files if other.stem == file.stem])
            labels.append(file.relative_to(root).as_posix())
    return labels if len(set(labels)) == len(labels) else [file.as_posix() for file in files]


def _cost_beside(file: Path, instance: Instance, notify: Callable[[str], None]) -> float | None:
    """The true cost of the best design in NAME.solution.yaml (or .yml, .json) next to NAME.yaml."""
    costs = []
    for extension in _EXTENSIONS:
        if not (beside := file.with_suffix(f".solution{extension}")).is_file():
            continue
        try:
            cost = feasible_cost(instance, read_solution(beside))
        except InputError as error:
            notify(f"{error}; the file is not used")
            continue
        if cost is None:
            notify(f"{beside} is not a feasible design for {file.name}, and is not used")
        else:
            costs.append(cost)
    return min(costs, default=None)
