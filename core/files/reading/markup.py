"""XML, without the entities that let a small file grow without bound or pull in another."""

import codecs
import re
from xml.etree.ElementTree import Element, ParseError

from ringnet import limits
from ringnet.files.reading.messages import FilePath, fault

_DECLARED = re.compile(rb"\s*<\?xml[^>]{0,100}?encoding\s*=\s*[\"']([\w.-]{1,40})[\"']")
_DECLARATION = re.compile(r"\s*<\?xml\s[^>]*>")


def declared_encoding(data: bytes) -> str | None:
    """The code page that an XML declaration names. Unicode shows by itself, and editors leave a stale name behind."""
    found = _DECLARED.match(data[:1000])
    try:
        name = codecs.lookup(found[1].decode()).name if found else "utf-8"
        return None if name.startswith("utf") or "<".encode(name) != b"<" else name
    except (LookupError, UnicodeError):
        return None


def without_declaration(text: str) -> str:
    """Decoded XML, with its lines where they were."""
    found = _DECLARATION.match(text)
    return "\n" * found[0].count("\n") + text[found.end() :] if found else text


def parse_xml(text: str, path: FilePath) -> Element:
    """The root of a document, with the namespaces taken off all tags."""
    from defusedxml import DefusedXmlException, ElementTree

    if text.count("<") > limits.MAX_VALUES:
        raise fault(path, None, f"holds more than the limit of {limits.MAX_VALUES:,} values")
    try:
        root: Element = ElementTree.fromstring(without_declaration(text))
    except DefusedXmlException:
        raise fault(path, None, "declares XML entities, which could expand beyond any limit; write them out") from None
    except ParseError as error:
        raise fault(path, error.position[0], f"not valid XML: {str(error).partition(':')[0]}") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root
