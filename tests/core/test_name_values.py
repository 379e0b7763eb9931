"""Solutions of samples/solvers/model.lp.

CBC, GLPK, HiGHS and SCIP wrote their samples. Those for CPLEX and Gurobi imitate the layout of their files.
"""

import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ringnet import InputError, Solution, read_solution
from ringnet.files.formats.variables import edge_variables, spelt_aliases, variable_edge
from ringnet.ids import node_id


@pytest.mark.parametrize(
    "name", ["cbc", "cbc-all", "cplex", "glpk", "gurobi", "highs", "highs-pretty", "highs-sparse", "scip"]
)
def test_each_solvers_file_gives_the_edges_and_no_claim(samples, name):
    assert read_solution(samples / "solvers" / f"{name}.sol") == Solution(edges=[(1, 2), (3, "Old Town")])


@settings(max_examples=50, deadline=None, derandomize=True, database=None)
@given(st.tuples(*[st.text(min_size=1, max_size=8) | st.text(min_size=30, max_size=200) | st.integers(-99, 99)] * 2))
def test_any_id_survives_as_a_variable_name(ends):
    (name,), spellings = edge_variables(ends, [(0, 1)])
    assert all(re.fullmatch(r"[A-Za-z0-9_.]{1,100}", each) for each in (name, *spellings))
    assert variable_edge(name, spelt_aliases(reversed(spellings))) == tuple(map(node_id, ends))


@pytest.mark.parametrize("name", ["result.json", "result.sol"])
def test_gurobis_json_result(saved, name):
    values = {"link_1_2": 1, "link_2_3": -0.0, "f_1_2_3": 0.5, "link_3_Old.20Town": "9.9999999999999989e-01"}
    variables = [{"VarName": variable, "X": value, "Xn": [value, 0]} for variable, value in values.items()]
    text = json.dumps({"SolutionInfo": {"Status": 2, "ObjVal": 7.25, "SolCount": 2}, "Vars": variables})
    assert read_solution(saved(name, text)) == Solution(edges=[(1, 2), (3, "Old Town")])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("link_1_2 1\nlink_2_3 0.5", "line 2: .* is this the LP relaxation"),
        ("link_1_2 1\nlink_1_2 0", "line 2: link_1_2 has a value twice"),
        ("link_1_2 1\nlink_2_3 nan", "line 2: the value of link_2_3"),
        ("link_1_2 1\nlink_2_3", "line 2: the value of link_2_3"),
        ("Infeasible - objective value 0\n 0 link_1_2 1 0", "line 1: the solver found no design"),
        ("# Objective value = 3\nx1 1", "names no edge variable"),
        ('{"SolutionInfo": {"Status": 3, "SolCount": 0}}', "the solver found no design"),
        ('{"SolutionInfo": {}, "Vars": [{"VarName": "link_1_2", "X": 0.5}]}', "is this the LP relaxation"),
        ('{"SolutionInfo": {}, "Vars": [{"VTag": ["a"], "X": 1}]}', "names no edge variable"),
        ("link_1_.N2 1\nid_.N2_1of2_abc 1", "line 1: .* spell out a long id"),
        ("s mip 3 5 o 7.25\nj 1 1\ne o f", "with -o instead of -w"),
        ("Model status\nOptimal\n# Columns 5\nlink_1_2 1\n", "cut short"),
        ('<CPLEXSolution>\n<variable name="link_1_2" value="1"/>', "line 2: not valid XML"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><a/>', "no DOCTYPE"),
    ],
)
def test_refusals(saved, text, message):
    with pytest.raises(InputError, match=message):
        read_solution(saved("model.sol", text))
