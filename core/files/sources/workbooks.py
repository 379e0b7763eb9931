"""The sheets of an xlsx, xls or ods workbook."""

import marshal
import os
import subprocess
import sys
from pathlib import Path

from ringnet import limits
from ringnet.files.reading.messages import FilePath, complaint, fault, shown
from ringnet.files.reading.tables import CellSheet, Sheet, TableRow, as_cell

_CHILD = Path(__file__).with_name("workbook_child.py")


def read_workbook(data: bytes, path: FilePath) -> dict[str, Sheet]:
    """The visible sheets that are not empty, by title. A formula counts with the value that was saved for it."""
    command = [sys.executable, "-P", str(_CHILD), str(limits.MAX_VALUES)]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
    done = subprocess.run(command, input=data, capture_output=True, env=environment)
    if done.returncode:
        cause = f"the workbook is damaged, or its sheets span more than the limit of {limits.MAX_VALUES:,} values"
        raise fault(path, None, cause)
    answer = marshal.loads(done.stdout)
    if isinstance(answer, str):
        raise fault(path, None, f"the workbook cannot be read: {complaint(ValueError(answer))}")
    sheets: dict[str, Sheet] = {}
    for title, first, values in answer:
        rows = []
        for line, row in enumerate(values, first):
            cells = list(map(as_cell, row))
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                rows.append(TableRow(line, cells))
        if rows:
            sheets[title] = CellSheet(f"{path}, sheet {shown(title)}", rows)
    if not sheets:
        raise fault(path, None, "the workbook is empty")
    return sheets
