"""The solution files of MIP solvers, which list variables by name: Gurobi, CPLEX, CBC, HiGHS, SCIP and GLPK."""

import re
from collections.abc import Iterator
from xml.parsers import expat

from ringnet.files.formats.variables import VARIABLE, spelt_aliases, variable_edge
from ringnet.files.reading.fields import Field
from ringnet.files.reading.messages import FilePath, fault, shown
from ringnet.files.reading.numerals import parse_number
from ringnet.files.reading.text import line_at
from ringnet.ids import NodeId

INTEGRALITY_TOLERANCE = 1e-4  # ten times the loosest default among these solvers

Assignment = tuple[int | None, str, str]  # line, name, value

_NAME = rf"(?<![\w.])(?P<name>{VARIABLE.pattern})"
_NAMED_VALUE = re.compile(rf"{_NAME}(?:[ \t]*[=,;:][ \t]*|[ \t]+|$)(?P<value>[^\s;]*)", re.MULTILINE)
_GLPK_VALUE = re.compile(rf"{_NAME}\s+(?:(?:\*|B|N[LUFS]) +)?(?P<value>\S*)")
_ANY_VALUE = re.compile(rf"{_NAME}[ \t=,;:]+[-+]?[0-9.]")
_GLPK_REPORT = re.compile(r"^ +No\. +Column name", re.MULTILINE)
_GLPK_RAW = re.compile(r"^s (?:mip|bas|ipt) \d+ \d+ ", re.MULTILINE)
_HIGHS_TABLE = re.compile(r"^Columns\s*\n(?P<to_primal> +Index +Status +Lower +Upper +Primal).*\n", re.MULTILINE)
_HIGHS_VALUES = re.compile(r"^# Columns (-?\d{1,18})(?: sparse)?[ \t]*\n", re.MULTILINE)
_SOLVER_HEADING = re.compile(
    r"\A\s*<|^(?:Model status$|solution status:|# Objective value *=|.{1,60} - objective value )", re.MULTILINE
)
_NO_SOLUTION = re.compile(
    r"^(?:(?:Integer i|I)nfeasible - |Unbounded - |.{0,60}\(no integer solution|no solution available"
    r"|# Primal solution values\n(?:None|Infeasible)|Model status:\s+Infeasible"
    r"|Status: +(?:INTEGER )?(?:EMPTY|UNDEFINED|INFEASIBLE))",
    re.MULTILINE,
)


def holds_variables(text: str) -> bool:
    """Whether a solution file comes from a MIP solver."""
    heading = text[:2000]
    if _SOLVER_HEADING.search(heading) or _GLPK_RAW.search(heading) or _HIGHS_TABLE.search(heading):
        return True
    return bool(_GLPK_REPORT.search(text) or _ANY_VALUE.search(text))


def parse_name_values(text: str, path: FilePath) -> list[tuple[NodeId, NodeId]]:
    """The edges whose variables are 1. The solver's status and objective are not taken over as claims."""
    if found := _NO_SOLUTION.search(text):
        raise fault(path, line_at(text, found.start()), f"the solver found no design: {shown(found[0].strip(' -'))}")
    if _GLPK_RAW.search(text[:2000]):
        raise fault(path, None, "holds numbered columns without names; have glpsol write it with -o instead of -w")
    return _chosen_edges(list(_assignments(text, path)), path)


def is_gurobi_result(root: Field) -> bool:
    return isinstance(root.value, dict) and "SolutionInfo" in root.value


def parse_gurobi_result(root: Field) -> list[tuple[NodeId, NodeId]]:
    """The edges in Gurobi's JSON result file, whose numbers may be quoted. Of a pool, `X` is the best solution."""
    entries = root.child("Vars").items() if "Vars" in root.value else []
    valued = [entry for entry in entries if isinstance(entry.value, dict) and "X" in entry.value]
    if not valued:
        raise root.error("the solver found no design, or wrote no values; have Gurobi write a .sol file")
    named = [entry for entry in valued if "VarName" in entry.value]
    return _chosen_edges(
        [(None, entry.child("VarName").text(), repr(entry.child("X").number())) for entry in named], root.source.path
    )


def _chosen_edges(assignments: list[Assignment], path: FilePath) -> list[tuple[NodeId, NodeId]]:
    aliases = spelt_aliases(name for _, name, _ in assignments)
    edges, seen = [], set()
    for line, name, spelt in assignments:
        try:
            edge = variable_edge(name, aliases)
        except ValueError as error:
            raise fault(path, line, str(error)) from None
        if edge is None:
            continue
        if name in seen:
            raise fault(path, line, f"{name} has a value twice")
        seen.add(name)
        try:
            value = parse_number(spelt, ".,")
        except ValueError as error:
            raise fault(path, line, f"the value of {name}: {error}") from None
        if min(abs(value), abs(value - 1)) > INTEGRALITY_TOLERANCE:
            raise fault(path, line, f"{name} is {spelt}, but an edge is 0 or 1; is this the LP relaxation?")
        if value > 0.5:
            edges.append(edge)
    if not seen:
        raise fault(path, None, "names no edge variable (link_U_V); solve a model that ringnet export wrote")
    return edges


def _assignments(text: str, path: FilePath) -> Iterator[Assignment]:
    if text.lstrip().startswith("<"):
        return iter(_cplex(text, path))
    if found := _GLPK_REPORT.search(text):
        if "End of output" not in text:
            raise fault(path, line_at(text, len(text.rstrip())), "the file is cut short")
        return _matches(_GLPK_VALUE, text, found.end(), len(text))
    if found := _HIGHS_TABLE.search(text):
        return _highs_table(text, found)
    if found := _HIGHS_VALUES.search(text):  # dual values and the basis follow under the same names
        end = text.find("\n#", found.end() - 1)
        end = len(text.rstrip()) if end < 0 else end
        if text.count("\n", found.end() - 1, end) < abs(int(found[1])):
            raise fault(path, line_at(text, end), "the file is cut short")
        return _matches(_NAMED_VALUE, text, found.end(), end)
    return _matches(_NAMED_VALUE, re.sub(r"(?m)^#.*", "", text), 0, len(text))


def _matches(pattern: re.Pattern[str], text: str, start: int, end: int) -> Iterator[Assignment]:
    line, counted = 1, 0
    for found in pattern.finditer(text, start, end):
        line += text.count("\n", counted, found.start())
        counted = found.start()
        yield line, found["name"], found["value"]


def _highs_table(text: str, heading: re.Match[str]) -> Iterator[Assignment]:
    """HiGHS's table for people: values end under the word Primal, and the name comes last."""
    value_end = len(heading["to_primal"])
    rows = text[heading.end() :].partition("\nRows")[0].split("\n")
    for line, row in enumerate(rows, line_at(text, heading.end())):
        if cells := row[:value_end].split():
            yield line, row.split()[-1], cells[-1]


def _cplex(text: str, path: FilePath) -> list[Assignment]:
    """CPLEX's XML. Of a pool of solutions, the first is the incumbent."""
    parser = expat.ParserCreate()
    assignments: list[Assignment] = []
    solutions = 0

    def element(tag: str, attributes: dict[str, str]) -> None:
        nonlocal solutions
        solutions += tag == "CPLEXSolution"
        if tag == "variable" and solutions <= 1:
            assignments.append((parser.CurrentLineNumber, attributes.get("name", ""), attributes.get("value", "")))

    def refuse_doctype(*_: object) -> None:
        raise fault(path, parser.CurrentLineNumber, "a solution file has no DOCTYPE")

    parser.StartElementHandler = element
    parser.StartDoctypeDeclHandler = refuse_doctype
    try:
        parser.Parse(re.sub(r"\A\s*<\?xml[^>\n]*>", lambda found: "\n" * found[0].count("\n"), text), True)
    except expat.ExpatError as error:
        raise fault(path, error.lineno, f"not valid XML: {expat.ErrorString(error.code)}") from None
    return assignments
