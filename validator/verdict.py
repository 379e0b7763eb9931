"""What the validator concludes."""

from dataclasses import dataclass

from ringnet.ids import NodeId

# Judged, and listed in a verdict, only where there is something to judge.
OCCASIONAL_CONDITIONS = {
    "required": "The design holds every edge that the instance requires.",
    "proof": "The proof holds for this instance.",
}


class _Sentences(dict[str, str]):
    """Lists the conditions that every verdict has, and also looks up the occasional ones."""

    def __missing__(self, condition: str) -> str:
        return OCCASIONAL_CONDITIONS[condition]


CONDITIONS: dict[str, str] = _Sentences(
    {
        "i": "Layer 1 forms one ring through all its nodes.",
        "ii": "Every other layer is split into simple, node-disjoint paths.",
        "iii": "Each path has one uplink at each end, to two different hubs, and no other.",
        "iv": "Both hubs of a path lie on the same path of their layer, or on the ring.",
        "v": "The number of edges on each path lies within its layer's bounds.",
        "edges": "Every edge exists in the instance and is listed once.",
        "cost": "The claimed cost is the sum of the edges' costs.",
    }
)


@dataclass(frozen=True)
class Violation:
    """One fault. `CONDITIONS[condition]` states the rule that it breaks, and `nodes` holds the ids concerned."""

    condition: str
    message: str
    nodes: tuple[NodeId, ...] = ()

    def __str__(self) -> str:
        return f"({self.condition}) {self.message}"


@dataclass(frozen=True)
class Verdict:
    """The result of `validate`.

    `feasible` stays true if only the cost claim or the proof is at fault. `cost` is recomputed, and None if an edge is
    not in the instance. `notes` are hints that change no verdict. `unchecked` names the conditions that could not be
    judged in full, such as the uplinks of a layer that is not made of paths, a cost that nobody claimed, or a proof
    beyond the checker's limits. `also_judged` names the occasional conditions that apply, such as `required`.

    `proved_bound` is what the checker worked out from a proof that holds. For a feasible design, `proved_gap` is
    (cost - proved_bound) / cost, and `proved_optimal` says whether that bound makes it optimal.
    """

    feasible: bool
    cost: float | None
    violations: tuple[Violation, ...] = ()
    notes: tuple[str, ...] = ()
    unchecked: tuple[str, ...] = ()
    also_judged: tuple[str, ...] = ()
    proved_bound: float | None = None
    proved_gap: float | None = None
    proved_optimal: bool = False

    @property
    def conditions(self) -> dict[str, str]:
        """`passed`, `violated` or `unchecked` for each key of CONDITIONS, and for those in `also_judged`."""
        outcomes = dict.fromkeys((*CONDITIONS, *self.also_judged), "passed") | dict.fromkeys(
            self.unchecked, "unchecked"
        )
        return outcomes | {violation.condition: "violated" for violation in self.violations}
