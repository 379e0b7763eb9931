"""Which columns of a link list give its costs: a price, a price per length, or a length."""

import re
from collections import defaultdict

from ringnet.files.reading.messages import shown
from ringnet.files.reading.numerals import readings
from ringnet.files.reading.tables import Table, heading_key
from ringnet.files.sources.amounts import PER, amount, currency_in, per_length_in, unit_in
from ringnet.files.sources.headings import folded, keys, listed
from ringnet.files.sources.hints import Hints

_PRICE = re.compile(
    r"cost|price|kosten|kostnad|preis|prijs|precio|prezzo|koszt|maliyet|fiyat|hinta|gebuhr|gebuehr|capex|opex|tarif|"
    r"цена|стоимост|вартіст|价格|成本|费用|価格|費用|비용|가격|\b(?:prix|couts?|preco|custo|pris|cena|naklady|fees?|"
    r"charges?|rent|rental|miete|betrag|montant|importe|mrc|nrc)\b"
)
_LENGTH = re.compile(
    r"(?<!wave)length|distan[cz]|lange\b|laenge|entfernung|longueur|lunghezza|comprimento|lengte|lengde|afstand|avstand|"
    r"mileage|odległosc|długosc|vzdalenost|длина|расстояние|протяженность|距离|距離|长度|"
    r"\b(?:dist|len|longitud|langd|delka|mesafe|km|kilomet(?:er|re)s?|miles|met(?:er|re)s|км)\b"
)
# Numbers that say something else about a link, even in a heading such as `cost centre` or `Shape_Length`.
_NO_AMOUNT = re.compile(
    r"\b(?:id|no|nr|number|code|date|cent(?:re|er)|type|class|rank|shape|column 1|unnamed)\b|kostenstelle|^#$"
)
_NO_COST = re.compile(
    r"capacit|kapazit|bandw|bandbreite|speed|bps|bit|latenc|delay|loss|attenuation|traffic|load|utili|availab|ecmp|"
    r"wavelength|stroke|opacity|width|colou?r|visib|tessell|extrude|objectid|linkid|"
    r"\b(?:link|index|name|label|key|fid|gid|year|jahr|fib(?:re|er)s|fasern|cores|strands|pairs|ms|db|layer|level|tier|"
    r"path|new|existing|built|status|lat|lon|lng|latitude|longitude|[xy][12]?)\b"
)
_PER_TIME = re.compile(rf"{PER}\W*(?:month|mo|year|yr|annum|a|monat|jahr|mois|an|mes|ano|link|circuit|line)\b")
_PER_OTHER = re.compile(r"(?:/|\bper\b|\bpro\b|\bje\b)\W*\w|\bunit|einheitspreis|\brate\b")
_LENGTH_FIRST = re.compile(r"^(?:km|kilomet(?:er|re)|met(?:er|re)|mile)\W*[^\W\d]")
_PLAIN = (*keys("cost price"), *keys("length distance dist"))
_SAMPLE = 200  # filled cells, by which a column is judged


def with_cost_columns(table: Table, hints: Hints) -> Table:
    """Give the roles `cost`, `rate` and `length`. A price comes first, then a `weight`, then a length."""
    if "cost" in table.columns and "rate" not in table.columns and _is_rate(table, table.columns["cost"]):
        table = table.without("cost").having(rate=table.columns["cost"])
    kinds: dict[str, list[int]] = defaultdict(list)
    for column in table.unused:
        kinds[_kind(table, column)].append(column)
    if "length" in table.columns:  # the user's choice, which only a column that is plainly a price overrides
        kinds["weight"] = kinds["number"] = []
    if not {"cost", "rate"} & {*table.columns, *hints.columns}:
        table = _with_price(table, kinds)
    if "cost" not in table.columns and "length" not in {*table.columns, *hints.columns} and kinds["length"]:
        table = table.having(length=_only(table, kinds["length"], "length"))
    return table


def _with_price(table: Table, kinds: dict[str, list[int]]) -> Table:
    prices, rates = kinds["cost"], kinds["rate"]
    if prices:
        column = _only(table, prices, "cost")
        if rates and re.search(r"fix|base|setup|set-up|connect|install|grund", folded(table.header.cells[column])):
            cause = f"{listed(table.header.cells[at] for at in (column, *rates))} may each be part of the price"
            raise table.error(f"{cause}; add them up in one column, and name it with --columns cost=HEADING")
        return table.having(cost=column)
    if rates:
        return table.having(rate=_only(table, rates, "rate"))
    for column in kinds["doubtful"]:
        cause = f"{shown(table.header.cells[column])} may be the price of a link or of a km"
        raise table.error(f"{cause}; name it with --columns cost=HEADING or --columns rate=HEADING")
    weights = kinds["weight"]
    uniform = bool(weights) and len(set(table.cells(weights[0]))) == 1  # as graph tools write it, unasked
    if weights and not (uniform and (kinds["length"] or kinds["number"])):
        return table.having(cost=_only(table, weights, "cost"))
    if not any(heading_key(heading) in ("cost", "price") for heading in table.unused.values()):
        table.refuse_misspelt({"cost": ("cost", "price")})
    for column in kinds["number"]:
        cause = f'no column is named "cost"; if {shown(table.header.cells[column])} holds the costs'
        raise table.error(f"{cause}, give --columns cost=HEADING, and if none does, --columns cost=")
    return table


def _only(table: Table, columns: list[int], role: str) -> int:
    """The one column, or the one that is called a total or by the plain word."""
    headings = table.header.cells
    plain = [
        at for at in columns if heading_key(headings[at]) in _PLAIN or re.search("total|gesamt", folded(headings[at]))
    ]
    if len(columns) > 1 and len(plain) != 1:
        cause = f"{listed(headings[at] for at in columns)} could each give the {role}"
        raise table.error(f"{cause}; choose with --columns {role}=HEADING")
    return (plain or columns)[0]


def _sample(table: Table, column: int) -> list[str]:
    return [cell for cell in table.cells(column) if cell][:_SAMPLE]


def _is_rate(table: Table, column: int) -> bool:
    heading = table.header.cells[column]
    by_heading = per_length_in(heading) or (_LENGTH_FIRST.match(folded(heading)) and _PRICE.search(folded(heading)))
    return bool(by_heading) or any(amount(cell).per for cell in _sample(table, column))


def _kind(table: Table, column: int) -> str:
    """One of cost, rate, doubtful (either of them), length, weight, number (of unknown meaning) and other."""
    heading, cells = table.header.cells[column], _sample(table, column)
    words, amounts = folded(heading), [found for found in map(amount, cells) if readings(found.digits)]
    if not cells or (not amounts and heading_key(heading) not in (*_PLAIN, "weight") and not currency_in(heading)):
        is_price = bool(cells) and _PRICE.search(words) and any(re.search("[0-9]", cell) for cell in cells)
        return "cost" if is_price and not _NO_AMOUNT.search(words) else "other"
    if _NO_AMOUNT.search(words):
        return "other"
    signed = any(found.currency and currency_in(found.currency) for found in amounts)
    in_money = currency_in(heading) and (per_length_in(heading) or not _LENGTH.search(words))  # not `CAD length`
    if _PRICE.search(words) or in_money or signed:
        if _is_rate(table, column):
            return "rate"
        beside_length = any(_LENGTH.search(folded(other)) for at, other in table.unused.items() if at != column)
        with_unit = beside_length and unit_in(re.sub(r"\(.*\)|\[.*\]", "", heading)) in ("km", "mi")
        return "doubtful" if with_unit or _PER_OTHER.search(_PER_TIME.sub("", words)) else "cost"
    if per_length_in(heading):
        return "other" if _NO_COST.search(words) else "doubtful"
    if _LENGTH.search(words) or any(found.unit for found in amounts):
        return "length"
    if heading_key(heading) in keys("weight gewicht poids peso"):
        return "weight"
    return "other" if _NO_COST.search(words) else "number"
