"""A planner's table of possible links. The edges of a graph and the lines of a map are read as such a table too."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ringnet.files.reading.messages import shown
from ringnet.files.reading.tables import Table, heading_key
from ringnet.files.reading.text import check_edge_count
from ringnet.files.sources.amounts import per_length_in
from ringnet.files.sources.cost_columns import with_cost_columns
from ringnet.files.sources.headings import unused_note, with_hinted
from ringnet.files.sources.hints import LINK_ROLES, Hints
from ringnet.files.sources.link_costs import link_names, read_costs, straight, with_unit_columns
from ringnet.files.sources.link_flags import read_flags
from ringnet.files.sources.link_tables import with_ends
from ringnet.files.sources.site_list import Links, Sites
from ringnet.files.sources.site_names import SiteNames
from ringnet.files.sources.site_tables import TOTALS
from ringnet.instance import Ints
from ringnet.metrics import Floats


def with_link_roles(table: Table, hints: Hints) -> Table:
    """The table with its ends and the columns that the user named, and without a last row of sums."""
    table = with_ends(with_hinted(table, hints, LINK_ROLES), hints)
    if table.rows and {"from", "to"} <= table.columns.keys():
        last = replace(table, rows=table.rows[-1:])
        ends = [last.cells(table.columns[role])[0] for role in ("from", "to")]
        if not all(ends) and any(heading_key(cell) in TOTALS for cell in last.rows[0].cells):
            return replace(table, rows=table.rows[:-1])
    return table


def read_link_table(
    table: Table, sites: Sites, hints: Hints, ends: Ints | None = None, notes: Sequence[str] = ()
) -> Links:
    """The links of a table that `with_link_roles` gave. `ends` stands in for the names under `from` and `to`."""
    if not table.rows:
        raise table.error("no links follow the header")
    check_edge_count(len(table.rows), table.path)
    pairs = SiteNames(sites).ends(table) if ends is None else ends
    table, available, required, flag_notes = read_flags(table, hints)
    table = _with_costs(table, hints)
    loops = pairs[:, 0] == pairs[:, 1]
    wanted = np.flatnonzero(available & ~loops)
    costs = np.full(len(pairs), np.inf)
    rows = [table.rows[at] for at in wanted.tolist()]
    costs[wanted], origin, cost_notes = read_costs(replace(table, rows=rows), pairs[wanted], sites, hints)
    for at in np.flatnonzero(required & np.isinf(costs) & ~loops)[:1]:
        raise table.error(f"the link {link_names(sites, pairs[[at]])} is required, but not available", table.rows[at])
    notes = [*notes, *flag_notes, *cost_notes, *unused_note(table)]
    if loops.any():
        cause = f"left out {link_names(sites, pairs[loops])}: a link must join two sites, not a site to itself"
        notes.append(f"{table.place(table.rows[loops.argmax()])}: {cause}")
    first, chosen, rivalled = _one_of_each(pairs, costs, required)
    if rivalled.any():
        choice = "the cheapest counts" + ", or the required one" * bool(required.any())
        notes.append(f"{table.path}: {link_names(sites, pairs[first[rivalled]])} listed at several costs; {choice}")
    pairs, costs, required = pairs[first], costs[chosen], required[chosen]
    usable = ~np.isinf(costs)
    links = Links(str(table.path), pairs[usable], costs[usable], required[usable], pairs[~usable & ~loops[first]])
    return replace(links, notes=tuple(notes), summary=_summary(table, sites, links, origin))


def _with_costs(table: Table, hints: Hints) -> Table:
    table = with_unit_columns(with_cost_columns(table, hints))
    if "cost" in table.columns and per_length_in(table.heading("cost")):  # as a column of units has turned out to say
        return with_cost_columns(table, hints)
    return table


def _one_of_each(pairs: Ints, costs: Floats, required: NDArray[np.bool_]) -> tuple[Ints, Ints, NDArray[np.bool_]]:
    """For each pair of sites: its first row, the row that counts, and whether another has a different cost."""
    keys = pairs.min(axis=1) * (pairs.max() + 1) + pairs.max(axis=1)
    _, first, group = np.unique(keys, return_index=True, return_inverse=True)
    ranks = np.where(np.isnan(costs), np.finfo(float).max, costs)  # a stated cost goes before a blank
    order = np.lexsort((ranks, ~required, group))
    chosen = order[np.searchsorted(group[order], np.arange(len(first)))]
    rivalled = np.bincount(group, np.isfinite(ranks) & (ranks != ranks[chosen][group])) > 0
    listed = np.argsort(first)
    return first[listed], chosen[listed], rivalled[listed]


def _summary(table: Table, sites: Sites, links: Links, origin: str) -> str:
    head = f"{len(links.pairs):,} links"
    if {"from", "to"} <= table.columns.keys():
        head += f" between {shown(table.heading('from'))} and {shown(table.heading('to'))}"
    counts = {"required": int(links.required.sum()), "unavailable": len(links.barred)}
    head += "".join(f", {count:,} {kind}" for kind, count in counts.items() if count)
    costs = np.where(np.isnan(links.costs), straight(sites, links.pairs), links.costs)
    span = f": {costs.min():.8g} to {costs.max():.8g}" if len(costs) else ""
    return f"{table.path}: {head}; costs from {origin}{span}"
