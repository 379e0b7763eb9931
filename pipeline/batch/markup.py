"""Summary tables for the terminal, Markdown and LaTeX, in which names from users stay text."""

import re
from collections.abc import Iterable, Sequence

from rich.cells import cell_len

from ringnet.pipeline.batch.summary import SummaryTable

_MARKDOWN_SPECIAL = re.compile(r"[\\`*_\[\]<>|&~$@]|:(?=//|[\w+-]+:)|(?<=www)\.")  # links and emoji too
_LATEX_ESCAPES = str.maketrans(
    {character: "\\" + character for character in "&%$#_{}"}
    | {character: "{" + character + "}" for character in "[]*`"}  # these would extend a preceding \\, ! or ?
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}
)


def printable(text: str) -> str:
    """Replace line breaks and control characters."""
    return "".join(character if character.isprintable() else "?" for character in text)


def to_text(tables: Iterable[SummaryTable]) -> str:
    """Aligned columns. No cell is cut or wrapped, however narrow the terminal."""
    lines = []
    for table in tables:
        rows = [[printable(cell) for cell in row] for row in (table.header, *table.rows)]
        widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
        rows.insert(1, ["-" * width for width in widths])
        for row in rows:
            pads = [" " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True)]
            lines.append("  ".join(c + pads[at] if at < table.labels else pads[at] + c for at, c in enumerate(row)))
        lines.append("")
    return "\n".join(lines)


def to_markdown(tables: Iterable[SummaryTable], caption: str) -> str:
    lines = ["# Results", "", caption]
    for table in tables:
        rule = "| --- " * table.labels + "| ---: " * (len(table.header) - table.labels) + "|"
        lines += ["", f"## {table.title}", "", _markdown_row(table.header), rule, *map(_markdown_row, table.rows)]
    return "\n".join(lines) + "\n"


def to_latex(tables: Iterable[SummaryTable], caption: str) -> str:
    lines = [r"% To \input in a document with \usepackage{booktabs,longtable}."]
    for table in tables:
        columns = "l" * table.labels + "r" * (len(table.header) - table.labels)
        lines += [
            "",
            rf"\begin{{longtable}}{{{columns}}}",
            rf"\caption{{{_latex(f'{table.title}. {caption}')}}} \\",
            *(r"\toprule", _latex_row(table.header), r"\midrule", r"\endfirsthead"),
            *(r"\toprule", _latex_row(table.header), r"\midrule", r"\endhead"),
            *map(_latex_row, table.rows),
            r"\bottomrule",
            r"\end{longtable}",
        ]
    return "\n".join(lines) + "\n"


def _markdown_row(cells: Sequence[str]) -> str:
    return "| " + " | ".join(_MARKDOWN_SPECIAL.sub(r"\\\g<0>", printable(cell)) for cell in cells) + " |"


def _latex(text: str) -> str:
    return re.sub("-(?=-)", "-{}", printable(text).translate(_LATEX_ESCAPES))


def _latex_row(cells: Sequence[str]) -> str:
    return " & ".join(map(_latex, cells)) + r" \\"
