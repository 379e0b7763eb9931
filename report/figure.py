"""PNG, SVG and PDF figures. The axes measure in points, so sizes and label positions need no conversion."""

import io
import warnings
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, fontManager
from matplotlib.lines import Line2D
from matplotlib.path import Path
from matplotlib.textpath import text_to_path

from ringnet.metrics import Floats
from ringnet.report.labels import place_labels
from ringnet.report.scene import Scene
from ringnet.report.style import BAND_COLOURS, CANDIDATE_COLOUR, VIOLATION_COLOUR, layer_style
from ringnet.report.wording import amount, counted, printable

LABELLED_NODES = 120  # the largest instance that gets labels unasked
MAX_LABELS = 1000

_WIDTH, _HEIGHT, _MARGIN = 460.0, 480.0, 14.0  # of the map, in points
_VECTOR_NODES = 20_000  # above this, the map within an SVG or PDF is an image
_LEGEND_LAYERS = 18
_UPLINK_DASHES = (0, (3.0, 1.6))
_GREY = "#555555"
_FALLBACK_FONTS = ("Noto Sans CJK JP", "Arial Unicode MS", "Microsoft YaHei", "Malgun Gothic", "Nirmala UI")
_UNDATED: dict[str, dict[str, Any]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


def render_figure(scene: Scene, kind: str, title: str, labels: bool | None) -> bytes:
    output = io.BytesIO()
    with matplotlib.style.context(["default", _settings()]), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        figure = draw(scene, title, labels)
        figure.savefig(output, format=kind, dpi=300, bbox_inches="tight", pad_inches=0.08, metadata=_UNDATED[kind])
    if kind != "svg" and any("missing from font" in str(warning.message) for warning in caught):
        advice = "SVG and HTML use the viewer's fonts"
        warnings.warn(f"Some names have letters that the figure's font lacks; {advice}.", stacklevel=3)
    return output.getvalue()


def _settings() -> dict[str, Any]:
    installed = {font.name for font in fontManager.ttflist}
    return {
        "font.family": ["DejaVu Sans", *(name for name in _FALLBACK_FONTS if name in installed), "sans-serif"],
        "font.size": 8,
        "text.parse_math": False,
        "svg.fonttype": "none",
        "svg.hashsalt": "ringnet",
        "pdf.fonttype": 42,
    }


def draw(scene: Scene, title: str, labels: bool | None) -> Figure:
    plane = scene.positions.plane
    span = np.ptp(plane, axis=0)
    scale = 1 / ((span / [_WIDTH, _HEIGHT]).max() or 1.0)
    size = np.maximum(span * scale, [0.7 * _WIDTH, 40.0]) + 2 * _MARGIN
    sites = (plane - plane.min(axis=0) - span / 2) * scale + size / 2
    figure = Figure(figsize=tuple(size / 72))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, size[0]), ylim=(0, size[1]))
    axes.set_axis_off()
    radii, widths = _sizes(scene, float(size.prod()))
    _draw_links(axes, scene, sites, widths)
    _draw_sites(axes, scene, sites, radii)
    _draw_faults(axes, scene, sites, radii, widths)
    for collection in axes.collections:
        collection.set_rasterized(len(sites) > _VECTOR_NODES)
    if labels or (labels is None and len(sites) <= LABELLED_NODES):
        _draw_labels(axes, scene, sites, radii)
    floor = -14.0 if scene.positions.to_scale or scene.positions.caveat else 0.0
    if scene.positions.to_scale and span.any():
        _draw_scale_bar(axes, scale)
    if scene.positions.caveat:
        axes.text(size[0] - _MARGIN, -8, scene.positions.caveat, ha="right", color=_GREY, size=6.5, style="italic")
    _draw_legend(axes, scene, (size[0] / 2, floor))
    if title:
        axes.text(size[0] / 2, size[1] + 19, printable(title, 70), ha="center", size=11, weight="bold")
        axes.text(size[0] / 2, size[1] + 6, _summary(scene), ha="center", color=_GREY)
    return figure


def _sizes(scene: Scene, area: float) -> tuple[Floats, Floats]:
    """Marker radius and line width by layer. They shrink with the room that a layer's sites have."""
    count = scene.instance.num_layers
    weights = np.array([0.0, *(layer_style(layer, count).weight for layer in range(1, count + 1))])
    room = np.sqrt(area / np.bincount(scene.instance.layers).cumsum().clip(1))
    radii = np.minimum(2.5 + 1.7 * weights, 0.2 * room**0.72)
    return radii, radii * (0.4 + 0.05 * weights)


def _marker(scene: Scene, layer: int) -> tuple[Path, float]:
    """A layer's shape, and the matplotlib marker size that gives it a radius of 1."""
    outline = layer_style(layer, scene.instance.num_layers).outline
    return Path([*outline, outline[0]], closed=True), 2 * float(np.abs(outline).max())


def _draw_links(axes: Axes, scene: Scene, sites: Floats, widths: Floats) -> None:
    count = scene.instance.num_layers
    if scene.solution is None and len(scene.candidates):
        width = float(np.clip(12 / np.sqrt(len(scene.candidates)), 0.1, 0.7))
        axes.add_collection(LineCollection(list(sites[scene.candidates]), color=CANDIDATE_COLOUR, lw=width, zorder=0))
    for status, edges in scene.highlighted.items():
        own = widths[scene.instance.layers[edges].max(axis=1)]
        band = LineCollection(list(sites[edges]), color=BAND_COLOURS[status], zorder=-1, gid=f"{status}-links")
        band.set(linewidth=own + np.minimum(3.5, 4 * own))
        axes.add_collection(band)
    for layer in range(1, count + 1):
        colour, level = layer_style(layer, count).colour, 2 - layer / count
        for uplink, name in ((False, "links"), (True, "uplinks")):
            segments = list(sites[scene.edges[(scene.edge_layers == layer) & (scene.is_uplink == uplink)]])
            lines = LineCollection(segments, color=colour, lw=widths[layer] * (0.75 if uplink else 1), zorder=level)
            lines.set(linestyle=_UPLINK_DASHES if uplink else "solid", gid=f"layer-{layer}-{name}")
            axes.add_collection(lines)


def _draw_sites(axes: Axes, scene: Scene, sites: Floats, radii: Floats) -> None:
    count = scene.instance.num_layers
    for layer in range(1, count + 1):
        nodes = scene.instance.layer_nodes(layer)
        shape, size = _marker(scene, layer)
        # A crowded layer is paler and lies beneath the links of the layers above it.
        rim, alpha, level = (0, 0.7, 2) if radii[layer] < 1.2 else (0.18 * radii[layer], 1, 4)
        x, y = sites[nodes].T
        marks = axes.scatter(
            x, y, s=(size * radii[layer]) ** 2, marker=shape, alpha=alpha, zorder=level - layer / count
        )
        marks.set(facecolor=layer_style(layer, count).colour, edgecolor="white", lw=rim, gid=f"layer-{layer}-sites")


def _draw_faults(axes: Axes, scene: Scene, sites: Floats, radii: Floats, widths: Floats) -> None:
    nodes = sorted({node for fault in scene.faults for node in fault.nodes})
    edges = sorted({edge for fault in scene.faults for edge in fault.edges})
    if not nodes:
        return
    prominence = min(1.0, 12 / np.sqrt(len(nodes)))  # a few faults must stand out; thousands must not hide the map
    glow = LineCollection(list(sites[scene.edges[edges]]), color=VIOLATION_COLOUR, alpha=0.3, zorder=0.5)
    glow.set(linewidth=widths[scene.edge_layers[edges]] + 4 * prominence, gid="violation-links")
    axes.add_collection(glow)
    diameters = 2 * (np.maximum(1.2 * radii[scene.instance.layers[nodes]], 3 * prominence) + 2.6 * prominence)
    x, y = sites[nodes].T
    axes.scatter(x, y, s=diameters**2, facecolor="none", edgecolor="white", lw=2.8 * prominence, zorder=4.5)
    rings = axes.scatter(x, y, s=diameters**2, facecolor="none", edgecolor=VIOLATION_COLOUR, zorder=5)
    rings.set(linewidth=1.1 * prominence, gid="violation-sites")


def _draw_labels(axes: Axes, scene: Scene, sites: Floats, radii: Floats) -> None:
    layers = scene.instance.layers
    reach = 1.15 * radii[layers]
    reach[[node for fault in scene.faults for node in fault.nodes]] += 3
    plain = FontProperties(size=7 if len(sites) <= 60 else 6)
    bold = FontProperties(size=plain.get_size() + 0.5, weight="bold")
    texts, wanted = {}, []
    for node in np.argsort(layers, kind="stable")[:MAX_LABELS].tolist():
        text, font = texts[node] = printable(scene.instance.ids[node], 28), bold if layers[node] == 1 else plain
        wanted.append((node, text_to_path.get_text_width_height_descent(text, font, False)[0] + 1, font.get_size()))
    backing = {"boxstyle": "square,pad=0.05", "facecolor": "white", "linewidth": 0, "alpha": 0.75}
    for node, (x, y) in place_labels(sites, reach, sites[scene.edges], wanted):
        text, font = texts[node]
        baseline = y - 0.34 * font.get_size()
        axes.text(x, baseline, text, fontproperties=font, ha="center", color="#222222", bbox=backing, zorder=2.5)


def _draw_scale_bar(axes: Axes, points_per_km: float) -> None:
    longest = 80 / points_per_km
    power = 10 ** np.floor(np.log10(longest))
    length = max(step * power for step in (1, 2, 5) if step == 1 or step * power <= longest)
    end = _MARGIN + length * points_per_km
    axes.plot([_MARGIN, _MARGIN, end, end], [-5, -8, -8, -5], color=_GREY, lw=0.7, clip_on=False)
    axes.text(end + 4, -8, f"{length:g} km", color=_GREY, size=7)


def _draw_legend(axes: Axes, scene: Scene, top: tuple[float, float]) -> None:
    count, designed = scene.instance.num_layers, scene.solution is not None
    handles: list[Artist] = []
    for layer in range(1, min(count, _LEGEND_LAYERS) + 1):
        shape, size = _marker(scene, layer)
        style = layer_style(layer, count)
        label = f"Layer {layer} ({counted(len(scene.instance.layer_nodes(layer)), 'site')})"
        key = Line2D([], [], color=style.colour, marker=shape, ms=size * (2.5 + style.weight), mew=0, label=label)
        key.set_linewidth(1 + style.weight if designed else 0)
        handles.append(key)
    if count > _LEGEND_LAYERS:
        handles.append(Line2D([], [], lw=0, label=f"and {counted(count - _LEGEND_LAYERS, 'more layer')}"))
    if designed:
        handles.append(Line2D([], [], color=_GREY, lw=1, linestyle=_UPLINK_DASHES, label="Uplink"))
    elif len(scene.candidates):
        handles.append(Line2D([], [], color=CANDIDATE_COLOUR, lw=1, label="Possible link"))
    handles += _status_keys(scene)
    if broken := dict.fromkeys(fault.condition for fault in scene.faults if fault.nodes):
        label = f"Violation ({', '.join(broken)})"
        handles.append(Line2D([], [], lw=0, marker="o", ms=9, mfc="none", mec=VIOLATION_COLOUR, label=label))
    columns = len(handles) if len(handles) <= 4 else 3
    place: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": top, "bbox_transform": axes.transData}
    axes.legend(handles=handles, ncols=columns, frameon=False, handlelength=2.6, columnspacing=1.5, **place)


def _status_keys(scene: Scene) -> list[Artist]:
    keys: list[Artist] = []
    for status, (links, _, cost) in scene.totals.items() if scene.has_statuses else ():
        label = f"{counted(links, f'{status} link')}, cost {amount(cost)}" if links else f"{status.capitalize()} link"
        if status in scene.highlighted:
            keys.append(Line2D([], [], color=BAND_COLOURS[status], lw=4.5, solid_capstyle="butt", label=label))
        elif links:
            keys.append(Line2D([], [], color=_GREY, lw=1, label=label))
    return keys


def _summary(scene: Scene) -> str:
    sites = counted(scene.instance.num_nodes, "site")
    if scene.verdict is None:
        return f"{sites}, {counted(scene.instance.num_edges, 'possible link')}"
    if not scene.verdict.feasible or scene.verdict.cost is None:
        return f"{sites}, infeasible design: {counted(len(scene.faults), 'violation')}"
    remark = " (the claimed cost is false)" if scene.faults else ""
    return f"{sites}, feasible, cost {amount(scene.verdict.cost)}{remark}"
