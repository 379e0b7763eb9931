"""Sites before they become an instance."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ringnet.ids import NodeId
from ringnet.instance import Ints
from ringnet.metrics import Floats


@dataclass(frozen=True, eq=False)
class Sites:
    """What a file says about its sites. Arrays are in the order of `ids`.

    Attributes:
        coords: An (n, 2) or (n, 3) array. Beside a `matrix` it is for drawing only, and `metric` is None.
            The row of a site without a place is NaN.
        matrix: The symmetric (n, n) costs of an EXPLICIT file.
        layers: 0 for a site whose layer is left open.
        capacity: A CVRP's vehicle capacity, in customers.
        depot: The position of a CVRP's depot.
        notes: Remarks for the user, such as what was ignored.
        surely_planar: The file says that x and y are no degrees, as by a heading `x (km)`.
        aliases: Other columns that name the sites, and that a link list may use in place of the ids.
        unused: The headings of the columns without a role.
        summary: What was understood, in a line.
    """

    name: str
    ids: tuple[NodeId, ...]
    coords: Floats | None = None
    metric: str | None = None
    matrix: Floats | None = None
    layers: Ints | None = None
    capacity: int | None = None
    depot: int | None = None
    notes: tuple[str, ...] = ()
    surely_planar: bool = False
    aliases: tuple[Sequence[str], ...] = ()
    unused: tuple[str, ...] = ()
    summary: str = ""


@dataclass(frozen=True, eq=False)
class Links:
    """The available links among some sites, each once.

    Attributes:
        origin: The file that lists them, for messages.
        pairs: An (m, 2) array of positions in the sites.
        costs: By link; NaN where the distance between the sites gives it.
        required: By link, whether every design must hold it.
        barred: A (k, 2) array of the links that are marked unavailable or priced at infinity. None is in `pairs`.
        notes: Remarks for the user.
        summary: What was understood, in a line.
    """

    origin: str
    pairs: Ints
    costs: Floats
    required: NDArray[np.bool_]
    barred: Ints = field(default_factory=lambda: np.empty((0, 2), dtype=np.int64))
    notes: tuple[str, ...] = ()
    summary: str = ""
