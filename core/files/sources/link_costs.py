"""The cost of each row of a link list."""

import math
import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ringnet.files.reading.messages import shown, some
from ringnet.files.reading.tables import Table, heading_key
from ringnet.files.sources.amounts import (
    KILOMETRES,
    amount,
    amount_marks,
    clash,
    currency_code,
    currency_in,
    number,
    per_length_in,
    unit_in,
)
from ringnet.files.sources.headings import keys
from ringnet.files.sources.hints import Hints
from ringnet.files.sources.site_list import Sites
from ringnet.instance import MAX_MAGNITUDE, Ints
from ringnet.metrics import Floats, distances

INFINITE = re.compile(r"(?i)\+?(?:\.?inf|infinity|infinite|∞|unendlich|unavailable|not available|impossible)")

_UNIT_HEADINGS = keys("currency währung waehrung devise moneda moeda valuta waluta валюта unit units einheit unité uom")
_MOST_DETOUR = 20  # a route so many times longer or shorter than the straight line is stated in another unit


class LinkCosts(NamedTuple):
    """By row: NaN where the distance gives the cost, and infinite where the link cannot be had."""

    values: Floats
    origin: str
    notes: list[str]


class _Column(NamedTuple):
    values: Floats
    currency: str
    unit: str  # of the lengths, or of the length that a rate is for
    notes: list[str]


def link_names(sites: Sites, pairs: Ints) -> str:
    names = [f"{shown(sites.ids[u])}-{shown(sites.ids[v])}" for u, v in pairs[:5].tolist()]
    return some(names + [""] * (len(pairs) - len(names)))


def with_unit_columns(table: Table) -> Table:
    """Move a column such as `currency` or `unit` into the heading of the prices, or else of the lengths."""
    role = next((role for role in ("cost", "rate", "length") if role in table.columns), None)
    for column, heading in table.unused.items():
        if role and heading_key(heading) in _UNIT_HEADINGS:
            units = list({currency_code(cell): cell for cell in table.cells(column) if cell}.values())
            if not any(
                currency_in(unit) or per_length_in(unit) or (role == "length" and unit_in(unit)) for unit in units
            ):
                continue  # such as the business unit
            if len(units) > 1:
                raise table.error(f"{shown(heading)} holds {some(map(shown, units))}; give all costs in one of them")
            headings = list(table.header.cells)
            headings[table.columns[role]] += f" ({units[0]})"
            table = replace(table, header=table.header._replace(cells=headings)).having(**{heading: column})
    return table


def read_costs(table: Table, pairs: Ints, sites: Sites, hints: Hints) -> LinkCosts:
    """The price, else the rate times the length, else the length."""
    role = next((role for role in ("cost", "rate", "length") if role in table.columns), None)
    if role is None:
        costs = LinkCosts(np.full(len(pairs), np.nan), "the distances between the sites", [])
    elif role == "rate":
        costs = _by_rate(table, pairs, sites, hints)
    else:
        column = _read(table, role, hints) if role == "cost" else _lengths(table, pairs, sites, hints)
        unit = column.currency or column.unit
        costs = LinkCosts(column.values, shown(table.heading(role)) + f", in {unit}" * bool(unit), column.notes)
    if role == "cost" and heading_key(table.heading(role)) == "weight" and len(pairs) > 1 == len(set(costs.values)):
        costs.notes.append(f"{table.path}: every link has the same weight; --columns cost= takes the distances instead")
    blank = np.isnan(costs.values)
    for at in np.flatnonzero(blank & np.isnan(straight(sites, pairs)))[:1]:
        if role is None and sites.coords is None:
            raise table.error("the sites have no coordinates, so the links need a cost column; name it with --columns")
        cause = f"the link {link_names(sites, pairs[[at]])} has no cost, and no coordinates at both ends to give it one"
        raise table.error(cause, table.rows[at])
    if role and blank.any():
        costs.notes.append(_blank_note(table, role, pairs, sites, blank))
    return costs


def straight(sites: Sites, pairs: Ints) -> Floats:
    """The distances between the ends of links; NaN where they are not known."""
    if sites.matrix is not None:
        return sites.matrix[pairs[:, 0], pairs[:, 1]]
    if sites.metric is None or sites.coords is None:
        return np.full(len(pairs), np.nan)
    return distances(sites.metric, sites.coords, pairs[:, 0], pairs[:, 1])


def _blank_note(table: Table, role: str, pairs: Ints, sites: Sites, blank: np.ndarray) -> str:
    cause = f"{shown(table.heading(role))} is empty for {link_names(sites, pairs[blank])}"
    effect = f"so the distance between the sites{' in km' * (sites.metric == 'haversine' and role != 'length')} counts"
    return f"{table.place(table.rows[blank.argmax()])}: {cause}, {effect}; fill it in, or write inf to leave a link out"


def _read(table: Table, role: str, hints: Hints) -> _Column:
    """A column in one currency and one unit: that of its heading, else that of its first cell with one."""
    heading = table.heading(role)
    amounts = {cell: amount(cell) for cell in table.cells(table.columns[role]) if cell}
    count, unit = (per_length_in(heading) if role == "rate" else None) or (1, unit_in(heading) * (role != "cost"))
    own_units = {found.per or found.unit for found in amounts.values()} - {""}
    if not unit and own_units:
        unit = "km" if len(own_units) > 1 else min(own_units)
    currency = next((found.currency for found in amounts.values() if found.currency), "")
    headed = currency_in(heading)
    in_whole_money = role == "cost" and not re.search(r"(?i)\b[kmt](?:eur|usd|gbp|chf|\W)|mio|mill|thous|000", heading)
    marks, example = amount_marks(
        [found.digits for found in amounts.values()],
        table.usual_decimal_mark,
        priced_cells=in_whole_money and bool(currency),
        priced_heading=in_whole_money and bool(headed),
    )
    marks, notes = hints.decimal_marks or marks, []
    if example and hints.decimal is None:
        other = "point" if "." in example else "comma"
        notes.append(
            f"{table.path}: {example} is read as {number(example, marks):g}; if not so, give --decimal {other}"
        )

    def value(cell: str) -> float:
        if INFINITE.fullmatch(cell):
            return math.inf
        if not re.search(r"\d", cell):
            raise ValueError(f"{shown(cell)} is not a number; write inf for a link that cannot be had")
        digits, own_currency, own_unit, per = amounts[cell]
        if own_currency not in ("", currency):
            raise ValueError(f"{shown(cell)} is in another currency than the costs above it")
        if own_currency and clash(own_currency, headed):
            raise ValueError(f"{shown(cell)} is in another currency than the heading")
        if (
            (per and role != "rate")
            or (own_unit and (role == "rate" or currency))
            or (own_currency and role == "length")
        ):
            raise ValueError(f"{shown(cell)} is not a {role} like the others")
        if role == "rate" and not per and own_units and not per_length_in(heading):
            raise ValueError(f"{shown(cell)} names no length, but other prices in its column do")
        if (found := number(digits, marks)) < 0:
            raise ValueError(f"{shown(cell)} is negative")
        if own_unit not in ("", unit):
            return found * KILOMETRES[own_unit] / KILOMETRES[unit]
        return found * (KILOMETRES[unit] / KILOMETRES[per]) if per else found / count

    values = np.array(table.convert(role, value, math.nan), dtype=np.float64)
    return _Column(values, currency or headed, unit, notes)


def _lengths(table: Table, pairs: Ints, sites: Sites, hints: Hints) -> _Column:
    """The stated lengths. A blank one is the distance between the sites, in the same unit."""
    lengths = _read(table, "length", hints)
    if sites.metric == "haversine" and lengths.unit:
        blank = np.isnan(lengths.values)
        lengths.values[blank] = straight(sites, pairs[blank]) / KILOMETRES[lengths.unit]
        if (filled := blank & ~np.isnan(lengths.values)).any():
            lengths.notes.append(_blank_note(table, "length", pairs, sites, filled))
    return lengths


def _by_rate(table: Table, pairs: Ints, sites: Sites, hints: Hints) -> LinkCosts:
    rates, heading = _read(table, "rate", hints), shown(table.heading("rate"))
    per, notes = rates.unit or "km", rates.notes
    direct = straight(sites, pairs) / KILOMETRES[per] if sites.metric == "haversine" else None
    if "length" in table.columns:
        stated, measure = _lengths(table, pairs, sites, hints), shown(table.heading("length"))
        lengths = stated.values * (KILOMETRES[stated.unit or per] / KILOMETRES[per])
        notes += stated.notes
        if not stated.unit and direct is not None and (known := (direct > 0) & np.isfinite(lengths)).any():
            detour = np.median(lengths[known] / direct[known])
            if not 1 / _MOST_DETOUR < detour < _MOST_DETOUR:
                raise table.error(f"{heading} is per {per}, but {measure} is not in {per}; put its unit in the heading")
    elif direct is not None:
        lengths, measure = direct, "the distance between the sites"
        notes.append(f"{table.path}: {heading} is per {per} and no length is stated, so the straight line counts")
    else:
        raise table.error(
            f"{heading} is a price per {per}, but no column has the lengths; give --columns length=HEADING"
        )
    barred = np.isinf(rates.values) | np.isinf(lengths)
    values = np.where(barred, np.inf, np.where(barred, 0, rates.values) * np.where(barred, 0, lengths))
    for at in np.flatnonzero(~barred & ~(values <= MAX_MAGNITUDE))[:1]:
        problem = "lacks its rate or its length" if np.isnan(values[at]) else "costs too much"
        raise table.error(f"the link {link_names(sites, pairs[[at]])} {problem}", table.rows[at])
    return LinkCosts(values, f"{heading} times {measure}" + f", in {rates.currency}" * bool(rates.currency), notes)
