"""Colours, shapes and sizes, shared by the figures and the HTML page so that both look alike."""

import math
from typing import NamedTuple

# Okabe and Ito's palette for colour-blind readers, and a grey. Six colours by seven shapes make 42 looks.
_RING_COLOUR = "#1a1a1a"
_COLOURS = ("#e69f00", "#0072b2", "#009e73", "#56b4e9", "#cc79a7", "#808080")
VIOLATION_COLOUR = "#e0115f"
CANDIDATE_COLOUR = "#b4bac2"
BAND_COLOURS = {"required": "#a3a9b3", "new": "#aef0c8"}  # beneath a link; one dark and one light, for greyscale

Outline = tuple[tuple[float, float], ...]


def _polygon(corners: int, radius: float, degrees: float, inner: float = 1.0) -> Outline:
    """A regular polygon whose first corner points to `degrees`; with `inner` below 1, a star."""
    angles = [math.radians(degrees + 360 * corner / corners) for corner in range(corners)]
    radii = [radius * (inner if corner % 2 else 1.0) for corner in range(corners)]
    return tuple((round(r * math.cos(a), 3), round(r * math.sin(a), 3)) for r, a in zip(radii, angles, strict=True))


_SHAPES = (
    _polygon(4, 1.25, 45),
    _polygon(3, 1.45, 90),
    _polygon(20, 1.0, 0),
    _polygon(4, 1.3, 0),
    _polygon(3, 1.45, 270),
    _polygon(10, 1.5, 90, inner=0.45),
    _polygon(5, 1.15, 90),
)


class LayerStyle(NamedTuple):
    """`outline` has about the area of the unit circle. `weight` falls from 1 on the ring to 0 on the last layer."""

    colour: str
    outline: Outline
    weight: float


def layer_style(layer: int, num_layers: int) -> LayerStyle:
    weight = ((num_layers - layer) / (num_layers - 1)) ** 1.3
    colour = _RING_COLOUR if layer == 1 else _COLOURS[(layer - 2) % len(_COLOURS)]
    return LayerStyle(colour, _SHAPES[(layer - 1) % len(_SHAPES)], weight)
