"""Sites before they become an instance."""

from dataclasses import dataclass

from ringnet.ids import NodeId
from ringnet.instance import Ints
from ringnet.metrics import Floats


@dataclass(frozen=True, eq=False)
class Sites:
    """What a TSPLIB file, a CVRP file or a table says about its sites. Arrays are in the order of `ids`.

    Attributes:
        coords: An (n, 2) or (n, 3) array. Beside a `matrix` it is for drawing only, and `metric` is None.
        matrix: The symmetric (n, n) costs of an EXPLICIT file.
        capacity: A CVRP's vehicle capacity, in customers.
        depot: The position of a CVRP's depot.
        notes: Remarks for the user, such as what was ignored.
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
