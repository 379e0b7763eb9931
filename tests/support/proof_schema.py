"""Holding proofs against their JSON Schema. Validating every number would take far longer than checking them."""

from functools import cache

from jsonschema import Draft202012Validator

from ringnet.schemas import load_schema

SHORT = 3  # items; the schema asks no list to have more


def outline(value):
    """Return a copy in which each list keeps its first items and one of every other form, and that copy's form.

    Two values have the same form if they differ only in the size of numbers and in how often a list repeats a form.
    """
    if isinstance(value, dict):
        parts = {key: outline(item) for key, item in value.items()}
        return {key: copy for key, (copy, _) in parts.items()}, frozenset((key, parts[key][1]) for key in parts)
    if isinstance(value, list):
        if set(map(type, value)) == {int}:
            extremes = {min(value), max(value)}.difference(value[:SHORT])
            return value[:SHORT] + sorted(extremes), (min(len(value), SHORT), min(value) < 0)
        parts = list(map(outline, value))
        later = {form: copy for copy, form in parts[SHORT:]}
        return [copy for copy, _ in parts[:SHORT]] + list(later.values()), frozenset(form for _, form in parts)
    return value, value if isinstance(value, str | bool) else type(value)


@cache
def validator():
    return Draft202012Validator(load_schema("proof"))
