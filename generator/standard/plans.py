"""The features of each instance of the standard set."""

from typing import Literal, NamedTuple


class Plan(NamedTuple):
    """The sizes of layers 1..K, the path bounds of layers 2..K, and the rules for edges, points and layers."""

    sizes: tuple[int, ...]
    min_edges: tuple[int, ...]
    max_edges: tuple[int, ...]
    density: Literal["dense", "sparse"]
    points: Literal["uniform", "clustered", "mixed"]
    assign: Literal["spread", "random"]

    @property
    def name(self) -> str:
        return f"S-n{sum(self.sizes)}-k{len(self.sizes)}"


PLANS = (
    Plan((6, 5, 5, 6, 8), (1, 1, 1, 2), (3, 2, 2, 3), "dense", "mixed", "spread"),
    Plan((3, 5, 8, 15), (1, 1, 1), (8, 9, 13), "sparse", "clustered", "random"),
    Plan((7, 10, 16), (1, 1), (4, 6), "sparse", "uniform", "random"),
    Plan((4, 6, 7, 8, 9), (2, 2, 1, 2), (3, 3, 2, 4), "dense", "uniform", "spread"),
    Plan((7, 8, 10, 11), (1, 1, 1), (8, 8, 14), "dense", "mixed", "spread"),
    Plan((4, 8, 26), (1, 1), (5, 8), "sparse", "clustered", "random"),
    Plan((8, 6, 7, 9, 10), (1, 1, 1, 1), (9, 7, 9, 13), "dense", "clustered", "random"),
    Plan((4, 6, 31), (1, 1), (5, 6), "sparse", "uniform", "spread"),
    Plan((4, 6, 11, 22), (2, 1, 2), (3, 2, 4), "dense", "mixed", "spread"),
    Plan((8, 10, 13, 15), (1, 2, 2), (2, 3, 4), "sparse", "mixed", "random"),
    Plan((4, 6, 38), (1, 1), (4, 8), "dense", "clustered", "random"),
    Plan((9, 8, 9, 11, 13), (1, 1, 1, 1), (8, 7, 8, 15), "sparse", "uniform", "spread"),
    Plan((9, 14, 29), (1, 1), (5, 6), "dense", "uniform", "spread"),
    Plan((4, 6, 9, 14, 22), (1, 1, 1, 1), (7, 7, 7, 15), "sparse", "clustered", "random"),
    Plan((4, 6, 14, 33), (2, 2, 2), (3, 3, 3), "dense", "mixed", "random"),
    Plan((10, 13, 16, 21), (1, 1, 1), (5, 4, 6), "sparse", "mixed", "spread"),
    Plan((4, 6, 10, 16, 27), (1, 1, 1, 1), (3, 3, 2, 4), "dense", "clustered", "spread"),
    Plan((10, 19, 37), (4, 7), (8, 13), "sparse", "uniform", "random"),
    Plan((5, 7, 11, 18, 28), (1, 1, 1, 1), (5, 5, 4, 7), "sparse", "mixed", "spread"),
    Plan((11, 15, 20, 26), (1, 1, 1), (3, 3, 3), "dense", "clustered", "random"),
    Plan((11, 15, 50), (4, 6), (8, 11), "dense", "uniform", "random"),
    Plan((5, 7, 12, 20, 35), (1, 1, 1, 1), (5, 5, 5, 7), "sparse", "clustered", "spread"),
    Plan((5, 11, 67), (2, 2), (3, 3), "dense", "mixed", "spread"),
    Plan((12, 16, 24, 35), (1, 1, 1), (7, 9, 14), "sparse", "uniform", "random"),
    Plan((5, 29, 57), (5, 6), (9, 11), "dense", "clustered", "random"),
    Plan((12, 16, 26, 42), (1, 1, 1), (4, 4, 6), "sparse", "uniform", "spread"),
    Plan((13, 17, 20, 23, 27), (1, 1, 1, 1), (3, 2, 2, 4), "sparse", "mixed", "spread"),
    Plan((5, 8, 23, 69), (1, 1, 1), (4, 4, 6), "dense", "mixed", "random"),
    Plan((5, 7, 14, 28, 56), (1, 1, 1, 1), (2, 3, 3, 3), "dense", "uniform", "random"),
    Plan((14, 19, 82), (4, 7), (8, 13), "sparse", "clustered", "spread"),
    Plan((14, 26, 80), (4, 8), (8, 15), "sparse", "clustered", "spread"),
    Plan((6, 17, 34, 69), (1, 1, 1), (3, 3, 4), "dense", "uniform", "random"),
    Plan((6, 8, 16, 33, 69), (1, 1, 1, 1), (4, 4, 4, 8), "dense", "mixed", "random"),
    Plan((15, 21, 26, 33, 43), (2, 2, 2, 3), (4, 4, 4, 6), "sparse", "clustered", "spread"),
    Plan((15, 21, 38, 71), (1, 1, 1), (7, 7, 11), "dense", "mixed", "spread"),
    Plan((6, 36, 110), (1, 1), (3, 4), "sparse", "uniform", "random"),
    Plan((16, 21, 29, 39, 54), (1, 1, 1, 1), (3, 2, 3, 3), "dense", "clustered", "random"),
    Plan((6, 54, 107), (1, 1), (9, 11), "sparse", "uniform", "spread"),
    Plan((6, 13, 39, 117), (2, 2, 3), (4, 4, 6), "sparse", "mixed", "random"),
    Plan((18, 41, 124), (1, 1), (5, 6), "dense", "uniform", "spread"),
    Plan((18, 25, 49, 99), (1, 1, 1), (2, 3, 4), "sparse", "clustered", "random"),
    Plan((7, 10, 22, 50, 112), (4, 4, 4, 8), (7, 8, 8, 15), "dense", "mixed", "spread"),
    Plan((7, 14, 27, 54, 108), (2, 3, 2, 4), (4, 5, 4, 8), "sparse", "uniform", "random"),
    Plan((19, 50, 151), (1, 1), (9, 13), "dense", "mixed", "spread"),
    Plan((21, 28, 64, 147), (1, 1, 1), (9, 8, 12), "dense", "clustered", "random"),
    Plan((8, 73, 219), (1, 1), (8, 15), "dense", "uniform", "random"),
    Plan((8, 11, 56, 275), (1, 1, 1), (8, 8, 15), "dense", "mixed", "random"),
    Plan((28, 37, 63, 108, 184), (2, 2, 1, 2), (3, 3, 2, 4), "dense", "clustered", "random"),
    Plan((9, 33, 67, 134, 267), (3, 3, 3, 3), (5, 5, 5, 6), "dense", "clustered", "random"),
    Plan((34, 47, 137, 402), (1, 1, 1), (3, 3, 4), "sparse", "uniform", "spread"),
    Plan((11, 187, 562), (1, 1), (7, 13), "sparse", "mixed", "spread"),
    Plan((43, 59, 118, 237, 473), (1, 1, 1, 1), (8, 8, 9, 13), "dense", "uniform", "random"),
    Plan((13, 160, 957), (1, 1), (2, 3), "dense", "mixed", "spread"),
    Plan((53, 102, 306, 919), (3, 2, 4), (5, 4, 7), "sparse", "clustered", "random"),
    Plan((59, 125, 374, 1122), (1, 1, 1), (8, 7, 12), "dense", "uniform", "spread"),
    Plan((16, 291, 1743), (1, 2), (2, 4), "sparse", "mixed", "random"),
    Plan((17, 166, 331, 662, 1324), (1, 1, 1, 1), (5, 4, 4, 8), "dense", "clustered", "random"),
    Plan((82, 116, 291, 730, 1831), (1, 1, 1, 1), (7, 7, 9, 13), "sparse", "clustered", "spread"),
    Plan((19, 527, 1055, 2109), (1, 1, 1), (5, 5, 6), "dense", "uniform", "spread"),
    Plan((103, 1107, 3320), (2, 2), (3, 3), "sparse", "mixed", "random"),
    Plan((114, 772, 4634), (1, 1), (4, 8), "sparse", "mixed", "random"),
    Plan((24, 447, 894, 1788, 3577), (1, 2, 2, 2), (2, 3, 3, 4), "dense", "uniform", "spread"),
    Plan((142, 620, 1860, 5578), (1, 1, 1), (9, 8, 14), "sparse", "clustered", "spread"),
    Plan((28, 232, 1391, 8349), (1, 1, 1), (5, 5, 6), "dense", "mixed", "random"),
)
