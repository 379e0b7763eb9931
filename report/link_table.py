"""A design as a CSV table of links, which also reads back as an edge list."""

import csv
import io
import math

import numpy as np

from ringnet import InputError
from ringnet.files.reading.tables import spreadsheet_safe
from ringnet.report.scene import STATUSES, Scene


def render_link_table(scene: Scene) -> str:
    """A row for each link: the ring first, then path by path."""
    if scene.solution is None:
        raise InputError("a table of links needs a solution")
    if len(scene.edges) < len(scene.solution.edges):  # without them, the table could pass for a feasible design
        assert scene.verdict is not None
        raise InputError(f"this design cannot be written as a table: {scene.verdict.violations[0].message}")
    names = [spreadsheet_safe(str(node)) for node in scene.instance.ids]
    paths = scene.piece_of[scene.edges[:, 1]]
    columns = {
        "from": [names[node] for node in scene.edges[:, 0].tolist()],
        "to": [names[node] for node in scene.edges[:, 1].tolist()],
        "length": [_cell(length) for length in scene.lengths.tolist()],
        "cost": [_cell(cost) for cost in scene.costs.tolist()],
        "status": [STATUSES[status] for status in scene.statuses.tolist()],
        "kind": scene.kinds,
        "layer": scene.edge_layers.tolist(),
        "path": paths.tolist(),
    }
    rows = list(zip(*columns.values(), strict=True))
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([columns, *(rows[at] for at in np.argsort(paths, kind="stable"))])
    return text.getvalue()


def _cell(number: float) -> str:
    return repr(number).removesuffix(".0") if math.isfinite(number) else ""
