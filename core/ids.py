"""Node ids: integers or text, where `7` and `"7"` name the same node."""

import re
from numbers import Integral

from ringnet.errors import InputError

NodeId = int | str

_PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")


def node_id(value: object) -> NodeId:
    """Return the one spelling of an id. Text such as `010` is not a plain integer and stays text."""
    if type(value) is int and -(10**18) < value < 10**18:
        return value
    if isinstance(value, Integral) and not isinstance(value, bool):
        value = str(value)
    if not isinstance(value, str) or not value:
        raise InputError(f"node id {value!r} is neither a whole number nor text")
    return int(value) if _PLAIN_INTEGER.fullmatch(value) else str(value)
