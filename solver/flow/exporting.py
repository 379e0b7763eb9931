"""Write an instance for other programs."""

import io
import os
from pathlib import Path

from ringnet import InputError, Instance
from ringnet.files.formats.graphml import write_graphml
from ringnet.files.reading.atomic import write_atomically
from ringnet.solver.flow.model import build_model
from ringnet.solver.flow.modelfile import lp_text, mps_text

_MODEL_FORMATS = {".lp": lp_text, ".mps": mps_text}
_INFINITE_COST = 1e20  # to HiGHS, SCIP and CPLEX; CBC aborts a little above it


def export(instance: Instance, path: str | os.PathLike[str]) -> None:
    """Write the flow model (`.lp`, `.mps`) or the graph of possible edges (`.graphml`), as the extension says."""
    path = Path(path)
    extension = path.suffix.lower()
    if extension == ".graphml":
        write_graphml(instance, path)
        return
    if extension not in _MODEL_FORMATS:
        raise InputError(f"{path}: the name must end in .lp, .mps or .graphml")
    if instance.num_edges == 0:
        raise InputError(f"{instance.name} has no edges, so its model has no variables")
    model = build_model(instance)
    if (highest := model.columns.costs.max()) >= _INFINITE_COST:
        u, v = (instance.ids[end] for end in model.columns.edges[model.columns.costs.argmax()])
        raise InputError(
            f"edge {u}-{v} costs {highest:g}, but MIP solvers take {_INFINITE_COST:g} and more for infinite; "
            "leave out the links that must not be built, or use a larger unit of cost"
        )
    text = io.BytesIO()
    text.writelines(piece.encode("ascii") for piece in _MODEL_FORMATS[extension](model))
    write_atomically(path, text.getvalue())
