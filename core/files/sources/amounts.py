"""Numbers in cells, with the currencies and units of length that stand beside them."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from ringnet.files.reading.messages import shown
from ringnet.files.reading.numerals import AmbiguousNumberError, decimal_marks_of, parse_number
from ringnet.files.reading.tables import Stored
from ringnet.files.sources.headings import folded
from ringnet.instance import MAX_MAGNITUDE

KILOMETRES = {"km": 1.0, "m": 0.001, "mi": 1.609344, "ft": 0.0003048}

_UNITS = {
    "km": r"kms?|[kc]h?ilomet(?:er|re|ro|ri)[sn]?|км|公里",
    "m": r"m|met(?:er|re|ro|ri)[sn]?|lfm|м|米",
    "mi": r"mi|miles?|meilen?",
    "ft": r"ft|foot|feet",
}
_UNIT = "|".join(f"(?P<{unit}>{spellings})" for unit, spellings in _UNITS.items())
_UNIT_WORD = re.compile(rf"\b(?:{_UNIT})\b")
PER = r"(?:/|per|\b(?:pro|je|par|por|au|al|za|pr|за|на)\b|每)"
_PER_LENGTH = re.compile(rf"{PER}\W*(?:(?:route|running|linear|fib(?:re|er))\W*)?(?P<count>10*)? *(?:{_UNIT})\b")

_SIGNS = "$¢£¥֏৳฿\u20a0-\u20c0"
_CODES = (
    "AED ARS AUD BDT BGN BRL CAD CHF CLP CNY COP CZK DKK EGP EUR GBP GHS HKD HUF IDR ILS INR ISK JPY KES KRW KZT MAD "
    "MXN MYR NGN NOK NZD PEN PHP PKR PLN QAR RMB RON RSD RUB SAR SEK SGD THB TRY TWD TZS UAH UGX USD VND XAF XOF ZAR"
)
_WORDS = r"euros?|dollars?|francs?|yen|yuan|kr|kronor|kroner|zł|zl|kč|kc|lei|лв|руб|грн|円|元|원"
_CURRENCY = rf"[A-Z]{{0,2}}[{_SIGNS}]|(?i:{_CODES.replace(' ', '|')}|{_WORDS})"
_IN_HEADING = re.compile(rf"[{_SIGNS}]|\b[kmt]?(?:{_CODES.lower().replace(' ', '|')}|{_WORDS})\b")
_IN_CELL = re.compile(rf"(?:{_CURRENCY}|(?!MIO|MLN|MIL|MRD|TSD)[A-Z]{{3}}|S?Fr|Ft|R[sMp]?|TL|KSh|р)\.?")
_SAME = {"€": "EUR", "EURO": "EUR", "EUROS": "EUR", "£": "GBP", "US$": "USD", "₹": "INR", "ZŁ": "PLN", "KČ": "CZK"}
_AROUND = re.compile(r"(\D*?)\s*([-+−]?[.,]?[0-9](?:.*[0-9])?)(?:[.,][-–—]{1,2})?\s*(\D*)", re.DOTALL)
_TWO_WAYS = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}")


class Amount(NamedTuple):
    """A cell taken apart. What is not understood stays in `digits`, which then is no number."""

    digits: str
    currency: str = ""
    unit: str = ""  # of length
    per: str = ""  # the unit of length, in a price per length


def amount(cell: str) -> Amount:
    """Take apart `€ 1.250,-`, `18.6 km` or `12 EUR/m`."""
    if type(cell) is Stored or cell.isdecimal() or len(cell) > 60 or not (parts := _AROUND.fullmatch(cell)):
        return Amount(cell)
    before, digits, after = parts.groups()
    if before.endswith(tuple("rsRS")) and digits.startswith("."):  # the point of Fr.500 or Rs.500
        digits = digits[1:]
    if not before and not after:
        return Amount(digits)
    per = ""
    if (rate := _PER_LENGTH.search(after.lower())) and rate.end() == len(after):
        per, after = str(rate.lastgroup), after[: rate.start()].strip()
    if not before and after != "Ft" and after != "M" and (unit := _UNIT_WORD.fullmatch(after.lower())):
        return Amount(digits, unit=str(unit.lastgroup))
    if not all(_IN_CELL.fullmatch(word) for word in (before, after) if word):
        return Amount(cell)
    return Amount(digits, currency_code(after or before), per=per)


def currency_code(word: str) -> str:
    word = word.upper().rstrip(".")
    return _SAME.get(word, word)


def clash(currency: str, other: str) -> bool:
    """Whether two currencies surely differ. `$` and `kr` each stand for several."""
    if "$" in (currency, other):
        return bool({currency, other} & {"EUR", "GBP", "CHF", "JPY", "INR"})
    return currency != other and {currency, other} <= set(_CODES.split())


def currency_in(heading: str) -> str:
    found = _IN_HEADING.search(folded(heading))
    return currency_code(found[0]) if found else ""


def unit_in(heading: str) -> str:
    """The unit of length that a heading names, if any."""
    found = _UNIT_WORD.search(folded(heading))
    return str(found.lastgroup) if found else ""


def per_length_in(heading: str) -> tuple[int, str] | None:
    """The 100 and the `m` of a heading such as `EUR per 100 m`."""
    found = _PER_LENGTH.search(folded(heading))
    return (int(found["count"] or 1), str(found.lastgroup)) if found else None


def number(cell: str, decimal_marks: str) -> float:
    """Read a number that an instance can hold, or raise ValueError with the cause."""
    try:
        value = float(cell) if type(cell) is Stored else parse_number(cell, decimal_marks)
    except AmbiguousNumberError as error:
        raise ValueError(f"{error}, or give --decimal point or --decimal comma") from None
    if abs(value) > MAX_MAGNITUDE:
        raise ValueError(f"{shown(cell)} is too large")
    return value


def typed(cells: Iterable[str]) -> list[str]:
    """The cells that hold text, and so may show how the file spells its numbers."""
    return [cell for cell in cells if cell and type(cell) is not Stored]


def amount_marks(digits: list[str], usual: str, priced_cells: bool, priced_heading: bool) -> tuple[str, str | None]:
    """The `decimal_marks` of a column of prices or lengths, and an example if its thousands had to be inferred.

    Money has no three decimals. Nor does any one number format write both `534` and `2.130` as decimals.
    """
    texts = typed(digits)
    doubtful = [text for text in texts if _TWO_WAYS.fullmatch(text)]
    settled = decimal_marks_of(texts, "?")
    if settled != "?":
        return settled + ("!," if settled == "." else "!.") * (priced_cells and len(settled) == 1), None
    marks = {text[-4] for text in doubtful}
    if len(marks) != 1:
        return "" if marks else usual, None
    wholes = [len(text) for text in texts if text.isdecimal() and text != "0"]
    mixed = bool(wholes) and max(wholes) <= 3
    padded = any(text.endswith("0") for text in doubtful)
    if (priced_cells and (mixed or not wholes)) or (mixed and (padded or priced_heading)):
        return ",!." if marks == {"."} else ".!,", doubtful[0]
    suspect = priced_cells or priced_heading or (mixed and (2 * wholes.count(3) > len(wholes) or len(doubtful) > 5))
    return "" if suspect else usual, None
