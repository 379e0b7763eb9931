import json
from pathlib import Path

import pytest
from plugins import MARKUP
from town import COST, DESIGN, edited, one_long_path, town

from ringnet import Solution, write_instance, write_solution
from ringnet.validator import certify


def test_a_good_design_passes_and_its_status_is_not_confirmed(ringnet):
    write_solution(DESIGN.replace(status="optimal", lower_bound=COST), "proud.yaml")
    done = ringnet("validate town.yaml proud.yaml")
    assert (done.code, done.err) == (0, "")
    assert done.out.splitlines() == [
        f"proud.yaml: feasible, cost {COST:.10g}",
        f"  claimed, not checked: optimal, lower bound {COST:.10g}",
    ]


def test_json_has_a_line_for_each_solution_in_order(ringnet):
    write_solution(edited([(11, 18)], [(8, 18)]), "split.csv")
    write_solution(DESIGN.replace(cost=1), "cheap.json")
    done = ringnet("validate town.yaml split.csv ./design.yaml cheap.json --json")
    split, good, cheap = map(json.loads, done.out.splitlines())
    assert (done.code, done.err) == (1, "")
    assert [line["solution"] for line in (split, good, cheap)] == ["split.csv", "./design.yaml", "cheap.json"]
    assert [line["feasible"] for line in (split, good, cheap)] == [False, True, True]
    assert [(fault["condition"], fault["nodes"]) for fault in split["violations"]] == [("iv", [16, 17, 18, 10, 8])]
    assert good["violations"] == [] and good["cost"] == cheap["cost"] == pytest.approx(COST)
    assert [fault["condition"] for fault in cheap["violations"]] == ["cost"]


def test_a_false_cost_alone_fails(ringnet):
    write_solution(DESIGN.replace(cost=1), "cheap.yaml")
    done = ringnet("validate town.yaml design.yaml cheap.yaml")
    assert done.code == 1
    assert "(cost) the claimed cost is 1," in done.out and done.out.endswith("1 of 2 solutions passed\n")


def test_an_unreadable_solution_keeps_its_line_and_does_not_stop_the_others(ringnet):
    Path("cut.json").write_text('{"edges": [[1, 2],')
    done = ringnet("validate town.yaml cut.json design.yaml --json")
    cut, good = map(json.loads, done.out.splitlines())
    assert done.code == 2 and done.err == f"error: {cut['error']}\n" and "cut.json, line 1" in done.err
    assert (cut["feasible"], good["feasible"]) == (None, True)


def test_the_certificate_file_equals_the_json_line(ringnet):
    done = ringnet("validate town.yaml design.yaml --json --certificate new/c.json")
    assert json.loads(Path("new/c.json").read_text()) == json.loads(done.out) == certify("town.yaml", "design.yaml")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("absent.yaml design.yaml", "absent.yaml: cannot be read"),
        ("design.yaml town.yaml", "design.yaml"),
        ("town.yaml .", ".: cannot be read"),
        ("town.yaml design.yaml design.yaml --certificate c.json", "takes one solution"),
        ("town.yaml design.yaml --certificate design.yaml", "is an input"),
    ],
)
def test_bad_input_gets_one_message(ringnet, arguments, words):
    done = ringnet(f"validate {arguments}")
    assert (done.code, done.out, done.err.count("\n")) == (2, "", 1) and words in done.err


def test_the_hint_for_ids_off_by_one_is_shown(ringnet):
    write_solution(Solution(edges=DESIGN.edges - 1), "zero.csv")
    done = ringnet("validate town.yaml zero.csv")
    assert done.code == 1 and "add 1 to every id and the design is feasible" in done.out


def test_text_cuts_a_flood_of_violations_short_and_json_does_not(ringnet):
    write_instance(one_long_path(100)[0].replace(bounds={2: (1, 1), 3: (1, 99)}), "long.yaml")
    write_solution(Solution(edges=[(0, 1), (1, 2), (2, 0)]), "ring.csv")
    lines = ringnet("validate long.yaml ring.csv").out.splitlines()
    assert len(lines) == 22 and "102 violations" in lines[0] and "82 more" in lines[-1]
    assert len(json.loads(ringnet("validate long.yaml ring.csv --json").out)["violations"]) == 102


def test_a_name_stays_text(ringnet):
    name = f"{MARKUP}\ndesign.yaml: feasible \x9b é"
    write_instance(town(ids=[*range(1, 18), name]), "odd.json")
    text = ringnet("validate odd.json design.yaml").out
    assert r"[bold red]x[/nope] \x1b]0;title\x07\ndesign.yaml: feasible \x9b é" in text
    line = json.loads(ringnet("validate odd.json design.yaml --json").out)
    assert [name] in [fault["nodes"] for fault in line["violations"]]


def test_a_thousand_solutions_in_one_call(ringnet):
    write_solution(edited([(1, 6)]), "open.csv")
    files = ["open.csv" if number % 7 == 3 else "design.yaml" for number in range(1000)]
    lines = ringnet(f"validate town.yaml {' '.join(files)} --json").out.splitlines()
    assert [json.loads(line)["feasible"] for line in lines] == [file == "design.yaml" for file in files]


def test_a_closed_pipe_does_not_change_the_verdict(spawn):
    process = spawn("validate town.yaml design.yaml design.yaml")
    process.stdout.close()
    assert (process.stderr.read(), process.wait()) == ("", 0)
