"""A program: a workbook on standard input, its visible sheets in `marshal` form on standard output.

A sheet is held as a full rectangle, so two cells far apart, or a damaged file, can ask for more memory than there is.
The library then ends the process, which must not be the caller's. This imports nothing of ringnet, to start quickly.
"""

import io
import marshal
import sys
from contextlib import suppress
from typing import Any

BYTES_PER_CELL = 32  # in calamine's rectangle
BYTES_BESIDES = 2**30


def sheets(data: bytes, most_cells: int) -> list[tuple[str, int, list[list[Any]]]] | str:
    """The title, the first row's number and the rows of each sheet, or the reason why not."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    workbook, found, cells = CalamineWorkbook.from_filelike(io.BytesIO(data)), [], 0
    for entry in workbook.sheets_metadata:
        if entry.typ == SheetTypeEnum.WorkSheet and entry.visible == SheetVisibleEnum.Visible:
            sheet = workbook.get_sheet_by_name(entry.name)
            cells += sheet.height * sheet.width
            if cells > most_cells:
                return f"its sheets span more than the limit of {most_cells:,} values"
            rows = [
                [cell if isinstance(cell, str | int | float) else str(cell) for cell in row]
                for row in sheet.to_python()
            ]
            found.append((entry.name, (sheet.start or (0, 0))[0] + 1, rows))
    return found


def main() -> None:
    most_cells = int(sys.argv[1])
    with suppress(ImportError, ValueError, OSError):  # not every system has this limit, or lets it be set
        import resource

        cap = BYTES_BESIDES + BYTES_PER_CELL * most_cells
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
    try:
        answer = sheets(sys.stdin.buffer.read(), most_cells)
    except Exception as error:
        answer = str(error) or type(error).__name__
    sys.stdout.buffer.write(marshal.dumps(answer))


if __name__ == "__main__":
    main()
