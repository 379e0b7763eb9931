"""Where each site is drawn."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ringnet import Instance
from ringnet.instance import Ints
from ringnet.metrics import EARTH_RADIUS_KM, GEO_PI, Floats, geo_radians
from ringnet.report.wording import counted

_KM_PER_DEGREE = EARTH_RADIUS_KM * np.pi / 180
_REGIONAL_DEGREES = 15


@dataclass(frozen=True)
class Positions:
    """`points` are x and y, or longitude and latitude in degrees; `plane` is the same at one scale on both axes.

    `estimated` marks the sites whose place comes from a layout. `to_scale` says that `plane` is in kilometres, and
    covers a region small enough for a scale bar to hold all over it.
    """

    points: Floats
    plane: Floats
    estimated: NDArray[np.bool_]
    geographic: bool = False
    to_scale: bool = False

    @property
    def caveat(self) -> str | None:
        """What a reader must know so as not to take a layout for a map."""
        if self.estimated.all():
            return "Schematic layout: the instance has no coordinates."
        if self.estimated.any():
            return f"Position estimated for {counted(int(self.estimated.sum()), 'site')} without coordinates."
        return None


def locate(instance: Instance, design: Ints | None = None) -> Positions:
    """Use the instance's coordinates, seen from above if they have a height, and a layout where there are none."""
    points = np.full((instance.num_nodes, 2), np.nan) if instance.coords is None else instance.coords[:, :2].copy()
    estimated = np.isnan(points[:, 0])
    geographic = instance.metric in ("haversine", "geo") and not estimated.all()
    scale = np.ones(2)
    if geographic:
        if instance.metric == "geo":
            points = geo_radians(points)[:, ::-1] * (180 / GEO_PI)
        points[~estimated, 0] = _unwrapped(points[~estimated, 0])
        middle = np.radians(np.nanmin(points[:, 1]) + np.nanmax(points[:, 1])) / 2
        scale = _KM_PER_DEGREE * np.array([max(np.cos(middle), 0.01), 1.0])
    if estimated.any():
        from ringnet.report.layout import fill_in, lay_out

        layout = lay_out(instance.num_nodes, *instance.all_edges(), design)
        points = layout if estimated.all() else fill_in(points * scale, layout) / scale
    if not geographic:
        return Positions(points, points, estimated)
    longitude, latitude = points[:, 0], points[:, 1].clip(-90, 90)
    regional = np.ptp(latitude) < _REGIONAL_DEGREES and np.abs(latitude).max() < 72
    on_globe = np.column_stack([(longitude + 180) % 360 - 180, latitude])
    return Positions(on_globe, points * scale, estimated, geographic=True, to_scale=bool(regional))


def _unwrapped(longitude: Floats) -> Floats:
    """Cut the globe open at the widest gap between sites, so that a network across the date line stays whole."""
    turned = longitude % 360
    ordered = np.sort(turned)
    west = ordered[np.diff(ordered, prepend=ordered[-1] - 360).argmax()]
    return np.where(turned < west, turned + 360, turned)
