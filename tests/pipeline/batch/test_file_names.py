"""Distinct labels keep distinct files, also where the file system ignores case."""

import hashlib

from town import DESIGN, town

from ringnet.pipeline.batch.entrants import Entrant
from ringnet.pipeline.batch.file_names import file_names
from ringnet.pipeline.batch.job import Answer, BatchInstance, Job, Settings
from ringnet.pipeline.batch.ledger import Ledger


def test_a_plain_label_is_its_own_name_and_another_gets_a_digest():
    assert file_names(["X-n101-k25", "flow:cbc", "console"]) == {
        "X-n101-k25": "X-n101-k25",
        "flow:cbc": "flow_cbc." + hashlib.sha256(b"flow:cbc").hexdigest()[:6],
        "console": "console",
    }


def test_names_stay_apart_as_windows_compares_them():
    labels = ["a", "A", "a.", "a ", "é", "É", "e\u0301", "x" * 101, "x" * 102, "NUL", "com1.v2", "..", "a/b"]
    labels.append(file_names(["a/b"])["a/b"])
    names = {name.lower().rstrip(". ") for name in file_names(labels).values()}
    assert len(names) == len(labels)
    assert not {name.partition(".")[0] for name in names} & {"nul", "com1", ""}


def test_runs_keep_their_own_files_within_a_batch_and_across_batches(tmp_path):
    def run(*labels):
        jobs = [
            Job(BatchInstance(case, "0" * 64, town()), Entrant(solver, solver), 0, Settings())
            for case, solver in labels
        ]
        ledger = Ledger(tmp_path, jobs, False)
        for job in ledger.pending:
            ledger.add(job, Answer(status="feasible", edges=DESIGN.edges.tolist(), log=job.key))
        return [len({str(file).lower() for file in tmp_path.glob(f"{kind}/*/*")}) for kind in ("solutions", "logs")]

    first = ("town", "mine"), ("town", "Mine"), ("Town", "mine"), ("city", "other")
    assert run(*first) == run(*first) == [4, 4]
    assert run(("City", "other"), ("city", "Other")) == [6, 6]
