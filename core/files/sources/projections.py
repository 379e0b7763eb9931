"""From a named coordinate system to longitudes and latitudes."""

import re

import numpy as np

from ringnet.errors import InputError
from ringnet.files.reading.messages import FilePath, fault, shown
from ringnet.metrics import Floats

_WGS84 = re.compile(r"(?i)(?:urn:ogc:def:crs:)?(?:EPSG:[0-9.]*:?4326|OGC:[0-9.]*:?CRS84|CRS:?84)")


def needs_gis(path: FilePath, what: str) -> InputError:
    return fault(path, None, f"{what} needs the extra gis: pip install 'ringnet[gis]'")


def to_degrees(points: Floats, system: str, path: FilePath) -> Floats:
    """Points with the easting or longitude first, in WGS 84. NaN stays NaN."""
    known = ~np.isnan(points[:, 0])
    if not _WGS84.fullmatch(system):
        try:
            import pyproj
        except ImportError:
            raise needs_gis(path, f"the coordinate system {shown(system)}") from None
        try:
            transformer = pyproj.Transformer.from_crs(system, "EPSG:4326", always_xy=True)
        except (pyproj.exceptions.ProjError, UnicodeError):
            raise fault(path, None, f"the coordinate system {shown(system)} is unknown, or not on the earth") from None
        points = points.copy()
        points[known] = np.column_stack(transformer.transform(*points[known].T.tolist()))
    outside = known & ~(np.abs(points) <= (360, 90)).all(axis=1)
    if outside.any():
        x, y = points[outside.argmax()]
        cause = f"longitude {x:g} and latitude {y:g} are not on the earth"
        raise fault(path, None, f"{cause}; are they swapped, or in another coordinate system?")
    return points
