"""Choose a format by the file's extension and write it."""

import os
from pathlib import Path

from ringnet import InputError, Instance, Solution
from ringnet.files.reading.atomic import write_atomically
from ringnet.report.geojson import render_geojson
from ringnet.report.link_table import render_link_table
from ringnet.report.page import render_page
from ringnet.report.scene import compose
from ringnet.validator.optimality import ProofSource, proved_by

FORMATS = ("png", "svg", "pdf", "html", "geojson", "csv")


def plot(
    instance: Instance,
    solution: Solution | None,
    path: str | os.PathLike[str],
    *,
    title: str | None = None,
    labels: bool | None = None,
    proof: ProofSource | None = None,
    check_limit: float | None = None,
) -> None:
    """Write `instance`, with `solution` if there is one, as a .png, .svg, .pdf, .html or .geojson file.

    A .csv file is a table of the solution's links.

    The solution is validated and its violations are marked; it need not be feasible.

    Args:
        title: The heading. By default it is the instance's name; "" leaves a figure without heading.
        labels: Whether to name the sites, where there is room. By default a figure does so for small instances.
        proof, check_limit: As in `validate`. The HTML report then says what the proof shows.
    """
    kind = format_of(path)
    scene = compose(instance, solution, None if proof is None else proved_by(instance, proof, check_limit))
    title = instance.name if title is None else title
    content: str | bytes
    if kind == "html":
        content = render_page(scene, title or instance.name, labels is not False)
    elif kind == "geojson":
        content = render_geojson(scene)
    elif kind == "csv":
        content = render_link_table(scene)
    else:
        from ringnet.report.figure import render_figure  # loads matplotlib

        content = render_figure(scene, kind, title, labels)
    write_atomically(path, content)


def format_of(path: str | os.PathLike[str]) -> str:
    kind = Path(path).suffix.lower().removeprefix(".")
    if kind not in FORMATS:
        raise InputError(f"{path}: the name must end in one of {', '.join('.' + name for name in FORMATS)}")
    return kind
