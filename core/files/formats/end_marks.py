"""A last line that shows a YAML file to be complete.

YAML cut at the end of a line is still YAML: without its edges a sparse instance would pass for a dense one, and without
its last paths a feasible design for an infeasible one.
"""

import re
from typing import Any

from ringnet.files.reading.atomic import write_atomically
from ringnet.files.reading.emit import document_text, is_json
from ringnet.files.reading.messages import FilePath, fault
from ringnet.files.reading.text import line_at

_END = "# end of {}"
_NOTICE = '# Without its "end of {}" line, this file counts as cut short.'


def write_with_end(document: dict[str, Any], path: FilePath, kind: str) -> None:
    """Write JSON, or YAML whose second line announces its last."""
    text = document_text(document, path)
    if not is_json(path):
        text = text.replace("\n", f"\n{_NOTICE.format(kind)}\n", 1) + f"{_END.format(kind)}\n"
    write_atomically(path, text)


def check_end(text: str, path: FilePath, kind: str) -> None:
    """Refuse a text that announces a last line and lacks it."""
    end = _END.format(kind)
    if _NOTICE.format(kind) in text and not re.search(f"{end}(?!\\S)", text):
        cause = f'the file is cut short; if that is on purpose, add the line "{end}"'
        raise fault(path, line_at(text, len(text.rstrip())), cause)
