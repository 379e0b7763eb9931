"""The links that may be built among some sites, whatever their layers."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ringnet.generator.sources import Links, Sites
from ringnet.generator.space import SiteSpace, is_located, space_of
from ringnet.instance import Ints
from ringnet.metrics import Floats, distances


@dataclass(frozen=True, eq=False)
class Catalogue:
    """The listed `links`, and with a `factor` every other pair that is not barred, at so many times its distance."""

    sites: Sites
    links: Links
    factor: float | None

    @classmethod
    def of(cls, sites: Sites, links: Links | None, factor: float | None) -> "Catalogue":
        """Without a link list, every pair costs its distance."""
        if links is not None:
            return cls(sites, links, factor)
        return cls(sites, Links("", np.empty((0, 2), dtype=np.int64), np.empty(0), np.empty(0, dtype=bool)), 1.0)

    @property
    def num_sites(self) -> int:
        return len(self.sites.ids)

    @cached_property
    def space(self) -> SiteSpace | None:
        return space_of(self.sites, self.links.origin, "are needed") if is_located(self.sites) else None

    @cached_property
    def costs(self) -> Floats:
        """Of the listed links."""
        costs = self.links.costs
        return np.where(np.isnan(costs), self.distance(*self.links.pairs.T), costs)

    @property
    def required(self) -> Ints:
        return self.links.pairs[self.links.required]

    def distance(self, u: Ints, v: Ints) -> Floats:
        """NaN where it is not known; `u` and `v` broadcast."""
        sites = self.sites
        if sites.matrix is not None:
            return sites.matrix[u, v]
        if sites.coords is None or sites.metric is None:
            return np.full(np.broadcast(u, v).shape, np.nan)
        return distances(sites.metric, sites.coords, u, v)

    def keys(self, pairs: Ints) -> Ints:
        """One number for each pair, the same in both directions."""
        return pairs.min(axis=1) * self.num_sites + pairs.max(axis=1)

    def named(self, pair: Ints) -> str:
        return " - ".join(str(self.sites.ids[site]) for site in pair)
