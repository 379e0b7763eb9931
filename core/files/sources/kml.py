"""KML, as Google Earth and GIS programs write it."""

import re
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

from ringnet.files.reading.messages import FilePath
from ringnet.files.sources.hints import Hints
from ringnet.files.sources.maps import Map, Point


def parse_kml(root: Element, path: FilePath, name: str, hints: Hints) -> Map:
    """A placemark's attributes are its name, its extended data and, for a point, the name of its folder."""
    found = Map(path, name, hints, "placemark")
    for number, (placemark, folder) in enumerate(_placemarks(root), 1):
        attributes = _attributes(placemark)
        points, lines = list(placemark.iter("Point")), list(placemark.iter("LineString"))
        try:
            parts = [_positions(shape.findtext("coordinates", "")) for shape in lines or points]
        except ValueError:
            raise found.error(number, "expected coordinates as longitude,latitude with decimal points") from None
        is_other = any(element.tag in ("Polygon", "LinearRing", "Model", "Track") for element in placemark.iter())
        kind = "line" if lines else "point" if points else "other" if is_other else None
        if folder and kind != "line":
            attributes.setdefault("folder", folder)
        found.add(number, attributes, kind, parts)
    if next(root.iter("NetworkLink"), None) is not None:
        found.notes.append(f"{path}: a NetworkLink points to another file, which is not read")
    found.settle("EPSG:4326")
    return found


def _placemarks(root: Element) -> Iterator[tuple[Element, str]]:
    waiting = [(root, "")]
    while waiting:
        element, folder = waiting.pop()
        if element.tag == "Placemark":
            yield element, folder
        else:
            folder = element.findtext("name", "") if element.tag == "Folder" else folder
            waiting += [(child, folder) for child in reversed(element)]


def _attributes(placemark: Element) -> dict[str, Any]:
    attributes = {tag: text for tag in ("name", "description") if (text := placemark.findtext(tag))}
    for data in placemark.iterfind("ExtendedData//*"):
        if data.tag in ("Data", "SimpleData"):
            value = data.findtext("value") if data.tag == "Data" else data.text
            key = data.get("name", "")
            if value:
                attributes["name" if key.lower() == "name" else key] = value
    return attributes


def _positions(text: str) -> list[Point]:
    positions = [word.split(",") for word in re.sub(r" ?, ?", ",", " ".join(text.split())).split()]
    if any(len(position) not in (2, 3) for position in positions):
        raise ValueError
    return [(float(position[0]), float(position[1])) for position in positions]
