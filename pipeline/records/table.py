"""The table of records on the standard set's page."""

from collections.abc import Sequence
from pathlib import Path

from ringnet import InputError
from ringnet.files.reading.text import read_text
from ringnet.generator.standard.plans import PLANS, Plan
from ringnet.validator import Record

BEGIN = "<!-- `ringnet record` writes what follows. -->\n"

_HEADER = """\
| Instance | Layer sizes | Edges on a path | Graph | Points | Layers | Best known | Best bound | Open gap |
| --- | --- | --- | --- | --- | --- | ---: | ---: | ---: |
"""


def page_with(records: Sequence[Record], page: Path) -> str:
    """The page's text, ending in the table of these records."""
    before, begin, _ = read_text(page).replace("\r\n", "\n").partition(BEGIN)
    if not begin:
        raise InputError(f"{page}: lacks the line after which the table stands: {BEGIN.strip()}")
    plans, solved = {plan.name: plan for plan in PLANS}, sum(record.optimal for record in records)
    count = f"Of the {len(records)} instances, {solved} are solved and {len(records) - solved} are open."
    return f"{before}{BEGIN}\n{count}\n\n{_HEADER}" + "".join(_row(plans[record.name], record) for record in records)


def _row(plan: Plan, record: Record) -> str:
    cells = (
        record.name,
        ", ".join(map(str, plan.sizes)),
        ", ".join(f"{low}-{high}" for low, high in zip(plan.min_edges, plan.max_edges, strict=True)),
        *(plan.density, plan.points, plan.assign),
        *(f"{record.best_known:,}", f"{record.best_bound:,}"),
        "solved" if record.optimal else f"{max(1 - record.best_bound / record.best_known, 1e-4):.2%}",
    )
    return f"| {' | '.join(cells)} |\n"
