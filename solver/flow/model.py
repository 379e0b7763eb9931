"""The whole flow model as sparse matrices, shared by the solver and the export."""

from typing import NamedTuple

import numpy as np

from ringnet import Instance
from ringnet.metrics import Floats
from ringnet.solver.flow.columns import Columns
from ringnet.solver.flow.constraints import all_families
from ringnet.solver.flow.rows import Rows
from ringnet.solver.flow.size import check_size


class FlowModel(NamedTuple):
    """Minimise `columns.costs @ x` (1) subject to `families`, each variable from 0 to `upper` (16)-(18), (23)."""

    columns: Columns
    families: list[Rows]
    upper: Floats

    def contradiction(self) -> str | None:
        """Why the model is infeasible, if a row without variables shows it. SCIP's interface would drop that row."""
        for family in self.families:
            empty = np.flatnonzero(np.diff(family.matrix.indptr) == 0)
            if empty.size:
                return f"node {self.columns.instance.ids[family.subscripts[empty[0], 0]]} has no usable link"
        return None


def build_model(instance: Instance) -> FlowModel:
    check_size(instance)
    columns = Columns(instance)
    families = [family.without_trivial() for family in all_families(columns)]
    for family in families:
        family.matrix.resize((len(family.rhs), columns.count))
    upper = np.ones(columns.count)
    upper[columns.g] = instance.num_nodes - 1
    return FlowModel(columns, [family for family in families if len(family.rhs)], upper)
