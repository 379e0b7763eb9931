"""GeoJSON (RFC 7946): a point for each site and a line for each link."""

import json
import math
import warnings
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from ringnet.report.scene import STATUSES, Scene, link_statuses

Feature = dict[str, Any]


def render_geojson(scene: Scene) -> str:
    """One feature a line. Without a solution, the links are those that the instance lists."""
    positions = scene.positions
    if positions.caveat:
        warnings.warn(f'{positions.caveat} The GeoJSON marks such sites as "estimated".', stacklevel=3)
    if not positions.geographic and not positions.estimated.all():
        advice = "set their coordinate system in your GIS"
        warnings.warn(f"The GeoJSON holds the instance's x and y, not longitude and latitude; {advice}.", stacklevel=3)
    head: dict[str, Any] = {
        "type": "FeatureCollection",
        "format": "ringnet-geojson/1",
        "name": scene.instance.name,
        "axes": "longitude,latitude" if positions.geographic else "x,y",
    }
    if scene.has_statuses and scene.solution is not None:
        head["totals"] = {status: total._asdict() for status, total in scene.totals.items()}
    points = (positions.points.round(9) if positions.geographic else positions.points).tolist()
    links = _candidates(scene, points) if scene.solution is None else _links(scene, points)
    features = ",\n".join(json.dumps(feature, allow_nan=False) for feature in (*links, *_sites(scene, points)))
    return f'{json.dumps(head)[:-1]}, "features": [\n{features}\n]}}\n'


def _sites(scene: Scene, points: list[list[float]]) -> Iterator[Feature]:
    broken = _conditions((fault.condition, fault.nodes) for fault in scene.faults)
    paths = _path_numbers(scene)
    for node, (name, layer) in enumerate(zip(scene.instance.ids, scene.instance.layers.tolist(), strict=True)):
        properties = {"kind": "site", "id": str(name), "layer": layer, "path": paths[node]}
        properties |= {"estimated": bool(scene.positions.estimated[node]), "violations": broken.get(node)}
        yield _feature({"type": "Point", "coordinates": points[node]}, properties)


def _links(scene: Scene, points: list[list[float]]) -> Iterator[Feature]:
    broken = _conditions((fault.condition, fault.edges) for fault in scene.faults)
    paths = _path_numbers(scene)
    for edge, ((u, v), cost) in enumerate(zip(scene.edges.tolist(), scene.costs.tolist(), strict=True)):
        properties = {"kind": scene.kinds[edge], "path": paths[v], "violations": broken.get(edge)}
        yield _link(scene, points, u, v, cost, properties | _status(scene, scene.statuses[edge]))


def _candidates(scene: Scene, points: list[list[float]]) -> Iterator[Feature]:
    instance = scene.instance
    edges = instance.required if instance.edges is None else instance.edges
    costs, statuses = instance.cost(*edges.T), link_statuses(instance, edges)
    for (u, v), cost, status in zip(edges.tolist(), costs.tolist(), statuses.tolist(), strict=True):
        yield _link(scene, points, u, v, cost, {"kind": "candidate"} | _status(scene, status))


def _status(scene: Scene, status: int) -> dict[str, str]:
    return {"status": STATUSES[status]} if scene.has_statuses else {}


def _link(scene: Scene, points: list[list[float]], u: int, v: int, cost: float, properties: dict[str, Any]) -> Feature:
    ids, layers = scene.instance.ids, scene.instance.layers
    ends = {"source": str(ids[u]), "target": str(ids[v]), "layer": int(max(layers[u], layers[v]))}
    geometry = _line(points[u], points[v], scene.positions.geographic)
    return _feature(geometry, properties | ends | {"cost": cost if math.isfinite(cost) else None})


def _line(a: list[float], b: list[float], geographic: bool) -> dict[str, Any]:
    """A line that crosses the date line is cut there, as the RFC asks."""
    if not geographic or abs(a[0] - b[0]) <= 180:
        return {"type": "LineString", "coordinates": [a, b]}
    side = math.copysign(180, a[0])
    share = (180 - abs(a[0])) / (360 - abs(a[0] - b[0]) or 1)
    latitude = a[1] + share * (b[1] - a[1])
    return {"type": "MultiLineString", "coordinates": [[a, [side, latitude]], [[-side, latitude], b]]}


def _feature(geometry: dict[str, Any], properties: dict[str, Any]) -> Feature:
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _path_numbers(scene: Scene) -> list[int | None]:
    return [None if piece < 0 else piece for piece in scene.piece_of.tolist()]


def _conditions(faults: Iterable[tuple[str, list[int]]]) -> dict[int, str]:
    """For each node or edge at fault, its broken conditions as text such as `iii,v`."""
    broken: dict[int, dict[str, None]] = defaultdict(dict)
    for condition, members in faults:
        for member in members:
            broken[member][condition] = None
    return {member: ",".join(conditions) for member, conditions in broken.items()}
