"""Sum the rows up in tables."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from statistics import fmean
from typing import NamedTuple

from ringnet import Instance
from ringnet.pipeline.batch.rows import Row

NOTHING = "-"

_COSTS = ("best", "mean", "bound")
_EFFORT = ("gap %", "time s", "proved", "failed")
_CHECKED = ("checked bound", "checked")  # in a batch with proofs
_RECORD = ("record", "to record %")  # in a batch with instances of the standard set


class SummaryTable(NamedTuple):
    """Plain text cells. The first `labels` columns hold names and the others numbers."""

    title: str
    header: tuple[str, ...]
    rows: Sequence[tuple[str, ...]]
    labels: int


def by_instance(rows: Sequence[Row], proof: bool = False) -> SummaryTable:
    """A row per instance and solver: as narrow for many solvers as for one."""
    records = _has_records(rows)
    cells = [(*names, *_figures(runs, proof), *_record(runs) * records) for names, runs in _pairs(rows).items()]
    header = ("instance", "solver", *_COSTS, *_EFFORT, *_CHECKED * proof, *_RECORD * records)
    return SummaryTable("By instance", header, cells, labels=2)


def side_by_side(
    rows: Sequence[Row], instances: Mapping[str, Instance], best: Mapping[str, float | None], proof: bool = False
) -> SummaryTable:
    """A row per instance and a group of columns per solver. `best` is the least known cost of each instance."""
    pairs = _pairs(rows)
    columns = [
        ("instance", *instances),
        ("max edges", *(",".join(str(bounds.max) for bounds in one.bounds.values()) for one in instances.values())),
        ("best known", *(_cost(best[label]) for label in instances)),
    ]
    if _has_records(rows):
        standing = {row.instance: row for row in rows}
        columns.append(("record", *(_cost(standing[label].best_known) for label in instances)))
        columns.append(("record bound", *(_cost(standing[label].best_bound) for label in instances)))
    for solver in dict.fromkeys(row.solver for row in rows):
        groups = [pairs[label, solver] for label in instances]
        figures = zip(*((*_figures(runs, proof), *_record(runs)[1:]) for runs in groups), strict=True)
        for name, cells in zip(_COSTS + _EFFORT + _CHECKED * proof + _RECORD[1:], figures, strict=True):
            empty = set(cells) == {"0" if name == "failed" else NOTHING}
            repeats_best = name == "mean" and all(len(runs) == 1 for runs in groups)
            if not empty and not repeats_best:
                columns.append((f"{solver} {name}", *cells))
    header, *lines = zip(*columns, strict=True)
    return SummaryTable("By instance", header, lines, labels=2)


def by_solver(rows: Sequence[Row], best: Mapping[str, float | None], proof: bool = False) -> SummaryTable:
    """A row per solver, over all instances."""
    solvers: defaultdict[str, list[Row]] = defaultdict(list)
    for row in rows:
        solvers[row.solver].append(row)
    records = _has_records(rows)
    cells = [
        (solver, *_quality(runs, best), *_effort(runs), *_checked(runs)[1:] * proof, *_records(runs) * records)
        for solver, runs in solvers.items()
    ]
    header = ("solver", "designs", "above best %", *_EFFORT, *_CHECKED[1:] * proof)
    return SummaryTable("By solver", header + ("to record %", "at record") * records, cells, labels=1)


def excess(row: Row, best: float | None) -> float | None:
    """How far a verified design lies above the best known, as a fraction of that."""
    if not row.verified or row.cost is None or best is None:
        return None
    if best == 0:
        return 0.0 if row.cost == 0 else float("inf")
    return row.cost / best - 1


def _pairs(rows: Sequence[Row]) -> dict[tuple[str, str], list[Row]]:
    pairs: defaultdict[tuple[str, str], list[Row]] = defaultdict(list)
    for row in rows:
        pairs[row.instance, row.solver].append(row)
    return pairs


def _figures(runs: Sequence[Row], proof: bool) -> tuple[str, ...]:
    return (*_costs(runs), *_effort(runs), *_checked(runs) * proof)


def _checked(runs: Sequence[Row]) -> tuple[str, str]:
    bounds = [run.proved_bound for run in runs if not run.failed and run.proved_bound is not None]
    settled = (not run.failed and (run.proved_optimal or run.proved_infeasible) for run in runs)
    return _cost(max(bounds, default=None)), _share(settled)


def _has_records(rows: Sequence[Row]) -> bool:
    return any(row.best_known is not None for row in rows)


def _record(runs: Sequence[Row]) -> tuple[str, str]:
    """Of the runs on one instance."""
    return _cost(runs[0].best_known), _mean_percent(run.gap_to_best for run in runs)


def _records(runs: Sequence[Row]) -> tuple[str, str]:
    """Of one solver's runs."""
    gaps = [run.gap_to_best for run in runs if run.best_known is not None]
    return _mean_percent(gaps), _share(gap is not None and gap <= 0 for gap in gaps)


def _costs(runs: Sequence[Row]) -> tuple[str, str, str]:
    costs = [run.cost for run in runs if run.verified and run.cost is not None]
    bounds = [run.lower_bound for run in runs if not run.failed and run.lower_bound is not None]
    best = "infeasible" if any(run.status == "infeasible" for run in runs) else _cost(min(costs, default=None))
    return best, _cost(fmean(costs) if costs else None), _cost(max(bounds, default=None))


def _quality(runs: Sequence[Row], best: Mapping[str, float | None]) -> tuple[str, str]:
    return _share(run.verified for run in runs), _mean_percent(excess(run, best[run.instance]) for run in runs)


def _effort(runs: Sequence[Row]) -> tuple[str, str, str, str]:
    times = [run.seconds for run in runs if run.status != "error"]
    return (
        _mean_percent(run.gap for run in runs),
        f"{fmean(times):.2f}" if times else NOTHING,
        _share(run.proved for run in runs),
        str(sum(run.failed for run in runs)),
    )


def _cost(value: float | None) -> str:
    if value is None:
        return NOTHING
    return f"{value:.2f}" if value == 0 or 100 <= abs(value) < 1e15 else f"{value:#.5g}"


def _mean_percent(fractions: Iterable[float | None]) -> str:
    known = [fraction for fraction in fractions if fraction is not None]
    return f"{100 * fmean(known):.2f}" if known else NOTHING


def _share(flags: Iterable[bool]) -> str:
    counted = list(flags)
    return f"{sum(counted)}/{len(counted)}"
