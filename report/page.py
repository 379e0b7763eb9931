"""The HTML report: page.html filled with the style sheet, the scripts and the design as JSON."""

import json
from base64 import b64encode
from hashlib import sha256
from html import escape
from importlib.resources import files
from string import Template
from typing import Any

import numpy as np

from ringnet import __version__
from ringnet.metrics import Floats
from ringnet.report import tables
from ringnet.report.scene import STATUSES, Scene
from ringnet.report.style import BAND_COLOURS, CANDIDATE_COLOUR, VIOLATION_COLOUR, layer_style
from ringnet.report.wording import counted, printable

_SCRIPTS = ("design.js", "paint.js", "map.js", "page.js")
_EXTENT = 1_000_000  # the map's longer side, in the whole units that the page is given


def render_page(scene: Scene, title: str, labels: bool) -> str:
    css, script = _asset("page.css"), "\n".join(map(_asset, _SCRIPTS))
    data = json.dumps(_sites(scene) | _design(scene) | _looks(scene, labels), separators=(",", ":"), allow_nan=False)
    return Template(_asset("page.html")).substitute(
        # The browser itself then refuses every request, and every script but this one.
        policy=f"default-src 'none'; img-src data:; style-src {_digest(css)}; script-src {_digest(script)}",
        version=__version__,
        title=escape(printable(title, 200)),
        badge=tables.badge(scene.verdict),
        facts=escape(_facts(scene)),
        caveat=escape(scene.positions.caveat or ""),
        summary=tables.summary(scene),
        figures=tables.figures(scene),
        css=css,
        script=script,
        data=data.replace("<", "\\u003c"),  # so that no name can close the element or open a comment
    )


def _asset(name: str) -> str:
    return files("ringnet.report").joinpath(name).read_text(encoding="utf-8")


def _digest(text: str) -> str:
    return f"'sha256-{b64encode(sha256(text.encode()).digest()).decode()}'"


def _facts(scene: Scene) -> str:
    instance = scene.instance
    facts = [f"{counted(instance.num_nodes, 'site')} in {instance.num_layers} layers"]
    facts.append(counted(instance.num_edges, "possible link"))
    if scene.solution is not None:
        facts.append(f"{len(scene.edges):,} in the design")
    return " · ".join(facts)


def _sites(scene: Scene) -> dict[str, Any]:
    instance, positions = scene.instance, scene.positions
    span = float(np.ptp(positions.plane, axis=0).max()) or 1.0
    x, y = np.round((positions.plane - positions.plane.min(axis=0)) / span * _EXTENT).astype(np.int64).T
    axes: list[tuple[str, Floats]] = []
    if positions.geographic:
        axes = [("latitude", positions.points[:, 1].round(6)), ("longitude", positions.points[:, 0].round(6))]
    elif instance.coords is not None:
        axes = list(zip("xyz", instance.coords.T, strict=False))
    return {
        "names": list(map(str, instance.ids)),
        "layers": instance.layers.tolist(),
        "x": x.tolist(),
        "y": y.tolist(),
        "extent": _EXTENT,
        "unitsPerKm": _EXTENT / span if positions.to_scale else None,
        "axes": [(axis, _finite(values)) for axis, values in axes],
        "estimated": np.flatnonzero(positions.estimated).tolist(),
        "candidates": scene.candidates.ravel().tolist(),
    }


def _design(scene: Scene) -> dict[str, Any]:
    piece_costs = _finite(np.bincount(scene.piece_of[scene.edges[:, 1]], scene.costs).astype(np.float64))
    return {
        "feasible": scene.verdict is not None and scene.verdict.feasible,
        "upper": scene.edges[:, 0].tolist(),
        "lower": scene.edges[:, 1].tolist(),
        "costs": _finite(scene.costs),
        "statuses": scene.statuses.tolist() if scene.has_statuses else None,
        "statusNames": STATUSES,
        "pieces": [piece._asdict() | {"cost": cost} for piece, cost in zip(scene.pieces, piece_costs, strict=True)],
        "pieceOf": scene.piece_of.tolist(),
        "faults": [{"message": fault.message, "nodes": fault.nodes, "edges": fault.edges} for fault in scene.faults],
    }


def _looks(scene: Scene, labels: bool) -> dict[str, Any]:
    count = scene.instance.num_layers
    return {
        "styles": [layer_style(layer, count)._asdict() for layer in range(1, count + 1)],
        "violationColour": VIOLATION_COLOUR,
        "candidateColour": CANDIDATE_COLOUR,
        "bands": [
            {"status": status, "colour": BAND_COLOURS[status], "ends": edges.ravel().tolist()}
            for status, edges in scene.highlighted.items()
        ],
        "labels": labels,
    }


def _finite(values: Floats) -> list[float | None]:
    """JSON has no NaN or infinity."""
    numbers = values.astype(object)
    numbers[~np.isfinite(values)] = None
    return numbers.tolist()
