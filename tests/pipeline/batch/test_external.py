import json
import shlex
import shutil
import sys
from pathlib import Path

import oracle
import pytest
from town import DESIGN, town

from ringnet import InputError, read_instance, write_instance, write_solution
from ringnet.pipeline.batch.supervisor import LOG_LIMIT

pytestmark = pytest.mark.usefixtures("no_plot")


def python(label, code, arguments="{instance} {solution}"):
    return f"{label}={shlex.join([sys.executable, '-S', '-c', 'import shutil, sys; ' + code])} {arguments}"


def copying(label, source, placeholder="{solution}"):
    return python(label, f"shutil.copy('{source}', sys.argv[2])", "{instance} " + placeholder)


def test_each_outcome_of_a_program_has_its_status(lab):
    write_solution(DESIGN, "good.yaml")
    write_solution(DESIGN.replace(cost=1), "cheat.yaml")
    Path("edges").write_text("".join(f"{u} {v}\n" for u, v in DESIGN.edges))
    Path("deny").write_text("Infeasible\n")
    Path("junk").write_text("ring: [1, 2\n")
    programs = {
        copying("good", "good.yaml"): "feasible",
        copying("edges", "edges", "{solution.txt}"): "feasible",
        copying("cheat", "cheat.yaml"): "false cost",
        copying("deny", "deny"): "false proof",
        copying("junk", "junk"): "unreadable",
        python("silent", "sys.exit(3)"): "unknown",
        python("failing", "print('x' * 10**6); sys.exit('last words')"): "crash",
    }
    rows = lab.run(externals=programs).rows
    assert [row.status for row in rows] == list(programs.values())
    assert [row.verified for row in rows] == [True, True] + [False] * 5
    assert rows[-1].note == "the program ended with exit code 1"
    log = Path("out/logs/town/failing-0.log").read_text()
    assert len(log) == LOG_LIMIT
    assert "x" * 1000 in log


@pytest.mark.skipif(not shutil.which("glpsol"), reason="glpsol is not installed")
def test_a_mip_solver_needs_no_wrapper(lab):
    small = town(layers=[1, 1, 1, 2, 2, 3, 3, 3], ids=range(1, 9), coords=town().coords[:8])
    write_instance(small, "small.yaml")
    write_instance(small.replace(bounds={2: (1, 1), 3: (1, 1)}), "impossible.yaml")
    program = "glpk=glpsol --lp {instance.lp} -o {solution.sol}"
    solved, impossible = lab.run(externals=[program], instances=["small.yaml", "impossible.yaml"]).rows
    assert (solved.status, solved.cost) == ("feasible", pytest.approx(oracle.optimum(small)))
    assert (impossible.status, impossible.failed) == ("unknown", False)


def test_a_program_that_overruns_is_killed(lab):
    program = python("slow", "import time; time.sleep(100)")
    assert lab.run(externals=[program], time_limit=0.1, grace=0.1).rows[0].status == "timeout"


def test_arguments_arrive_as_written(lab):
    code = "import json; shutil.copy(sys.argv[1], 'got.json'); json.dump(sys.argv[3:], open('arguments', 'w'))"
    arguments = "{instance.json} {solution} --seed={seed} {time_limit} {threads} {gap} '$HOME; *' {{seed}}"
    lab.run(externals=[python("echo", code, arguments)], time_limit=30, gap=0.5)
    assert json.loads(Path("arguments").read_text()) == ["--seed=0", "30", "1", "0.5", "$HOME; *", "{seed}"]
    assert read_instance("got.json") == town()


@pytest.mark.parametrize(
    ("template", "message"),
    [
        ("./mine {instance} {solution}", "LABEL=COMMAND"),
        ("./mine {instance} --out={solution}", "LABEL=COMMAND"),
        ("a=cat {instance} > {solution}", "no shell"),
        ("a=cp {instanse} {solution}", "unknown placeholder {instanse}"),
        ("a=cp {instance}", "needs one {solution}"),
        ("a=cp {solution}", "needs {instance}"),
        ("a=cp '{instance} {solution}", "no closing quotation"),
        ("a=./absent {instance} {solution}", "not found"),
    ],
)
def test_a_bad_template_is_refused(lab, template, message):
    with pytest.raises(InputError, match=message):
        lab.run(externals=[template])
