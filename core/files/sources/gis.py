"""GeoPackages and Shapefiles, through GDAL."""

import struct
import tempfile
import warnings
from pathlib import Path, PurePosixPath
from typing import Any

from ringnet import limits
from ringnet.files.reading.archives import Archive
from ringnet.files.reading.messages import FilePath, complaint, fault, shown
from ringnet.files.reading.text import read_bytes
from ringnet.files.sources.coordinates import could_be_degrees
from ringnet.files.sources.headings import column_named, listed
from ringnet.files.sources.hints import Hints
from ringnet.files.sources.link_tables import link_score
from ringnet.files.sources.maps import Map, Point
from ringnet.files.sources.projections import needs_gis

GEOPACKAGE_MARK = b"SQLite format 3\0"
SHAPEFILE_MARK = b"\0\0\x27\x0a"
SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")

_Layer = tuple[str, dict[str, Any], list[bytes | None], list[list[Any]]]  # name, GDAL's notes, geometries, columns


def shapefile_companions(path: FilePath) -> list[Path]:
    """The files beside a Shapefile that hold its index, attributes, coordinate system and encoding."""
    beside = (Path(path).with_suffix(case(suffix)) for suffix in SHAPEFILE_PARTS[1:] for case in (str.lower, str.upper))
    return list({file.suffix.lower(): file for file in beside if file.is_file()}.values())


def gis_files(data: bytes | Archive, path: FilePath) -> dict[str, bytes]:
    """The content of a GeoPackage, a Shapefile or an archive of Shapefiles, by file name."""
    if isinstance(data, Archive):
        names = {name: PurePosixPath(name.replace("\\", "/")) for name in data.names}
        return {
            f"{at.parent / at.stem}{at.suffix.lower()}": data.read(name)
            for name, at in names.items()
            if at.suffix.lower() in SHAPEFILE_PARTS
        }
    if data.startswith(GEOPACKAGE_MARK):
        return {"package.gpkg": data}
    stem = Path(path).stem
    return {f"{stem}.shp": data} | {stem + file.suffix.lower(): read_bytes(file) for file in shapefile_companions(path)}


def parse_gis(files: dict[str, bytes], path: FilePath, name: str, hints: Hints) -> Map:
    """All layers of points and lines, or those that `--columns sites=...,links=...` names."""
    layers = _layers(files, path, hints)
    titles = [title for title, *_ in layers]
    chosen = {}
    for role, kind in (("sites", "point"), ("links", "line")):
        if role in hints.columns and len(layers) > 1:
            chosen[kind] = column_named(hints.columns[role], titles)
            if hints.columns[role] and not chosen[kind]:
                raise fault(path, None, f"has no layer {shown(hints.columns[role])}, but {listed(titles)}")
    found, number = Map(path, name, hints), 0
    used: dict[str, dict[str, None]] = {"point": {}, "line": {}}
    for at, (title, meta, geometries, columns) in enumerate(layers):
        fields = meta["fields"].tolist()
        is_list = meta["geometry_type"] is None
        if is_list and not link_score(fields, hints):
            found.notes.append(f"{path}: the table {shown(title)} is not used")
            continue
        for geometry, *values in zip(geometries, *columns, strict=True):
            number += 1
            try:
                shape, parts, _ = _shape(geometry, 0) if geometry else (None, [], 0)
            except (struct.error, RecursionError):
                raise found.error(number, "its geometry is damaged") from None
            kind = shape or ("line" if is_list or "Line" in meta["geometry_type"] else "point")
            if at in chosen.get(kind, [at]):
                used.setdefault(kind, {})[title] = None
                folder = {"folder": title} if kind == "point" and len(layers) > 2 else {}
                found.add(number, folder | dict(zip(fields, values, strict=True)), kind, parts)
        found.settle(_system(meta["crs"], found))
    for role, kind in (("sites", "point"), ("links", "line")):
        if len(used[kind]) > 1:
            found.notes.append(
                f"{path}: the {role} of {listed(used[kind])} are read; --columns {role}= picks one layer"
            )
    return found


def _system(crs: str | None, found: Map) -> str | None:
    points = found.unsettled()
    if (crs and "undefined" not in crs[:60].lower()) or not (points == points).any():
        return crs
    in_degrees = could_be_degrees(points)
    found.notes.append(f"{found.path}: names no coordinate system; read as {'degrees' if in_degrees else 'a plane'}")
    return "EPSG:4326" if in_degrees else None


def _layers(files: dict[str, bytes], path: FilePath, hints: Hints) -> list[_Layer]:
    """GDAL gets copies under plain names, and only of these two formats: others can point to further files."""
    try:
        import pyogrio
        import pyogrio.raw
    except ImportError:
        raise needs_gis(path, "reading a GeoPackage or a Shapefile") from None
    stems = {stem: f"layer{at}" for at, stem in enumerate(dict.fromkeys(name.rpartition(".")[0] for name in files))}
    layers = []
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        for name, data in files.items():
            stem, _, suffix = name.rpartition(".")
            Path(folder, f"{stems[stem]}.{suffix}").write_bytes(data)
        for name, data in files.items():
            stem, _, suffix = name.rpartition(".")
            if suffix not in ("shp", "gpkg"):
                continue
            if suffix == "shp" and not (
                data.startswith(SHAPEFILE_MARK) and {f"{stem}.shx", f"{stem}.dbf"} <= files.keys()
            ):
                raise fault(path, None, "a Shapefile needs its .shp, .shx and .dbf files, side by side and whole")
            copy = Path(folder, f"{stems[stem]}.{suffix}")
            options = {"encoding": hints.encoding if suffix == "shp" else None, "max_features": limits.MAX_EDGES + 1}
            try:
                for title, _ in pyogrio.list_layers(copy):
                    meta, _, shapes, arrays = pyogrio.raw.read(
                        copy, title, force_2d=True, datetime_as_string=True, **options
                    )
                    columns = [array.tolist() for array in arrays]
                    geometries = [None] * len(columns[0] if columns else []) if shapes is None else shapes.tolist()
                    layers.append((title if suffix == "gpkg" else PurePosixPath(stem).name, meta, geometries, columns))
            except Exception as error:  # a damaged file causes errors of many types in pyogrio
                reason = complaint(ValueError(str(error).replace(str(copy), name)))
                raise fault(path, None, f"cannot be read: {reason}") from None
    return layers


def _shape(wkb: bytes, start: int) -> tuple[str | None, list[list[Point]], int]:
    """The kind and the parts of a geometry in two-dimensional well-known binary, and where it ends."""
    order = "<" if wkb[start : start + 1] == b"\1" else ">"
    code, at = struct.unpack_from(f"{order}I", wkb, start + 1)[0], start + 5
    if code == 1:
        x, y = struct.unpack_from(f"{order}2d", wkb, at)
        return "point", [[(x, y)]] if x == x else [], at + 16
    if code not in (2, 4, 5):  # a line, several points, several lines
        return "other", [], at
    count, at = struct.unpack_from(f"{order}I", wkb, at)[0], at + 4
    if code == 2:
        return "line", [list(struct.iter_unpack(f"{order}2d", wkb[at : at + 16 * count]))], at + 16 * count
    parts = []
    for _ in range(count):
        _, more, at = _shape(wkb, at)
        parts += more
    return "point" if code == 4 else "line", parts, at
