"""What a path of a layer may be.

The generator and the solvers ask this one type, and work out no limit for themselves. The validator and the proof
checker must not use it: they read the instance's limits and do their own reasoning, so that a fault here cannot pass
its own check.
"""

from typing import NamedTuple, Self


class PathRule(NamedTuple):
    """The limits on one path, and what follows from them. It counts sites, which are one more than a path's edges.

    The solvers compile these very methods into their kernels, so each is plain arithmetic and calls no other.
    """

    least: int  # the fewest sites on a path
    most: int  # the most sites on a path

    @classmethod
    def of(cls, bounds: tuple[int, int], layer_size: int | None = None) -> Self:
        """The rule for an instance's bounds on edges. Given the layer's size, huge bounds are cut down to it."""
        least_edges, most_edges = bounds
        if layer_size is None:
            return cls(least_edges + 1, most_edges + 1)
        return cls(min(least_edges, layer_size) + 1, min(most_edges + 1, layer_size))

    def fits(self, sites: int) -> bool:
        """Whether so many sites make a whole path."""
        return self.least <= sites <= self.most

    def room(self, sites: int) -> int:
        """How many more sites a path of so many can take. It is negative if the path has too many."""
        return self.most - sites

    def shortage(self, sites: int) -> int:
        """How many more sites a path of so many needs."""
        return max(0, self.least - sites)

    def fewest_paths(self, sites: int) -> int:
        """How many paths it takes at least to hold so many sites."""
        return -(-sites // self.most)

    def most_paths(self, sites: int) -> int:
        """How many whole paths so many sites can make at most."""
        return sites // self.least

    def can_split(self, sites: int) -> bool:
        """Whether so many sites can be divided into whole paths, with none left over."""
        return -(-sites // self.most) * self.least <= sites
