"""GeoJSON (RFC 7946), and the `crs` of its older form."""

from typing import Any

import numpy as np

from ringnet.files.reading.messages import FilePath, fault
from ringnet.files.sources.containers import lower_keys
from ringnet.files.sources.hints import Hints
from ringnet.files.sources.maps import Map, Point
from ringnet.files.sources.site_tables import SITE_HEADINGS

# For each geometry, its kind and how deep its positions lie.
_GEOMETRIES = {
    "point": ("point", 0),
    "multipoint": ("point", 1),
    "linestring": ("line", 1),
    "multilinestring": ("line", 2),
}
_AREAS = ("polygon", "multipolygon", "geometrycollection")


def is_geojson(top: dict[str, Any]) -> bool:
    return "features" in top or str(top.get("type")).lower() in ("featurecollection", "feature", *_GEOMETRIES)


def parse_geojson(top: dict[str, Any], path: FilePath, name: str, hints: Hints) -> Map:
    """`top` is the document, with its keys in lower case."""
    if not isinstance(features := top.get("features"), list):
        raise fault(path, None, 'expected a FeatureCollection, with a list of "features"')
    found, named = Map(path, name, hints), {}
    for number, feature in enumerate(features, 1):
        try:
            if "geometry" not in feature or "properties" not in feature:
                feature = lower_keys(feature)
            attributes = feature.get("properties") or {}
            kind, parts = _geometry(feature["geometry"])
            if (shape := tuple(attributes.keys())) not in named:
                named[shape] = "id" in SITE_HEADINGS.find(list(shape))
        except (AttributeError, KeyError, TypeError, ValueError, OverflowError):
            raise found.error(number, "expected properties and a geometry, with numbers for coordinates") from None
        if feature.get("id") is not None and kind == "point":
            attributes = attributes | {"feature id" if named[shape] else "id": feature["id"]}
        found.add(number, attributes, kind, parts)
    found.settle(_system(top, found))
    return found


def _geometry(geometry: Any) -> tuple[str | None, list[list[Point]]]:
    if geometry is None:
        return None, []
    if "type" not in geometry or "coordinates" not in geometry:
        geometry = lower_keys(geometry)
    name = geometry["type"].strip().lower()
    if name == "geometrycollection" and len(geometry["geometries"]) == 1:
        return _geometry(geometry["geometries"][0])
    if name in _AREAS:
        return "other", []
    kind, depth = _GEOMETRIES[name]
    parts = geometry["coordinates"]
    for _ in range(2 - depth):
        parts = [parts] if parts != [] else []
    return kind, [[_position(position) for position in part] for part in parts]


def _position(position: Any) -> Point:
    if not isinstance(position, list) or len(position) > 4 or bool in map(type, position):
        raise TypeError
    x, y = position[:2]
    if len(position) == 4 and all(type(value) is int for value in position):  # decimal commas
        raise ValueError
    return float(x), float(y)


def _system(top: dict[str, Any], found: Map) -> str | None:
    if top.get("axes") == "x,y":  # as ringnet writes points in a plane
        return None
    if crs := top.get("crs"):
        properties = lower_keys(crs).get("properties") if isinstance(crs, dict) else {"name": crs}
        properties = lower_keys(properties) if isinstance(properties, dict) else {}
        return str(properties.get("name") or f"EPSG:{properties.get('code')}")
    points = np.abs(found.unsettled())
    if (points > 360).any(axis=1).sum() > len(points) / 2:
        found.notes.append(f"{found.path}: its coordinates are not degrees and it names no crs, so they lie in a plane")
        return None
    return "EPSG:4326"
