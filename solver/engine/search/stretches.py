"""The search's one summary of consecutive sites, and all that its moves may ask about the limits on a path.

A move puts the summary of its result together from those of the parts, and asks for its excess or its shortage. So a
further limit changes this file and no move. The idea is that of Vidal, Crainic, Gendreau and Prins (2014).
"""

from typing import NamedTuple

import numpy as np

from ringnet.rules import PathRule
from ringnet.solver.engine.kernels.jit import Record, kernel_inline
from ringnet.solver.engine.model import rules


class Stretch(NamedTuple):
    """What the limits need to know about consecutive sites of a path. Each field adds up along the path."""

    sites: int  # how many there are


@kernel_inline
def nothing() -> Stretch:
    return _counting(0)


@kernel_inline
def of_site(site: Record) -> Stretch:
    return _counting(1)


@kernel_inline
def of_segment(tie: Record) -> Stretch:
    """The sites that required links tie together, given the TIE of one of their ends."""
    return _counting(tie.size)


@kernel_inline
def of_path(path: Record) -> Stretch:
    return _counting(path.size)


@kernel_inline
def before_site(site: Record) -> Stretch:
    """The sites from the head of a site's path up to it, without itself. It holds while the journal is empty."""
    return _counting(site.place)


@kernel_inline
def set_path(path: Record, stretch: Stretch) -> None:
    path.size = stretch.sites


@kernel_inline
def set_before_site(site: Record, stretch: Stretch) -> None:
    site.place = stretch.sites


@kernel_inline
def merged(one: Stretch, other: Stretch) -> Stretch:
    return Stretch(one.sites + other.sites)


@kernel_inline
def without(whole: Stretch, part: Stretch) -> Stretch:
    return Stretch(whole.sites - part.sites)


@kernel_inline
def excess(site: Record, stretch: Stretch) -> int:
    """By how much a stretch exceeds the limits of a site's layer, counted in sites. Merging never lowers it."""
    return max(0, -rules.room(_rule(site), stretch.sites))


@kernel_inline
def shortage(site: Record, stretch: Stretch) -> int:
    """How many sites a stretch lacks to be a path of a site's layer. An empty one is no path, and lacks none."""
    return rules.shortage(_rule(site), stretch.sites) if stretch.sites else 0


@kernel_inline
def misfit(site: Record, stretch: Stretch) -> int:
    """The faults that a stretch has under the limits, as a whole path."""
    return excess(site, stretch) + shortage(site, stretch)


@kernel_inline
def spare_sites(site: Record, stretch: Stretch) -> int:
    """How many more sites a stretch without excess can take at most."""
    return rules.room(_rule(site), stretch.sites)


@kernel_inline
def can_take(site: Record, path: Record, stretch: Stretch) -> bool:
    """Whether a path of a site's layer has room for a stretch."""
    return not excess(site, merged(of_path(path), stretch))


@kernel_inline
def _counting(sites: int) -> Stretch:
    return Stretch(np.int64(sites))  # type: ignore[arg-type]  # one width, so that all stretches have one type


@kernel_inline
def _rule(site: Record) -> PathRule:
    """Each site keeps a copy of its layer's rule, which is then in the cache with it."""
    return PathRule(site.least, site.most)
